"""Claims to come as a count and an average cost, and for a company as a whole."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS
from cauce.catalog.tables.columns import integer, money, number, table, text

_MEASURE = text("measure", "`paid`, or `booked` when the figures are of claims still to be booked")
_CELLS = ("matrices.amount",)
_ERRORS = ("unpaid_claims.standard_error",)

FREQUENCY_SEVERITY = table(
    "frequency_severity",
    "Each origin's ultimate number of claims and their average cost at the last year's end, with no tail.",
    COMPANY,
    LINE,
    text("basis", "The exposure: `premium` or `bonded_amount`"),
    CURRENCY,
    _MEASURE,
    integer("origin", "The origin year"),
    integer("diagonal", "The triangle's latest calendar year"),
    number("reported", "The claims counted so far", _CELLS),
    number("number", "Their ultimate number", _CELLS),
    number("frequency", "That, for each million pesos of exposure", (*_CELLS, "matrices.exposure")),
    money("severity", "Their ultimate average cost", _CELLS),
    money("to_date", "Their amount so far", _CELLS),
    money("unpaid", "Number times severity, less that amount", _CELLS),
    STATUS,
    key=("company", "line", "basis", "currency", "origin"),
)

UNPAID_TOTALS = table(
    "unpaid_totals",
    "A company's claims to come over all its triangles of one measure, by each method, with its lines correlated.",
    (COMPANY, _MEASURE, text("method", "The triangle method")),
    integer("lines", "The lines that are added"),
    money("unpaid", "Their claims to come", "unpaid_claims.unpaid"),
    number("correlation", "That of any two of them"),
    money("standard_error", "The total's prediction error", _ERRORS),
    money("independent_error", "The same, were the lines independent", _ERRORS),
    money("summed_error", "And were they to move as one", _ERRORS),
    money("p05", "The total's 5% point", "unpaid_claims.p05"),
    money("p75", "Its 75% point", "unpaid_claims.p75"),
    money("p95", "Its 95% point", "unpaid_claims.p95"),
    money("p995", "Its 99.5% point", "unpaid_claims.p995"),
    STATUS,
)
