"""What is the same for every company in a month."""

import math
from datetime import date
from functools import cached_property

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.lines import lineage, statistical_line
from cauce.core.figures import Figure, absent, given, maximum, minimum, total
from cauce.core.gaps import Gap
from cauce.core.months import month_end
from cauce.market.yearbook import Yearbook
from cauce.valuation import Valuation

_RETENTION_YEARS = 3


class Context:
    def __init__(self, valuation: Valuation) -> None:
        self.month, self.settings, self.parameters = (
            valuation.month,
            valuation.settings.regimes,
            valuation.parameters,
        )
        self.series, self.yearbook = valuation.series, Yearbook(valuation.read(YEARBOOKS))
        self._restatements: dict[int, Figure] = {}

    @cached_property
    def lines_apart(self) -> set[str]:
        """The lines with terms of their own in the settings, which are not charged together with their whole."""
        lenders, groups = self.settings.borrowed_factors, self.settings.assal.groups.values()
        borrowing = {line for line in lenders if statistical_line(lenders[line]) != statistical_line(line)}
        return {*borrowing, *self.settings.market_retention, *(line for group in groups for line in group)}

    def market_retention(self, line: str) -> Figure:
        """From the settings, else the yearbooks' last three years. Else the nearest whole's."""
        name = f"market_retention ({line})"
        for key in lineage(line):
            if key in self.settings.market_retention:
                return given(name, self.settings.market_retention[key], "cauce.toml")
            kept = self.yearbook.average(key, "retained_premium", "written_premium", _RETENTION_YEARS)
            if kept.assessed:
                return minimum(maximum(kept, 0), 1).named(name)
        return absent(Gap("setting", f"regimes.market_retention.{line}"))

    def restatement(self, months_ago: int = 0) -> Figure:
        """What brings to this month's prices a flow spread evenly over the twelve months to `months_ago`."""
        if months_ago not in self._restatements:
            today, indices = self._price_index(0), [self._price_index(months_ago + n) for n in range(12)]
            lacking = [index for index in (today, *indices) if not index.assessed]
            mean = lacking[0] if lacking else total(today / index for index in indices) / len(indices)
            name = f"restatement ({month_end(self.month, -months_ago):%Y-%m})"
            self._restatements[months_ago] = mean.named(name)
        return self._restatements[months_ago]

    def _price_index(self, months_ago: int) -> Figure:
        day = month_end(self.month, -months_ago)
        index, name = self.series.at("inpc", day), f"inpc ({day:%Y-%m})"
        # The month's own index is published after its close, so the one before may stand in for it.
        stale = month_end(day, -2 if months_ago == 0 else -1)
        if math.isnan(index.value) or index.value <= 0 or date.fromisoformat(index.note) <= stale:
            return absent(Gap("series", "inpc", en="series {which}", es="la serie `{which}`", which=name))
        return given(name, index.value, index.source)
