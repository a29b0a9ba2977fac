"""Unpaid claims by the triangle methods, and how their earlier forecasts fared."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS, Column, Table

_CELLS = ("matrices.amount", "matrices.exposure")
_BASIS = Column("basis", "text", "The exposure: `premium` or `bonded_amount`")
_MEASURE = Column("measure", "text", "`paid`, or `booked` when the figures are of claims still to be booked")
_TRIANGLE = (COMPANY, LINE, _BASIS, CURRENCY, _MEASURE)
_KEY = ("company", "line", "basis", "currency")
_METHOD = Column("method", "text", "The triangle method")
_ORIGIN = (
    Column("origin", "integer", "The year in which the origin starts"),
    Column("origin_month", "integer", "The month in which it starts"),
)
_PERIOD = Column(
    "period_months", "integer", "The months in each of the periods that the methods are fitted to"
)
_THROUGH = Column("through", "date", "The last day that the triangle's data reach")
_REASON = Column("reason", "text", "Why a figure is missing, or what limits it")

UNPAID_CLAIMS = Table(
    "unpaid_claims",
    "Claims still to come by every triangle method, gross and undiscounted. Rows do not add up.",
    (
        *_TRIANGLE,
        _METHOD,
        _PERIOD,
        Column("diagonal", "integer", "The year in which the triangle's last whole period ends"),
        _THROUGH,
        Column("to_date", "money", "Its claims up to that day", _CELLS[:1]),
        Column("at_diagonal", "money", "The mean of the claims to come, at the end of that period", _CELLS),
        Column("unpaid", "money", "The same at the month's end, given the claims since", _CELLS),
        Column("untouched", "money", "What that would be with none of the actuary's `judgements`", _CELLS),
        Column("standard_error", "money", "Its prediction error, to ultimate", _CELLS),
        Column("one_year_error", "money", "The error of next year's result (Merz-Wüthrich)", _CELLS[:1]),
        Column("p05", "money", "The 5% point of the claims to come", _CELLS),
        Column("p75", "money", "Their 75% point", _CELLS),
        Column("p95", "money", "Their 95% point", _CELLS),
        Column("p995", "money", "Their 99.5% point", _CELLS),
        Column("tail", "number", "The tail factor"),
        Column("loss_ratio", "number", "The expected claims over exposure, for a method that takes one"),
        Column("z_level", "rate", "For `credibility`, the weight of the company's own loss level"),
        Column("z_pattern", "rate", "The same for its development pattern"),
        Column("z_volatility", "rate", "The same for its volatility"),
        _REASON,
        STATUS,
    ),
    key=(*_KEY, "method"),
)

UNPAID_BY_ORIGIN = Table(
    "unpaid_by_origin",
    "Each origin's claims to date and to come by every triangle method, as far as the data reach.",
    (
        *_TRIANGLE,
        _METHOD,
        *_ORIGIN,
        Column("exposure", "money", "Its premium or bonded amount", _CELLS[1:]),
        Column("to_date", "money", "Its claims so far", _CELLS[:1]),
        Column("unpaid", "money", "Its claims to come", _CELLS),
        Column("standard_error", "money", "Their prediction error, for `mack` and `odp`", _CELLS[:1]),
        Column("one_year_error", "money", "The error of next year's result, for `mack`", _CELLS[:1]),
    ),
    key=(*_KEY, "method", "origin", "origin_month"),
)

CLAIMS_PROJECTIONS = Table(
    "claims_projections",
    "Paid and booked (incurred) claims projected side by side, at the month's end. Rows do not add up.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("chosen", "flag", "Whether this measure is the one in `unpaid_claims`, which can be booked"),
        _PERIOD,
        _THROUGH,
        Column("to_date", "money", "The claims paid, or booked, up to that day", _CELLS[:1]),
        Column("to_come", "money", "Those still to be paid, or booked, at the month's end", _CELLS),
        Column("ultimate", "money", "The cost of the losses that had occurred by `through`", _CELLS),
        Column("standard_error", "money", "The prediction error of the claims to come", _CELLS),
        Column("p995", "money", "Their 99.5% point", _CELLS),
        Column("exchange_rate", "number", "Pesos for one unit of the currency", ("series.value",)),
        _REASON,
        STATUS,
    ),
    key=(*_KEY, "measure", "method"),
)

CLAIMS_RUN_OFF = Table(
    "claims_run_off",
    "Each origin's claims to come at the month's end, and what is expected of them next month.",
    (
        *_TRIANGLE,
        _METHOD,
        *_ORIGIN,
        Column("ended", "flag", "Whether all its losses have occurred"),
        Column("in_month", "money", "Its claims of this month, where they are known by month", _CELLS[:1]),
        Column("to_come", "money", "Its claims to come", _CELLS),
        Column("next_month", "money", "Those expected next month, once it has ended", _CELLS),
    ),
    key=(*_KEY, "measure", "method", "origin", "origin_month"),
)

CLAIMS_FLOWS = Table(
    "claims_flows",
    "When the claims to come of `unpaid_claims` are expected.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("year", "integer", "The year after the month's end, from 1"),
        Column("amount", "money", "The claims expected in it", _CELLS),
    ),
    key=(*_KEY, "method", "year"),
)

MONTHLY_EXPERIENCE = Table(
    "monthly_experience",
    "The month's claims against last month's published forecast, for the origins that had ended by then.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("expected", "money", "What last month expected of this one", ("claims_run_off.next_month",)),
        Column("actual", "money", "This month's claims", ("claims_run_off.in_month",)),
        Column("difference", "money", "Actual less expected", ("claims_run_off.in_month",)),
        STATUS,
    ),
    key=(*_KEY, "measure", "method"),
)

DEVELOPMENT_FACTORS = Table(
    "development_factors",
    "The chain ladder's factors.",
    (
        *_TRIANGLE,
        _PERIOD,
        Column("development", "integer", "The development period, from 0, that the factor starts from"),
        Column("factor", "number", "Cumulative claims a period later over those at the start", _CELLS[:1]),
        Column("sigma_squared", "number", "Mack's variance for each peso of claims", _CELLS[:1]),
    ),
    key=(*_KEY, "development"),
)

ACTUAL_VS_EXPECTED = Table(
    "actual_vs_expected",
    "The latest diagonal, without its new origin, against each method refitted as of a period earlier.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("year", "integer", "The diagonal's calendar year"),
        Column("exposure", "money", "The exposure of the earlier origins", _CELLS[1:]),
        Column("expected", "money", "What the method expected of them in that year", _CELLS),
        Column("p995", "money", "Its 99.5% point", _CELLS),
        Column("actual", "money", "Their claims in that year", _CELLS[:1]),
        Column("percentile", "number", "Where those fell in the forecast, from 0 to 1", _CELLS),
        _REASON,
    ),
    key=(*_KEY, "method"),
)

_SCORED = ("actual_vs_expected.expected", "actual_vs_expected.actual")

BACKTEST_SUMMARY = Table(
    "backtest_summary",
    "How each method forecast the latest diagonal, over the triangles of a line.",
    (
        LINE,
        _BASIS,
        _METHOD,
        Column("triangles", "integer", "The triangles for which it gave a number"),
        Column("expected", "money", "What it expected of them", _SCORED[:1]),
        Column("actual", "money", "What they had", _SCORED[1:]),
        Column("mean_error", "number", "The mean of |expected - actual| / exposure", _SCORED),
        Column("with_range", "integer", "The triangles for which it gave a distribution"),
        Column("within_90", "integer", "Those whose outcome fell between its 5% and 95% points", _SCORED),
        Column("above_p995", "integer", "Those whose outcome passed its 99.5% point", _SCORED),
    ),
    key=("line", "basis", "method"),
)
