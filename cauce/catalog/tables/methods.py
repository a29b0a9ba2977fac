"""Unpaid claims by the triangle methods, and how their earlier forecasts fared."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS, Column, Table

_CELLS = ("matrices.amount", "matrices.exposure")
_BASIS = Column("basis", "text", "The exposure: `premium` or `bonded_amount`")
_MEASURE = Column("measure", "text", "`paid`, or `booked` when the figures are of claims still to be booked")
_TRIANGLE = (COMPANY, LINE, _BASIS, CURRENCY, _MEASURE)
_KEY = ("company", "line", "basis", "currency")
_METHOD = Column("method", "text", "The triangle method")
_REASON = Column("reason", "text", "Why a figure is missing, or what limits it")

UNPAID_CLAIMS = Table(
    "unpaid_claims",
    "Claims still to come by every triangle method, gross and undiscounted. Rows do not add up.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("diagonal", "integer", "The triangle's latest calendar year"),
        Column("to_date", "money", "Its claims up to that year's end", _CELLS[:1]),
        Column("at_diagonal", "money", "The mean of the claims to come, at that year's end", _CELLS),
        Column("unpaid", "money", "The same, carried forward to the month", _CELLS),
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
    "Each origin's claims to date and to come by every triangle method, at the latest diagonal.",
    (
        *_TRIANGLE,
        _METHOD,
        Column("origin", "integer", "The origin year"),
        Column("exposure", "money", "Its premium or bonded amount", _CELLS[1:]),
        Column("to_date", "money", "Its claims so far", _CELLS[:1]),
        Column("unpaid", "money", "Its claims to come", _CELLS),
        Column("standard_error", "money", "Their prediction error, for `mack` and `odp`", _CELLS[:1]),
        Column("one_year_error", "money", "The error of next year's result, for `mack`", _CELLS[:1]),
    ),
    key=(*_KEY, "method", "origin"),
)

DEVELOPMENT_FACTORS = Table(
    "development_factors",
    "The chain ladder's factors.",
    (
        *_TRIANGLE,
        Column("development", "integer", "The development year, from 0, that the factor starts from"),
        Column("factor", "number", "Cumulative claims a year later over those at the start", _CELLS[:1]),
        Column("sigma_squared", "number", "Mack's variance for each peso of claims", _CELLS[:1]),
    ),
    key=(*_KEY, "development"),
)

ACTUAL_VS_EXPECTED = Table(
    "actual_vs_expected",
    "The latest diagonal, without its new origin, against each method refitted as of a year earlier.",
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
