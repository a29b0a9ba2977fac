"""What stands behind the reserves: investments and reinsurers."""

from cauce.datasets import CURRENCY, Dataset, Field, company, inputs, line
from cauce.datasets.bond_terms import BOND_TERMS
from cauce.datasets.cover_terms import COVER_TERMS

_RATING = Field(
    "rating",
    "text",
    "The credit rating, as a letter grade",
    aliases=("calificación",),
    choices={
        **{
            grade: (f"{grade}+", f"{grade}-", f"mx{grade}", f"mx{grade}+", f"mx{grade}-")
            for grade in ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
        },
        "unrated": ("sin calificación", "nr"),
    },
)

HOLDINGS = Dataset(
    "holdings",
    "Investments, a row for each instrument.",
    inputs(
        company(),
        Field(
            "holding",
            "text",
            "The instrument's identifier",
            aliases=("instrumento", "emisión", "instrument_id"),
            required=True,
        ),
        Field(
            "asset_class",
            "text",
            "The kind of asset",
            aliases=("tipo de activo",),
            required=True,
            choices={
                "cash": ("efectivo", "caja"),
                "government": ("gubernamental", "deuda gubernamental"),
                "bank": ("bancario", "depósito"),
                "corporate": ("corporativo", "deuda privada"),
                "equity": ("acciones", "renta variable"),
                "private_equity": ("capital privado", "sincas"),
                "property": ("inmuebles",),
                "loan": ("préstamo", "crédito"),
                "other": ("otro", "otros"),
            },
        ),
        Field(
            "value",
            "money",
            "Its market value",
            aliases=("valor de mercado", "valor", "monto", "amount"),
            required=True,
            minimum=0,
        ),
        CURRENCY,
        Field("issuer", "text", "The issuer or debtor", aliases=("emisor",)),
        _RATING,
        Field("maturity", "date", "The day it matures", aliases=("vencimiento", "fecha de vencimiento")),
        Field(
            "rate",
            "rate",
            "Its annual yield; real, if it is indexed",
            aliases=("tasa", "rendimiento", "annual_rate"),
            minimum=-0.5,
            maximum=1,
        ),
        Field("duration", "number", "Its modified duration, in years", aliases=("duración",), minimum=0),
        Field(
            "backs",
            "text",
            "What it is assigned to",
            aliases=("afectación",),
            default="reserves",
            choices={"reserves": ("reservas",), "capital": (), "other_liabilities": ("otros pasivos",)},
        ),
        Field(
            "valuation",
            "text",
            "How it is held",
            aliases=("clasificación", "valuation_class"),
            default="market",
            choices={
                "market": ("a mercado", "market_valued"),
                "held_to_maturity": ("a vencimiento",),
                "available_for_sale": ("disponible para la venta",),
            },
        ),
        Field(
            "credit_group",
            "integer",
            "Its credit group, 1 to 5; if blank, from its class and rating",
            aliases=("grupo de crédito",),
            minimum=1,
            maximum=5,
        ),
        Field(
            "cluster",
            "text",
            "The block of business that it is matched with",
            aliases=("conglomerado", "cluster_id"),
        ),
        Field(
            "capital_factor",
            "rate",
            "The counterparty factor of a loan or non-negotiable deposit",
            aliases=("factor de capital",),
            minimum=0,
            maximum=1,
        ),
        *BOND_TERMS,
        *COVER_TERMS,
    ),
    key=("company", "holding"),
    amount="value",
)

REINSURANCE = Dataset(
    "reinsurance",
    "What was ceded to each reinsurer in the last twelve months, in pesos.",
    inputs(
        company(),
        Field(
            "reinsurer",
            "text",
            "The reinsurer's name",
            aliases=("reasegurador", "reaseguradora"),
            required=True,
        ),
        Field(
            "ceded_premium",
            "money",
            "Premium ceded proportionally",
            aliases=("prima cedida",),
            required=True,
            minimum=0,
        ),
        line(required=False, description="Blank when it serves all the company's lines"),
        _RATING,
        Field(
            "default_probability",
            "rate",
            "Its one-year default probability; if blank, that of its rating",
            aliases=("probabilidad de incumplimiento",),
            minimum=0,
            maximum=0.999,
        ),
        Field(
            "xl_cost",
            "money",
            "The cost of non-proportional cover",
            aliases=("costo de exceso de pérdida",),
            default=0.0,
            minimum=0,
        ),
        Field("foreign", "flag", "Whether it is foreign", aliases=("extranjero",), default=True),
        Field(
            "registered",
            "flag",
            "Whether it is in the register of foreign reinsurers (RGRE)",
            aliases=("registrado",),
            default=True,
        ),
        Field(
            "quality",
            "rate",
            "Its quality factor, 1 being best",
            aliases=("factor de calidad",),
            minimum=0,
            maximum=1,
        ),
        Field("low_quality", "flag", "Whether it counts as a poor reinsurer", aliases=("baja calidad",)),
    ),
    key=("company", "reinsurer", "line"),
    amount="ceded_premium",
)
