"""What a revision records about itself: its inputs, findings, constants, workings and balances."""

from cauce.catalog.tables import COMPANY, CURRENCY, LINE, STATUS, Column, Table

INPUT_FILES = Table(
    "input_files",
    "The files that the revision read.",
    (
        Column("dataset", "text", "The folder under `inputs/`"),
        Column("file", "text", "The path under `inputs/`"),
        Column("sha256", "text", "The hash of its bytes, and its name in `archive/`"),
        Column("bytes", "integer", "Its size"),
        Column("rows", "integer", "The rows read from it, of any date"),
        Column("parsed", "text", "The name of its parsed copy"),
        Column("path", "text", "The same as `file`, without the mark of one that came from the archive"),
        Column("from_archive", "flag", "Whether `inputs/` no longer had it"),
        Column("settings", "text", "The `[[files]]` settings that it was read with, as JSON"),
    ),
    key=("file",),
)

DELIVERIES = Table(
    "deliveries",
    "What each sheet of each file says of each company at each date, and what became of its rows.",
    (
        Column("dataset", "text", "The dataset"),
        COMPANY,
        Column("file", "text", "The input file"),
        Column("sheet", "text", "Its sheet"),
        Column("kind", "text", "`snapshot` or `movements`, where that is known"),
        Column("cut_off", "date", "Its date; null if it has none"),
        Column("since", "date", "The start of the period that it states"),
        Column("dated_by", "text", "`column`, `settings`, `title`, `sheet`, `name` or `folder`"),
        Column("age_days", "integer", "The days from its cut-off to the month's end"),
        Column("from_archive", "flag", "Whether `inputs/` no longer had it"),
        Column("rows", "integer", "Its rows, which the next four columns add up to"),
        Column("used", "integer", "Those that the month was valued on"),
        Column("superseded", "integer", "Those that another delivery replaced"),
        Column("not_yet_known", "integer", "Those dated after the month"),
        Column("set_aside", "integer", "Those left out, with a finding"),
        Column("superseded_by", "text", "The file that replaced them"),
    ),
    key=("dataset", "company", "cut_off", "file", "sheet"),
)

COMPANY_KEYS = Table(
    "company_keys",
    "Each way in which the files write a company's name, with its key.",
    (
        Column("written", "text", "The name as a file has it"),
        COMPANY,
        Column("seen", "flag", "Whether the month can see any row of the company"),
    ),
    key=("written",),
    published=False,
)

MISSING_INPUTS = Table(
    "missing_inputs",
    "Each thing that a result lacks.",
    (
        COMPANY,
        Column("line", "text", "The line that it is of; null if it is the whole company's"),
        Column("result", "text", "The reserve, such as `sonr`, or the capital regime, such as `cusf`"),
        Column("part", "text", "The part of that result, such as a component or `own_funds`"),
        Column(
            "kind",
            "text",
            "`item`, `dataset`, `column`, `rows`, `series`, `factor`, `setting`, `reserve`, `result` or `value`",
        ),
        Column("name", "text", "Which item, dataset, column and so on"),
        Column("amount", "money", "What it leaves out, where that is known"),
        Column("text_en", "text", "The same in words, as the `missing` columns have it"),
        Column("text_es", "text", "In Spanish"),
    ),
    key=("company", "result", "part", "line", "kind", "name"),
)

INPUT_SUMMARY = Table(
    "input_summary",
    "How much of each dataset the month could see.",
    (
        Column("dataset", "text", "The dataset"),
        Column("rows", "integer", "Rows known at the month's end"),
        Column("set_aside", "integer", "Those of them that were left out"),
        Column("digest", "text", "A hash of those rows, whatever their order and file"),
    ),
    key=("dataset",),
)

BROKEN_GROUPS = Table(
    "broken_groups",
    "The families and products that had a row set aside.",
    (
        Column("dataset", "text", "The dataset"),
        Column("company", "text", "The company; null if the row did not say"),
        Column("name", "text", "The policy or product; null if the row did not say"),
        Column("amount", "money", "What those rows were reported to leave out"),
    ),
    key=("dataset", "company", "name"),
    published=False,
)

PRINTED_TOTALS = Table(
    "printed_totals",
    "Each total or subtotal printed in an input file, beside the sum of its parts.",
    (
        Column("dataset", "text", "The dataset"),
        Column("file", "text", "The input file"),
        Column("sheet", "text", "Its sheet"),
        Column("location", "text", "The total's cell"),
        COMPANY,
        LINE,
        Column("year", "integer", "The origin year of a matrix's row, or the yearbook's year"),
        Column("printed", "money", "The total as printed"),
        Column("parts", "money", "The sum of its parts"),
        Column("rounding", "money", "Half a last printed digit for each part and for the total"),
    ),
    key=("file", "location", "company", "line", "year"),
)

FINDINGS = Table(
    "findings",
    "What needs the actuary's attention, and what to do about it.",
    (
        Column("severity", "text", "`error`, `warning` or `info`"),
        Column("rule", "text", "The rule that found it"),
        Column("dataset", "text", "The dataset concerned"),
        Column("file", "text", "The input file"),
        Column("location", "text", "The sheet and the cell or row"),
        COMPANY,
        LINE,
        Column("amount", "money", "The amount left out of the results, as written in the input"),
        Column("message", "text", "The cause and the remedy, in the language of the settings"),
        Column("waiver", "text", "The reason for which the settings waive it"),
        Column("asset", "text", "The asset that reported it"),
        Column("check_name", "text", "The asset check that it counts towards"),
        Column("message_en", "text", "The message in English"),
        Column("message_es", "text", "The message in Spanish"),
        Column("doubt", "flag", "Whether it is an error that sets no row aside, and that a waiver settles"),
    ),
    key=("severity", "rule", "company", "line", "file", "location", "message"),
)

PARAMETERS = Table(
    "parameters",
    "The constants that the revision used.",
    (
        Column("name", "text", "The name to override under `[parameters]`"),
        Column("value", "number", "The value used"),
        Column("source", "text", "The provision or paper, or `cauce.toml` when overridden"),
        Column("valid_from", "date", "The date from which it holds"),
        Column("about", "text", "What it is"),
        Column(
            "mark", "text", "Read in the `text`, `inferred` from it, `unverified`, `ours`, or `overridden`"
        ),
    ),
    key=("name",),
)

WORKINGS = Table(
    "workings",
    "The tree of formulas behind each figure, a row for each node; `cauce explain` prints it.",
    (
        COMPANY,
        Column("subject", "text", "The figure explained, such as `capital/cusf`"),
        Column("node", "integer", "The node's number; the figure itself is 0"),
        Column("name", "text", "The quantity"),
        Column("value", "number", "Its value; null when not assessed"),
        Column("formula", "text", "Its arithmetic, with `{n}` for the value of node n; blank in a leaf"),
        Column("provision", "text", "The rule or paper that gives the formula"),
        Column("source", "text", "The file and row, or the parameter's source"),
        Column("note", "text", "Why this value was used"),
        Column("link", "text", "The subject under which a leaf's own workings are stored"),
    ),
    key=("company", "subject", "node"),
)

_BALANCE = (
    COMPANY,
    Column("item", "text", "The balance, named as in `financials`"),
    LINE,
    CURRENCY,
    Column("amount", "money", "The balance"),
    STATUS,
)

CLOSING_BALANCES = Table(
    "closing_balances",
    "What next month starts from: the RCS and the reserves that roll forward.",
    _BALANCE,
    key=("company", "item", "line", "currency"),
)

OPENING_BALANCES = Table(
    "opening_balances",
    "Last month's closing balances: as the company reported them, else as computed here.",
    (*_BALANCE, Column("source", "text", "`computed`, or the file and row that reported it")),
    key=("company", "item", "line", "currency"),
)
