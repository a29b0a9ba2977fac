"""The company's accounts."""

from assets.step import step
from assets.work import Work
from cauce import books
from cauce.datasets.books import TRIAL_BALANCE
from cauce.tables.books import BOOK_TOTALS


@step("inputs", reads=[TRIAL_BALANCE], writes=[BOOK_TOTALS])
def book_totals(work: Work) -> None:
    """Assets, liabilities, equity and the year's result, from each company's trial balance."""
    gaps, rows = work.gaps(TRIAL_BALANCE), []
    for company, accounts in books.latest(work.read(TRIAL_BALANCE)):
        doubted = {"status": "incomplete"} if gaps.reach(company) else {}
        rows.append({"company": company} | books.totals(accounts, work.month) | doubted)
    work.write(BOOK_TOTALS, rows)
