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
from cauce.valuation.company import Company, kept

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


@dataclass
class Workings:
    """The modules leave their `details` here. `bonds`, `scenarios` and `bond_groups` are the company's rows of the
    queries `surety_charges`, `scenario_losses` and `assumed_bonds`, which only a run makes."""

    bonds: list[Any] = field(default_factory=list)
    scenarios: pd.DataFrame | None = None
    bond_groups: list[Any] = field(default_factory=list)
    details: list[Detail] = field(default_factory=list)
    refused: set[str] = field(default_factory=set)


@kept
def workings(company: Company) -> Workings:
    return Workings()


def unvalued(company: Company) -> list[tuple[str, str]]:
    return [(row.reserve, row.line) for row in company.records(UNVALUED_RESERVES)]


def _reserved(company: Company) -> list[str]:
    found = {row.line for table in (BEST_ESTIMATES, FUTURE_BOND_CLAIMS) for row in company.records(table)}
    return sorted(found - {NO_LINE} | {"pensions" for _ in company.records(PENSION_CAPITAL)})


@kept
def _premiums(company: Company) -> list[tuple[str, float]]:
    by_line = (company.by_line(item) for item in (EARNED_PREMIUM, WRITTEN_PREMIUM))
    return [(line, premium.value) for premiums in by_line for line, premium in premiums.items()]


def unlisted(company: Company) -> list[str]:
    """The lines that it writes and has no reserves for. This month's premiums tell; failing them, its yearbook."""
    closed, premiums = last_closed_year(company.month), _premiums(company)
    past = {row.line for row in company.records(YEARBOOKS) if row.year == closed and row.earned_premium > 0}
    written = {line for line, premium in premiums if premium > 0} if premiums else past
    return sorted(line for line in written if not _valued(line, _reserved(company), written))


@kept
def lines(company: Company) -> list[str]:
    return _reserved(company) + unlisted(company)


def bond_lines(company: Company) -> list[str]:
    return [line for line in lines(company) if line in BOND_LINES]


def insurance_lines(company: Company) -> list[str]:
    return [line for line in lines(company) if line not in (*BOND_LINES, "pensions")]


def home_of_assets(company: Company) -> str:
    """The one module that bears the company's asset risk."""
    if insurance_lines(company) or not lines(company):
        return "rc_tyfs"
    return "rc_tyff" if bond_lines(company) else "rc_tyfp"


def family(company: Company, line: str) -> str:
    """The widest level at which premiums or reserves are given: either may be the finer."""
    levels = {
        *map(statistical_line, lines(company)),
        *(one for one, _ in _premiums(company)),
        "bonds",
        "life",
    }
    return next((level for level in reversed(lineage(line)) if level in levels), line)


def held(company: Company, reserve: str, among: Iterable[str]) -> list[Any]:
    wanted = set(among)
    return [row for row in company.records(BEST_ESTIMATES) if row.reserve == reserve and row.line in wanted]


def detail(
    company: Company, component: str, item: str, amount: Amount, line: str | None = None, note: str = ""
) -> None:
    if not company.quiet:
        note = note or ", ".join(as_figure(item, amount).missing)
        workings(company).details.append(Detail(component, given(item, float(amount)), line, note))


def reported(company: Company, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
    """An amount that cannot be negative."""
    figure = company.item(item, line)
    if otherwise is not None and not figure.assessed:
        return given(figure.name, otherwise, note="not reported")
    return in_range(company, item, figure, math.inf, Phrase("0 or more", "0 o más"))


def rate(company: Company, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
    """A share from 0 to 1."""
    if (figure := given_rate(company, item, line or "")) is None:
        return absent(item.name) if otherwise is None else given(item.name, otherwise, note="not reported")
    return in_range(company, item, figure, 1, Phrase("from 0 to 1", "de 0 a 1"))


def in_range(company: Company, item: Item, figure: Figure, most: float, allowed: Phrase) -> Figure:
    if not (figure.value < 0 or figure.value > most):
        return figure
    if figure.name not in workings(company).refused:
        workings(company).refused.add(figure.name)
        found = {"item": figure.name, "value": figure.value, "source": figure.source or "financials"}
        company.report(rules.OUT_OF_RANGE, dataset="financials", allowed=allowed, **found)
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
