"""Duration and value at risk of the bonds held: add-ons that enter no requirement."""

from cauce.catalog.tables import COMPANY, ORIGIN, STATUS, Column, Table

_TERMS = ("holdings.rate", "holdings.coupon_rate", "holdings.maturity")
_MEASURES = (
    Column("value", "money", "Market value, in pesos", ("holdings.value",)),
    Column("macaulay_duration", "number", "In years", _TERMS),
    Column("modified_duration", "number", "In years", _TERMS),
    Column("convexity", "number", "In years squared", _TERMS),
    Column(
        "credit_var", "money", "Value at risk from a change of rating", ("rating_migrations.probability",)
    ),
    Column("market_var", "money", "Value at risk from a rise in yields", ("holdings.yield_volatility",)),
    Column("liquidity_var", "money", "Value at risk from having to sell", ("holdings.bid", "holdings.ask")),
    Column("total_var", "money", "The three added, with no diversification"),
    STATUS,
    Column("missing", "text", "What an incomplete result lacks"),
)

HOLDING_RISKS = Table(
    "holding_risks",
    "Each bond held, lot by lot: its duration, convexity and value at risk. A measure that lacks an input is null.",
    (
        COMPANY,
        Column("holding", "text", "The instrument"),
        Column("cluster", "text", "The block of business that it is matched with"),
        Column("price", "number", "Its price at its yield, per 100 of face, with accrued interest", _TERMS),
        *_MEASURES,
        *ORIGIN,
    ),
    key=("company", "holding", "file", "sheet", "row"),
)

PORTFOLIO_RISKS = Table(
    "portfolio_risks",
    "Each company's bond portfolio: durations weighted by value, and values at risk added, over the bonds "
    "that have them.",
    (COMPANY, *_MEASURES),
    key=("company",),
)
