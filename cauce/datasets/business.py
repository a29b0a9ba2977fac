"""The business in force: non-life policies and bonds."""

from cauce.datasets import CURRENCY, RETENTION, Dataset, Field, RowRule, company, inputs, line
from cauce.findings import Phrase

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

POLICIES = Dataset(
    "policies",
    "Non-life and caución policies, a row for each.",
    inputs(
        company(),
        line(),
        _POLICY,
        _START,
        Field("end", "date", "The day cover ends", aliases=_END_ALIASES, required=True),
        Field(
            "premium",
            "money",
            "The tariff premium for the whole term",
            aliases=("prima de tarifa", "prima", "prima emitida"),
            required=True,
            minimum=0,
        ),
        RETENTION,
        CURRENCY,
        *_EVENTS,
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
        _PRINCIPAL,
        Field("sum_insured", "money", "The sum insured", aliases=("suma asegurada",), minimum=0),
    ),
    key=("company", "line", "policy"),
    published=False,
    known_on="coalesce(issued, start)",
    amount="premium",
    row_rules=(_ENDS_FIRST,),
)

BONDS = Dataset(
    "bonds",
    "Surety bonds (fianzas), a row for each.",
    inputs(
        company(),
        line(),
        _POLICY,
        _START,
        Field(
            "bonded_amount",
            "money",
            "The amount guaranteed",
            aliases=("monto afianzado",),
            required=True,
            minimum=0,
        ),
        Field("end", "date", "The day its term ends", aliases=_END_ALIASES),
        *_EVENTS,
        RETENTION,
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
    ),
    key=("company", "line", "policy"),
    published=False,
    known_on="coalesce(issued, start)",
    amount="bonded_amount",
    row_rules=(_ENDS_FIRST,),
)
