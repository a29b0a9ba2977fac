"""The business in force: non-life policies and bonds."""

from cauce.catalog.datasets import CURRENCY, RETENTION, RowRule, company, line
from cauce.catalog.datasets.fields import (
    amount,
    dataset,
    day,
    flag,
    integer,
    money,
    number,
    rate,
    share,
    text,
)
from cauce.catalog.datasets.surety_terms import SURETY_TERMS
from cauce.catalog.datasets.transactions import CEDED, ENDORSEMENT, MOVEMENT_DETAILS, PARTS
from cauce.core.findings import Phrase

_POLICY = text(
    "policy", "Its number", "póliza; número de póliza; fianza; número de fianza; policy_id", required=True
)
_START = day(
    "start",
    "The first day of cover",
    "inicio de vigencia; inicio; fecha de inicio; start date",
    required=True,
)
_END_ALIASES = ("fin de vigencia", "fin", "fecha de fin", "vencimiento", "end date")
_EVENTS = (
    day("issued", "The day from which it counts; `start` if blank", "fecha de emisión; emisión"),
    day("cancelled", "The day it was cancelled", "fecha de cancelación; cancelación", event=True),
    day("released", "The day the obligation was released", "fecha de liberación; liberación", event=True),
)
_PRINCIPAL = text("principal", "Whose obligation is guaranteed", "fiado; contratante")
_ENDS_FIRST = RowRule("end", "end < start", Phrase("it is before the start", "es anterior al inicio"))

_EARNING = (
    number("delta", "The exponent of a `power`, `inverse` or `reviewed` curve", within=(0.001, 1)),
    integer(
        "periods", "The equal periods of a `reviewed` curve", "periodos; revisiones; m", within=(1, 1200)
    ),
    integer(
        "delay_days",
        "The days for which a `delayed` curve earns nothing",
        "días de diferimiento; t1",
        within=(0, 36600),
    ),
    share(
        "beta",
        "The share that a `delayed` curve leaves unearned on its last day, if the policy can be extended",
    ),
    rate(
        "tau",
        "The share of an open-ended policy that stays unearned until its release; if blank, the parameter's",
        within=(0.0001, 0.15),
    ),
    number(
        "extension_days",
        "The expected extension of an open-ended policy; if blank, the parameter's",
        "días de extensión",
        within=(0, 36600),
    ),
)
_PLAN = (
    text(
        "plan",
        "`multi_year` if the premium is level annual premiums, discounted; `endowment` for a short endowment. If "
        "blank, a linear term of over a year is `multi_year`, except in caución",
        "modalidad",
        choices={"single": "única", "multi_year": "multianual", "endowment": "dotal"},
    ),
    share("technical_rate", "The yearly rate at which such a plan was priced", "tasa técnica"),
    share(
        "acquisition",
        "The acquisition cost in premium written in advance, and in a multi-year plan's later years; 0 if blank",
        "costo de adquisición",
    ),
    money(
        "risk_premium",
        "An endowment's risk premium; for earthquake and hurricane, the yearly one from the CNSF's program",
        "prima de riesgo",
    ),
)


def _needs(column: str, when: str, en: str, es: str) -> RowRule:
    reason = Phrase(f"it is blank, and {en} needs it", f"está vacío y {es} lo requiere")
    return RowRule(column, f"{when} and {column} != {column}", reason)


_POLICY_RULES = (
    _ENDS_FIRST,
    _needs("delta", "curve in ['power', 'inverse', 'reviewed']", "this curve", "esta curva"),
    _needs("periods", "curve in ['reviewed']", "this curve", "esta curva"),
    _needs("delay_days", "curve in ['delayed']", "this curve", "esta curva"),
    _needs("technical_rate", "plan in ['multi_year', 'endowment']", "this plan", "esta modalidad"),
    _needs("risk_premium", "plan in ['endowment']", "an endowment", "un dotal"),
    RowRule(
        "risk_premium",
        "risk_premium < 0 and premium >= 0",
        Phrase("it is negative and the premium is not", "es negativa y la prima no"),
    ),
    RowRule(
        "end",
        "plan in ['endowment'] and (end - start).dt.days > 3653",
        Phrase(
            "it is over ten years after the start; list a long endowment in life_policies",
            "es más de diez años posterior al inicio; registre un dotal de largo plazo en inputs/life_policies/",
        ),
    ),
    RowRule(
        "plan",
        "plan in ['multi_year', 'endowment'] and (curve not in ['linear'] or open_ended)",
        Phrase(
            "this plan is earned linearly over a fixed term, so it takes no other curve and is not "
            "open-ended",
            "esta modalidad se devenga linealmente en un plazo fijo: no admite otra curva ni vigencia "
            "abierta",
        ),
    ),
)

POLICIES = dataset(
    "policies",
    "Non-life and caución policies: a row for each, or for each of their transactions, items and covers.",
    company(),
    line(),
    _POLICY,
    ENDORSEMENT,
    *PARTS,
    _START,
    day("end", "The day cover ends", _END_ALIASES, required=True),
    money(
        "premium",
        "The tariff premium for the row's whole term, without fees or tax; negative if it is given back",
        "prima de tarifa; prima neta; prima neta emitida; prima; prima emitida",
        required=True,
    ),
    RETENTION,
    *CEDED,
    CURRENCY,
    *_EVENTS,
    *MOVEMENT_DETAILS,
    flag("open_ended", "Whether a lawsuit can extend it (caución type C)", "vigencia abierta", default=False),
    text(
        "curve",
        "How it is earned",
        "curva",
        default="linear",
        choices={
            "linear": "lineal",
            "power": "potencia",
            "inverse": "inversa",
            "reviewed": "revisada",
            "delayed": "diferida",
        },
    ),
    *_EARNING,
    *_PLAN,
    _PRINCIPAL,
    money("sum_insured", "The sum insured, or the change in it", "suma asegurada"),
    share(
        "default_probability",
        "The principal's yearly probability of default, for the PML; if blank, the one its premium implies",
        "probabilidad de incumplimiento",
    ),
    key=("company", "line", "policy", "endorsement", "item", "cover", "transaction", "movement", "start"),
    full_key=("item", "cover", "transaction"),
    published=False,
    known_on="coalesce(issued, start)",
    amount="premium",
    row_rules=_POLICY_RULES,
)

_ASSUMED = (
    text(
        "assumed",
        "How it was taken from another institution (reafianzamiento tomado); blank for direct business",
        "tomado; reafianzamiento tomado",
        choices={
            "direct": "directo",
            "proportional": "proporcional",
            "non_proportional": "no proporcional",
            "foreign": "extranjero",
        },
    ),
    text("cedant", "The key of the institution that ceded it", "cedente"),
    share(
        "cedant_factor",
        "The cedant's omega; if blank, the one computed for the cedant, else the market's",
        "omega de la cedente",
    ),
    money("premium", "The premium of foreign or non-proportional business", "prima"),
    share(
        "expense_loading",
        "The expense loading of that premium, as a share of it; 0 if blank",
        "recargo para gastos; recargo de gastos",
    ),
    flag(
        "status_unknown", "Whether the cedant does not report if it is still in force", "vigencia desconocida"
    ),
)

BONDS = dataset(
    "bonds",
    "Surety bonds (fianzas): a row for each, or for each movement of their amount.",
    company(),
    line(),
    _POLICY,
    ENDORSEMENT,
    _START,
    money("bonded_amount", "The amount guaranteed, or the change in it", "monto afianzado", required=True),
    day("end", "The day its term ends", _END_ALIASES),
    *_EVENTS,
    *MOVEMENT_DETAILS,
    RETENTION,
    *CEDED,
    CURRENCY,
    _PRINCIPAL,
    amount("collateral", "The value of its recovery collateral", "garantía; monto de garantía"),
    text(
        "collateral_type",
        "The kind of collateral (CUSF 6.6.5)",
        "tipo de garantía",
        choices={
            "cash": "efectivo; depósito",
            "federal_paper": "valores gubernamentales",
            "domestic_letter_of_credit": "carta de crédito",
            "top_rated_securities": "valores con calificación superior",
            "counter_bond": "contrafianza",
            "good_securities": "valores con calificación buena",
            "foreign_letter_of_credit": "carta de crédito extranjera",
            "mortgage": "hipoteca",
            "trust": "fideicomiso",
            "rated_obligor": "obligado solidario calificado",
            "low_rated_securities": "valores con calificación baja",
            "pledge": "prenda",
            "proven_solvency": "acreditada solvencia",
            "ratified_signatures": "ratificación de firmas",
            "individual_obligor": "obligado solidario persona física",
            "book_debts": "prenda de créditos en libros",
            "none": "ninguna; sin garantía",
        },
    ),
    day("analysis_due", "The day by which its solvency analysis must be renewed", "vigencia del análisis"),
    flag(
        "unsupported",
        "Whether it rests on an unsupported solvency analysis",
        "análisis sin soporte",
        default=False,
    ),
    flag("collateral_required", "Whether the law requires collateral for it", "requiere garantía"),
    amount("claimed", "Claims received on it and not yet paid", "reclamaciones recibidas"),
    *_ASSUMED,
    *SURETY_TERMS,
    key=("company", "line", "policy", "endorsement", "transaction", "movement", "start"),
    full_key=("endorsement", "transaction"),
    published=False,
    known_on="coalesce(issued, start)",
    amount="bonded_amount",
    row_rules=(
        _ENDS_FIRST,
        _needs("premium", "assumed in ['foreign', 'non_proportional']", "this business", "este negocio"),
    ),
)
