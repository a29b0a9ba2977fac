"""Excel and OpenDocument workbooks."""

import re
import zipfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from cauce.core.errors import CauceError
from cauce.readers.cell_formats import Formats, in_ods, in_xls, in_xlsx
from cauce.readers.sheet_xml import column_position, xlsx_blocks
from cauce.readers.sheets import HEAD_ROWS, Sheet, marked_as, text_of

MOST_UNPACKED_BYTES = 2 * 2**30
# The sheet is held as a full rectangle, so one stray cell in a far corner would exhaust memory. The parser
# has the same limit.
_MOST_CELLS = 100_000_000
_DIMENSION = re.compile(rb"<(?:\w+:)?dimension ref=\"(?:[A-Z]+\d+:)?([A-Z]+)(\d+)\"")
_FILLED = re.compile(rb'<c\b[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</c>)')

_YEARS = re.compile(r"(?i)\s*(?:años?|year|ejercicio|origen|origin)\b")


def workbook_sheets(path: Path, name: str, *, zipped: bool) -> list[Sheet]:
    protected = CauceError(
        f"{name} is protected by a password. Open it and save a copy without one.",
        f"{name} está protegido con contraseña. Ábralo y guarde una copia sin ella.",
    )
    entries: dict[str, str] = {}
    try:
        entries = _entries(path, name) if zipped else {}
        with (
            ThreadPoolExecutor(1) as thread,
            path.open("rb") as file,
            CalamineWorkbook.from_filelike(file) as book,
        ):
            formats = thread.submit(
                partial(in_xlsx, entries=entries) if entries else in_ods if zipped else in_xls, path
            )
            return [
                Sheet(
                    about.name,
                    _rows(book.get_sheet_by_name(about.name), formats.result()),
                    hidden=about.visible != SheetVisibleEnum.Visible,
                    later_days=formats.result().later_days,
                )
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except PasswordError:
        raise protected from None
    except (CauceError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        # The parser's panics on a damaged file are not `Exception`s.
        expected = (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, EOFError)
        if (
            not isinstance(error, (*expected, RuntimeError, OSError))
            and type(error).__name__ != "PanicException"
        ):
            raise
        if _encrypted(path, zipped):
            raise protected from None
        if "limit exceeded" in str(error):
            for sheet, entry in entries.items():
                with zipfile.ZipFile(path) as archive:
                    _refuse_strays(archive, name, sheet, entry)
            raise _too_far(
                f"{name} has a sheet that is too wide and long", f"{name} tiene una hoja enorme"
            ) from None
        raise CauceError(
            f"{name} is a truncated or damaged workbook ({error}). Copy it again, or open it in Excel and "
            "save it.",
            f"{name} es un libro incompleto o dañado. Cópielo de nuevo, o ábralo en Excel y guárdelo.",
        ) from None


def _encrypted(path: Path, zipped: bool) -> bool:
    if not zipped:
        return "EncryptedPackage".encode("utf-16-le") in path.read_bytes()
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return any(
            entry.flag_bits & 1 or entry.filename == "encrypted-package" for entry in archive.infolist()
        )


def _rows(sheet: Any, formats: Formats) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for row, column, mark in formats.marks.get(sheet.name, ()):
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (float, int):
            rows[row][column] = marked_as(mark)(rows[row][column])
    for row, column, text in formats.faults.get(sheet.name, ()):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    # A label merged down several rows belongs to each. An amount does not: it would be counted again.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        label = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        if bottom > top and _is_label(label, rows, top, left):
            for below in rows[top + 1 : bottom + 1]:
                if left < len(below) and any(cell != "" for cell in below):
                    below[left] = label
    return rows


def _is_label(value: Any, rows: list[list[Any]], row: int, column: int) -> bool:
    if isinstance(value, date) or (isinstance(value, str) and re.search(r"[^\W\d_]{2}", value)):
        return True
    above = (cells[column] for cells in rows[: min(row, HEAD_ROWS)] if column < len(cells))
    return bool(re.fullmatch(r"(?:19|20)\d\d", text_of(value))) and any(
        _YEARS.match(str(one)) for one in above
    )


def _entries(path: Path, name: str) -> dict[str, str]:
    """Where each sheet of an xlsx file is packed. What is too large is refused before it is unpacked."""
    with zipfile.ZipFile(path) as archive:
        entries = set(archive.namelist())
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise CauceError(
                f"{name} unpacks to over 2 GB, which is the limit. Split it, or save it as CSV.",
                f"{name} ocupa más de 2 GB al descomprimirse, que es el límite. Divídalo o guárdelo como CSV.",
            )
        if "xl/workbook.xml" not in entries:
            if "xl/workbook.bin" in entries or "mimetype" in entries:
                return {}
            raise CauceError(
                f"{name} is a zip archive or a document, not a workbook. Unpack it, or save the table as "
                "xlsx or CSV.",
                f"{name} es un archivo zip o un documento, no un libro de Excel. Descomprímalo o guarde la tabla "
                "como xlsx o CSV.",
            )
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        sheets = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            target = targets.get(next((v for k, v in sheet.attrib.items() if k.endswith("}id")), ""), "")
            if (entry := target[1:] if target.startswith("/") else f"xl/{target}") in entries:
                sheets[sheet.attrib["name"]] = entry
                with archive.open(entry) as file:
                    size = _DIMENSION.search(file.read(4096))
                # The stated size also counts cells that have only a format, and some programs state none.
                if size and (column_position(size[1]) + 1) * int(size[2]) > _MOST_CELLS:
                    _refuse_strays(archive, name, sheet.attrib["name"], entry)
        return sheets


def _refuse_strays(archive: zipfile.ZipFile, name: str, sheet: str, entry: str) -> None:
    lowest = widest = (b"A", b"1")
    for rows in xlsx_blocks(archive, entry):
        cells = _FILLED.findall(rows)
        lowest = cells[-1] if cells else lowest
        widest = max((widest, *cells), key=lambda cell: (len(cell[0]), cell[0]))
    if (column_position(widest[0]) + 1) * int(lowest[1]) > _MOST_CELLS:
        cells = list(dict.fromkeys(b"".join(cell).decode() for cell in (widest, lowest)))
        raise _too_far(
            f"{name}, sheet {sheet}, reaches to cell {' and '.join(cells)}",
            f"{name}, hoja {sheet}, llega hasta la celda {' y '.join(cells)}",
        )


def _too_far(en: str, es: str) -> CauceError:
    return CauceError(
        f"{en}, over {_MOST_CELLS:,} cells. A stray value far from the table does this: delete the rows and "
        "columns beyond the table, or save it as CSV.",
        f"{es}: abarca más de {_MOST_CELLS:,} celdas. Suele deberse a un dato suelto lejos de la tabla: elimine los "
        "renglones y columnas que sobran, o guárdela como CSV.",
    )
