"""Files beside the workbook, for detail that is too long for a sheet."""

import csv
import re
import shutil
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import quote

from cauce.catalog.tables import Table
from cauce.core.text import printable, spreadsheet_safe
from cauce.reports.paths import replacing
from cauce.reports.results import Results, key_order
from cauce.reports.totals import fetched
from cauce.reports.workbook.sheet import Live, Marked, NotAssessed, Sheet, Value, quoted_text, shown
from cauce.sql.text import literal, quoted

EXCEL_ROWS = 1_048_575
"""What Excel can open under a header. It would drop the rest of a longer CSV, so that one is Parquet."""

# `cauce.core.text.spreadsheet_safe`, for rows that never pass through Python.
# The first test, for a letter or a digit, is far cheaper and settles nearly all.
_SAFE = (
    "CASE WHEN {0} >= 'A' OR ({0} >= '0' AND {0} < ':') THEN {0} "
    "WHEN ltrim({0}, ' ')[1] IN ('=', '+', '-', '@', chr(9), chr(13)) THEN '''' || {0} ELSE {0} END"
)
_BYTE_ORDER_MARK = "\ufeff"  # without it Excel misreads accents


class Beside:
    """A file's name has its revision, so that it is never taken for another's. The files take their places
    when `landing` closes, after the workbook has."""

    def __init__(self, results: Results, workbook: Path, exports: Path, landing: ExitStack) -> None:
        self._results, self._workbook, self._exports, self._landing = results, workbook, exports, landing
        self._written: set[Path] = set()

    def copy(self, sheet: Sheet, table: Table, rows: int) -> None:
        """A view's rows, straight from the warehouse and never all in memory."""
        exported = self._exports / f"{table.name}.parquet"
        if rows > EXCEL_ROWS and self._results.only is None and exported.exists():
            shutil.copyfile(exported, self._file(sheet, "parquet", rows))  # the same rows, already encoded
            return
        text, values = self._results.selection(table.name)
        cells = {column.name: quoted(column.name) for column in table.columns}
        if self._results.only is not None:
            for name in ("file", "sheet"):
                cells[name] = self._without_others(table, name)
        if rows <= EXCEL_ROWS:
            cells |= {c.name: _SAFE.format(cells[c.name]) for c in table.columns if c.type == "text"}
            month, suffix, options = f"{_BYTE_ORDER_MARK}month", "csv", "FORMAT csv, HEADER"
            text += f" ORDER BY {key_order(table)}"
        else:
            month, suffix, options = "month", "parquet", "FORMAT parquet, PRESERVE_ORDER false"
        selected = ", ".join(f"{cell} AS {quoted(name)}" for name, cell in cells.items())
        partial = literal(self._file(sheet, suffix, rows))
        self._results.db.execute(
            f"COPY (SELECT month AS {quoted(month)}, revision, {selected} {text}) TO {partial} ({options})",
            values,
        )

    def move(self, sheet: Sheet) -> None:
        """All of a sheet's rows, as values."""
        not_assessed = sheet.words.name("source", "not_assessed")

        def plain(value: Value) -> object:
            if isinstance(value, str):
                return spreadsheet_safe(printable(value))
            return not_assessed if isinstance(value, NotAssessed) else value

        with self._file(sheet, "csv", len(sheet.rows)).open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            if not sheet.free:
                writer.writerow(sheet.titles())
            writer.writerows([plain(shown(cell)) for cell in row] for row in sheet.rows)
        sheet.rows = []

    def remove_earlier(self) -> None:
        ours = re.compile(re.escape(self._workbook.stem) + r"\.[a-z_]+\.r\d+\.(csv|parquet)")
        for path in self._workbook.parent.iterdir():
            if ours.fullmatch(path.name) and path not in self._written:
                with suppress(PermissionError):  # open in Excel; its name says that it is an earlier one
                    path.unlink()

    def _file(self, sheet: Sheet, suffix: str, rows: int) -> Path:
        name = f"{self._workbook.stem}.{sheet.key}.r{self._results.revision.revision}.{suffix}"
        path = self._workbook.with_name(name)
        self._written.add(path)
        sheet.notes = []
        sheet.note("beside", rows=f"{rows:,}", file=name)
        if suffix == "parquet":
            sheet.note("parquet")
        if not any(column.totalled for column in sheet.columns):
            link = f"HYPERLINK({quoted_text(quote(name))},{quoted_text(name)})"
            sheet.banner = Marked(Live(link, name), "link")
        return self._landing.enter_context(replacing(path))

    def _without_others(self, table: Table, name: str) -> str:
        text, values = self._results.selection(table.name)
        found = fetched(
            self._results.db, f"SELECT DISTINCT {name} AS given {text} AND {name} IS NOT NULL", values
        )
        given = [row.given for row in found]
        self._results.db.execute(
            f"SET VARIABLE shown_{name} = map(?::VARCHAR[], ?::VARCHAR[])",
            [given, [self._results.privacy.hidden(one, path=True) for one in given]],
        )
        return f"getvariable('shown_{name}')[{name}]"
