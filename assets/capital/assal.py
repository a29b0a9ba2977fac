"""The solvency margin that ASSAL recommends."""

from assets.capital.books import BOOK_READS, BOOK_WRITES, Books
from cauce.capital.assal.company import assess
from cauce.capital.assal.market import calibrate
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.tables.regimes import ASSAL_FACTORS
from cauce.engine.steps import step
from cauce.engine.work import Work


@step("capital", reads=BOOK_READS, writes=(*BOOK_WRITES, ASSAL_FACTORS))
def assal(work: Work) -> None:
    """ASSAL's factors from the yearbooks, and each company's requirement, cover and status on them."""
    books = Books(work, "assal")
    if not (companies := books.open()) and work.is_empty(YEARBOOKS):
        return
    factors, gaps = (
        calibrate(books.context, work.read(YEARBOOKS).dropna(subset="company")),
        work.gaps(YEARBOOKS),
    )
    for name in factors.rows:
        lines = work.settings.regimes.assal.groups.get(name, (name,))
        marred = any(gaps.reach(None, line) for line in lines)
        factors.rows[name]["status"] = "incomplete" if marred else "complete"
    for book in companies:
        books.add(book, assess(book, factors))
        books.check_cessions(book)
    work.write(ASSAL_FACTORS, list(factors.rows.values()))
    work.report(*(finding for line in sorted(factors.used) for finding in factors.findings[line]))
    books.publish()
