"""The cells whose formula failed or was never calculated, which the parser would pass off as blanks."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

_ERROR = re.compile(
    rb"<c\b(?=[^>]*\bt=\"e\")[^>]*\br=\"([A-Z]+)(\d+)\"[^>]*(?<!/)>.*?<v>([^<]*)</v>", re.DOTALL
)
_UNCALCULATED = re.compile(
    rb"<c\b(?![^>]*\bt=\"str\")[^>]*\br=\"([A-Z]+)(\d+)\"[^>]*>"
    rb"<f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_ERROR = re.compile(r"#N/[AD]|#\S+[!?]|Err:\d+")
# One error repeated to the sheet's edge must not become a million cells.
_MOST_REPEATS = 10_000

Faults = list[tuple[int, int, str]]


def in_xlsx(path: Path, entries: dict[str, str]) -> dict[str, Faults]:
    with zipfile.ZipFile(path) as archive:
        return {sheet: list(_in_entry(archive, entry)) for sheet, entry in entries.items()}


def _in_entry(archive: zipfile.ZipFile, entry: str) -> Iterator[tuple[int, int, str]]:
    with archive.open(entry) as file:
        rest = b""
        while block := file.read(2**20):
            whole, _, rest = (rest + block).rpartition(b"row>")
            if b't="e"' in whole:
                for letters, row, text in _ERROR.findall(whole):
                    yield int(row) - 1, column_position(letters), text.decode(errors="replace")
            if b"<f" in whole:
                for letters, row in _UNCALCULATED.findall(whole):
                    yield int(row) - 1, column_position(letters), "#UNCALCULATED!"


def column_position(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def in_xls(path: Path) -> dict[str, Faults]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            path, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
        )
    except Exception as error:  # it has no one class for a damaged file
        raise RuntimeError(error) from None
    with book:
        return {
            sheet.name: [
                (row, column, xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!"))
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            ]
            for sheet in book.sheets()
        }


def in_ods(path: Path) -> dict[str, Faults]:
    sheets: dict[str, Faults] = {}
    faults: Faults = []
    row = 0
    with zipfile.ZipFile(path) as archive:
        if "content.xml" not in archive.namelist():
            return {}
        with archive.open("content.xml") as file:
            for _, element in ElementTree.iterparse(file):
                if element.tag == f"{_TABLE}table-row":
                    repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                    for column, text in _in_row(element):
                        faults += [(row + n, column, text) for n in range(min(repeats, _MOST_REPEATS))]
                    row += repeats
                    element.clear()
                elif element.tag == f"{_TABLE}table":
                    sheets[element.get(f"{_TABLE}name", "")], faults, row = faults, [], 0
    return sheets


def _in_row(row: ElementTree.Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if f"{_TABLE}formula" in cell.attrib and _ODS_ERROR.fullmatch(text := "".join(cell.itertext())):
            shown = text if text.startswith("#") else "#ERROR!"
            yield from ((column + n, shown) for n in range(min(repeats, 100)))
        column += repeats
