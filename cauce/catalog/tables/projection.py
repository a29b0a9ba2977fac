"""The dynamic solvency test. `cauce project` stores these beside a revision, and no monthly run writes them."""

from cauce.catalog.tables import COMPANY, LINE, STATUS, Column, Table
from cauce.catalog.tables.columns import day, flag, integer, money, number, rate, table, text

_SCENARIO = text("scenario", "`base`, or another's name")
_YEAR = integer("year", "Years from the valuation, which is year 0")
_NUMBER = integer("projection", "Counts the projections of a revision; the view has the latest")
_MISSING = text("missing", "What an incomplete result lacks")


def _table(name: str, description: str, key: tuple[str, ...], *columns: Column) -> Table:
    columns = (COMPANY, *columns, _NUMBER)
    return Table(name, description, columns, ("company", *key), published=False, monthly=False)


_ACCOUNT = (
    money("written_premium", "Gross, in the year; null in year 0, as are all flows"),
    money("earned_premium", "Gross"),
    money("ceded_premium", "Proportional, and the cost of non-proportional cover"),
    money("claims", "Gross claims incurred; in long-term life and pensions, benefits paid"),
    money("expenses", "Acquisition, less reinsurers' commissions, and administration"),
    money("technical_result", "The business's cash flow, less the rise in its reserves net of recoverables"),
)

PROJECTIONS = _table(
    "projections",
    "Each company's result, balance sheet and solvency parameters, by scenario and year.",
    ("scenario", "year"),
    _SCENARIO,
    _YEAR,
    day("year_end", "The day of the balance sheet"),
    *_ACCOUNT,
    money("investment_result", "Income, and gains and losses in value"),
    money("tax", "After the losses of earlier projected years"),
    money("result", "Technical and investment results, less tax"),
    money("dividends", "Paid at the year's end"),
    money("new_capital", "Paid in at its start"),
    money("investments", "The holdings, after the year's cash flows"),
    money("recoverables", "Due from reinsurers"),
    money("other_assets", "As at the valuation"),
    money("reserves", "Technical reserves, gross and with their risk margin"),
    money("other_liabilities", "As at the valuation"),
    money("net_assets", "Assets less liabilities; obligations are met while they are not negative"),
    money("admission_change", "What the limits on own funds add or take in the year, beyond the result"),
    money("own_funds", "Admissible: last year's + result - dividends + new capital + admission change"),
    money("rcs", "The solvency capital requirement"),
    number("cover_ratio", "Own funds over the RCS"),
    money("investment_base", "The investment base"),
    money("investment_cover", "The assets that count against it"),
    money("minimum_capital", "The minimum paid-in capital"),
    money("computable_capital", "The equity that counts against it; null when not assessed"),
    STATUS,
    _MISSING,
)

PROJECTED_LINES = _table(
    "projected_lines",
    "The technical result of each line, by scenario and year. Rows add up to those of `projections`.",
    ("scenario", "year", "line"),
    _SCENARIO,
    _YEAR,
    LINE,
    *_ACCOUNT,
    money("reserves", "Gross, with their risk margin"),
)

PROJECTION_ASSUMPTIONS = _table(
    "projection_assumptions",
    "The base scenario's assumptions, as they were used.",
    ("line", "assumption", "year"),
    text("line", "Null for those of the whole company"),
    text("assumption", "A column of the dataset `plans`"),
    _YEAR,
    number("value", "An amount or a ratio"),
    text("source", "`plan`, `experience`, or `default` where neither says"),
)

SCENARIO_SHOCKS = _table(
    "scenario_shocks",
    "The shocks of each scenario that reach the company.",
    ("scenario", "risk", "line", "first_year"),
    _SCENARIO,
    text("risk", "What is shocked"),
    text("line", "Null for all"),
    rate("size", "The change"),
    integer("first_year", "The year in which it comes"),
    integer("last_year", "The last that it lasts"),
    text("source", "`user`, `yearbooks`, `statute`, or `shipped` for Cauce's own size"),
)

SCENARIO_RESULTS = _table(
    "scenario_results",
    "Each scenario's worst point, and the capital that would prevent a shortfall.",
    ("scenario",),
    _SCENARIO,
    text("kind", "`base`, `adverse`, `combined`, `statutory`, or `action` for one with management's"),
    number("lowest_cover", "The lowest cover of the RCS after year 0"),
    integer("lowest_year", "Its year"),
    money("surplus_lost", "The most that own funds less the RCS lose against the base, at its dividends"),
    integer("first_shortfall_year", "The first in which own funds are under the RCS; null if none"),
    money("capital_needed", "Paid in now, it keeps the RCS covered in every projected year"),
    integer("first_base_shortfall_year", "The first in which the investment base is not covered"),
    integer("first_minimum_shortfall_year", "The same for the minimum paid-in capital"),
    flag("obligations_met", "Whether assets cover liabilities in every year"),
    STATUS,
    _MISSING,
)  # fmt: skip

REVERSE_TESTS = _table(
    "reverse_tests",
    "The smallest shock to each risk, from year 1, that takes the cover of the RCS to 1.",
    ("risk", "largest_tried"),
    text("risk", "What is shocked"),
    rate("size", "0 if the base already falls short; null if the largest tried does not break it"),
    integer("year", "The year in which the cover breaks"),
    rate("largest_tried", "Where the search stops, in the direction of its sign"),
    STATUS,
)

SOLVENCY_TESTS = _table(
    "solvency_tests",
    "The verdict of each company's dynamic solvency test, and what it rests on.",
    (),
    text("verdict", "`satisfactory`, `unsatisfactory`, `not_assessed` while incomplete, or `refused`"),
    text("indicated", "The verdict that the figures give as they stand, complete or not"),
    flag("warning", "Whether own funds fall short of the RCS in any scenario"),
    integer("years", "The horizon"),
    text("basis", "`plan`, or `experience` when there is none"),
    text("rcs_method", "`valuation`; `anchored` to a supplied figure; or scaled by `drivers`"),
    STATUS,
    text("missing", "What it lacks, or why it was refused"),
    text("missing_es", "The same in Spanish"),
)  # fmt: skip

PROJECTION_RUNS = table(
    "projection_runs",
    "What the current projection of each month was made from.",
    text("fingerprint", "A hash of the revision, the plan, the scenarios and the code"),
    text("code_version", "The release of Cauce, and a hash of its code"),
    text("files", "Each plan and scenario file, with its name in `archive/`, as JSON"),
    day("projected_on", "The day on which it was made"),
    _NUMBER,
    published=False,
    monthly=False,
)
