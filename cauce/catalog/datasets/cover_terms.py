"""The columns of `holdings` that say what each may cover: under the factor-based regimes, and CUSF 8.17."""

from cauce.catalog.datasets import Field

COVER_TERMS: tuple[Field, ...] = (
    Field(
        "admissible", "flag", "Whether it may cover capital, for ASSAL", aliases=("admisible",), default=True
    ),
    Field(
        "derivative_rate",
        "rate",
        "The yield that a derivative fixes for it",
        aliases=("tasa del derivado",),
        minimum=-0.5,
        maximum=1,
    ),
    Field("derivative_end", "date", "The day that derivative expires", aliases=("vencimiento del derivado",)),
    Field(
        "derivative_currency",
        "text",
        "The currency into which a derivative converts its flows",
        aliases=("moneda del derivado",),
    ),
    Field(
        "us_factor",
        "rate",
        "Its US risk-based capital factor, concentration included",
        aliases=("factor rbc",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "eligible",
        "flag",
        "Whether it may cover the investment base; if blank, all but cash that earns no `rate`",
        aliases=("cubre base de inversión",),
    ),
    Field(
        "issuer_kind",
        "text",
        "Which limit by issuer it is under; if blank, from its class",
        aliases=("límite por emisor",),
        choices={
            "federal": ("gobierno federal", "aval del gobierno federal", "banco de méxico"),
            "bank": ("banco", "banca múltiple", "banca de desarrollo"),
            "state_entity": ("paraestatal", "empresa productiva del estado"),
            "fund": ("fondo", "fondo de inversión"),
            "other": ("otro", "privado"),
        },
    ),
    Field(
        "limit_class",
        "text",
        "Which limit by kind of asset it is under; if blank, from its class and type of security",
        aliases=("límite por tipo de activo",),
        choices={
            "debt": ("deuda",),
            "shares": ("acciones", "renta variable"),
            "repos": ("reportos", "reporto", "préstamo de valores"),
            "private_equity": ("capital privado",),
            "structured": ("estructurado", "bursatilizado", "subordinado", "convertible", "fibra", "ckd"),
            "property": ("inmuebles", "inmueble"),
            "loans": ("créditos", "préstamos"),
        },
    ),
    Field("issuer_group", "text", "Its group of related issuers", aliases=("grupo empresarial",)),
    Field("economic_sector", "text", "Its issuer's sector, of INEGI's", aliases=("sector económico",)),
    Field(
        "related_party",
        "flag",
        "Whether its issuer is related to the company; no, if blank",
        aliases=("parte relacionada", "nexo patrimonial"),
    ),
    Field(
        "traded_abroad",
        "flag",
        "Whether it is traded abroad; if blank, from its type of security",
        aliases=("operado en el extranjero",),
    ),
    Field(
        "acquisition_cost",
        "money",
        "What it cost, in the same money as `value`, for the unrealised gain on shares",
        aliases=("costo de adquisición",),
    ),
)
