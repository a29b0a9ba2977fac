"""One company's business, as the modules of the general formula see it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd

from cauce.capital import lacks
from cauce.capital.assessment import NO_LINE, Detail, lacking
from cauce.capital.cusf import rules
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items.general import EARNED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, lineage, statistical_line, within
from cauce.catalog.tables.cusf import FUTURE_BOND_CLAIMS
from cauce.catalog.tables.pensions import PENSION_CAPITAL
from cauce.catalog.tables.reserves import BEST_ESTIMATES, UNVALUED_RESERVES
from cauce.core.figures import Amount, Figure, absent, as_figure, given, so_far, total
from cauce.core.findings import Phrase
from cauce.core.gaps import Gap
from cauce.core.months import last_closed_year
from cauce.valuation.company import Company

_PRESENT_RULES = date(2016, 1, 1)


def present_rules(month: date) -> bool:
    """Earlier months keep the rules that the theses describe."""
    return month >= _PRESENT_RULES


@dataclass
class Module:
    """A module's figure, which names what it lacks, and the part of it that each line causes. `gross` is the
    figure before the reserves that are deducted from it, where any are."""

    figure: Figure
    by_line: dict[str, float] = field(default_factory=dict)
    gross: Figure | None = None


def not_applicable(name: str) -> Module:
    return Module(given(name, 0, note="does not apply"))


class Business(Company):
    """A company, by the lines and reserves that the modules charge on. They leave their `details` here.
    `bonds`, `scenarios` and `bond_groups` are its rows of the queries `surety_charges`, `scenario_losses` and
    `assumed_bonds`."""

    def __init__(
        self,
        company: Company,
        bonds: Iterable[Any] = (),
        scenarios: pd.DataFrame | None = None,
        bond_groups: Iterable[Any] = (),
    ) -> None:
        super().__init__(company.valuation, company.name, company.shared)
        self.reserves, self.bonds, self.scenarios = self.records(BEST_ESTIMATES), list(bonds), scenarios
        self.bond_groups = list(bond_groups)
        self.unvalued = [(row.reserve, row.line) for row in self.records(UNVALUED_RESERVES)]
        self.details: list[Detail] = []
        self._refused: set[str] = set()
        lines = {row.line for row in (*self.reserves, *self.records(FUTURE_BOND_CLAIMS))} - {NO_LINE}
        self.lines = sorted(lines | {"pensions" for _ in self.records(PENSION_CAPITAL)})
        premiums = [
            (line, premium.value)
            for item in (EARNED_PREMIUM, WRITTEN_PREMIUM)
            for line, premium in self.by_line(item).items()
        ]
        # This month's premiums by line say what the company writes; failing them, its yearbook does.
        closed = last_closed_year(self.month)
        past = {row.line for row in self.records(YEARBOOKS) if row.year == closed and row.earned_premium > 0}
        written = {line for line, premium in premiums if premium > 0} if premiums else past
        self.unlisted = sorted(line for line in written if not _valued(line, self.lines, written))
        self.lines += self.unlisted
        self._levels = {*map(statistical_line, self.lines), *(line for line, _ in premiums), "bonds", "life"}
        self.bond_lines = [line for line in self.lines if line in BOND_LINES]
        self.insurance_lines = [line for line in self.lines if line not in (*BOND_LINES, "pensions")]

    @property
    def home_of_assets(self) -> str:
        """The one module that bears the company's asset risk."""
        if self.insurance_lines or not self.lines:
            return "rc_tyfs"
        return "rc_tyff" if self.bond_lines else "rc_tyfp"

    def family(self, line: str) -> str:
        """The widest level at which premiums or reserves are given: either may be the finer."""
        return next((level for level in reversed(lineage(line)) if level in self._levels), line)

    def held(self, reserve: str, lines: Iterable[str]) -> list[Any]:
        wanted = set(lines)
        return [row for row in self.reserves if row.reserve == reserve and row.line in wanted]

    def detail(
        self, component: str, item: str, amount: Amount, line: str | None = None, note: str = ""
    ) -> None:
        note = note or ", ".join(as_figure(item, amount).missing)
        self.details.append(Detail(component, given(item, float(amount)), line, note))

    def reported(self, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
        """An amount that cannot be negative."""
        figure = self.item(item, line)
        if otherwise is not None and not figure.assessed:
            return given(figure.name, otherwise, note="not reported")
        return self.within(item, figure, math.inf, Phrase("0 or more", "0 o más"))

    def rate(self, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
        """A share from 0 to 1."""
        if (figure := given_rate(self, item, line or "")) is None:
            return (
                absent(item.name) if otherwise is None else given(item.name, otherwise, note="not reported")
            )
        return self.within(item, figure, 1, Phrase("from 0 to 1", "de 0 a 1"))

    def within(self, item: Item, figure: Figure, most: float, allowed: Phrase) -> Figure:
        if not (figure.value < 0 or figure.value > most):
            return figure
        if figure.name not in self._refused:
            self._refused.add(figure.name)
            found = {"item": figure.name, "value": figure.value, "source": figure.source or "financials"}
            self.report(rules.OUT_OF_RANGE, dataset="financials", allowed=allowed, **found)
        return absent(Gap("value", item.name, en="{which}", which=figure.name))


def legal_bond_line(line: str) -> str:
    """Fidelity, judicial, administrative or credit. Drivers' bonds are judicial."""
    return "bonds_judicial" if line == "bonds_drivers" else statistical_line(line)


def given_rate(company: Company, item: Item, line: str) -> Figure | None:
    """The line's, else its whole's, else the company's. Never a sum of lines."""
    by_line, whole = company.by_line(item), company.item(item)
    levels = [one for one in lineage(line) if one != "bonds"]
    levels += [legal_bond_line(line)] * present_rules(company.month) + ["bonds"]
    return next((by_line[one] for one in levels if one in by_line), whole if whole.source else None)


def _valued(line: str, valued: list[str], written: set[str]) -> bool:
    """Whether a premium's line has reserves: its own, its whole's, or those of a part not reported apart."""
    whole = lineage(line)[-1] if line in (*BOND_LINES, *LIFE_LINES) else None
    return any(
        within(line, one) or (within(one, line) and one not in written) or whole == lineage(one)[-1]
        for one in valued
    )


def as_supplied(company: Company, figure: Figure) -> Figure:
    """A total given in one row stands by itself; a sum of lines may have lost one of them."""
    return figure if figure.source else lacking(figure, *company.set_aside(FINANCIALS))


def booked(row: Any, column: str = "best_estimate") -> Figure:
    """A column of a row of `best_estimates`, which says when the reserve is incomplete."""
    wanted, value = lacks.reserve(row.reserve, row.line), getattr(row, column)
    if math.isnan(value):
        return absent(wanted)
    subject = f"estimates/{row.line}/{row.currency}/{row.reserve}/{row.method}"
    figure = given(
        f"{column} of {row.reserve} ({row.line}, {row.currency})",
        value,
        source="best_estimates",
        link=subject if column == "best_estimate" else "",
    )
    return figure if row.status == "complete" else lacking(figure, lacks.complete(wanted, "a "))


def assessed_sum(name: str, parts: Iterable[Figure], provision: str = "") -> Figure:
    """The sum of the parts that were assessed; not assessed only if none of them was."""
    figures = list(parts)
    some = any(figure.assessed for figure in figures)
    return total(map(so_far, figures) if some else figures).named(name, provision)


def or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
