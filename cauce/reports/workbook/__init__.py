"""`valuation.xlsx`: one revision as a workbook whose formulas recalculate to the published figures."""

import zipfile
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.reports.paths import replacing
from cauce.reports.words import Words
from cauce.reports.workbook import capital, factors, policies, record, reserves
from cauce.reports.workbook.beside import Beside
from cauce.reports.workbook.sheet import Sheet
from cauce.reports.workbook.source import Source
from cauce.reports.workbook.summary import summary_sheet
from cauce.reports.workbook.triangles import triangles_sheet
from cauce.reports.workbook.workings import Workings
from cauce.reports.workbook.xlsx import write_xlsx
from cauce.sql.text import literal
from cauce.warehouse import Revision, Warehouse

__all__ = ["WORKBOOK", "write_workbook"]

WORKBOOK = "valuation.xlsx"

# Past these a sheet would slow every run, and its rows go to a file beside the workbook.
MOST_POLICIES = 5_000
MOST_ROWS = 30_000
_MEMORY_LIMIT = "1GB"
_ALWAYS = ("summary", "findings", "inputs")


def write_workbook(
    warehouse: Warehouse, revision: Revision, path: Path, language: Language, company: str | None = None
) -> None:
    """With `company`, the workbook and the files beside it hold no other company's data."""
    words = Words(language)
    subtitle = words.name("workbook", "subtitle").format(
        day=words.day(revision.month), revision=revision.revision, fingerprint=revision.fingerprint[:12]
    )
    properties = {"title": words("title_at", day=words.day(revision.month)), "created": revision.published_at}
    custom = {"fingerprint": revision.fingerprint} | ({"stale": "yes"} if revision.stale else {})
    try:
        with ExitStack() as landing:
            with warehouse.reading() as db, TemporaryDirectory() as spill:
                db.execute(f"SET memory_limit = '{_MEMORY_LIMIT}'; SET temp_directory = {literal(spill)}")
                source = Source(db, revision, words, company)
                beside = Beside(
                    source, path, warehouse.home.exports(revision.month, revision.revision), landing
                )
                sheets = _sheets(source, beside)
            with replacing(path) as partial:
                write_xlsx(partial, sheets, subtitle, properties, custom)
    except PermissionError as error:
        held = error.filename2 or path
        raise CauceError(
            f"{held} could not be written: it is open in Excel, or is read-only. Revision {revision.revision} "
            f"of {revision.month:%Y-%m} is published, and that file may show an earlier one. Close it, then "
            f"run `cauce report {revision.month:%Y-%m}`."
        ) from None
    beside.remove_earlier()


def says_stale(path: Path) -> bool:
    """Whether a workbook that was written earlier warns that its month is stale."""
    try:
        with zipfile.ZipFile(path) as book:
            return b'name="stale"' in book.read("docProps/custom.xml")
    except (KeyError, OSError, zipfile.BadZipFile):
        return False


def _sheets(source: Source, beside: Beside) -> list[Sheet]:
    parameters, addresses = record.parameters_sheet(source)
    workings = Workings(source, addresses, MOST_ROWS)
    findings, withheld = record.visible_findings(source)
    booked, rcs = reserves.reserves_sheet(source, workings, withheld), capital.capital_sheet(source, workings)
    detail = [
        reserves.methods_sheet(source),
        triangles_sheet(source),
        policies.policies_sheet(source, beside, MOST_POLICIES),
        policies.pensions_sheet(source, beside, MOST_POLICIES),
        workings.sheet,
        record.findings_sheet(source, findings, withheld),
    ]
    sheets = [
        summary_sheet(source, booked, rcs, findings),
        booked,
        rcs,
        capital.regimes_sheet(source, workings),
        capital.components_sheet(source, workings),
        factors.factors_sheet(source, workings),
        factors.solvency_factors_sheet(source),
        *detail,
        record.inputs_sheet(source),
        record.settings_sheet(source),
        parameters,
    ]
    sheets = [sheet for sheet in sheets if sheet.rows or sheet.key in _ALWAYS]
    for sheet in detail:
        if len(sheet.rows) > MOST_ROWS:
            beside.move(sheet)
    return sheets
