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


def source_of(row: Any) -> str:
    """The file and row of a validated record."""
    return f"{row.file}, {place(row.sheet, row.row)}"


class Financials:
    """The `financials` dataset, seen from one month. An amount serves only the month that it is dated."""

    def __init__(self, rows: pd.DataFrame, month: date) -> None:
        self._month = month
        self._figures: dict[tuple[str, str, date], dict[str | None, Figure]] = defaultdict(dict)
        records: Any = rows.itertuples()
        for row in records:
            line = row.line if isinstance(row.line, str) else None
            name = f"{row.item} ({line})" if line else row.item
            self._figures[row.company, row.item, row.month.date()][line] = given(
                name, row.amount, source_of(row)
            )

    def companies(self, *items: Item) -> list[str]:
        """Those that reported anything for this month, or any of `items`."""
        names = {item.name for item in items}
        return sorted(
            {c for c, i, month in self._figures if month == self._month and (i in names or not names)}
        )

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
        return self._figures.get((company, item.name, month_end(self._month, -months_ago)), {})
