"""The packed XML of a workbook, for what the parser does not give."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from cauce.readers.sheets import column_letter

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
# One cell repeated to the sheet's edge must not become a million.
MOST_REPEATS = 10_000
_PREFIX = re.compile(rb"<(\w+:)sheetData\b")
_TAG = re.compile(rb"<(row|c)\b([^>]*)>")
_UNPLACED = re.compile(rb"<c\b(?![^>]*\br=)[^>]*>")
_PLACE = re.compile(rb"\br=\"([A-Z]*)(\d+)\"")


def column_position(letters: bytes) -> int:
    position = 0
    for letter in letters:
        position = position * 26 + letter - ord("A") + 1
    return position - 1


def xlsx_blocks(archive: zipfile.ZipFile, entry: str) -> Iterator[bytes]:
    """Whole rows of a sheet, written as Excel writes them: with no prefixes, and each cell with its place."""
    with archive.open(entry) as file:
        rest, prefix, place = b"", None, [0, 0]
        while block := file.read(2**20):
            whole, _, rest = (rest + block).rpartition(b"row>")
            if prefix is None and b"sheetData" in whole:
                prefix = found[1] if (found := _PREFIX.search(whole)) else b""
            if prefix:
                whole = whole.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</")
            if _UNPLACED.search(whole, 0, 2**14):
                whole = _placed(whole, place)
            yield whole


def _placed(rows: bytes, place: list[int]) -> bytes:
    """A row or a cell may leave its place unsaid, and then follows the one before."""

    def tag(found: re.Match[bytes]) -> bytes:
        said = _PLACE.search(found[2])
        if found[1] == b"row":
            place[:] = int(said[2]) if said else place[0] + 1, -1
            return found[0]
        place[1] = column_position(said[1]) if said else place[1] + 1
        return (
            found[0] if said else b'<c r="%b%d"%b>' % (column_letter(place[1]).encode(), place[0], found[2])
        )

    return _TAG.sub(tag, rows)


def ods_cells(row: ElementTree.Element) -> Iterator[tuple[range, ElementTree.Element]]:
    """Each cell of a row, with the columns that it fills."""
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        yield range(column, column + min(repeats, 1000)), cell
        column += repeats
