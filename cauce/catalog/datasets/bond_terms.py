"""The columns of `holdings` that price a bond and its value at risk, and the ratings it can move to."""

from cauce.catalog.datasets import Dataset, Field, inputs

BOND_TERMS: tuple[Field, ...] = (
    Field(
        "indexed",
        "flag",
        "Whether it follows inflation, so that its rate is real; if blank, yes for UDI only",
        aliases=("indizado", "is_indexed"),
    ),
    Field(
        "short_term",
        "flag",
        "Whether it counts as liquid; if blank, from its class, maturity and valuation",
        aliases=("corto plazo", "is_short_term"),
    ),
    Field(
        "credit_weight",
        "rate",
        "The R11 weight for its rating, in place of its credit group's",
        aliases=("ponderador de crédito",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "coupon_rate",
        "rate",
        "Its annual coupon rate, on actual/360; 0 for a zero-coupon bond",
        aliases=("tasa cupón", "cupón"),
        minimum=0,
        maximum=1,
    ),
    Field(
        "coupon_days",
        "integer",
        "The days between coupons",
        aliases=("plazo del cupón", "días cupón"),
        default=182,
        minimum=1,
        maximum=366,
    ),
    Field(
        "spread",
        "rate",
        "The part of its yield that pays for credit risk; if blank, that of its rating in "
        "`rating_migrations`",
        aliases=("sobretasa",),
        minimum=0,
        maximum=1,
    ),
    Field(
        "yield_volatility",
        "rate",
        "The annual volatility of its base yield, relative to that yield",
        aliases=("volatilidad de la tasa",),
        minimum=0,
        maximum=5,
    ),
    Field("bid", "number", "Its bid price, per 100 of face", aliases=("precio de compra",), minimum=0),
    Field("ask", "number", "Its ask price, per 100 of face", aliases=("precio de venta",), minimum=0),
    Field(
        "spread_volatility",
        "number",
        "The daily volatility of its bid-ask spread, in price points",
        aliases=("volatilidad del diferencial",),
        minimum=0,
    ),
)

RATING_MIGRATIONS = Dataset(
    "rating_migrations",
    "Where each credit rating can be in a year, for the credit value at risk of bonds.",
    inputs(
        Field(
            "rating",
            "text",
            "Today's letter grade, without a sign or prefix",
            aliases=("calificación", "from_rating"),
            required=True,
        ),
        Field("to_rating", "text", "The grade reached", aliases=("calificación final",), required=True),
        Field(
            "probability",
            "rate",
            "The probability of reaching it; a rating's add up to 1",
            aliases=("probabilidad",),
            required=True,
            minimum=0,
            maximum=1,
        ),
        Field(
            "spread",
            "rate",
            "The spread of the grade reached, over the base yield",
            aliases=("sobretasa",),
            required=True,
            minimum=0,
        ),
    ),
    key=("rating", "to_rating"),
    snapshot_by=("rating",),
)
