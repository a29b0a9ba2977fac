"""Pension results."""

from cauce.tables import COMPANY, STATUS, Column, Table

PENSION_CAPITAL = Table(
    "pension_capital",
    "A pension company's guarantee capital and liquidity test, under the rules of 2009.",
    (
        COMPANY,
        Column("mismatch", "money", "The mismatch capital, DAC"),
        Column("r2", "money", "4% of the retained reserves, plus the mismatch capital"),
        Column("deductions", "money", "The contingency and fluctuation reserves that count, D"),
        STATUS,
        Column("missing", "text", "What an incomplete result lacks"),
    ),
    key=("company",),
)
