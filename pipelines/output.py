"""Results go to standard output, and everything else to standard error."""

import csv
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import TYPE_CHECKING, Any

from cauce.core.text import printable, spreadsheet_safe

if TYPE_CHECKING:
    from rich.console import Console

INCOMPLETE_COVER = (
    "Where capital is incomplete, the cover leaves out what is missing and can be far too high."
)
INCOMPLETE_COVER_ES = (
    "Si el capital está incompleto, la cobertura omite lo que falta y puede estar muy sobrestimada."
)


@cache
def messages() -> "Console":
    return _console(stderr=True)


def say(text: str, style: str | None = None) -> None:
    messages().print(printable(text), style=style, soft_wrap=True)


def print_rows(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """A table at a terminal, else CSV."""
    if sys.stdout.isatty():
        print_table(names, rows)
    else:
        print_csv(names, rows)


def print_csv(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(spreadsheet_safe, names))
    writer.writerows([_csv_cell(value) for value in row] for row in rows)


def print_table(names: Sequence[str], rows: Iterable[Sequence[Any]], title: str | None = None) -> None:
    """Never cut or folded: a shortened figure would be a wrong one."""
    from rich import box
    from rich.table import Table

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for position, name in enumerate(names):
        values = [row[position] for row in rows if not _is_blank(row[position])]
        numeric = bool(values) and all(isinstance(value, int | float | Decimal) for value in values)
        table.add_column(printable(name), justify="right" if numeric else "left", no_wrap=True)
    for row in rows:
        table.add_row(*map(_table_cell, row))
    console = _console(width=10_000)
    if title:
        console.print(printable(title), style="bold")
    console.print(table, crop=False)


def _console(*, stderr: bool = False, width: int | None = None) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def _is_blank(value: Any) -> bool:
    return (
        value is None
        or (isinstance(value, float) and math.isnan(value))
        or type(value).__name__ in _PANDAS_BLANKS
    )


_PANDAS_BLANKS = ("NAType", "NaTType")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return spreadsheet_safe(printable(value))
    return "" if _is_blank(value) else value


def _table_cell(value: Any) -> str:
    if _is_blank(value):
        return ""
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.6g}"
    return printable(str(value))
