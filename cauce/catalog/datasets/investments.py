"""What stands behind the reserves: investments and reinsurers."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, company, line
from cauce.catalog.datasets.bond_terms import BOND_TERMS
from cauce.catalog.datasets.counterparty_terms import COUNTERPARTY_TERMS
from cauce.catalog.datasets.cover_terms import COVER_TERMS
from cauce.catalog.datasets.fields import amount, dataset, day, flag, integer, number, rate, share, text

_RATING = text(
    "rating",
    "The credit rating as any agency prints it, kept as a letter grade",
    "calificación",
    choices=dict.fromkeys(("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"), ()),
)
_RATING_SCALE = text(
    "rating_scale",
    "The scale of the rating; if blank, as the agency's notation shows, and global for bare letters",
    "escala de calificación; escala",
    default="global",
    choices={"national": "nacional; local; escala nacional", "global": "internacional; escala global"},
)

# How custodians and price vendors identify and value a security.
_SECURITY = (
    text(
        "value_in",
        "Whether `value` is in pesos or in the row's `currency`; if blank, as the file shows, else the latter",
        "valor expresado en",
        choices={"pesos": "mxn; moneda nacional", "currency": "moneda original; moneda de origen"},
    ),
    text(
        "security_type",
        "Its type of security, such as BI, M or 91, which gives the class where no words do",
        "tipo valor; tv; clave tipo valor",
    ),
    text("issue_series", "Its series", "serie; series"),
    text("isin", "Its ISIN", "clave isin; código isin"),
    text("lot", "The key of the purchase; rows without one may repeat", "lote; número de lote"),
    number(
        "quantity",
        "The titles held",
        "títulos; número de títulos; cantidad de títulos; cantidad; titles; units",
    ),
    number(
        "price",
        "The price of a title, with accrued interest",
        "precio sucio; dirty price; precio de mercado; precio de valuación; precio; precio limpio; "
        "clean price",
    ),
    day(
        "repo_maturity",
        "The day a repo ends, where `maturity` is its collateral's",
        "vencimiento del reporto; fecha de vencimiento del reporto; fin del reporto",
    ),
)

HOLDINGS = dataset(
    "holdings",
    "Investments, a row for each instrument or each lot of one.",
    company(),
    text(
        "holding",
        "The instrument's identifier; without this column, its type of security, issuer and series, or its ISIN",
        "instrumento; emisión; instrument_id",
        required=True,
    ),
    text(
        "asset_class",
        "The kind of asset",
        "tipo de activo",
        required=True,
        choices={
            "cash": "efectivo; caja",
            "government": "gubernamental; deuda gubernamental",
            "bank": "bancario; depósito",
            "corporate": "corporativo; deuda privada",
            "equity": "acciones; renta variable",
            "private_equity": "capital privado; sincas",
            "property": "inmuebles",
            "loan": "préstamo; crédito",
            "repo": "reporto",
            "other": "otro; otros",
        },
    ),
    amount(
        "value",
        "Its market value; if blank, `quantity` times `price`",
        "valor de mercado; valor a mercado; market value; valor razonable; fair value; "
        "valuación a mercado; valuación; valor; monto; amount",
        required=True,
    ),
    replace(
        CURRENCY, description="The instrument's currency, and that of `value` unless `value_in` is pesos"
    ),
    text("issuer", "The issuer or debtor", "emisor; emisora"),
    _RATING,
    day("maturity", "The day it matures", "vencimiento; fecha de vencimiento"),
    rate(
        "rate", "Its annual yield; real, if it is indexed", "tasa; rendimiento; annual_rate", within=(-0.5, 1)
    ),
    number("duration", "Its modified duration, in years", "duración", minimum=0),
    text(
        "backs",
        "What it is assigned to",
        "afectación",
        default="reserves",
        choices={"reserves": "reservas", "capital": "", "other_liabilities": "otros pasivos"},
    ),
    text(
        "valuation",
        "How it is held",
        "clasificación; valuation_class",
        default="market",
        choices={
            "market": (
                "a mercado; market_valued; negociar; para negociar; con fines de negociación; "
                "financiar la operación; para financiar la operación"
            ),
            "held_to_maturity": (
                "a vencimiento; conservar a vencimiento; para conservar a vencimiento; "
                "conservados a vencimiento"
            ),
            "available_for_sale": "disponible para la venta; disponibles para la venta; disponibles para su venta",
        },
    ),
    integer(
        "credit_group",
        "Its credit group, 1 to 5; if blank, from its class and rating",
        "grupo de crédito",
        within=(1, 5),
    ),
    text("cluster", "The block of business that it is matched with", "conglomerado; cluster_id"),
    share(
        "capital_factor",
        "The capital for each peso of a loan or non-negotiable deposit, in place of 8% of its `risk_weight`",
        "factor de capital",
    ),
    *BOND_TERMS,
    *COVER_TERMS,
    _RATING_SCALE,
    *_SECURITY,
    *COUNTERPARTY_TERMS,
    flag("backs_blank", "Whether its file left `backs` blank; Cauce fills this", default=False),
    key=("company", "holding", "lot"),
    full_key=("lot",),
    amount="value",
)

REINSURANCE = dataset(
    "reinsurance",
    "What was ceded to each reinsurer in the last twelve months, in pesos.",
    company(),
    text("reinsurer", "The reinsurer's name", "reasegurador; reaseguradora", required=True),
    amount("ceded_premium", "Premium ceded proportionally", "prima cedida", required=True),
    line(required=False, description="Blank when it serves all the company's lines"),
    _RATING,
    rate(
        "default_probability",
        "Its one-year default probability; if blank, that of its rating",
        "probabilidad de incumplimiento",
        within=(0, 0.999),
    ),
    amount("xl_cost", "The cost of non-proportional cover", "costo de exceso de pérdida", default=0.0),
    flag("foreign", "Whether it is foreign", "extranjero", default=True),
    flag(
        "registered", "Whether it is in the register of foreign reinsurers (RGRE)", "registrado", default=True
    ),
    share("quality", "Its quality factor, 1 being best", "factor de calidad"),
    flag("low_quality", "Whether it counts as a poor reinsurer", "baja calidad"),
    _RATING_SCALE,
    key=("company", "reinsurer", "line"),
    amount="ceded_premium",
)
