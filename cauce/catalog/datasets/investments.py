"""What stands behind the reserves: investments and reinsurers."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, Dataset, Field, company, inputs, line
from cauce.catalog.datasets.bond_terms import BOND_TERMS
from cauce.catalog.datasets.counterparty_terms import COUNTERPARTY_TERMS
from cauce.catalog.datasets.cover_terms import COVER_TERMS

_RATING = Field(
    "rating",
    "text",
    "The credit rating as any agency prints it, kept as a letter grade",
    aliases=("calificación",),
    choices=dict.fromkeys(("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"), ()),
)
_RATING_SCALE = Field(
    "rating_scale",
    "text",
    "The scale of the rating; if blank, as the agency's notation shows, and global for bare letters",
    aliases=("escala de calificación", "escala"),
    default="global",
    choices={
        "national": ("nacional", "local", "escala nacional"),
        "global": ("internacional", "escala global"),
    },
)

# How custodians and price vendors identify and value a security.
_SECURITY = (
    Field(
        "value_in",
        "text",
        "Whether `value` is in pesos or in the row's `currency`; if blank, as the file shows, else the latter",
        aliases=("valor expresado en",),
        choices={"pesos": ("mxn", "moneda nacional"), "currency": ("moneda original", "moneda de origen")},
    ),
    Field(
        "security_type",
        "text",
        "Its type of security, such as BI, M or 91, which gives the class where no words do",
        aliases=("tipo valor", "tv", "clave tipo valor"),
    ),
    Field("issue_series", "text", "Its series", aliases=("serie", "series")),
    Field("isin", "text", "Its ISIN", aliases=("clave isin", "código isin")),
    Field(
        "lot",
        "text",
        "The key of the purchase; rows without one may repeat",
        aliases=("lote", "número de lote"),
    ),
    Field(
        "quantity",
        "number",
        "The titles held",
        aliases=("títulos", "número de títulos", "cantidad de títulos", "cantidad", "titles", "units"),
    ),
    Field(
        "price",
        "number",
        "The price of a title, with accrued interest",
        aliases=(
            "precio sucio",
            "dirty price",
            "precio de mercado",
            "precio de valuación",
            "precio",
            "precio limpio",
            "clean price",
        ),
    ),
    Field(
        "repo_maturity",
        "date",
        "The day a repo ends, where `maturity` is its collateral's",
        aliases=("vencimiento del reporto", "fecha de vencimiento del reporto", "fin del reporto"),
    ),
)

HOLDINGS = Dataset(
    "holdings",
    "Investments, a row for each instrument or each lot of one.",
    inputs(
        company(),
        Field(
            "holding",
            "text",
            "The instrument's identifier; without this column, its type of security, issuer and series, or its ISIN",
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
                "repo": ("reporto",),
                "other": ("otro", "otros"),
            },
        ),
        Field(
            "value",
            "money",
            "Its market value; if blank, `quantity` times `price`",
            aliases=(
                "valor de mercado",
                "valor a mercado",
                "market value",
                "valor razonable",
                "fair value",
                "valuación a mercado",
                "valuación",
                "valor",
                "monto",
                "amount",
            ),
            required=True,
            minimum=0,
        ),
        replace(
            CURRENCY, description="The instrument's currency, and that of `value` unless `value_in` is pesos"
        ),
        Field("issuer", "text", "The issuer or debtor", aliases=("emisor", "emisora")),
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
                "market": (
                    "a mercado",
                    "market_valued",
                    "negociar",
                    "para negociar",
                    "con fines de negociación",
                    "financiar la operación",
                    "para financiar la operación",
                ),
                "held_to_maturity": (
                    "a vencimiento",
                    "conservar a vencimiento",
                    "para conservar a vencimiento",
                    "conservados a vencimiento",
                ),
                "available_for_sale": (
                    "disponible para la venta",
                    "disponibles para la venta",
                    "disponibles para su venta",
                ),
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
            "The capital for each peso of a loan or non-negotiable deposit, in place of 8% of its `risk_weight`",
            aliases=("factor de capital",),
            minimum=0,
            maximum=1,
        ),
        *BOND_TERMS,
        *COVER_TERMS,
        _RATING_SCALE,
        *_SECURITY,
        *COUNTERPARTY_TERMS,
    ),
    key=("company", "holding", "lot"),
    full_key=("lot",),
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
        _RATING_SCALE,
    ),
    key=("company", "reinsurer", "line"),
    amount="ceded_premium",
)
