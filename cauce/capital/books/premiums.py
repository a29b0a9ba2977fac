"""A company's twelve-month flows by line, from whichever input holds them."""

from collections.abc import Container, Mapping
from functools import cached_property

import pandas as pd

from cauce.capital.assessment import lacking
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.general import EARNED_PREMIUM, INCURRED_CLAIMS, RETAINED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, lineage, overlap, statistical_line
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES
from cauce.core.figures import Figure, absent, given, total
from cauce.core.months import month_end
from cauce.valuation import financials
from cauce.valuation.company import Company
from cauce.valuation.financials import source_of, unreported

_IN_YEARBOOKS = {
    WRITTEN_PREMIUM: "written_premium",
    RETAINED_PREMIUM: "retained_premium",
    EARNED_PREMIUM: "earned_premium",
    INCURRED_CLAIMS: "claims",
}
_IN_POLICIES = {WRITTEN_PREMIUM: "written", RETAINED_PREMIUM: "retained_written", EARNED_PREMIUM: "earned"}


def family(line: str, apart: Container[str] = ()) -> str:
    """The line under which the regimes charge it: all bonds as one, group and collective life as one, fire
    with other damage. One that the settings set `apart` is charged by itself."""
    if line in BOND_LINES:
        return "bonds"
    if line in ("life_group", "life_collective"):
        return "life_group_collective"
    return next(level for level in lineage(line) if level in apart or level == statistical_line(line))


def within(line: str, whole: str, apart: Container[str] = ()) -> bool:
    return whole in (line, family(line, apart)) or (whole == "life" and line in LIFE_LINES)


def added_up(
    by_line: Mapping[str, Figure], line: str, name: str, apart: Container[str] = ()
) -> Figure | None:
    """The sum of a line's amounts, of which none is within another; None if it has none."""
    parts = {part: figure for part, figure in sorted(by_line.items()) if within(part, line, apart)}
    if [*parts] == [line]:
        return parts[line]
    return total(parts.values()).named(name) if parts else None


class Flows:
    """`financials` prevails, then the company's own yearbook rows, then the sum of its policies."""

    def __init__(self, company: Company, apart: Container[str]) -> None:
        self._company, self.apart, self._volumes = company, apart, company.records(PREMIUM_VOLUMES)

    def family(self, line: str) -> str:
        return family(line, self.apart)

    def within(self, line: str, whole: str) -> bool:
        return within(line, whole, self.apart)

    def get(self, item: Item, line: str, months_ago: int = 0) -> Figure:
        end = month_end(self._company.month, -months_ago)
        wanted = unreported(item.name, line, end if months_ago else None)
        name = str(wanted)
        if figure := self._reported(item, line, months_ago, name):
            return figure
        if months_ago >= 12 and end.month < 12:
            # Twelve months that straddle two closed years take their share of each.
            earlier = self._reported(item, line, months_ago + end.month, f"{item.name} of {end.year - 1}")
            later = self._reported(item, line, months_ago + end.month - 12, f"{item.name} of {end.year}")
            if earlier and later:
                shared = (earlier * (12 - end.month) + later * end.month) / 12
                return shared.named(name, note="apportioned from two calendar years")
        if not months_ago and (figure := added_up(self._from_policies(item), line, name, self.apart)):
            # Policies that ended during the year may be unlisted, so this can only fall short.
            return lacking(figure, wanted)
        return absent(wanted)

    @cached_property
    def _written_lines(self) -> list[str]:
        written = self._company.by_line(WRITTEN_PREMIUM)
        return [*dict.fromkeys([*written, *(row.line for row in self._volumes if row.written > 0)])]

    def _reported(self, item: Item, line: str, months_ago: int, name: str) -> Figure | None:
        reported = self._company.by_line(item, months_ago)
        end, column = month_end(self._company.month, -months_ago), _IN_YEARBOOKS.get(item)
        if column and end.month == 12 and not any(within(one, line, self.apart) for one in reported):
            reported = financials.apart(
                {
                    row.line: given(f"{item.name} ({row.line})", getattr(row, column), source_of(row))
                    for row in self._company.records(YEARBOOKS)
                    if row.year == end.year and pd.notna(getattr(row, column))
                }
            )
        figure = added_up(reported, line, name, self.apart)
        if figure is None or months_ago:
            return figure
        left_out = [
            unreported(item.name, part)
            for part in self._written_lines
            if within(part, line, self.apart) and not any(overlap(part, one) for one in reported)
        ]
        return lacking(figure, *left_out)

    def _from_policies(self, item: Item) -> dict[str, Figure]:
        if item not in _IN_POLICIES:
            return {}
        return {
            row.line: given(f"{item.name} ({row.line})", getattr(row, _IN_POLICIES[item]), "premium_volumes")
            for row in self._volumes
            if row.written > 0
        }
