"""Unpaid claims by the triangle methods, and how their earlier forecasts fared."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS
from cauce.catalog.tables.columns import day, flag, integer, money, number, rate, table, text

_CELLS = ("matrices.amount", "matrices.exposure")
_BASIS = text("basis", "The exposure: `premium` or `bonded_amount`")
_MEASURE = text("measure", "`paid`, or `booked` when the figures are of claims still to be booked")
_TRIANGLE = (COMPANY, LINE, _BASIS, CURRENCY, _MEASURE)
_KEY = ("company", "line", "basis", "currency")
_METHOD = text("method", "The triangle method")
_ORIGIN = (
    integer("origin", "The year in which the origin starts"),
    integer("origin_month", "The month in which it starts"),
)
_PERIOD = integer("period_months", "The months in each of the periods that the methods are fitted to")
_THROUGH = day("through", "The last day that the triangle's data reach")
_REASON = text("reason", "Why a figure is missing, or what limits it")

UNPAID_CLAIMS = table(
    "unpaid_claims",
    "Claims still to come by every triangle method, gross and undiscounted. Rows do not add up.",
    *_TRIANGLE,
    _METHOD,
    _PERIOD,
    integer("diagonal", "The year in which the triangle's last whole period ends"),
    _THROUGH,
    money("to_date", "Its claims up to that day", _CELLS[:1]),
    money("at_diagonal", "The mean of the claims to come, at the end of that period", _CELLS),
    money("unpaid", "The same at the month's end, given the claims since", _CELLS),
    money("untouched", "What that would be with none of the actuary's `judgements`", _CELLS),
    money("standard_error", "Its prediction error, to ultimate", _CELLS),
    money("one_year_error", "The error of next year's result (Merz-Wüthrich)", _CELLS[:1]),
    money("p05", "The 5% point of the claims to come", _CELLS),
    money("p75", "Their 75% point", _CELLS),
    money("p95", "Their 95% point", _CELLS),
    money("p995", "Their 99.5% point", _CELLS),
    number("tail", "The tail factor"),
    number("loss_ratio", "The expected claims over exposure, for a method that takes one"),
    rate("z_level", "For `credibility`, the weight of the company's own loss level"),
    rate("z_pattern", "The same for its development pattern"),
    rate("z_volatility", "The same for its volatility"),
    _REASON,
    STATUS,
    key=(*_KEY, "method"),
)

UNPAID_BY_ORIGIN = table(
    "unpaid_by_origin",
    "Each origin's claims to date and to come by every triangle method, as far as the data reach.",
    *_TRIANGLE,
    _METHOD,
    *_ORIGIN,
    money("exposure", "Its premium or bonded amount", _CELLS[1:]),
    money("to_date", "Its claims so far", _CELLS[:1]),
    money("unpaid", "Its claims to come", _CELLS),
    money("standard_error", "Their prediction error, for `mack` and `odp`", _CELLS[:1]),
    money("one_year_error", "The error of next year's result, for `mack`", _CELLS[:1]),
    key=(*_KEY, "method", "origin", "origin_month"),
)

CLAIMS_PROJECTIONS = table(
    "claims_projections",
    "Paid and booked (incurred) claims projected side by side, at the month's end. Rows do not add up.",
    (*_TRIANGLE, _METHOD),
    flag("chosen", "Whether this measure is the one in `unpaid_claims`, which can be booked"),
    _PERIOD,
    _THROUGH,
    money("to_date", "The claims paid, or booked, up to that day", _CELLS[:1]),
    money("to_come", "Those still to be paid, or booked, at the month's end", _CELLS),
    money("ultimate", "The cost of the losses that had occurred by `through`", _CELLS),
    money("standard_error", "The prediction error of the claims to come", _CELLS),
    money("p995", "Their 99.5% point", _CELLS),
    number("exchange_rate", "Pesos for one unit of the currency", "series.value"),
    _REASON,
    STATUS,
)

CLAIMS_RUN_OFF = table(
    "claims_run_off",
    "Each origin's claims to come at the month's end, and what is expected of them next month.",
    (*_TRIANGLE, _METHOD, *_ORIGIN),
    flag("ended", "Whether all its losses have occurred"),
    money("in_month", "Its claims of this month, where they are known by month", _CELLS[:1]),
    money("to_come", "Its claims to come", _CELLS),
    money("next_month", "Those expected next month, once it has ended", _CELLS),
)

CLAIMS_FLOWS = table(
    "claims_flows",
    "When the claims to come of `unpaid_claims` are expected.",
    *_TRIANGLE,
    _METHOD,
    integer("year", "The year after the month's end, from 1"),
    money("amount", "The claims expected in it", _CELLS),
    key=(*_KEY, "method", "year"),
)

MONTHLY_EXPERIENCE = table(
    "monthly_experience",
    "The month's claims against last month's published forecast, for the origins that had ended by then.",
    (*_TRIANGLE, _METHOD),
    money("expected", "What last month expected of this one", "claims_run_off.next_month"),
    money("actual", "This month's claims", "claims_run_off.in_month"),
    money("difference", "Actual less expected", "claims_run_off.in_month"),
    STATUS,
)

DEVELOPMENT_FACTORS = table(
    "development_factors",
    "The chain ladder's factors.",
    *_TRIANGLE,
    _PERIOD,
    integer("development", "The development period, from 0, that the factor starts from"),
    number("factor", "Cumulative claims a period later over those at the start", _CELLS[:1]),
    number("sigma_squared", "Mack's variance for each peso of claims", _CELLS[:1]),
    key=(*_KEY, "development"),
)

ACTUAL_VS_EXPECTED = table(
    "actual_vs_expected",
    "The latest diagonal, without its new origin, against each method refitted as of a period earlier.",
    *_TRIANGLE,
    _METHOD,
    integer("year", "The diagonal's calendar year"),
    money("exposure", "The exposure of the earlier origins", _CELLS[1:]),
    money("expected", "What the method expected of them in that year", _CELLS),
    money("p995", "Its 99.5% point", _CELLS),
    money("actual", "Their claims in that year", _CELLS[:1]),
    number("percentile", "Where those fell in the forecast, from 0 to 1", _CELLS),
    _REASON,
    key=(*_KEY, "method"),
)

_SCORED = ("actual_vs_expected.expected", "actual_vs_expected.actual")

BACKTEST_SUMMARY = table(
    "backtest_summary",
    "How each method forecast the latest diagonal, over the triangles of a line.",
    (LINE, _BASIS, _METHOD),
    integer("triangles", "The triangles for which it gave a number"),
    money("expected", "What it expected of them", _SCORED[:1]),
    money("actual", "What they had", _SCORED[1:]),
    number("mean_error", "The mean of |expected - actual| / exposure", _SCORED),
    integer("with_range", "The triangles for which it gave a distribution"),
    integer("within_90", "Those whose outcome fell between its 5% and 95% points", _SCORED),
    integer("above_p995", "Those whose outcome passed its 99.5% point", _SCORED),
)
