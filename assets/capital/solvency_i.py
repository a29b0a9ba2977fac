"""Mexico's minimum guarantee capital, as it stood until 2015."""

from assets.capital.books import BOOK_READS, BOOK_WRITES, Books
from cauce.capital.solvency_i.company import applies, assess
from cauce.catalog.datasets.market import TABLES
from cauce.catalog.datasets.solvency_i import (
    GUARANTEED_ISSUES,
    INSURED_LOANS,
    LIFE_LIABILITIES,
    SURETY_EXPOSURES,
)
from cauce.catalog.tables.market import SOLVENCY_FACTORS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.valuation.mortality import RateTables

_EXPOSURES = (SURETY_EXPOSURES, INSURED_LOANS, GUARANTEED_ISSUES, LIFE_LIABILITIES)


@step("capital", reads=(*BOOK_READS, *_EXPOSURES, SOLVENCY_FACTORS, TABLES), writes=BOOK_WRITES)
def solvency_i(work: Work) -> None:
    """Each insurer's minimum guarantee capital under the factor-based rules that the CUSF replaced."""
    books = Books(work, "solvency_i")
    if not (insurers := list(filter(applies, books.open(tables=_EXPOSURES)))):
        return
    calibrated, tables = work.read(SOLVENCY_FACTORS), RateTables(work.read(TABLES))
    for book in insurers:
        books.add(book, assess(book, calibrated, tables))
        books.check_cessions(book)
    books.publish()
