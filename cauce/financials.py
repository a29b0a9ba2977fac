"""Look up what companies reported, as figures that know their file and row."""

import math
from collections import defaultdict
from datetime import date
from typing import Any

import pandas as pd

from cauce.figures import Figure, absent, given, total
from cauce.findings import place
from cauce.items import Item
from cauce.months import month_end

_Key = tuple[str, str, date]


def source_of(row: Any) -> str:
    """The file and row of a validated record."""
    return f"{row.file}, {place(row.sheet, row.row)}"


class Financials:
    """The `financials` dataset, seen from one month. An amount serves only the month that it is dated."""

    def __init__(self, rows: pd.DataFrame, month: date) -> None:
        self._month = month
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
        return sorted({c for c, i, month in self._rows if month == self._month and (i in names or not names)})

    def by_line(self, company: str, item: Item, months_ago: int = 0) -> dict[str, Figure]:
        return {line: f for line, f in self._reported(company, item, months_ago).items() if line is not None}

    def get(self, company: str, item: Item, line: str | None = None, months_ago: int = 0) -> Figure:
        """A line's amount; or the company's, which is the sum of its lines unless reported whole."""
        reported = self._reported(company, item, months_ago)
        if line in reported:
            return reported[line]
        if line is None and reported:
            return total(reported.values()).named(item.name)
        when = f" of {month_end(self._month, -months_ago):%Y-%m}" if months_ago else ""
        return absent((f"{item.name} ({line})" if line else item.name) + when)

    def get_or(self, company: str, item: Item, otherwise: float, line: str | None = None) -> Figure:
        """For an item whose absence has a meaning, such as funds that most companies do not hold."""
        figure = self.get(company, item, line)
        return given(figure.name, otherwise, note="not reported") if math.isnan(figure.value) else figure

    def _reported(self, company: str, item: Item, months_ago: int) -> dict[str | None, Figure]:
        key = company, item.name, month_end(self._month, -months_ago)
        if key not in self._figures:
            self._figures[key] = figures = {}
            for text, amount, file, sheet, row in self._rows.get(key, ()):
                line = text if isinstance(text, str) else None
                name = f"{item.name} ({line})" if line else item.name
                figures[line] = given(name, amount, f"{file}, {place(sheet, row)}")
        return self._figures[key]
