"""Ratios from the yearbooks: loss ratios, administration expense, and premium over bonded amount."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cauce.catalog.lines import make_up, parts_of
from cauce.core.figures import Figure, absent, given
from cauce.valuation.financials import source_of

_COMBINED_LIFE, _ITS_PARTS = "life_group_collective", ("life_group", "life_collective")


@dataclass(frozen=True)
class YearTotal:
    """Two measures of one year, over the same rows."""

    year: int
    numerator: float
    denominator: float
    rows: tuple[Any, ...]

    @property
    def ratio(self) -> float:
        return self.numerator / self.denominator if self.denominator > 0 else math.nan


class Yearbook:
    def __init__(self, rows: pd.DataFrame) -> None:
        self._rows: dict[tuple[str, str | None], list[Any]] = defaultdict(list)
        self._companies: dict[str, list[Any]] = defaultdict(list)
        records: Any = rows.itertuples()
        for row in records:
            company = row.company if isinstance(row.company, str) else None
            self._rows[row.line, company].append(row)
            if company:
                self._companies[row.line].append(row)

    @property
    def lines(self) -> list[str]:
        """The lines to calibrate: group and collective life as one."""
        lines = {line for line, _ in self._rows}
        return sorted(lines - {*_ITS_PARTS} | {_COMBINED_LIFE} if lines.issuperset(_ITS_PARTS) else lines)

    def totals(
        self, line: str, numerator: str, denominator: str, company: str | None = None
    ) -> list[YearTotal]:
        """The years that give both measures. For the market, its own row prevails over the sum of the
        companies that give both. A line that is not given is the sum of its parts, if all are."""
        by_year = _by_year(self._rows.get((line, company), []), numerator, denominator)
        if company is None:
            by_year = _by_year(self._companies.get(line, []), numerator, denominator) | by_year
        parts: dict[int, list[Any]] = defaultdict(list)
        for part in parts_of(line):
            for total in self.totals(part, numerator, denominator, company):
                parts[total.year] += total.rows
        # Drivers' bonds are often within the judicial ones.
        whole = {
            y: rows for y, rows in parts.items() if make_up({"bonds_drivers", *(r.line for r in rows)}, line)
        }
        by_year = whole | by_year
        return [
            YearTotal(year, _sum(rows, numerator), _sum(rows, denominator), tuple(rows))
            for year, rows in sorted(by_year.items())
        ]

    def average(
        self, line: str, numerator: str, denominator: str, years: int, company: str | None = None
    ) -> Figure:
        """The ratio of the two measures' sums over the latest `years` years that give both."""
        totals = [t for t in self.totals(line, numerator, denominator, company) if t.denominator > 0]
        totals = [t for t in totals if t.year > totals[-1].year - years]
        if not totals:
            return absent(f"{numerator} and {denominator} of {line} in yearbooks")
        rows = [row for total in totals for row in total.rows]
        source, period = sources(rows), f"{line}, {totals[0].year} to {totals[-1].year}"
        above = given(numerator, _sum(rows, numerator), source, period)
        return above / given(denominator, _sum(rows, denominator), source, period)


def sources(rows: list[Any]) -> str:
    """Where some validated records stand."""
    if len(rows) == 1:
        return source_of(rows[0])
    places: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        places[row.file + (f", {row.sheet}!" if isinstance(row.sheet, str) and row.sheet else ", ")].append(
            row.row
        )
    return "; ".join(f"{where}rows {min(at)}-{max(at)}" for where, at in sorted(places.items()))


def _by_year(rows: list[Any], *measures: str) -> dict[int, list[Any]]:
    years: dict[int, list[Any]] = defaultdict(list)
    for row in rows:
        if not any(pd.isna(getattr(row, measure)) for measure in measures):
            years[int(row.year)].append(row)
    return dict(years)


def _sum(rows: list[Any], measure: str) -> float:
    return float(sum(getattr(row, measure) for row in rows))
