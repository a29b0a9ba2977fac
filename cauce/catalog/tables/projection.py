"""The dynamic solvency test. `cauce project` stores these beside a revision, and no monthly run writes them."""

from cauce.catalog.tables import COMPANY, LINE, STATUS, Column, Table

_SCENARIO = Column("scenario", "text", "`base`, or another's name")
_YEAR = Column("year", "integer", "Years from the valuation, which is year 0")
_NUMBER = Column("projection", "integer", "Counts the projections of a revision; the view has the latest")
_MISSING = Column("missing", "text", "What an incomplete result lacks")


def _money(name: str, description: str) -> Column:
    return Column(name, "money", description)


def _table(name: str, description: str, key: tuple[str, ...], *columns: Column) -> Table:
    columns = (COMPANY, *columns, _NUMBER)
    return Table(name, description, columns, ("company", *key), published=False, monthly=False)


_ACCOUNT = (
    _money("written_premium", "Gross, in the year; null in year 0, as are all flows"),
    _money("earned_premium", "Gross"),
    _money("ceded_premium", "Proportional, and the cost of non-proportional cover"),
    _money("claims", "Gross claims incurred; in long-term life and pensions, benefits paid"),
    _money("expenses", "Acquisition, less reinsurers' commissions, and administration"),
    _money("technical_result", "The business's cash flow, less the rise in its reserves net of recoverables"),
)

PROJECTIONS = _table(
    "projections",
    "Each company's result, balance sheet and solvency parameters, by scenario and year.",
    ("scenario", "year"),
    _SCENARIO,
    _YEAR,
    Column("year_end", "date", "The day of the balance sheet"),
    *_ACCOUNT,
    _money("investment_result", "Income, and gains and losses in value"),
    _money("tax", "After the losses of earlier projected years"),
    _money("result", "Technical and investment results, less tax"),
    _money("dividends", "Paid at the year's end"),
    _money("new_capital", "Paid in at its start"),
    _money("investments", "The holdings, after the year's cash flows"),
    _money("recoverables", "Due from reinsurers"),
    _money("other_assets", "As at the valuation"),
    _money("reserves", "Technical reserves, gross and with their risk margin"),
    _money("other_liabilities", "As at the valuation"),
    _money("net_assets", "Assets less liabilities; obligations are met while they are not negative"),
    _money("admission_change", "What the limits on own funds add or take in the year, beyond the result"),
    _money("own_funds", "Admissible: last year's + result - dividends + new capital + admission change"),
    _money("rcs", "The solvency capital requirement"),
    Column("cover_ratio", "number", "Own funds over the RCS"),
    _money("investment_base", "The investment base"),
    _money("investment_cover", "The assets that count against it"),
    _money("minimum_capital", "The minimum paid-in capital"),
    _money("computable_capital", "The equity that counts against it; null when not assessed"),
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
    _money("reserves", "Gross, with their risk margin"),
)

PROJECTION_ASSUMPTIONS = _table(
    "projection_assumptions",
    "The base scenario's assumptions, as they were used.",
    ("line", "assumption", "year"),
    Column("line", "text", "Null for those of the whole company"),
    Column("assumption", "text", "A column of the dataset `plans`"),
    _YEAR,
    Column("value", "number", "An amount or a ratio"),
    Column("source", "text", "`plan`, `experience`, or `default` where neither says"),
)

SCENARIO_SHOCKS = _table(
    "scenario_shocks",
    "The shocks of each scenario that reach the company.",
    ("scenario", "risk", "line", "first_year"),
    _SCENARIO,
    Column("risk", "text", "What is shocked"),
    Column("line", "text", "Null for all"),
    Column("size", "rate", "The change"),
    Column("first_year", "integer", "The year in which it comes"),
    Column("last_year", "integer", "The last that it lasts"),
    Column("source", "text", "`user`, `yearbooks`, `statute`, or `shipped` for Cauce's own size"),
)

SCENARIO_RESULTS = _table(
    "scenario_results",
    "Each scenario's worst point, and the capital that would prevent a shortfall.",
    ("scenario",),
    _SCENARIO,
    Column("kind", "text", "`base`, `adverse`, `combined`, `statutory`, or `action` for one with management's"),
    Column("lowest_cover", "number", "The lowest cover of the RCS after year 0"),
    Column("lowest_year", "integer", "Its year"),
    _money("surplus_lost", "The most by which own funds less the RCS fall below the base's; it orders the risks"),
    Column("first_shortfall_year", "integer", "The first in which own funds are under the RCS; null if none"),
    _money("capital_needed", "Paid in now, it keeps the RCS covered in every projected year"),
    Column("first_base_shortfall_year", "integer", "The first in which the investment base is not covered"),
    Column("first_minimum_shortfall_year", "integer", "The same for the minimum paid-in capital"),
    Column("obligations_met", "flag", "Whether assets cover liabilities in every year"),
    STATUS,
    _MISSING,
)  # fmt: skip

REVERSE_TESTS = _table(
    "reverse_tests",
    "The smallest shock to each risk, from year 1, that takes the cover of the RCS to 1.",
    ("risk", "largest_tried"),
    Column("risk", "text", "What is shocked"),
    Column("size", "rate", "0 if the base already falls short; null if the largest tried does not break it"),
    Column("year", "integer", "The year in which the cover breaks"),
    Column("largest_tried", "rate", "Where the search stops, in the direction of its sign"),
    STATUS,
)

SOLVENCY_TESTS = _table(
    "solvency_tests",
    "The verdict of each company's dynamic solvency test, and what it rests on.",
    (),
    Column("verdict", "text", "`satisfactory`, `unsatisfactory`, `not_assessed` while incomplete, or `refused`"),
    Column("indicated", "text", "The verdict that the figures give as they stand, complete or not"),
    Column("warning", "flag", "Whether own funds fall short of the RCS in any scenario"),
    Column("years", "integer", "The horizon"),
    Column("basis", "text", "`plan`, or `experience` when there is none"),
    Column("rcs_method", "text", "`valuation`; `anchored` to a supplied figure; or scaled by `drivers`"),
    STATUS,
    Column("missing", "text", "What it lacks, or why it was refused"),
    Column("missing_es", "text", "The same in Spanish"),
)  # fmt: skip

PROJECTION_RUNS = Table(
    "projection_runs",
    "What the current projection of each month was made from.",
    (
        Column("fingerprint", "text", "A hash of the revision, the plan, the scenarios and the code"),
        Column("code_version", "text", "The release of Cauce, and a hash of its code"),
        Column("files", "text", "Each plan and scenario file, with its name in `archive/`, as JSON"),
        Column("projected_on", "date", "The day on which it was made"),
        _NUMBER,
    ),
    published=False,
    monthly=False,
)
