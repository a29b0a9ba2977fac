"""Look up what companies reported, as figures that know their file and row."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from cauce.catalog.items import Item
from cauce.catalog.lines import ALSO_PRINTED_UNDER, CATCH_ALL, lineage, make_up, topmost, within
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import place
from cauce.core.gaps import Gap
from cauce.core.months import month_end

_ROUNDING = 1e-4
_Key = tuple[str, str, date]


def source_of(row: Any) -> str:
    """The file and row of a validated record. A cell summed from a ledger has no row."""
    return str(row.file) if pd.isna(row.row) else f"{row.file}, {place(row.sheet, row.row)}"


def books_subject(item: str, line: str | None = None) -> str:
    """Where the workings have the accounts behind an item that the trial balance supplied."""
    return "/".join(filter(None, ("books", item, line)))


def is_from_books(figure: Figure) -> bool:
    return figure.link.startswith("books/")


def _from_books(name: str, item: str, line: str | None, amount: float, file: str) -> Figure:
    en = "{name}, or a sound trial balance that agrees with the holdings and has all its reserves mapped"
    es = "{name}, o una balanza sin dudas, que concuerde con las inversiones y tenga asignadas sus reservas"
    blank = absent(Gap("item", item, line=line, en=en, es=es))
    figure = replace(blank, name=name) if math.isnan(amount) else given(name, amount, file)
    return replace(figure, link=books_subject(item, line))


def unreported(item: str, line: str | None = None, month: date | None = None) -> Gap:
    """An item of financials; `month` is for one of an earlier month."""
    if month is None:
        return Gap("item", item, line=line)
    en, es = "{what} of {month:%Y-%m}", "{what} de {month:%Y-%m}"
    return Gap("item", item, line=line, en=en, es=es, what=unreported(item, line), month=month)


def parts_given(by_line: Mapping[str, Figure], line: str) -> dict[str, Figure]:
    """The amounts directly within a line's, among some that may be at any level."""
    parts = topmost(part for part in by_line if line in lineage(part)[1:])
    found = {part: by_line[part] for part in parts}
    if parts and (other := ALSO_PRINTED_UNDER.get(line)):
        wider = found | {one: by_line[one] for one in topmost(n for n in by_line if within(n, other))}
        return wider if adds_up(by_line[line], wider) else found
    return found


def adds_up(whole: Figure, parts: Mapping[str, Figure]) -> bool:
    return math.isclose(whole.value, sum(part.value for part in parts.values()), rel_tol=_ROUNDING)


def is_the_rest(line: str, whole: Figure, parts: Mapping[str, Figure]) -> bool:
    """Other damage that is less than some of its parts cannot be their total."""
    less = whole.value < sum(part.value for part in parts.values()) and not adds_up(whole, parts)
    return line == CATCH_ALL and less and not make_up(parts, line)


def apart(by_line: Mapping[str, Figure]) -> dict[str, Figure]:
    """Amounts that can be added: a line given with its parts keeps only what they leave, if anything."""
    amounts = {}
    for line, whole in by_line.items():
        parts = parts_given(by_line, line)
        if not parts or is_the_rest(line, whole, parts):
            amounts[line] = whole
        elif not adds_up(whole, parts):
            amounts[line] = (whole - total(parts.values())).named(f"{whole.name}, less its parts")
    return amounts


class Financials:
    """The `financials` dataset, seen from one month. An amount serves only the month that it is dated."""

    def __init__(
        self, rows: pd.DataFrame, month: date, asked: Callable[[str | None], None] = lambda item: None
    ) -> None:
        """`asked` is told of each item that is looked up, or of None if who reported anything is."""
        self._month, self._asked = month, asked
        # Most rows are of past months that a step never asks for, so a figure is made when it is wanted.
        self._rows: dict[_Key, list[tuple[Any, ...]]] = defaultdict(list)
        self._figures: dict[_Key, dict[str | None, Figure]] = {}
        days = rows["month"].to_numpy("datetime64[D]").tolist()
        keys = zip(rows["company"].tolist(), rows["item"].tolist(), days, strict=True)
        values = zip(
            *(rows[name].tolist() for name in ("line", "amount", "file", "sheet", "row")), strict=True
        )
        for key, row in zip(keys, values, strict=True):
            self._rows[key].append(row)

    def companies(self, *items: Item) -> list[str]:
        """Those that reported anything for this month, or any of `items`."""
        names = {item.name for item in items}
        for name in sorted(names) or [""]:
            self._asked(name or None)
        return sorted({c for c, i, month in self._rows if month == self._month and (i in names or not names)})

    def as_given(self, company: str, item: Item, months_ago: int = 0) -> dict[str, Figure]:
        """By line, where one may be within another."""
        return {line: f for line, f in self._reported(company, item, months_ago).items() if line is not None}

    def by_line(self, company: str, item: Item, months_ago: int = 0) -> dict[str, Figure]:
        """No peso is in two of these."""
        reported = self.as_given(company, item, months_ago)
        return apart(reported) if item.money else reported

    def get(self, company: str, item: Item, line: str | None = None, months_ago: int = 0) -> Figure:
        """A line's amount, or the company's: the sum of its parts unless reported whole."""
        reported = self._reported(company, item, months_ago)
        if line in reported and not (line in ALSO_PRINTED_UNDER and item.money):
            return reported[line]
        parts = {part: f for part, f in self.by_line(company, item, months_ago).items() if within(part, line)}
        if [*parts] == [line]:
            return parts[str(line)]
        if parts and (line is None or item.money):
            return total(parts.values()).named(f"{item.name} ({line})" if line else item.name)
        return absent(
            unreported(item.name, line, month_end(self._month, -months_ago) if months_ago else None)
        )

    def get_or(self, company: str, item: Item, otherwise: float, line: str | None = None) -> Figure:
        """For an item whose absence has a meaning, such as funds that most companies do not hold."""
        figure = self.get(company, item, line)
        if is_from_books(figure):
            return so_far(figure)
        return given(figure.name, otherwise, note="not reported") if math.isnan(figure.value) else figure

    def _reported(self, company: str, item: Item, months_ago: int) -> dict[str | None, Figure]:
        key = company, item.name, month_end(self._month, -months_ago)
        if key not in self._figures:
            self._asked(item.name)
            self._figures[key] = figures = {}
            for text, amount, file, sheet, row in self._rows.get(key, ()):
                line = text if isinstance(text, str) else None
                name = f"{item.name} ({line})" if line else item.name
                if isinstance(file, str) and pd.isna(row):  # it adds up several rows
                    figures[line] = _from_books(name, item.name, line, amount, file)
                else:
                    figures[line] = given(name, amount, f"{file}, {place(sheet, row)}")
        return self._figures[key]
