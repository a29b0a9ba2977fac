"""The month's page, with its Data Docs beside it."""

from pathlib import Path

from cauce.catalog.tables.quality import QUALITY_PAGES
from cauce.engine.steps import step
from cauce.engine.work import Work


@step("publication", reads=[QUALITY_PAGES], after=["valuation"], checks=[])
def report(work: Work) -> None:
    """The published revision as `report.html`, one file that works offline and prints."""
    from cauce.reports.page import DATA_DOCS, REPORT, language_of, says_stale, write_report

    home, warehouse = work.run.home, work.run.warehouse
    path = home.reports(work.month) / REPORT
    _write(dict(work.read(QUALITY_PAGES).to_numpy()), path.parent / DATA_DOCS)
    write_report(warehouse, warehouse.revision(work.month), path, work.settings.language)
    work.metadata |= {"path": str(path), "bytes": path.stat().st_size}
    # Restating this month can leave later ones stale, and their pages must not go on looking current.
    for later in warehouse.revisions():
        page = home.reports(later.month) / REPORT
        if later.month > work.month and later.is_latest and page.exists() and says_stale(page) != later.stale:
            write_report(warehouse, later, page, language_of(later))
    work.watch("revisions")
    for written in (REPORT, f"{DATA_DOCS}/*"):
        work.watch("files", f"{path.parent.relative_to(home.root).as_posix()}/{written}")


def _write(pages: dict[str, str], folder: Path) -> None:
    from cauce.reports.paths import replacing

    for name, text in pages.items():
        with replacing(folder / name) as partial:
            partial.write_text(text, "utf-8")
    for page in folder.glob("*.html"):
        if page.name not in pages:
            page.unlink()
