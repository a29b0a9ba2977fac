"""Life policies, as insurers keep them."""

from cauce.catalog.datasets import CURRENCY, RETENTION, RowRule, company
from cauce.catalog.datasets.fields import amount, dataset, day, flag, number, rate, text
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, PRODUCT, whole
from cauce.core.findings import Phrase

__all__ = ["LIFE_POLICIES", "LIFE_PRODUCTS"]

_AS_KEPT = (
    text(
        "rider",
        "The cover, where a policy has a row for each. A rider is valued as the product of its name",
        "cobertura; beneficio; beneficio adicional; clave de cobertura; coverage",
    ),
    day(
        "birth_date",
        "The insured's date of birth, which gives a blank `issue_age`",
        "fecha de nacimiento; nacimiento; fecha nac; date of birth",
    ),
    day(
        "issued",
        "The day of issue. A policy issued before its start is valued from then",
        "fecha de emisión; issue date",
    ),
    whole(
        "term_months",
        "Its term in months",
        "plazo en meses",
        "plazo meses",
        "meses de plazo",
        "plazo del seguro en meses",
        "plazo del seguro meses",
        "plazo del crédito en meses",
        "term in months",
        most=2400,
    ),
    day(
        "end",
        "The end of a term or endowment policy that gives no term",
        "fin de vigencia; fecha de fin; vencimiento; end date",
    ),
    day(
        "extended_until",
        "The end of an `extended` policy's cover; `end` if blank",
        "fin de prórroga; fin del seguro prorrogado; vencimiento de la prórroga; prorrogado hasta",
    ),
    whole(
        "premium_months",
        "For how many months from its start premiums are paid",
        "meses de pago",
        "plazo de pago en meses",
        "plazo de pago meses",
        most=2400,
    ),
    amount(
        "instalment",
        "What is paid each time, with its loading, which gives a blank `premium`",
        "prima fraccionada; prima por recibo; prima del recibo; prima modal; modal_premium; prima según forma de pago",
    ),
    amount(
        "monthly_premium",
        "A month's premium, with its loading, which gives a blank `premium`",
        "prima mensual; prima neta mensual",
    ),
    text(
        "smoker",
        "Whether the insured smokes; a product with a `smoker_table` needs it",
        "fumador; fuma; hábito; tabaquismo; hábito de fumar; smoker status",
        choices={
            "smoker": "fumador; fumadora; fuma; sí fuma; sí; s; f; yes; y; true; verdadero; 1; sm",
            "non_smoker": "no fumador; no fumadora; no fuma; no; n; nf; false; falso; 0; ns",
        },
    ),
    whole(
        "age_setback",
        "Years taken off the age, in place of the product's setbacks",
        "descuento de edad",
        "años de descuento",
        most=15,
    ),
    rate(
        "extra_mortality",
        "What an impaired life adds to the death rates: 0.5 for half as much again",
        "sobremortalidad; extramortalidad; extra mortalidad; porcentaje de extraprima; extraprima pct",
        within=(0, 10),
    ),
    rate(
        "flat_extra",
        "Added to the yearly death rate: 0.002 for two per thousand",
        "extraprima al millar; extraprima ocupacional al millar; extraprima por mil",
        within=(0, 0.1),
    ),
    text(
        "status",
        "A `paid_up` policy pays no more premiums, and its `sum_assured` is the reduced one. An `extended` one is "
        "only covered for death until `extended_until`. One that has `ended`, `died` or `lapsed` is not valued",
        "estatus; situación; estatus de la póliza; estado de la póliza; situación de la póliza",
        choices={
            "in_force": (
                "vigente; en vigor; vigor; activa; activo; active; v; vig; rehabilitada; rehabilitado; "
                "en periodo de gracia; periodo de gracia; emitida; renovada; pagada; al corriente"
            ),
            "paid_up": "saldada; saldado; seguro saldado; reduced paid up",
            "extended": "prorrogada; prorrogado; seguro prorrogado; extended term",
            "ended": (
                "cancelada; cancelado; anulada; anulado; vencida; vencido; baja; terminada; terminado; "
                "expirada; cancelled; matured; expired"
            ),
            "died": "siniestrada; siniestrado; fallecido; fallecida; dead",
            "lapsed": "rescatada; rescatado; caducada; caducado; caduca; surrendered",
        },
        since="cancelled",
    ),
    text(
        "exit_cause",
        "Why it ended early, in words such as death, lapse or surrender, for the experience study",
        "motivo de baja; causa de baja; motivo de cancelación; causa de cancelación; causa",
    ),
    amount(
        "paid_up_sum",
        "The reduced sum assured, where `sum_assured` is still the original one; read only if it is `paid_up`",
        "suma asegurada saldada; suma saldada; seguro saldado; suma asegurada reducida",
    ),
    amount(
        "maturity_benefit",
        "Paid at its end, if not an endowment's sum assured: the pure endowment of an extended policy",
        "dotal puro; suma asegurada por supervivencia; beneficio al vencimiento",
    ),
    whole(
        "policy_count",
        "How many policies the row stands for, each with its amounts; 1 if blank",
        "pólizas iguales",
        most=10**7,
    ),
)

LIFE_POLICIES = dataset(
    "life_policies",
    "Life policies, or certificates of a group policy: a row for each, or for each of its covers.",
    company(),
    text("policy", "Its number", "póliza; número de póliza; certificado; policy_id", required=True),
    PRODUCT,
    day(
        "start",
        "The first day of cover, which fixes its anniversaries",
        "inicio de vigencia; inicio; fecha de inicio; start date",
        required=True,
    ),
    whole(
        "issue_age",
        "The insured's age then, before any setback",
        "edad de emisión",
        "edad de contratación",
        "edad de entrada",
        "edad al inicio",
        "age_at_entry",
    ),
    number(
        "term_years",
        "Its term in years; blank for life, or with `term_months` or `end`",
        "plazo; plazo del seguro; term",
        within=(0, 200),
    ),
    whole(
        "premium_years",
        "For how many years premiums are paid: 1 for a single premium, 99 or more for life",
        "plazo de pago",
        "años de pago",
    ),
    amount(
        "sum_assured",
        "The sum assured; for an annuity, its yearly payment",
        "suma asegurada; sum_insured; renta anual",
        required=True,
    ),
    amount(
        "premium",
        "The yearly or single tariff premium, without the loading for instalments",
        "prima de tarifa; prima; prima anual; gross_premium; prima anualizada; prima neta anual; prima neta",
    ),
    text(
        "premium_mode",
        "How often the premium is paid, in words or as payments a year; yearly if blank",
        "forma de pago; frecuencia de pago; periodicidad; periodicidad de pago; payment_frequency; fraccionamiento; "
        "forma de pago de la prima",
    ),
    text(
        "sex",
        "The insured's sex; `M` is male",
        "sexo",
        default="U",
        choices={"M": "male; masculino; hombre; h", "F": "female; femenino; mujer", "U": "unisex"},
    ),
    text(
        "line",
        "The line of business",
        "ramo; subramo",
        default="life_individual",
        choices={
            "life_individual": "life; vida; individual; vida individual",
            "life_group_collective": (
                "life_group; life_collective; grupo; colectivo; vida grupo; vida colectivo; grupo y colectivo"
            ),
            "life_riders": "beneficios adicionales",
        },
    ),
    CURRENCY,
    RETENTION,
    amount(
        "fund_value",
        "Its savings fund at the month's end, the floor of its reserve; a `unit_linked` policy must give it",
        "valor del fondo; saldo del fondo; fondo; fondo de ahorro; fondo acumulado",
    ),
    whole(
        "deferred_years",
        "Policy years before an annuity's first year of payment",
        "diferimiento",
        default=0,
    ),
    flag(
        "non_retail",
        "Whether it manages a pension fund for a legal entity",
        "no minorista; is_non_retail",
        default=False,
    ),
    day(
        "cancelled",
        "The day it ended early, by lapse, surrender or claim",
        "fecha de cancelación; cancelación; fecha de baja",
        event=True,
    ),
    *_AS_KEPT,
    key=("company", "policy", "rider"),
    published=False,
    known_on="least(start, issued)",
    amount="sum_assured",
    row_rules=(
        RowRule("cancelled", "cancelled < start", Phrase("it is before the start", "es anterior al inicio")),
    ),
)
