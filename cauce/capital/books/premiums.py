"""A company's twelve-month flows by line, from whichever input holds them."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import pandas as pd

from cauce.capital.assessment import lacking
from cauce.capital.books.context import Context
from cauce.figures import Figure, absent, given, total
from cauce.financials import source_of
from cauce.items import Item
from cauce.items.general import EARNED_PREMIUM, INCURRED_CLAIMS, RETAINED_PREMIUM, WRITTEN_PREMIUM
from cauce.lines import BOND_LINES, LIFE_LINES
from cauce.months import month_end

_IN_YEARBOOKS = {
    WRITTEN_PREMIUM: "written_premium",
    RETAINED_PREMIUM: "retained_premium",
    EARNED_PREMIUM: "earned_premium",
    INCURRED_CLAIMS: "claims",
}
_IN_POLICIES = {WRITTEN_PREMIUM: "written", RETAINED_PREMIUM: "retained_written", EARNED_PREMIUM: "earned"}


def family(line: str) -> str:
    """The line under which the regimes charge it: all bonds as one, group and collective life as one."""
    if line in BOND_LINES:
        return "bonds"
    return "life_group_collective" if line in ("life_group", "life_collective") else line


def within(line: str, whole: str) -> bool:
    return family(line) == whole or (whole == "life" and line in LIFE_LINES)


def added_up(by_line: Mapping[str, Figure], line: str, name: str) -> Figure | None:
    """A line's own amount, else the sum of its parts, else None."""
    if line in by_line:
        return by_line[line]
    parts = [
        figure
        for part, figure in sorted(by_line.items())
        if within(part, line) and (family(part) == part or family(part) not in by_line)
    ]
    return total(parts).named(name) if parts else None


class Flows:
    """`financials` prevails, then the company's own yearbook rows, then the sum of its policies."""

    def __init__(self, company: str, context: Context, yearbook: pd.DataFrame, volumes: pd.DataFrame) -> None:
        self._company, self._context = company, context
        self._yearbook: list[Any] = list(yearbook.itertuples())
        self._volumes: list[Any] = list(volumes.itertuples())

    def get(self, item: Item, line: str, months_ago: int = 0) -> Figure:
        end = month_end(self._context.month, -months_ago)
        name = f"{item.name} ({line})" + (f" of {end:%Y-%m}" if months_ago else "")
        if figure := self._reported(item, line, months_ago, name):
            return figure
        if months_ago >= 12 and end.month < 12:
            # Twelve months that straddle two closed years take their share of each.
            earlier = self._reported(item, line, months_ago + end.month, f"{item.name} of {end.year - 1}")
            later = self._reported(item, line, months_ago + end.month - 12, f"{item.name} of {end.year}")
            if earlier and later:
                shared = (earlier * (12 - end.month) + later * end.month) / 12
                return shared.named(name, note="apportioned from two calendar years")
        if not months_ago and (figure := added_up(self._from_policies(item), line, name)):
            # Policies that ended during the year may be unlisted, so this can only fall short.
            return lacking(figure, name)
        return absent(name)

    @cached_property
    def _written_lines(self) -> list[str]:
        return list(self._context.financials.by_line(self._company, WRITTEN_PREMIUM))

    def _reported(self, item: Item, line: str, months_ago: int, name: str) -> Figure | None:
        reported = self._context.financials.by_line(self._company, item, months_ago)
        end, column = month_end(self._context.month, -months_ago), _IN_YEARBOOKS.get(item)
        if column and end.month == 12 and not any(within(one, line) for one in reported):
            reported = {
                row.line: given(f"{item.name} ({row.line})", getattr(row, column), source_of(row))
                for row in self._yearbook
                if row.year == end.year and pd.notna(getattr(row, column))
            }
        figure = added_up(reported, line, name)
        if figure is None or line in reported or months_ago:
            return figure
        unreported = [
            f"{item.name} ({part})"
            for part in self._written_lines
            if part != line and within(part, line) and not {part, family(part)} & reported.keys()
            if added_up(reported, part, name) is None
        ]
        return lacking(figure, *unreported)

    def _from_policies(self, item: Item) -> dict[str, Figure]:
        if item not in _IN_POLICIES:
            return {}
        return {
            row.line: given(f"{item.name} ({row.line})", getattr(row, _IN_POLICIES[item]), "premium_volumes")
            for row in self._volumes
            if row.written > 0
        }
