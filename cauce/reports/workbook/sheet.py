"""A sheet before it is written: its columns, and cells that are values or formulas."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from xlsxwriter.utility import xl_col_to_name

from cauce.reports.totals import Row
from cauce.reports.words import Words

Style = Literal[
    "text", "prose", "hash", "pesos", "cents", "factor", "percent", "years", "count", "plain", "any"
]

FIRST_ROW = 6
"""As Excel counts. Above it are the title, the revision, the note, the totals and the header."""


class NotAssessed:
    """A figure that applies and lacks an input. It is written in words, where a blank would add up as 0."""


NOT_ASSESSED = NotAssessed()
Value = str | float | date | datetime | NotAssessed | None


@dataclass(frozen=True, slots=True)
class Live:
    """A formula, with the figure that a reader sees if it does not recalculate. `formula` holds only
    addresses, numbers and our own words."""

    formula: str
    value: float | str | NotAssessed


@dataclass(frozen=True, slots=True)
class Marked:
    """A cell with a look of its own. An `input` is a value that formulas read."""

    content: Value | Live
    mark: Literal["", "input", "strong", "alert", "header", "total", "link"] = ""
    style: Style | None = None


Cell = Value | Live | Marked


@dataclass(frozen=True)
class Column:
    """One that is `named` holds keys, such as lines, and shows what the vocabulary calls them."""

    key: str
    style: Style = "text"
    totalled: bool = False
    title: str | None = None
    named: bool = False


@dataclass
class Sheet:
    """A table under one header, with the note of its key. A `free` sheet has headers of its own among its rows, and
    no filter."""

    key: str
    words: Words
    columns: list[Column]
    rows: list[list[Cell]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    frozen_columns: int = 1
    incomplete: bool = False
    free: bool = False
    banner: Cell = None

    def __post_init__(self) -> None:
        self.name = self.words.name("sheet", self.key)
        self._letters = {column.key: xl_col_to_name(n) for n, column in enumerate(self.columns)}
        self.note(self.key)

    @property
    def next_row(self) -> int:
        return FIRST_ROW + len(self.rows)

    def add(self, row: Row | None = None, /, **cells: Cell) -> None:
        """A column that is not among the `cells` takes the value of its name in `row`."""
        if unknown := cells.keys() - self._letters.keys():
            raise LookupError(f"{self.key} has no columns {sorted(unknown)}")
        if row is not None:
            cells = {one.key: self._taken(one, getattr(row, one.key, None)) for one in self.columns} | cells
        self.rows.append(list(map(cells.get, self._letters)))

    def _taken(self, column: Column, value: Value) -> Cell:
        if not (column.named and isinstance(value, str)):
            return value
        return status(self.words, value) if column.key == "status" else self.words.name(column.key, value)

    def here(self, column: str) -> str:
        """A cell of the row about to be added."""
        return f"{self._letters[column]}{self.next_row}"

    def address(self, column: str, row: int) -> str:
        """A cell, as another sheet names it."""
        return f"'{self.name}'!${self._letters[column]}${row}"

    def span(self, column: str) -> str:
        return f"{self.address(column, FIRST_ROW)}:${self._letters[column]}${self.next_row - 1}"

    def values(self, column: str) -> list[Value]:
        at = list(self._letters).index(column)
        return [shown(row[at]) for row in self.rows]

    def sum_for(self, column: str, company: str) -> str:
        """A company's total, whose key is in the cell `company`. SUMIF would read the key as a pattern, and
        ignore its case."""
        return f"SUMPRODUCT(--EXACT({self.span('company')},{company}),{self.span(column)})"

    def titles(self) -> list[str]:
        return [column.title or self.words.name("column", column.key) for column in self.columns]

    def note(self, key: str, **fields: object) -> None:
        self.notes.append(self.words.name("workbook", key).format_map(fields))


def columns(**styles: Style | Literal["named"]) -> list[Column]:
    return [
        Column(key, named=True) if style == "named" else Column(key, style) for key, style in styles.items()
    ]


def totalled(style: Style, *keys: str) -> list[Column]:
    return [Column(key, style, totalled=True) for key in keys]


def shown(cell: Cell) -> Value:
    content = cell.content if isinstance(cell, Marked) else cell
    return content.value if isinstance(content, Live) else content


def assessed(value: float | None) -> float | NotAssessed:
    return NOT_ASSESSED if value is None or not math.isfinite(value) else value


def added(values: Iterable[Value]) -> float | NotAssessed:
    """The sum of those that are figures. With none, there is no sum."""
    figures = [value for value in values if isinstance(value, int | float)]
    return math.fsum(figures) if figures else NOT_ASSESSED


def agree(one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-11, abs_tol=1e-11)


def quoted_text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def if_assessed(words: Words, cells: list[str], formula: str) -> str:
    """MAX and SUM pass over text, so a formula must first see that all its terms are figures."""
    otherwise = quoted_text(words.name("source", "not_assessed"))
    return f"IF(COUNT({','.join(cells)})={len(cells)},{formula},{otherwise})"


def status(words: Words, key: str | None) -> Cell:
    return key and Marked(words.name("status", key), "" if key == "complete" else "alert")
