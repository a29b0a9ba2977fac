"""`cauce report`: a published revision's reports, written again."""

from datetime import date

from cauce.catalog.home import Home
from cauce.core.findings import Language
from cauce.reports.page import QUALITY, REPORT, write_quality, write_report
from cauce.reports.paths import report_path
from cauce.reports.workbook import WORKBOOK, write_workbook
from cauce.warehouse import Warehouse


def report(
    home: Home, month: date, company: str | None, language: Language | None, number: int | None
) -> None:
    warehouse = Warehouse(home, home.operations().wait_seconds)
    revision, language = warehouse.revision(month, number), language or home.settings().language
    if company is None and revision.is_latest:  # the report links to it
        write_quality(warehouse, revision, home.reports(revision.month) / QUALITY, language)
    for name, write in ((REPORT, write_report), (WORKBOOK, write_workbook)):
        path = report_path(home, revision, name, company)
        write(warehouse, revision, path, language, company)
        print(path)
