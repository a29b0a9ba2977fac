"""Sheets as an Excel file: formats, widths, frozen headers, filters and the print set-up."""

import math
from datetime import date, datetime
from functools import lru_cache
from itertools import zip_longest
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_col_to_name

from cauce.core.text import printable
from cauce.reports.workbook.sheet import (
    FIRST_ROW,
    Cell,
    Live,
    Marked,
    NotAssessed,
    Sheet,
    Style,
    Value,
    added,
    quoted_text,
    shown,
)

_INK, _PALE, _RULE, _GREY, _AMBER, _RED = "#17384D", "#E8EFF3", "#D5DDE2", "#5C6B75", "#A8480B", "#B3261E"
_STYLES: dict[Style, dict[str, Any]] = {
    "text": {"num_format": "@", "text_wrap": True, "indent": 1},
    "prose": {"num_format": "@", "text_wrap": True, "indent": 1},
    "hash": {"num_format": "@", "text_wrap": True, "font_name": "Consolas", "font_size": 9, "indent": 1},
    "pesos": {"num_format": "#,##0"},
    "cents": {"num_format": "#,##0.00"},
    "factor": {"num_format": "0.000000"},
    "percent": {"num_format": "0.0%"},
    "years": {"num_format": "0.000"},
    "count": {"num_format": "#,##0"},
    "plain": {"num_format": "0"},
    "any": {},
}
_MARKS: dict[str, dict[str, Any]] = {
    "": {},
    "input": {"font_color": "#0000FF"},
    "strong": {"bold": True},
    "alert": {"font_color": _AMBER, "italic": True},
    "header": {
        "bold": True,
        "font_color": "#FFFFFF",
        "bg_color": _INK,
        "text_wrap": True,
        "font_name": "Calibri",
        "font_size": 10,
    },
    "total": {"bold": True, "bg_color": _PALE},
    "link": {"font_color": "#0B5CAD", "underline": 1},
}
_TEXTUAL = ("text", "prose", "hash")
_WIDEST = {"text": 40, "prose": 64, "hash": 68}
_DECIMALS = {"cents": 3, "factor": 7, "percent": 5, "years": 4}
_LONGEST_TEXT = 32_767
_LETTER = 1
_LINE, _TALLEST = 13.5, 409  # points


def write_xlsx(
    path: Path, sheets: list[Sheet], subtitle: str, properties: dict[str, Any], custom: dict[str, str]
) -> None:
    book = xlsxwriter.Workbook(
        path, {"in_memory": True, "default_format_properties": {"font_size": 10, "valign": "top"}}
    )
    book.set_properties(properties)
    for name, value in custom.items():
        book.set_custom_property(name, value)
    formats: dict[object, Any] = {}
    for sheet in sheets:
        _Page(book, formats, sheet).write(subtitle)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


class _Page:
    def __init__(self, book: Any, formats: dict[object, Any], sheet: Sheet) -> None:
        self._book, self._formats, self._sheet = book, formats, sheet
        self._page = book.add_worksheet(sheet.name)
        self._not_assessed = sheet.words.name("source", "not_assessed")
        self._day = "dd/mm/yyyy" if sheet.words.language == "es" else "yyyy-mm-dd"

    def write(self, subtitle: str) -> None:
        sheet, page = self._sheet, self._page
        # A long sheet repeats its values, so each distinct one is measured once.
        measured = [row for row in sheet.rows if len(row) > 1 or not sheet.free]
        values = [set(map(shown, cells)) for cells in zip_longest(*measured)]
        widths = self._widths(values)
        for at, width in enumerate(widths):
            page.set_column(at, at, width)
        self._heading(subtitle, widths)
        styles = [column.style for column in sheet.columns]
        wrapped: list[tuple[int, dict[Value, int]]] = [
            (at, {text: math.ceil(len(text) / (width - 2.5)) for text in texts if isinstance(text, str)})
            for at, (style, width, texts) in enumerate(zip(styles, widths, values, strict=False))
            if width >= _WIDEST.get(style, math.inf)
        ]
        plain = [self._format(style, "") for style in styles]
        for number, row in enumerate(sheet.rows, FIRST_ROW - 1):
            for at, cell in enumerate(row):
                if type(cell) is str:
                    page.write_string(number, at, _text(cell), plain[at])
                elif cell is not None:
                    self._put(number, at, cell, styles[at])
            # Not every spreadsheet program fits a row to its wrapped text when it opens a file.
            lines = max([1, *(counts.get(shown(row[at]), 1) for at, counts in wrapped)])
            if lines > 1:
                page.set_row(number, min(_LINE * lines + 2, _TALLEST))
        if not sheet.free:
            self._header()
        page.hide_gridlines(2)
        page.print_area(0, 0, sheet.next_row - 2, len(widths) - 1)
        page.set_landscape()
        page.set_paper(_LETTER)
        page.fit_to_pages(1, 0)
        page.set_margins(0.4, 0.4, 0.5, 0.6)
        page.set_footer(f"&L&8{subtitle}&C&8&A&R&8&P / &N")
        # Keys and policy numbers that look like figures are text on purpose.
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576", "formula_range": "A1:XFD1048576"})

    def _heading(self, subtitle: str, widths: list[float]) -> None:
        sheet, page, add = self._sheet, self._page, self._book.add_format
        title = sheet.words.name("sheet_title", sheet.key)
        page.set_row(0, 22)
        page.write_string(0, 0, title, add({"bold": True, "font_size": 14, "font_color": _INK}))
        page.write_string(1, 0, subtitle, add({"font_color": _GREY}))
        if sheet.notes:
            # Wrapped within a laptop's screen, however wide the table is.
            last = max(1, sum(sum(widths[: at + 1]) <= 170 for at in range(len(widths))) - 1)
            note, wrapped = _text(" ".join(sheet.notes)), add({"text_wrap": True, "font_color": _GREY})
            page.merge_range(2, 0, 2, last, "", wrapped)
            page.write_string(2, 0, note, wrapped)
            page.set_row(2, _LINE * math.ceil(len(note) / sum(widths[: last + 1])) + 4)
        if sheet.banner is not None:
            self._put(3, 0, sheet.banner, "any")

    def _header(self) -> None:
        sheet, page, header = self._sheet, self._page, FIRST_ROW - 2
        page.set_row(header, 3 * _LINE)
        for at, (column, title) in enumerate(zip(sheet.columns, sheet.titles(), strict=True)):
            self._put(header, at, Marked(title, "header"), column.style)
        page.freeze_panes(header + 1, sheet.frozen_columns)
        page.repeat_rows(header)
        if not sheet.rows:
            return
        page.autofilter(header, 0, header + len(sheet.rows), len(sheet.columns) - 1)
        self._rule_rows()
        if any(column.totalled for column in sheet.columns):
            for at, cell in enumerate(self._totals()):
                self._put(header - 1, at, Marked(cell, "total"), sheet.columns[at].style)

    def _rule_rows(self) -> None:
        """Conditional formats, which reach blank cells and follow a figure that is recalculated."""
        sheet, first, last = self._sheet, FIRST_ROW - 1, self._sheet.next_row - 2
        for at, column in enumerate(sheet.columns):
            if column.key == "cover_ratio":
                # A cover just short of 1 gets more decimals, so that it is not rounded up to 1.00.
                for limit, decimals in ((0.99, "0.00"), (1, "0.00000")):
                    red = {"font_color": _RED, "bg_color": "#FBE9E7", "num_format": decimals}
                    short = {"type": "cell", "criteria": "<", "value": limit}
                    self._page.conditional_format(
                        first, at, last, at, short | {"format": self._book.add_format(red)}
                    )
        look = self._book.add_format({"bottom": 1, "bottom_color": _RULE})
        ruled = {"type": "formula", "criteria": "=TRUE", "format": look}
        self._page.conditional_format(first, 0, last, len(sheet.columns) - 1, ruled)

    def _totals(self) -> list[Live | str | None]:
        """Above the header, where they stay in sight and follow the filter."""
        sheet = self._sheet
        cells: list[Live | str | None] = []
        for at, column in enumerate(sheet.columns):
            span = f"{xl_col_to_name(at)}{FIRST_ROW}:{xl_col_to_name(at)}{sheet.next_row - 1}"
            formula = f"IF(SUBTOTAL(2,{span}),SUBTOTAL(9,{span}),{quoted_text(self._not_assessed)})"
            values = sheet.values(column.key) if column.totalled else []
            cells.append(Live(formula, added(values)) if any(v is not None for v in values) else None)
        cells[0] = sheet.words.name("workbook", "total_incomplete" if sheet.incomplete else "total")
        return cells

    def _put(self, row: int, at: int, cell: Cell, style: Style) -> None:
        """Each kind by its own method, since `write` would take some text for a formula or a link."""
        page, mark = self._page, ""
        if isinstance(cell, Marked):
            mark, style = cell.mark, cell.style or style
            cell = cell.content
        if isinstance(cell, str):
            page.write_string(row, at, _text(cell), self._format(style, mark))
        elif isinstance(cell, Live):
            value = cell.value
            if isinstance(value, NotAssessed):
                value, mark = self._not_assessed, mark if mark == "total" else "alert"
            page.write_formula(row, at, cell.formula, self._format(style, mark), value)
        elif isinstance(cell, int | float) and math.isfinite(cell):
            page.write_number(row, at, cell, self._format(style, mark))
        elif isinstance(cell, date) and cell.year >= 1900:
            pattern = self._day + " hh:mm" * isinstance(cell, datetime)
            page.write_datetime(row, at, cell, self._format(style, mark, pattern))
        elif isinstance(cell, date):  # Excel's calendar starts in 1900
            page.write_string(row, at, cell.isoformat(), self._format(style, mark))
        elif cell is None:
            page.write_blank(row, at, None, self._format(style, mark))
        else:
            page.write_string(row, at, self._not_assessed, self._format(style, "alert"))

    def _format(self, style: Style, mark: str, pattern: str = "") -> Any:
        key = (style, mark, pattern, self._sheet.free)
        if key not in self._formats:
            look = _STYLES[style] | _MARKS[mark] | ({"num_format": pattern} if pattern else {})
            look["align"] = "left" if style in _TEXTUAL or mark == "link" else "right"
            look["text_wrap"] = look.get("text_wrap") and (mark == "header" or not self._sheet.free)
            self._formats[key] = self._book.add_format(look)
        return self._formats[key]

    def _widths(self, distinct: list[set[Value]]) -> list[float]:
        sheet, widths = self._sheet, []
        totals = self._totals() if any(column.totalled for column in sheet.columns) else None
        for at, (column, title) in enumerate(zip(sheet.columns, sheet.titles(), strict=True)):
            values = [*(distinct[at] if at < len(distinct) else ()), shown(totals[at]) if totals else None]
            # A title may take two lines, above the filter's button.
            heading = max(*map(len, title.split()), len(title) / 2 + 2) + 3
            widest = max(self._length(value, column.style) for value in values) + 2.5
            widths.append(max(heading, min(widest, _WIDEST.get(column.style, 24)), 12 * sheet.free))
        return widths

    def _length(self, value: object, style: Style) -> int:
        if isinstance(value, int | float) and math.isfinite(value):
            return max(len(f"{value:,.0f}") + _DECIMALS.get(style, 0), 11 * (style == "any"))
        if isinstance(value, NotAssessed):
            return len(self._not_assessed)
        return len(str(value or ""))


@lru_cache(4096)
def _text(text: str) -> str:
    text = printable(text)
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - 4] + " […]"
    # XlsxWriter copies a string of this shape into the file as its own markup.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
