"""The actuary's decisions as they were applied, and the link ratios that they are made on."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, ORIGIN
from cauce.catalog.tables.columns import day, flag, integer, money, number, table, text

_TRIANGLE = (
    COMPANY,
    LINE,
    text("basis", "The exposure: `premium` or `bonded_amount`"),
    CURRENCY,
    text("measure", "`paid` or `booked`"),
)
_KEY = tuple(column.name for column in _TRIANGLE)
_CELLS = ("matrices.amount",)

JUDGEMENT_EFFECTS = table(
    "judgement_effects",
    "Each decision in force and what it was worth. A triangle's add up to its estimate less the untouched one.",
    (*_TRIANGLE, integer("step", "Its place, from 1, in the order in which the triangle's were applied")),
    text("decision", "What was decided", "judgements.decision"),
    text("origin", "The origin or diagonal; blank for all"),
    integer("development", "The development period; blank for all"),
    number("value", "The factor, ratio, count or amount that was given"),
    text("choice", "The methods, curve or series that were given"),
    text("claim", "The large claim"),
    text("author", "Who decided it", "judgements.author"),
    text("reason", "Why", "judgements.reason"),
    day("valid_from", "Since when it holds"),
    day("valid_to", "Until when"),
    text("method", "What it is measured by: the triangle method booked, else `chain_ladder`"),
    money("untouched", "That method's unpaid claims at the month, with no decision", _CELLS),
    money("worth", "What this one added to them", (*_CELLS, "judgements.value")),
    money("unpaid", "They, with this decision and those before it", _CELLS),
    money("expenses", "What `handling_expenses` adds to the SONR instead, undiscounted", _CELLS),
    *ORIGIN,
)

LINK_RATIOS = table(
    "link_ratios",
    "Each origin's growth from one development period to the next, against the factor that was taken.",
    *_TRIANGLE,
    text("origin", "The origin, as a judgement names it: `2018`, `2018-Q2` or `2018-04`"),
    integer("development", "The development period, from 0, that the ratio starts from"),
    text("diagonal", "The calendar period in which it ends"),
    money("claims", "Cumulative claims at the start, after large claims and inflation", _CELLS),
    money("next_claims", "The same a period later", _CELLS),
    number("ratio", "The second over the first; blank if that is not positive", _CELLS),
    flag("used", "Whether it enters the average"),
    number("untouched_factor", "The volume-weighted average with no decision", _CELLS),
    number("factor", "The factor that was taken", _CELLS),
    number("residual", "The ratio's distance from it, in Mack's standard deviations", _CELLS),
    key=(*_KEY, "development", "origin"),
)
