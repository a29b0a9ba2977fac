"""Workbooks as a spreadsheet program computes them, with none of our cached figures to lean on."""

import math
import subprocess

import openpyxl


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
