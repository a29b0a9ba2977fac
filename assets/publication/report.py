"""The month's page, with its Data Docs beside it."""

import shutil
from pathlib import Path

from assets.step import step
from assets.work import Work


@step("publication", after=["valuation", "data_docs"], checks=[])
def report(work: Work) -> None:
    """The published revision as `report.html`, one file that works offline and prints."""
    from cauce.reports.page import DATA_DOCS, REPORT, language_of, says_stale, write_report

    home, warehouse = work.run.home, work.run.warehouse
    path = home.reports(work.month) / REPORT
    _copy(work.run.folder / DATA_DOCS, path.parent / DATA_DOCS)
    write_report(warehouse, warehouse.revision(work.month), path, work.settings.language)
    work.metadata |= {"path": str(path), "bytes": path.stat().st_size}
    # Restating this month can leave later ones stale, and their pages must not go on looking current.
    for later in warehouse.revisions():
        page = home.reports(later.month) / REPORT
        if later.month > work.month and later.is_latest and page.exists() and says_stale(page) != later.stale:
            write_report(warehouse, later, page, language_of(later))


def _copy(pages: Path, folder: Path) -> None:
    from cauce.reports.paths import replacing

    names = {page.name for page in pages.glob("*.html")}
    for name in sorted(names):
        with replacing(folder / name) as partial:
            shutil.copyfile(pages / name, partial)
    for page in folder.glob("*.html"):
        if names and page.name not in names:
            page.unlink()
