"""The columns of `holdings` that say what each may cover: under the factor-based regimes, and CUSF 8.17."""

from cauce.catalog.datasets import Field
from cauce.catalog.datasets.fields import day, flag, money, rate, share, text

COVER_TERMS: tuple[Field, ...] = (
    flag("admissible", "Whether it may cover capital, for ASSAL", "admisible", default=True),
    rate(
        "derivative_rate", "The yield that a derivative fixes for it", "tasa del derivado", within=(-0.5, 1)
    ),
    day("derivative_end", "The day that derivative expires", "vencimiento del derivado"),
    text(
        "derivative_currency",
        "The currency into which a derivative converts its flows",
        "moneda del derivado",
    ),
    share("us_factor", "Its US risk-based capital factor, concentration included", "factor rbc"),
    flag(
        "eligible",
        "Whether it may cover the investment base; if blank, all but cash that earns no `rate`",
        "cubre base de inversión",
    ),
    text(
        "issuer_kind",
        "Which limit by issuer it is under; if blank, from its class",
        "límite por emisor",
        choices={
            "federal": "gobierno federal; aval del gobierno federal; banco de méxico",
            "bank": "banco; banca múltiple; banca de desarrollo",
            "state_entity": "paraestatal; empresa productiva del estado",
            "fund": "fondo; fondo de inversión",
            "other": "otro; privado",
        },
    ),
    text(
        "limit_class",
        "Which limit by kind of asset it is under; if blank, from its class and type of security",
        "límite por tipo de activo",
        choices={
            "debt": "deuda",
            "shares": "acciones; renta variable",
            "repos": "reportos; reporto; préstamo de valores",
            "private_equity": "capital privado",
            "structured": "estructurado; bursatilizado; subordinado; convertible; fibra; ckd",
            "property": "inmuebles; inmueble",
            "loans": "créditos; préstamos",
        },
    ),
    text("issuer_group", "Its group of related issuers", "grupo empresarial"),
    text("economic_sector", "Its issuer's sector, of INEGI's", "sector económico"),
    flag(
        "related_party",
        "Whether its issuer is related to the company; no, if blank",
        "parte relacionada; nexo patrimonial",
    ),
    flag(
        "traded_abroad",
        "Whether it is traded abroad; if blank, from its type of security",
        "operado en el extranjero",
    ),
    money(
        "acquisition_cost",
        "What it cost, in the same money as `value`, for the unrealised gain on shares",
        "costo de adquisición",
    ),
)
