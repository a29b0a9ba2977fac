"""One company's pension books for a month: what it opened with, what it reported, and what is worked out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from cauce.catalog.items import Item
from cauce.catalog.items import pensions as items
from cauce.core.figures import Figure, absent, given
from cauce.core.months import month_end
from cauce.valuation.financials import Financials

_SIGNED = (
    items.EXPECTED_CLAIMS_TO_DATE,
    items.ACTUAL_CLAIMS_TO_DATE,
    items.CREDITED_YIELD_TO_DATE,
    items.SURVIVOR_OUTSTANDING_CHANGE,
    items.PENSION_INVESTMENT_INCOME,
    items.PENSION_REAL_YIELD,
)


def lacking(figure: Figure, *missing: str) -> Figure:
    """A value that stands, although something was left out of it."""
    return replace(figure, missing=tuple(dict.fromkeys((*figure.missing, *missing))))


@dataclass
class Books:
    """`entries` are the month's results by name. `supplied` names those taken from the company, and
    `compared` pairs a computed balance with the reported one. `doubts` taint every amount reported."""

    company: str
    month: date
    financials: Financials
    balances: Mapping[str, Figure]
    doubts: tuple[str, ...] = ()
    entries: dict[str, Figure] = field(default_factory=dict)
    supplied: set[str] = field(default_factory=set)
    compared: list[tuple[Figure, Figure]] = field(default_factory=list)

    def opening(self, item: Item) -> Figure:
        name = f"{item.name} of {month_end(self.month, -1):%Y-%m}"
        return (
            _believed(item, replace(self.balances[item.name], name=name))
            if item.name in self.balances
            else absent(name)
        )

    def earlier_this_year(self, item: Item) -> Figure:
        """The opening balance of a sum that restarts each January."""
        return (
            given(item.name, 0, note="restarts in January") if self.month.month == 1 else self.opening(item)
        )

    def reported(self, item: Item, otherwise: float = math.nan) -> Figure:
        figure = self.financials.get(self.company, item)
        if not figure.assessed and not math.isnan(otherwise):
            figure = self.financials.get_or(self.company, item, otherwise)
        return lacking(_believed(item, figure), *self.doubts)

    def enter(self, *figures: Figure) -> Figure:
        self.entries |= {figure.name: self.at_root(figure) for figure in figures}
        return self.entries[figures[-1].name]

    def at_root(self, figure: Figure) -> Figure:
        """Without the mathematical reserve, what cannot be worked out names that alone, and not a score of
        items that would be of no use."""
        reserve = self.entries.get(items.PENSION_RESERVE.name)
        if figure.assessed or reserve is None or reserve.assessed:
            return figure
        return replace(figure, missing=reserve.missing)

    def take(self, item: Item) -> Figure:
        """Enter a balance that is only ever reported, and is 0 otherwise."""
        self.supplied.add(item.name)
        return self.enter(self.reported(item, 0).named(item.name))

    def settle(self, item: Item, computed: Figure) -> Figure:
        """Enter the balance as computed; or, if its inputs are lacking, as reported for this month."""
        reported = self.reported(item)
        if reported.assessed and not computed.assessed:
            self.supplied.add(item.name)
            note = "as reported, for want of " + ", ".join(computed.missing)
            return self.enter(reported.named(item.name, note=note))
        computed = computed if computed.name == item.name else computed.named(item.name)
        if reported.assessed:
            self.compared.append((computed, reported))
        return self.enter(computed)


def _believed(item: Item, figure: Figure) -> Figure:
    return (
        absent(f"{figure.name} that is not negative") if figure.value < 0 and item not in _SIGNED else figure
    )
