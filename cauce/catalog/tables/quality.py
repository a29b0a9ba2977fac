"""The history of the data's quality."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN
from cauce.catalog.tables.columns import flag, integer, money, table, text

QUALITY_RESULTS = table(
    "quality_results",
    "The outcome of each expectation that had something to look at. The offending rows are in `findings`, "
    "under the same `rule`.",
    text("suite", "A shipped suite's name, or the path of one of your own"),
    integer("position", "The expectation's place in its suite, from 1"),
    text("rule", "The rule of its findings"),
    text("description", "What is expected"),
    text("expectation", "Its type in Great Expectations"),
    text("severity", "`error`, `warning` or `info`"),
    flag("success", "Whether it held; null if it could not be evaluated"),
    integer("examined", "The rows examined"),
    integer("unexpected", "Those that broke it; null if it is about a whole column or table"),
    text("observed", "What was found, if it is about a whole column or table"),
    flag("waived", "Whether it failed and the settings waive all its findings"),
    integer("set_aside", "The rows and matrices that it never saw, as they had been set aside"),
    key=("suite", "position"),
)

INPUT_VOLUMES = table(
    "input_volumes",
    "How much each company has in each dataset, which next month is compared with.",
    text("dataset", "The dataset"),
    COMPANY,
    LINE,
    text("currency", "What the amount is written in, where the dataset says"),
    integer("rows", "The valid rows that the month can see"),
    money("amount", "The sum of the dataset's main amount, in that currency"),
    text("digest", "A hash of those rows' keys, amounts, snapshots and events"),
    text("file", "The first of their files"),
    key=("dataset", "company", "line", "currency"),
)

SET_ASIDE_ROWS = table(
    "set_aside_rows",
    "Every input row that the month could see and left out. `findings` explains the first of each kind.",
    text("dataset", "The dataset"),
    COMPANY,
    text("policy", "Its policy, where it has one that could be read"),
    *ORIGIN[:2],
    integer("row", "Its row; null where a whole delivery was refused"),
    text("cause", "`unreadable`, `bad_value`, `repeated` or `refused`"),
    key=("dataset", "company", "file", "sheet", "row", "cause", "policy"),
)
