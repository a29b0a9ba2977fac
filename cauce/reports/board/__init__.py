"""The dynamic solvency test as each company's board reads it: one page in Spanish and one in English."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from cauce.core.text import printable
from cauce.reports.board.outlook import Outlook
from cauce.reports.page.units import cover
from cauce.reports.paths import file_name, replacing
from cauce.reports.totals import fetched
from cauce.reports.words import Words
from cauce.warehouse import Revision, Warehouse

_STEM = "solvency-test-"


def write_boards(warehouse: Warehouse, revision: Revision) -> list[Path]:
    """From the revision's current projection. A page holds one company alone, and its name says its revision. Any
    page of an earlier projection or revision of the month is removed, as it would pass for the current one."""
    folder, paths = warehouse.home.reports(revision.month), []
    with warehouse.reading() as db:
        query = "FROM solvency_tests WHERE month = ? AND verdict <> 'refused' ORDER BY company"
        outlooks = [Outlook(db, test) for test in fetched(db, query, [revision.month])]
    for outlook in outlooks:
        for words in (Words("es"), Words("en")):
            name = (
                f"{_STEM}{file_name(outlook.test.company)}-revision-{revision.revision}.{words.language}.html"
            )
            page = _template().render(t=words, o=outlook, revision=revision, cover=cover)
            with replacing(folder / name) as partial:
                partial.write_text(printable(page), "utf-8", newline="\n")
            paths.append(folder / name)
    for old in set(folder.glob(f"{_STEM}*.html")) - set(paths):
        old.unlink()
    return paths


@cache
def _template() -> Template:
    loader = FileSystemLoader(Path(__file__).parent)
    pages = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return pages.get_template("board.html")
