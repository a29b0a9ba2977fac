"""The history of the data's quality."""

from cauce.catalog.tables import COMPANY, LINE, ORIGIN, Column, Table

QUALITY_RESULTS = Table(
    "quality_results",
    "The outcome of each expectation that had something to look at. The offending rows are in `findings`, "
    "under the same `rule`.",
    (
        Column("suite", "text", "A shipped suite's name, or the path of one of your own"),
        Column("position", "integer", "The expectation's place in its suite, from 1"),
        Column("rule", "text", "The rule of its findings"),
        Column("description", "text", "What is expected"),
        Column("expectation", "text", "Its type in Great Expectations"),
        Column("severity", "text", "`error`, `warning` or `info`"),
        Column("success", "flag", "Whether it held; null if it could not be evaluated"),
        Column("examined", "integer", "The rows examined"),
        Column("unexpected", "integer", "Those that broke it; null if it is about a whole column or table"),
        Column("observed", "text", "What was found, if it is about a whole column or table"),
        Column("waived", "flag", "Whether it failed and the settings waive all its findings"),
        Column("set_aside", "integer", "The rows and matrices that it never saw, as they had been set aside"),
    ),
    key=("suite", "position"),
)

INPUT_VOLUMES = Table(
    "input_volumes",
    "How much each company has in each dataset, which next month is compared with.",
    (
        Column("dataset", "text", "The dataset"),
        COMPANY,
        LINE,
        Column("currency", "text", "What the amount is written in, where the dataset says"),
        Column("rows", "integer", "The valid rows that the month can see"),
        Column("amount", "money", "The sum of the dataset's main amount, in that currency"),
        Column("digest", "text", "A hash of those rows' keys, amounts, snapshots and events"),
        Column("file", "text", "The first of their files"),
    ),
    key=("dataset", "company", "line", "currency"),
)

SET_ASIDE_ROWS = Table(
    "set_aside_rows",
    "Every input row that the month could see and left out. `findings` explains the first of each kind.",
    (
        Column("dataset", "text", "The dataset"),
        COMPANY,
        Column("policy", "text", "Its policy, where it has one that could be read"),
        *ORIGIN[:2],
        Column("row", "integer", "Its row; null where a whole delivery was refused"),
        Column("cause", "text", "`unreadable`, `bad_value`, `repeated` or `refused`"),
    ),
    key=("dataset", "company", "file", "sheet", "row", "cause", "policy"),
)
