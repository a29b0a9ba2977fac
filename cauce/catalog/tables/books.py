"""What the company's accounts say."""

from cauce.catalog.tables import COMPANY, ORIGIN, STATUS, Column, Table

_FROM = ("trial_balance.amount", "trial_balance.section", "trial_balance.leaf")

BOOK_TOTALS = Table(
    "book_totals",
    "The totals of each company's latest trial balance.",
    (
        COMPANY,
        Column("closed", "date", "The trial balance's month; an earlier one is `incomplete`"),
        Column("assets", "money", "Net of their allowances and depreciation", _FROM),
        Column("liabilities", "money", "With the reserves as booked", _FROM),
        Column("equity", "money", "Assets less liabilities, so with the result", _FROM),
        Column("result", "money", "Income less costs not yet closed to equity: the year's, to date", _FROM),
        STATUS,
    ),
    key=("company",),
)

BOOK_ACCOUNTS = Table(
    "book_accounts",
    "What the map of accounts takes each leaf to hold: of the latest trial balance, of that of a year before, "
    "and of the two Decembers before it.",
    (
        COMPANY,
        Column("closed", "date", "The trial balance's month"),
        Column("account", "text", "Its code", ("trial_balance.account",)),
        Column(
            "name", "text", "Its name, after its parent's if it only tells a line", ("trial_balance.name",)
        ),
        Column("section", "text", "Its part of the statements", ("trial_balance.section",)),
        Column("concept", "text", "As in [[accounts]]; `unknown` for a reserve that the map does not know"),
        Column("line", "text", "Its line, if it names one"),
        Column("amount", "money", "Its balance; a debit is positive", ("trial_balance.amount",)),
        *ORIGIN,
        STATUS,
    ),
    key=("company", "closed", "account", "line", "file", "sheet", "row"),
)
