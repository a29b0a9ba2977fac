"""What a workbook says of its cells, and the parser drops: a format's per cent or currency, the day from
which dates are counted, and the formulas that failed or were never calculated, which would pass for blanks."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from cauce.readers.marks import PERCENT, mark_of_format
from cauce.readers.sheet_xml import MOST_REPEATS, TABLE, column_position, ods_cells, xlsx_blocks

_ERROR = re.compile(
    rb"<c\b(?=[^>]*\bt=\"e\")[^>]*\br=\"([A-Z]+)(\d+)\"[^>]*(?<!/)>.*?<v>([^<]*)</v>", re.DOTALL
)
_UNCALCULATED = re.compile(
    rb"<c\b(?![^>]*\bt=\"str\")[^>]*\br=\"([A-Z]+)(\d+)\"[^>]*>\s*"
    rb"<f\b[^>]*(?:/>|>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>"
)
_ODS_ERROR = re.compile(r"#N/[AD]|#\S+[!?]|Err:\d+")
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_BUILT_IN = {"9": "0%", "10": "0.00%"}
_DAYS_TO_1904 = 1462

Placed = list[tuple[int, int, str]]


@dataclass
class Formats:
    """`faults` and `marks` are by sheet. `later_days` is how long after Excel's usual day 0 this one's is."""

    faults: dict[str, Placed] = field(default_factory=dict)
    marks: dict[str, Placed] = field(default_factory=dict)
    later_days: int = 0


def in_xlsx(path: Path, entries: dict[str, str]) -> Formats:
    with zipfile.ZipFile(path) as archive:
        about = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}workbookPr")
        from_1904 = about is not None and about.get("date1904") in ("1", "true")
        found, styles = Formats(later_days=_DAYS_TO_1904 * from_1904), _marked_styles(archive)
        # Most workbooks have no such style, and their cells need not be searched.
        marked = re.compile(rb'<c (?=[^>]*\bs="(%b)")[^>]*?\br="([A-Z]+)(\d+)"' % b"|".join(styles))
        for sheet, entry in entries.items():
            faults, marks = found.faults.setdefault(sheet, []), found.marks.setdefault(sheet, [])
            for rows in xlsx_blocks(archive, entry):
                if b't="e"' in rows:
                    for letters, row, text in _ERROR.findall(rows):
                        faults.append((int(row) - 1, column_position(letters), text.decode(errors="replace")))
                if b"<f" in rows:
                    for letters, row in _UNCALCULATED.findall(rows):
                        faults.append((int(row) - 1, column_position(letters), "#UNCALCULATED!"))
                if any(b's="%b"' % style in rows for style in styles):
                    for style, letters, row in marked.findall(rows):
                        marks.append((int(row) - 1, column_position(letters), styles[style]))
    return found


def _marked_styles(archive: zipfile.ZipFile) -> dict[bytes, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = _BUILT_IN | {
        one.get("numFmtId", ""): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        b"%d" % number: mark
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (mark := mark_of_format(codes.get(style.get("numFmtId", ""), "")))
    }


def in_xls(path: Path) -> Formats:
    import xlrd

    try:
        book = xlrd.open_workbook(
            path,
            logfile=io.StringIO(),
            ragged_rows=True,
            formatting_info=True,
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # it has no one class for a damaged file
        raise RuntimeError(error) from None
    with book:
        found = Formats(later_days=_DAYS_TO_1904 * book.datemode)
        codes = {key: one.format_str or "" for key, one in book.format_map.items()}
        styles = {n: mark_of_format(codes.get(style.format_key, "")) for n, style in enumerate(book.xf_list)}
        for sheet in book.sheets():
            faults, marks = found.faults.setdefault(sheet.name, []), found.marks.setdefault(sheet.name, [])
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind == xlrd.XL_CELL_ERROR:
                        text = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
                        faults.append((row, column, text))
                    elif kind == xlrd.XL_CELL_NUMBER and (
                        mark := styles.get(sheet.cell_xf_index(row, column))
                    ):
                        marks.append((row, column, mark))
    return found


def in_ods(path: Path) -> Formats:
    found, row = Formats(), 0
    faults: Placed = []
    marks: Placed = []
    with zipfile.ZipFile(path) as archive:
        if "content.xml" not in archive.namelist():
            return found
        with archive.open("content.xml") as file:
            for _, element in ElementTree.iterparse(file):
                if element.tag == f"{TABLE}table-row":
                    repeats = int(element.get(f"{TABLE}number-rows-repeated", 1))
                    rows = range(row, row + min(repeats, MOST_REPEATS))
                    for columns, cell in ods_cells(element):
                        for into, text in ((faults, _ods_fault(cell)), (marks, _ods_mark(cell))):
                            into += [(n, column, text) for n in rows for column in columns] if text else []
                    row += repeats
                    element.clear()
                elif element.tag == f"{TABLE}table":
                    name = element.get(f"{TABLE}name", "")
                    found.faults[name], found.marks[name], faults, marks, row = faults, marks, [], [], 0
                elif element.tag == f"{TABLE}null-date":
                    first = element.get(f"{TABLE}date-value", "")
                    found.later_days = _DAYS_TO_1904 * first.startswith("1904")
    return found


def _ods_fault(cell: ElementTree.Element) -> str | None:
    if f"{TABLE}formula" in cell.attrib and _ODS_ERROR.fullmatch(text := "".join(cell.itertext())):
        return text if text.startswith("#") else "#ERROR!"
    return None


def _ods_mark(cell: ElementTree.Element) -> str | None:
    """From the text shown. The cell's own `currency` is the computer's wherever the sign is a bare `$`."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "percentage":
        return PERCENT
    shown = "".join(text for line in cell.iterfind("{*}p") for text in line.itertext())
    return mark_of_format('"{}"'.format(re.sub(r"\d", "", shown))) if kind in ("float", "currency") else None
