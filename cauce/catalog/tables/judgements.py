"""The actuary's decisions as they were applied, and the link ratios that they are made on."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN, Column, Table

_TRIANGLE = (
    COMPANY,
    LINE,
    Column("basis", "text", "The exposure: `premium` or `bonded_amount`"),
    CURRENCY,
    Column("measure", "text", "`paid` or `booked`"),
)
_KEY = tuple(column.name for column in _TRIANGLE)
_CELLS = ("matrices.amount",)

JUDGEMENT_EFFECTS = Table(
    "judgement_effects",
    "Each decision in force and what it was worth. A triangle's add up to its estimate less the untouched one.",
    (
        *_TRIANGLE,
        Column("step", "integer", "Its place, from 1, in the order in which the triangle's were applied"),
        Column("decision", "text", "What was decided", ("judgements.decision",)),
        Column("origin", "text", "The origin or diagonal; blank for all"),
        Column("development", "integer", "The development period; blank for all"),
        Column("value", "number", "The factor, ratio, count or amount that was given"),
        Column("choice", "text", "The methods, curve or series that were given"),
        Column("claim", "text", "The large claim"),
        Column("author", "text", "Who decided it", ("judgements.author",)),
        Column("reason", "text", "Why", ("judgements.reason",)),
        Column("valid_from", "date", "Since when it holds"),
        Column("valid_to", "date", "Until when"),
        Column("method", "text", "What it is measured by: the triangle method booked, else `chain_ladder`"),
        Column("untouched", "money", "That method's unpaid claims at the month, with no decision", _CELLS),
        Column("worth", "money", "What this one added to them", (*_CELLS, "judgements.value")),
        Column("unpaid", "money", "They, with this decision and those before it", _CELLS),
        Column(
            "expenses", "money", "What `handling_expenses` adds to the SONR instead, undiscounted", _CELLS
        ),
        *ORIGIN,
    ),
    key=(*_KEY, "step"),
)

LINK_RATIOS = Table(
    "link_ratios",
    "Each origin's growth from one development period to the next, against the factor that was taken.",
    (
        *_TRIANGLE,
        Column("origin", "text", "The origin, as a judgement names it: `2018`, `2018-Q2` or `2018-04`"),
        Column("development", "integer", "The development period, from 0, that the ratio starts from"),
        Column("diagonal", "text", "The calendar period in which it ends"),
        Column("claims", "money", "Cumulative claims at the start, after large claims and inflation", _CELLS),
        Column("next_claims", "money", "The same a period later", _CELLS),
        Column("ratio", "number", "The second over the first; blank if that is not positive", _CELLS),
        Column("used", "flag", "Whether it enters the average"),
        Column("untouched_factor", "number", "The volume-weighted average with no decision", _CELLS),
        Column("factor", "number", "The factor that was taken", _CELLS),
        Column("residual", "number", "The ratio's distance from it, in Mack's standard deviations", _CELLS),
    ),
    key=(*_KEY, "development", "origin"),
)
