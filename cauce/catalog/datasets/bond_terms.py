"""The columns of `holdings` that price a bond and its value at risk, and the ratings it can move to."""

from cauce.catalog.datasets import Field
from cauce.catalog.datasets.fields import dataset, flag, integer, number, rate, share, text

BOND_TERMS: tuple[Field, ...] = (
    flag(
        "indexed",
        "Whether it follows inflation, so that its rate is real; if blank, yes for UDI only",
        "indizado; is_indexed",
    ),
    flag(
        "short_term",
        "Whether it counts as liquid; if blank, from its class, maturity and valuation",
        "corto plazo; is_short_term",
    ),
    share(
        "credit_weight",
        "The R11 weight for its rating, in place of its credit group's",
        "ponderador de crédito",
    ),
    share(
        "coupon_rate", "Its annual coupon rate, on actual/360; 0 for a zero-coupon bond", "tasa cupón; cupón"
    ),
    integer(
        "coupon_days", "The days between coupons", "plazo del cupón; días cupón", within=(1, 366), default=182
    ),
    share(
        "spread",
        "The part of its yield that pays for credit risk; if blank, that of its rating in "
        "`rating_migrations`",
        "sobretasa",
    ),
    rate(
        "yield_volatility",
        "The annual volatility of its base yield, relative to that yield",
        "volatilidad de la tasa",
        within=(0, 5),
    ),
    number("bid", "Its bid price, per 100 of face", "precio de compra", minimum=0),
    number("ask", "Its ask price, per 100 of face", "precio de venta", minimum=0),
    number(
        "spread_volatility",
        "The daily volatility of its bid-ask spread, in price points",
        "volatilidad del diferencial",
        minimum=0,
    ),
)

RATING_MIGRATIONS = dataset(
    "rating_migrations",
    "Where each credit rating can be in a year, for the credit value at risk of bonds.",
    text(
        "rating", "Today's letter grade, without a sign or prefix", "calificación; from_rating", required=True
    ),
    text("to_rating", "The grade reached", "calificación final", required=True),
    share(
        "probability", "The probability of reaching it; a rating's add up to 1", "probabilidad", required=True
    ),
    rate(
        "spread",
        "The spread of the grade reached, over the base yield",
        "sobretasa",
        required=True,
        minimum=0,
    ),
    key=("rating", "to_rating"),
    snapshot_by=("rating",),
)
