"""Duration and value at risk of the bonds held: add-ons that enter no requirement."""

from cauce.catalog.tables import COMPANY, ORIGIN, STATUS
from cauce.catalog.tables.columns import money, number, table, text

_TERMS = ("holdings.rate", "holdings.coupon_rate", "holdings.maturity")
_MEASURES = (
    money("value", "Market value, in pesos", "holdings.value"),
    number("macaulay_duration", "In years", _TERMS),
    number("modified_duration", "In years", _TERMS),
    number("convexity", "In years squared", _TERMS),
    money("credit_var", "Value at risk from a change of rating", "rating_migrations.probability"),
    money("market_var", "Value at risk from a rise in yields", "holdings.yield_volatility"),
    money("liquidity_var", "Value at risk from having to sell", "holdings.bid; holdings.ask"),
    money("total_var", "The three added, with no diversification"),
    STATUS,
    text("missing", "What an incomplete result lacks"),
)

HOLDING_RISKS = table(
    "holding_risks",
    "Each bond held, lot by lot: its duration, convexity and value at risk. A measure that lacks an input is null.",
    COMPANY,
    text("holding", "The instrument"),
    text("cluster", "The block of business that it is matched with"),
    number("price", "Its price at its yield, per 100 of face, with accrued interest", _TERMS),
    *_MEASURES,
    *ORIGIN,
    key=("company", "holding", "file", "sheet", "row"),
)

PORTFOLIO_RISKS = table(
    "portfolio_risks",
    "Each company's bond portfolio: durations weighted by value, and values at risk added, over the bonds "
    "that have them.",
    (COMPANY,),
    *_MEASURES,
)
