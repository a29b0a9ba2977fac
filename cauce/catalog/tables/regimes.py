"""What the regimes beside the CUSF publish besides their capital."""

from cauce.catalog.tables import STATUS
from cauce.catalog.tables.columns import integer, number, rate, table, text

_RATIOS = ("yearbooks.claims", "yearbooks.written_premium")

ASSAL_FACTORS = table(
    "assal_factors",
    "ASSAL's deviation factors, calibrated on the yearbooks.",
    (text("line", "The line, or a group of lines from the settings"),),
    text("method", "`empirical` or `normal`; `regression` for life"),
    rate("confidence", "The confidence level"),
    integer("n", "The observations: years, or company-years"),
    integer("first_year", "The first year of the period"),
    integer("last_year", "Its last year"),
    number("mean", "The mean loss ratio", _RATIOS),
    number("percentile", "The loss ratio at that confidence", _RATIOS),
    number("premium_factor", "FDP: percentile - mean, and not below 0", _RATIOS),
    rate("risk_premium_share", "PR: the share of premium meant for claims"),
    number("claims_factor", "FDS: FDP / PR", _RATIOS),
    rate("market_retention", "The least retention that counts", "yearbooks.retained_premium"),
    number("intercept", "Life: a in claims index = a + b / t"),
    number("slope", "Life: b"),
    number("sigma", "Life: the residual standard error"),
    number(
        "deviation_rate",
        "Life: the share of the amount at risk that is required",
        "yearbooks.claims; yearbooks.sum_insured",
    ),
    STATUS,
)
