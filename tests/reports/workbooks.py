"""Write workbooks, read them, and have LibreOffice compute them with no cached figure to lean on."""

import math
import subprocess
import zipfile

import openpyxl

from cauce.core.months import parse_months
from cauce.reports.workbook import write_workbook
from cauce.warehouse import Warehouse


def recalculated(books, folder):
    """`books` are openpyxl's, which saves formulas without their values. Gives LibreOffice's values."""
    (folder / "stripped").mkdir()
    paths = [folder / "stripped" / f"{number}.xlsx" for number in range(len(books))]
    for book, path in zip(books, paths, strict=True):
        book.save(path)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [openpyxl.load_workbook(folder / path.name, data_only=True) for path in paths]


def disagreements(path, computed):
    """The formulas whose cached figure is not the one that was computed, and how many were compared."""
    formulas, cached = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    wrong, compared = [], 0
    for sheet in formulas:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            ours, theirs = (book[sheet.title][cell.coordinate].value for book in (cached, computed))
            numbers = isinstance(ours, int | float) and isinstance(theirs, int | float)
            compared += 1
            if not (math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-6) if numbers else ours == theirs):
                wrong.append((sheet.title, cell.coordinate, cell.value, ours, theirs))
    return wrong, compared


def written(folder, path, language="en", company=None, month="2018-12", revision=None):
    warehouse = Warehouse(folder.home)
    write_workbook(warehouse, warehouse.revision(parse_months(month)[0], revision), path, language, company)
    return path


def table(book, sheet):
    """A sheet's rows of values, by their titles."""
    titles, *rows = book[sheet].iter_rows(min_row=5, values_only=True)
    return [dict(zip(titles, row, strict=True)) for row in rows]


def cell_of(book, sheet, title, **where):
    """The cell under `title` in the first row that has the given values."""
    rows = table(book, sheet)
    number = next(n for n, row in enumerate(rows) if where.items() <= row.items())
    return book[sheet].cell(6 + number, 1 + list(rows[0]).index(title))


def all_text(path):
    """Every part of the file, visible or not."""
    with zipfile.ZipFile(path) as book:
        return "\n".join(book.read(name).decode() for name in book.namelist())
