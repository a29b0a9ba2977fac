"""The month's workbook."""

from cauce.engine.steps import step
from cauce.engine.work import Work


@step("publication", after=["valuation", "report", "exports"], checks=[])
def workbook(work: Work) -> None:
    """The published revision as `valuation.xlsx`, with live formulas that recalculate to its figures."""
    from cauce.reports.page import language_of
    from cauce.reports.workbook import WORKBOOK, says_stale, write_workbook

    # It goes last, so that a workbook left open in Excel holds up nothing else.
    home, warehouse = work.run.home, work.run.warehouse
    path = home.reports(work.month) / WORKBOOK
    write_workbook(warehouse, warehouse.revision(work.month), path, work.settings.language)
    work.metadata |= {"path": str(path), "bytes": path.stat().st_size}
    # Restating this month can leave later ones stale, and their workbooks must not go on looking current.
    for later in warehouse.revisions():
        book = home.reports(later.month) / WORKBOOK
        if later.month > work.month and later.is_latest and book.exists() and says_stale(book) != later.stale:
            write_workbook(warehouse, later, book, language_of(later))
    work.watch("revisions")
    work.watch("files", path.relative_to(home.root).as_posix())
