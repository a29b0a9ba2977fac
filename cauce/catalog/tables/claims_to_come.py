"""Claims to come as a count and an average cost, and for a company as a whole."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS, Column, Table

_MEASURE = Column("measure", "text", "`paid`, or `booked` when the figures are of claims still to be booked")
_CELLS = ("matrices.amount",)
_ERRORS = ("unpaid_claims.standard_error",)

FREQUENCY_SEVERITY = Table(
    "frequency_severity",
    "Each origin's ultimate number of claims and their average cost at the last year's end, with no tail.",
    (
        COMPANY,
        LINE,
        Column("basis", "text", "The exposure: `premium` or `bonded_amount`"),
        CURRENCY,
        _MEASURE,
        Column("origin", "integer", "The origin year"),
        Column("diagonal", "integer", "The triangle's latest calendar year"),
        Column("reported", "number", "The claims counted so far", _CELLS),
        Column("number", "number", "Their ultimate number", _CELLS),
        Column(
            "frequency", "number", "That, for each million pesos of exposure", (*_CELLS, "matrices.exposure")
        ),
        Column("severity", "money", "Their ultimate average cost", _CELLS),
        Column("to_date", "money", "Their amount so far", _CELLS),
        Column("unpaid", "money", "Number times severity, less that amount", _CELLS),
        STATUS,
    ),
    key=("company", "line", "basis", "currency", "origin"),
)

UNPAID_TOTALS = Table(
    "unpaid_totals",
    "A company's claims to come over all its triangles of one measure, by each method, with its lines correlated.",
    (
        COMPANY,
        _MEASURE,
        Column("method", "text", "The triangle method"),
        Column("lines", "integer", "The lines that are added"),
        Column("unpaid", "money", "Their claims to come", ("unpaid_claims.unpaid",)),
        Column("correlation", "number", "That of any two of them"),
        Column("standard_error", "money", "The total's prediction error", _ERRORS),
        Column("independent_error", "money", "The same, were the lines independent", _ERRORS),
        Column("summed_error", "money", "And were they to move as one", _ERRORS),
        Column("p05", "money", "The total's 5% point", ("unpaid_claims.p05",)),
        Column("p75", "money", "Its 75% point", ("unpaid_claims.p75",)),
        Column("p95", "money", "Its 95% point", ("unpaid_claims.p95",)),
        Column("p995", "money", "Its 99.5% point", ("unpaid_claims.p995",)),
        STATUS,
    ),
    key=("company", "measure", "method"),
)
