"""`valuation.xlsx`: one revision as a workbook whose formulas recalculate to the published figures."""

import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.reports.paths import replacing
from cauce.reports.results import Results
from cauce.reports.words import Words
from cauce.reports.workbook.beside import Beside
from cauce.reports.workbook.book import Book
from cauce.reports.workbook.sheet import Sheet
from cauce.reports.workbook.xlsx import write_xlsx
from cauce.sql.text import literal
from cauce.warehouse import Revision, Warehouse

__all__ = ["WORKBOOK", "write_workbook"]

WORKBOOK = "valuation.xlsx"
_MEMORY_LIMIT = "1GB"


@contextmanager
def reading(warehouse: Warehouse) -> Iterator[DuckDBPyConnection]:
    """Within a limit of memory, since a view of any size may be copied to a file."""
    with warehouse.reading() as db, TemporaryDirectory() as spill:
        db.execute(f"SET memory_limit = '{_MEMORY_LIMIT}'; SET temp_directory = {literal(spill)}")
        yield db


def write_workbook(
    warehouse: Warehouse, revision: Revision, path: Path, language: Language, company: str | None = None
) -> None:
    """With `company`, the workbook and the files beside it hold no other company's data."""
    try:
        with ExitStack() as landing:
            with reading(warehouse) as db:
                results = Results(db, revision, language, company)
                beside = Beside(
                    results, path, warehouse.home.exports(revision.month, revision.revision), landing
                )
                sheets = Book(results, beside).sheets()
            with replacing(path) as partial:
                write_sheets(partial, sheets, revision, Words(language))
    except PermissionError as error:
        held = error.filename2 or path
        raise CauceError(
            f"{held} could not be written: it is open in Excel, or is read-only. Revision {revision.revision} "
            f"of {revision.month:%Y-%m} is published, and that file may show an earlier one. Close it, then "
            f"run `cauce report {revision.month:%Y-%m}`.",
            f"No se pudo escribir {held}: está abierto en Excel o es de solo lectura. La revisión "
            f"{revision.revision} de {revision.month:%Y-%m} sí quedó publicada, y ese archivo quizá muestre una "
            f"anterior. Ciérrelo y ejecute `cauce report {revision.month:%Y-%m}`.",
        ) from None
    beside.remove_earlier()


def write_sheets(path: Path, sheets: list[Sheet], revision: Revision, words: Words) -> None:
    """Every sheet, and the file's properties, say which revision they show."""
    subtitle = words.name("workbook", "subtitle").format(
        day=words.day(revision.month), revision=revision.revision, fingerprint=revision.fingerprint[:12]
    )
    properties = {"title": words("title_at", day=words.day(revision.month)), "created": revision.published_at}
    custom = {"fingerprint": revision.fingerprint} | ({"stale": "yes"} if revision.stale else {})
    write_xlsx(path, sheets, subtitle, properties, custom)


def says_stale(path: Path) -> bool:
    """Whether a workbook that was written earlier warns that its month is stale."""
    try:
        with zipfile.ZipFile(path) as book:
            return b'name="stale"' in book.read("docProps/custom.xml")
    except (KeyError, OSError, zipfile.BadZipFile):
        return False
