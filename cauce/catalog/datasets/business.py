"""The business in force: non-life policies and bonds."""

from cauce.catalog.datasets import CURRENCY, RETENTION, Dataset, Field, RowRule, company, inputs, line
from cauce.catalog.datasets.surety_terms import SURETY_TERMS
from cauce.catalog.datasets.transactions import CEDED, ENDORSEMENT, MOVEMENT_DETAILS, PARTS
from cauce.core.findings import Phrase

_POLICY = Field(
    "policy",
    "text",
    "Its number",
    aliases=("póliza", "número de póliza", "fianza", "número de fianza", "policy_id"),
    required=True,
)
_START = Field(
    "start",
    "date",
    "The first day of cover",
    aliases=("inicio de vigencia", "inicio", "fecha de inicio", "start date"),
    required=True,
)
_END_ALIASES = ("fin de vigencia", "fin", "fecha de fin", "vencimiento", "end date")
_EVENTS = (
    Field(
        "issued",
        "date",
        "The day from which it counts; `start` if blank",
        aliases=("fecha de emisión", "emisión"),
    ),
    Field(
        "cancelled",
        "date",
        "The day it was cancelled",
        aliases=("fecha de cancelación", "cancelación"),
        event=True,
    ),
    Field(
        "released",
        "date",
        "The day the obligation was released",
        aliases=("fecha de liberación", "liberación"),
        event=True,
    ),
)
_PRINCIPAL = Field("principal", "text", "Whose obligation is guaranteed", aliases=("fiado", "contratante"))
_ENDS_FIRST = RowRule("end", "end < start", Phrase("it is before the start", "es anterior al inicio"))

_EARNING = (
    Field(
        "delta",
        "number",
        "The exponent of a `power`, `inverse` or `reviewed` curve",
        minimum=0.001,
        maximum=1,
    ),
    Field(
        "periods",
        "integer",
        "The equal periods of a `reviewed` curve",
        aliases=("periodos", "revisiones", "m"),
        minimum=1,
        maximum=1200,
    ),
    Field(
        "delay_days",
        "integer",
        "The days for which a `delayed` curve earns nothing",
        aliases=("días de diferimiento", "t1"),
        minimum=0,
        maximum=36600,
    ),
    Field(
        "beta",
        "rate",
        "The share that a `delayed` curve leaves unearned on its last day, if the policy can be extended",
        minimum=0,
        maximum=1,
    ),
    Field(
        "tau",
        "rate",
        "The share of an open-ended policy that stays unearned until its release; if blank, the parameter's",
        minimum=0.0001,
        maximum=0.15,
    ),
    Field(
        "extension_days",
        "number",
        "The expected extension of an open-ended policy; if blank, the parameter's",
        aliases=("días de extensión",),
        minimum=0,
        maximum=36600,
    ),
)
_PLAN = (
    Field(
        "plan",
        "text",
        "`multi_year` if the premium is level annual premiums, discounted; `endowment` for a short endowment. If "
        "blank, a linear term of over a year is `multi_year`, except in caución",
        aliases=("modalidad",),
        choices={"single": ("única",), "multi_year": ("multianual",), "endowment": ("dotal",)},
    ),
    Field(
        "technical_rate",
        "rate",
        "The yearly rate at which such a plan was priced",
        aliases=("tasa técnica",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "acquisition",
        "rate",
        "The acquisition cost in premium written in advance, and in a multi-year plan's later years; 0 if blank",
        aliases=("costo de adquisición",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "risk_premium",
        "money",
        "An endowment's risk premium; for earthquake and hurricane, the yearly one from the CNSF's program",
        aliases=("prima de riesgo",),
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

POLICIES = Dataset(
    "policies",
    "Non-life and caución policies: a row for each, or for each of their transactions, items and covers.",
    inputs(
        company(),
        line(),
        _POLICY,
        ENDORSEMENT,
        *PARTS,
        _START,
        Field("end", "date", "The day cover ends", aliases=_END_ALIASES, required=True),
        Field(
            "premium",
            "money",
            "The tariff premium for the row's whole term, without fees or tax; negative if it is given back",
            aliases=("prima de tarifa", "prima neta", "prima neta emitida", "prima", "prima emitida"),
            required=True,
        ),
        RETENTION,
        *CEDED,
        CURRENCY,
        *_EVENTS,
        *MOVEMENT_DETAILS,
        Field(
            "open_ended",
            "flag",
            "Whether a lawsuit can extend it (caución type C)",
            aliases=("vigencia abierta",),
            default=False,
        ),
        Field(
            "curve",
            "text",
            "How it is earned",
            aliases=("curva",),
            default="linear",
            choices={
                "linear": ("lineal",),
                "power": ("potencia",),
                "inverse": ("inversa",),
                "reviewed": ("revisada",),
                "delayed": ("diferida",),
            },
        ),
        *_EARNING,
        *_PLAN,
        _PRINCIPAL,
        Field("sum_insured", "money", "The sum insured, or the change in it", aliases=("suma asegurada",)),
        Field(
            "default_probability",
            "rate",
            "The principal's yearly probability of default, for the PML; if blank, the one its premium "
            "implies",
            aliases=("probabilidad de incumplimiento",),
            minimum=0,
            maximum=1,
        ),
    ),
    key=("company", "line", "policy", "endorsement", "item", "cover", "transaction", "movement", "start"),
    full_key=("item", "cover", "transaction"),
    published=False,
    known_on="coalesce(issued, start)",
    amount="premium",
    row_rules=_POLICY_RULES,
)

_ASSUMED = (
    Field(
        "assumed",
        "text",
        "How it was taken from another institution (reafianzamiento tomado); blank for direct business",
        aliases=("tomado", "reafianzamiento tomado"),
        choices={
            "direct": ("directo",),
            "proportional": ("proporcional",),
            "non_proportional": ("no proporcional",),
            "foreign": ("extranjero",),
        },
    ),
    Field("cedant", "text", "The key of the institution that ceded it", aliases=("cedente",)),
    Field(
        "cedant_factor",
        "rate",
        "The cedant's omega; if blank, the one computed for the cedant, else the market's",
        aliases=("omega de la cedente",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "premium",
        "money",
        "The premium of foreign or non-proportional business",
        aliases=("prima",),
    ),
    Field(
        "expense_loading",
        "rate",
        "The expense loading of that premium, as a share of it; 0 if blank",
        aliases=("recargo para gastos", "recargo de gastos"),
        minimum=0,
        maximum=1,
    ),
    Field(
        "status_unknown",
        "flag",
        "Whether the cedant does not report if it is still in force",
        aliases=("vigencia desconocida",),
    ),
)

BONDS = Dataset(
    "bonds",
    "Surety bonds (fianzas): a row for each, or for each movement of their amount.",
    inputs(
        company(),
        line(),
        _POLICY,
        ENDORSEMENT,
        _START,
        Field(
            "bonded_amount",
            "money",
            "The amount guaranteed, or the change in it",
            aliases=("monto afianzado",),
            required=True,
        ),
        Field("end", "date", "The day its term ends", aliases=_END_ALIASES),
        *_EVENTS,
        *MOVEMENT_DETAILS,
        RETENTION,
        *CEDED,
        CURRENCY,
        _PRINCIPAL,
        Field(
            "collateral",
            "money",
            "The value of its recovery collateral",
            aliases=("garantía", "monto de garantía"),
            minimum=0,
        ),
        Field(
            "collateral_type",
            "text",
            "The kind of collateral (CUSF 6.6.5)",
            aliases=("tipo de garantía",),
            choices={
                "cash": ("efectivo", "depósito"),
                "federal_paper": ("valores gubernamentales",),
                "domestic_letter_of_credit": ("carta de crédito",),
                "top_rated_securities": ("valores con calificación superior",),
                "counter_bond": ("contrafianza",),
                "good_securities": ("valores con calificación buena",),
                "foreign_letter_of_credit": ("carta de crédito extranjera",),
                "mortgage": ("hipoteca",),
                "trust": ("fideicomiso",),
                "rated_obligor": ("obligado solidario calificado",),
                "low_rated_securities": ("valores con calificación baja",),
                "pledge": ("prenda",),
                "proven_solvency": ("acreditada solvencia",),
                "ratified_signatures": ("ratificación de firmas",),
                "individual_obligor": ("obligado solidario persona física",),
                "book_debts": ("prenda de créditos en libros",),
                "none": ("ninguna", "sin garantía"),
            },
        ),
        Field(
            "analysis_due",
            "date",
            "The day by which its solvency analysis must be renewed",
            aliases=("vigencia del análisis",),
        ),
        Field(
            "unsupported",
            "flag",
            "Whether it rests on an unsupported solvency analysis",
            aliases=("análisis sin soporte",),
            default=False,
        ),
        Field(
            "collateral_required",
            "flag",
            "Whether the law requires collateral for it",
            aliases=("requiere garantía",),
        ),
        Field(
            "claimed",
            "money",
            "Claims received on it and not yet paid",
            aliases=("reclamaciones recibidas",),
            minimum=0,
        ),
        *_ASSUMED,
        *SURETY_TERMS,
    ),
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
