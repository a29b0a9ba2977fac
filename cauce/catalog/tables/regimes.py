"""What the regimes beside the CUSF publish besides their capital."""

from cauce.catalog.tables import STATUS, Column, Table

_RATIOS = ("yearbooks.claims", "yearbooks.written_premium")

ASSAL_FACTORS = Table(
    "assal_factors",
    "ASSAL's deviation factors, calibrated on the yearbooks.",
    (
        Column("line", "text", "The line, or a group of lines from the settings"),
        Column("method", "text", "`empirical` or `normal`; `regression` for life"),
        Column("confidence", "rate", "The confidence level"),
        Column("n", "integer", "The observations: years, or company-years"),
        Column("first_year", "integer", "The first year of the period"),
        Column("last_year", "integer", "Its last year"),
        Column("mean", "number", "The mean loss ratio", _RATIOS),
        Column("percentile", "number", "The loss ratio at that confidence", _RATIOS),
        Column("premium_factor", "number", "FDP: percentile - mean, and not below 0", _RATIOS),
        Column("risk_premium_share", "rate", "PR: the share of premium meant for claims"),
        Column("claims_factor", "number", "FDS: FDP / PR", _RATIOS),
        Column(
            "market_retention", "rate", "The least retention that counts", ("yearbooks.retained_premium",)
        ),
        Column("intercept", "number", "Life: a in claims index = a + b / t"),
        Column("slope", "number", "Life: b"),
        Column("sigma", "number", "Life: the residual standard error"),
        Column(
            "deviation_rate",
            "number",
            "Life: the share of the amount at risk that is required",
            ("yearbooks.claims", "yearbooks.sum_insured"),
        ),
        STATUS,
    ),
    key=("line",),
)
