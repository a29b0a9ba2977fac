"""What a revision records about itself: its inputs, findings, constants, workings and balances."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS
from cauce.catalog.tables.columns import day, flag, integer, money, number, table, text

INPUT_FILES = table(
    "input_files",
    "The files that the revision read.",
    text("dataset", "The folder under `inputs/`"),
    text("file", "The path under `inputs/`"),
    text("sha256", "The hash of its bytes, and its name in `archive/`"),
    integer("bytes", "Its size"),
    integer("rows", "The rows read from it, of any date"),
    text("parsed", "The name of its parsed copy"),
    text("path", "The same as `file`, without the mark of one that came from the archive"),
    flag("from_archive", "Whether `inputs/` no longer had it"),
    text("settings", "The `[[files]]` settings that it was read with, as JSON"),
    key=("file",),
)

DELIVERIES = table(
    "deliveries",
    "What each sheet of each file says of each company at each date, and what became of its rows.",
    text("dataset", "The dataset"),
    COMPANY,
    text("file", "The input file"),
    text("sheet", "Its sheet"),
    text("kind", "`snapshot` or `movements`, where that is known"),
    day("cut_off", "Its date; null if it has none"),
    day("since", "The start of the period that it states"),
    text("dated_by", "`column`, `settings`, `title`, `sheet`, `name` or `folder`"),
    integer("age_days", "The days from its cut-off to the month's end"),
    flag("from_archive", "Whether `inputs/` no longer had it"),
    integer("rows", "Its rows, which the next four columns add up to"),
    integer("used", "Those that the month was valued on"),
    integer("superseded", "Those that another delivery replaced"),
    integer("not_yet_known", "Those dated after the month"),
    integer("set_aside", "Those left out, with a finding"),
    text("superseded_by", "The file that replaced them"),
    key=("dataset", "company", "cut_off", "file", "sheet"),
)

COMPANY_KEYS = table(
    "company_keys",
    "Each way in which the files write a company's name, with its key.",
    (text("written", "The name as a file has it"),),
    COMPANY,
    flag("seen", "Whether the month can see any row of the company"),
    published=False,
)

MISSING_INPUTS = table(
    "missing_inputs",
    "Each thing that a result lacks.",
    COMPANY,
    text("line", "The line that it is of; null if it is the whole company's"),
    text("result", "The reserve, such as `sonr`, or the capital regime, such as `cusf`"),
    text("part", "The part of that result, such as a component or `own_funds`"),
    text(
        "kind",
        "`item`, `dataset`, `column`, `rows`, `series`, `factor`, `setting`, `reserve`, `result` or `value`",
    ),
    text("name", "Which item, dataset, column and so on"),
    money("amount", "What it leaves out, where that is known"),
    text("text_en", "The same in words, as the `missing` columns have it"),
    text("text_es", "In Spanish"),
    key=("company", "result", "part", "line", "kind", "name"),
)

INPUT_SUMMARY = table(
    "input_summary",
    "How much of each dataset the month could see.",
    (text("dataset", "The dataset"),),
    integer("rows", "Rows known at the month's end"),
    integer("set_aside", "Those of them that were left out"),
    text("digest", "A hash of those rows, whatever their order and file"),
)

BROKEN_GROUPS = table(
    "broken_groups",
    "The families and products that had a row set aside.",
    text("dataset", "The dataset"),
    text("company", "The company; null if the row did not say"),
    text("name", "The policy or product; null if the row did not say"),
    money("amount", "What those rows were reported to leave out"),
    key=("dataset", "company", "name"),
    published=False,
)

PRINTED_TOTALS = table(
    "printed_totals",
    "Each total or subtotal printed in an input file, beside the sum of its parts.",
    text("dataset", "The dataset"),
    text("file", "The input file"),
    text("sheet", "Its sheet"),
    text("location", "The total's cell"),
    COMPANY,
    LINE,
    integer("year", "The origin year of a matrix's row, or the yearbook's year"),
    money("printed", "The total as printed"),
    money("parts", "The sum of its parts"),
    money("rounding", "Half a last printed digit for each part and for the total"),
    key=("file", "location", "company", "line", "year"),
)

FINDINGS = table(
    "findings",
    "What needs the actuary's attention, and what to do about it.",
    text("severity", "`error`, `warning` or `info`"),
    text("rule", "The rule that found it"),
    text("dataset", "The dataset concerned"),
    text("file", "The input file"),
    text("location", "The sheet and the cell or row"),
    COMPANY,
    LINE,
    money("amount", "The amount left out of the results, as written in the input"),
    text("message", "The cause and the remedy, in the language of the settings"),
    text("waiver", "The reason for which the settings waive it"),
    text("asset", "The asset that reported it"),
    text("check_name", "The asset check that it counts towards"),
    text("message_en", "The message in English"),
    text("message_es", "The message in Spanish"),
    flag("doubt", "Whether it is an error that sets no row aside, and that a waiver settles"),
    key=("severity", "rule", "company", "line", "file", "location", "message"),
)

PARAMETERS = table(
    "parameters",
    "The constants that the revision used.",
    (text("name", "The name to override under `[parameters]`"),),
    number("value", "The value used"),
    text("source", "The provision or paper, or `cauce.toml` when overridden"),
    day("valid_from", "The date from which it holds"),
    text("about", "What it is"),
    text("mark", "Read in the `text`, `inferred` from it, `unverified`, `ours`, or `overridden`"),
)

WORKINGS = table(
    "workings",
    "The tree of formulas behind each figure, a row for each node; `cauce explain` prints it.",
    COMPANY,
    text("subject", "The figure explained, such as `capital/cusf`"),
    integer("node", "The node's number; the figure itself is 0"),
    text("name", "The quantity"),
    number("value", "Its value; null when not assessed"),
    text("formula", "Its arithmetic, with `{n}` for the value of node n; blank in a leaf"),
    text("provision", "The rule or paper that gives the formula"),
    text("source", "The file and row, or the parameter's source"),
    text("note", "Why this value was used"),
    text("link", "The subject under which a leaf's own workings are stored"),
    key=("company", "subject", "node"),
)

_BALANCE = (
    COMPANY,
    text("item", "The balance, named as in `financials`"),
    LINE,
    CURRENCY,
    money("amount", "The balance"),
    STATUS,
)

CLOSING_BALANCES = table(
    "closing_balances",
    "What next month starts from: the RCS and the reserves that roll forward.",
    *_BALANCE,
    key=("company", "item", "line", "currency"),
)

OPENING_BALANCES = table(
    "opening_balances",
    "Last month's closing balances: as the company reported them, else as computed here.",
    *_BALANCE,
    text("source", "`computed`, or the file and row that reported it"),
    key=("company", "item", "line", "currency"),
)
