"""Life business: products, declared once, and the policies that refer to them."""

from cauce.catalog.datasets import CURRENCY, RETENTION, Dataset, Field, RowRule, company, inputs
from cauce.core.findings import Phrase

_PRODUCT = Field(
    "product", "text", "The product's name", aliases=("producto", "plan", "product_id"), required=True
)


def _share(name: str, description: str, *aliases: str, most: float) -> Field:
    return Field(name, "rate", description, aliases=aliases, minimum=0, maximum=most)


def _years(name: str, description: str, *aliases: str, required: bool = False) -> Field:
    default = None if required else 0
    return Field(
        name,
        "integer",
        description,
        aliases=aliases,
        required=required,
        default=default,
        minimum=0,
        maximum=200,
    )


_WHOLE_PRODUCT = (
    Field(
        "cover",
        "text",
        "The kind of insurance. This and the columns down to `revisable` need only be on one row of a "
        "product",
        aliases=("tipo de seguro", "cobertura"),
        choices={
            "term": ("temporal",),
            "whole_life": ("vitalicio", "vida entera", "ordinario de vida"),
            "endowment": ("dotal", "dotal mixto"),
            "annuity": ("renta", "anualidad"),
        },
    ),
    Field(
        "segment",
        "text",
        "The class that the capital regimes charge it in; `non_profit` if blank",
        aliases=("segmento",),
        choices={
            "non_profit": ("sin participación",),
            "with_profit": ("con participación",),
            "unit_linked": ("con riesgo de inversión",),
            "accepted_reinsurance": ("reaseguro tomado",),
        },
    ),
    Field(
        "mortality_table",
        "text",
        "Death rates by age: a shipped table or one in `tables`",
        aliases=("tabla de mortalidad", "mortality_table_id"),
    ),
    _share("mortality_factor", "What multiplies those rates; 1 if blank", "factor de mortalidad", most=10),
    Field(
        "lapse_table",
        "text",
        "Lapse rates by policy year from 0, in `tables`; no lapses if blank",
        aliases=("tabla de caducidad", "lapse_table_id"),
    ),
    Field(
        "loaded_table",
        "text",
        "The CUSF's loaded death rates, in `tables`, which give the statutory deviation",
        aliases=("tabla recargada", "tabla de mortalidad recargada", "loaded_mortality_table"),
    ),
    Field(
        "loaded_lapse_table",
        "text",
        "The lapse rates that go with them; `lapse_table` if blank",
        aliases=("tabla de caducidad recargada",),
    ),
    Field(
        "disability_table",
        "text",
        "Rates of disablement by age, in `tables`; disablement ends the policy",
        aliases=("tabla de invalidez",),
    ),
    Field(
        "expense_inflation",
        "rate",
        "Yearly growth of administration expenses from the valuation date; 0 if blank",
        aliases=("inflación de gastos",),
        minimum=-0.5,
        maximum=1,
    ),
    _share(
        "reinsurance_commission",
        "The share of the ceded premium that reinsurers give back; 0 if blank",
        "comisión de reaseguro",
        most=1,
    ),
    Field(
        "revisable",
        "flag",
        "Whether the law or the annuitant's health can raise it",
        aliases=("revisable por ley",),
    ),
)

_BY_POLICY_YEAR = (
    _share("admin_rate", "Yearly administration expense over the premium", "gasto de administración", most=1),
    Field(
        "admin_amount",
        "money",
        "Yearly administration expense of a policy, in the policy's currency; it replaces `admin_rate`",
        aliases=("gasto por póliza",),
        minimum=0,
    ),
    _share("acquisition_rate", "Acquisition cost over the premium", "costo de adquisición", most=2),
    _share(
        "dividend_rate",
        "The dividend expected at the start of the year, over the premium; a `with_profit` product must give it",
        "dividendo",
        "dividendos",
        "tasa de dividendo",
        most=2,
    ),
    _share(
        "surrender_value",
        "Paid on lapse at the end of the year, over the sum assured",
        "valor de rescate",
        "rescate",
        most=50,
    ),
    _share(
        "death_benefit",
        "Paid on death, over the sum assured; if blank 1, or 0 for an annuity",
        "beneficio por fallecimiento",
        most=50,
    ),
    _share(
        "disability_benefit",
        "Paid on disablement, over the sum assured; 1 if blank",
        "beneficio por invalidez",
        most=50,
    ),
    _share(
        "survival_benefit",
        "Paid at the end of the year, over the sum assured, besides an endowment's maturity; if blank 0, "
        "or 1 for an annuity",
        "beneficio por supervivencia",
        most=50,
    ),
    _share("premium_factor", "The year's premium over the policy's; 1 if blank", "factor de prima", most=50),
)

LIFE_PRODUCTS = Dataset(
    "life_products",
    "Life products: their tables, and their expenses and benefits by policy year.",
    inputs(
        company(),
        _PRODUCT,
        _years(
            "duration",
            "The policy year, from 0, from which the row's expenses and benefits hold until the next row",
            "duración",
            "años cumplidos",
        ),
        *_WHOLE_PRODUCT,
        *_BY_POLICY_YEAR,
    ),
    key=("company", "product", "duration"),
    part_of="product",
)

LIFE_POLICIES = Dataset(
    "life_policies",
    "Life policies, or certificates of a group policy, a row for each.",
    inputs(
        company(),
        Field(
            "policy",
            "text",
            "Its number",
            aliases=("póliza", "número de póliza", "certificado", "policy_id"),
            required=True,
        ),
        _PRODUCT,
        Field(
            "start",
            "date",
            "The first day of cover, which fixes its anniversaries",
            aliases=("inicio de vigencia", "inicio", "fecha de inicio", "start date"),
            required=True,
        ),
        _years(
            "issue_age", "The insured's age then", "edad de emisión", "edad de contratación", required=True
        ),
        Field(
            "term_years",
            "number",
            "Its term: whole years, or a fraction of one; blank for life",
            aliases=("plazo", "plazo del seguro", "term"),
            minimum=0,
            maximum=200,
        ),
        _years(
            "premium_years",
            "How many yearly premiums it has: 1 for a single premium, 99 or more for life",
            "plazo de pago",
            "años de pago",
            required=True,
        ),
        Field(
            "sum_assured",
            "money",
            "The sum assured; for an annuity, its yearly payment",
            aliases=("suma asegurada", "sum_insured", "renta anual"),
            required=True,
            minimum=0,
        ),
        Field(
            "premium",
            "money",
            "The yearly or single tariff premium",
            aliases=("prima de tarifa", "prima", "prima anual", "gross_premium"),
            required=True,
            minimum=0,
        ),
        Field(
            "premium_mode",
            "text",
            "How often the premium is paid. Instalments are valued as one yearly premium, which is a doubt",
            aliases=(
                "forma de pago",
                "frecuencia de pago",
                "periodicidad",
                "periodicidad de pago",
                "payment_frequency",
            ),
        ),
        Field(
            "sex",
            "text",
            "The insured's sex; `M` is male",
            aliases=("sexo",),
            default="U",
            choices={
                "M": ("male", "masculino", "hombre", "h"),
                "F": ("female", "femenino", "mujer"),
                "U": ("unisex",),
            },
        ),
        Field(
            "line",
            "text",
            "The line of business",
            aliases=("ramo", "subramo"),
            default="life_individual",
            choices={
                "life_individual": ("life", "vida", "individual", "vida individual"),
                "life_group_collective": (
                    *("life_group", "life_collective", "grupo", "colectivo"),
                    *("vida grupo", "vida colectivo", "grupo y colectivo"),
                ),
                "life_riders": ("beneficios adicionales",),
            },
        ),
        CURRENCY,
        RETENTION,
        Field(
            "fund_value",
            "money",
            "Its savings fund at the month's end, the floor of its reserve; a `unit_linked` policy must give it",
            aliases=("valor del fondo", "saldo del fondo", "fondo", "fondo de ahorro", "fondo acumulado"),
            minimum=0,
        ),
        _years("deferred_years", "Policy years before an annuity's first year of payment", "diferimiento"),
        Field(
            "non_retail",
            "flag",
            "Whether it manages a pension fund for a legal entity",
            aliases=("no minorista", "is_non_retail"),
            default=False,
        ),
        Field(
            "cancelled",
            "date",
            "The day it ended early, by lapse, surrender or claim",
            aliases=("fecha de cancelación", "cancelación", "fecha de baja"),
            event=True,
        ),
    ),
    key=("company", "policy"),
    published=False,
    known_on="start",
    amount="sum_assured",
    row_rules=(
        RowRule("cancelled", "cancelled < start", Phrase("it is before the start", "es anterior al inicio")),
    ),
)
