"""What the company's accounts say."""

from cauce.catalog.tables import COMPANY, STATUS, Column, Table

_FROM = ("trial_balance.amount", "trial_balance.section", "trial_balance.leaf")

BOOK_TOTALS = Table(
    "book_totals",
    "The totals of each company's latest trial balance. They enter no reserve and no RCS.",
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
