"""A company's lines at the valuation: their reserves, how those run off, and their recent experience."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any, Literal

import numpy as np

from cauce.capital.assessment import BUFFERS, NO_LINE
from cauce.capital.blocks import Floats
from cauce.capital.cusf.business import or_zero
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.items import Item
from cauce.catalog.items import general as items
from cauce.catalog.items.projection import ACQUISITION_COSTS
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, lineage, overlap, topmost, within
from cauce.catalog.tables.life import LIFE_VOLUMES
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, RESERVES
from cauce.core.months import last_closed_year
from cauce.reserves.estimates import is_discounted
from cauce.valuation.company import Company

Reserve = SimpleNamespace
"""A row of `best_estimates`, with its `risk_margin` and `total`, and whether it is `discounted`. `pandemic` is
the growth of a life reserve's catastrophe charge over that of its deviation."""
Kind = Literal["general", "life", "pensions"]
IN_FORCE = ("rrc", "bonds_in_force", "life", "life_floor")
_AMOUNTS = ("expenses", "ceded", "recoverable", "deviation", "duration")


@dataclass(frozen=True, eq=False)
class Line:
    """`general` is non-life, surety and short-term life. `written` and `earned` are of the last twelve months.
    `unearned` is the premium left at years 0, 1, ..., and `in_force` the share of the business that is.
    `experience` has the columns of `plans` that the company's own figures give."""

    name: str
    kind: Kind = "general"
    reserves: Sequence[Reserve] = ()
    written: float = 0.0
    earned: float = 0.0
    unearned: Floats = field(default_factory=lambda: np.zeros(1))
    in_force: Floats = field(default_factory=lambda: np.ones(1))
    experience: dict[str, float] = field(default_factory=dict)

    @property
    def growth(self) -> float:
        return self.experience.get("growth", 0.0)

    @property
    def retention(self) -> float:
        return self.experience.get("retention", 1.0)


@dataclass(frozen=True)
class LineYear:
    """A line's year. `cash` is what it brings in, and `invested` that cash weighted by the time it is held.
    `size` is the retained business in force at the year's end, over that at the valuation."""

    written: float
    earned: float
    ceded_premium: float
    claims: float
    expenses: float
    cash: float
    invested: float
    reserves: list[Reserve]
    size: float
    retained_earned: float = 0.0
    retained_claims: float = 0.0
    retained_written: float = 0.0


def changed(reserve: Reserve, **columns: Any) -> Reserve:
    return Reserve(**(vars(reserve) | columns))


def scaled(reserve: Reserve, factor: float) -> Reserve:
    amounts = ("best_estimate", "expenses", "ceded", "recoverable", "deviation")
    flows = None if reserve.flows is None else reserve.flows * factor
    return changed(reserve, flows=flows, **{name: getattr(reserve, name) * factor for name in amounts})


def ratio(amount: float, opening: float, otherwise: float = 0.0) -> float:
    return amount / opening if opening > 0 else otherwise


def reserves_of(company: Company) -> list[Reserve]:
    """Those that have a figure."""
    totals = {(row.line, row.currency, row.reserve): row for row in company.records(RESERVES)}
    found = []
    for row in company.records(BEST_ESTIMATES):
        if not math.isnan(row.best_estimate):
            booked = totals[row.line, row.currency, row.reserve]
            flows = row.flows if isinstance(row.flows, np.ndarray) and np.isfinite(row.flows).all() else None
            columns = row._asdict() | {name: or_zero(getattr(row, name)) for name in _AMOUNTS}
            columns |= {"flows": flows, "risk_margin": or_zero(booked.risk_margin), "total": booked.total}
            discounted = flows is not None and is_discounted(company.valuation, row.reserve, row.method)
            found.append(Reserve(**columns, discounted=discounted, pandemic=1.0))
    return found


def is_buffer(reserve: Reserve) -> bool:
    """A catastrophe or bond contingency reserve, which several lines may feed."""
    return reserve.reserve in BUFFERS and reserve.line != "pensions"


def lines_of(company: Company, reserves: Sequence[Reserve], run_off: Sequence[Any]) -> list[Line]:
    """At the finest level that premiums and reserves share. `run_off` are its rows of that query."""
    owed = [row for row in reserves if not is_buffer(row)]
    named = {row.line for row in owed} | {
        n for n, f in company.by_line(items.WRITTEN_PREMIUM).items() if f.value
    }
    names = topmost(named - {NO_LINE}) or (
        [NO_LINE] if owed or _whole(company, items.WRITTEN_PREMIUM) else []
    )
    written = _premiums(company, names, items.WRITTEN_PREMIUM, "written")
    earned = _premiums(company, names, items.EARNED_PREMIUM, "earned")
    largest = max(names, key=lambda name: or_zero(written[name]), default=None)
    lines = []
    for name in names:
        own = [row for row in owed if within(row.line, name) or (row.line == NO_LINE and name == largest)]
        premium = next((one for one in (written[name], earned[name]) if not math.isnan(one)), math.nan)
        experience = _experience(company, name, own, premium, sum(map(or_zero, written.values())))
        unearned, in_force = _in_force(company, name, own, run_off, or_zero(premium), experience["growth"])
        gone = or_zero(premium if math.isnan(earned[name]) else earned[name])
        kind = _kind(company, name, own)
        lines.append(Line(name, kind, own, or_zero(premium), gone, unearned, in_force, experience))
    return lines


def _kind(company: Company, name: str, reserves: Sequence[Reserve]) -> Kind:
    if name == "pensions":
        return "pensions"
    terms = {row.term for row in company.records(LIFE_VOLUMES) if within(row.line, name)}
    return "life" if any(row.reserve == "life" for row in reserves) and terms != {"short"} else "general"


def _whole(company: Company, item: Item) -> float:
    return or_zero(company.item(item).value)


def _premiums(company: Company, names: list[str], item: Item, listed: str) -> dict[str, float]:
    """As reported by line; else the company's, shared as its listing is; else the listing's or the yearbook's."""
    year, found = last_closed_year(company.month), {}
    for name in names:
        rows = [getattr(row, listed) for row in company.records(PREMIUM_VOLUMES) if within(row.line, name)]
        past = {row.line: getattr(row, item.name) for row in company.records(YEARBOOKS) if row.year == year}
        past_rows = [past[line] for line in topmost(one for one in past if within(one, name))]
        sums = (company.item(item, name).value, *(sum(some) for some in (rows, past_rows) if some))
        found[name] = next((max(one, 0.0) for one in sums if not math.isnan(one)), math.nan)
    if (whole := _whole(company, item)) > 0 and not company.by_line(item):
        if len(names) == 1:
            return {names[0]: whole}
        if (parts := sum(found.values())) > 0:
            return {name: whole * amount / parts for name, amount in found.items()}
    return found


def _experience(
    company: Company, name: str, reserves: Sequence[Reserve], written: float, of_all: float
) -> dict[str, float]:
    def over(above: Item, below: Item, months_ago: int = 0) -> float:
        """At the line's own level, else at the nearest above it that reports both."""
        levels = (*lineage(name), None)
        pairs = ((company.item(above, at).value, company.item(below, at, months_ago).value) for at in levels)
        return next((one / other for one, other in pairs if one >= 0 and other > 0), math.nan)

    def first(*values: float) -> float:
        return next((value for value in values if not math.isnan(value)), math.nan)

    def booked(column: str) -> float:
        rows = [row for row in reserves if row.reserve == "rrc" and row.exposure > 0]
        return ratio(
            sum(getattr(r, column) * r.exposure for r in rows), sum(r.exposure for r in rows), math.nan
        )

    earned, premium = items.EARNED_PREMIUM, items.WRITTEN_PREMIUM
    most = company.parameters["projection.most_growth"]
    rise = first(
        over(earned, items.PRIOR_EARNED_PREMIUM), over(premium, premium, 12), over(earned, earned, 12), 1
    )
    listed = [row for row in company.records(PREMIUM_VOLUMES) if within(row.line, name)]
    claims = [(row.ceded, row.best_estimate - row.expenses) for row in reserves if row.reserve in IN_FORCE]
    retention = first(
        over(items.RETAINED_PREMIUM, premium),
        ratio(sum(row.retained_written for row in listed), sum(row.written for row in listed), math.nan),
        1 - ratio(sum(ceded for ceded, _ in claims), sum(gross for _, gross in claims)),
    )
    covers = [
        (row.line if isinstance(row.line, str) else None, row.xl_cost) for row in company.records(REINSURANCE)
    ]
    share = ratio(or_zero(written), of_all)
    found = {
        "written_premium": written,
        "growth": min(max(rise - 1, -most), most),
        "retention": min(max(retention, 0.0), 1.0),
        "loss_ratio": first(
            over(items.INCURRED_CLAIMS, earned), over(items.INCURRED_CLAIMS, premium), booked("factor")
        ),
        "acquisition_ratio": over(ACQUISITION_COSTS, premium),
        "admin_ratio": first(over(items.ADMIN_EXPENSES, premium), booked("admin_expense")),
        "excess_of_loss_cost": sum(
            cost * (share if line is None else overlap(line, name)) for line, cost in covers
        ),
    }
    if name == "pensions":
        # They are spent on the pensions in payment, however little is sold.
        found |= {"admin_ratio": math.nan, "admin_expenses": company.item(items.ADMIN_EXPENSES).value}
    return {column: value for column, value in found.items() if not math.isnan(value)}


def _in_force(
    company: Company,
    name: str,
    reserves: Sequence[Reserve],
    run_off: Sequence[Any],
    written: float,
    growth: float,
) -> tuple[Floats, Floats]:
    """Without a listing of its premiums, the business is taken to be yearly and written evenly."""
    by_year: dict[int, float] = defaultdict(float)
    for row in (row for row in run_off if row.measure == "in_force" and within(row.line, name)):
        by_year[row.year] += row.amount * or_zero(company.valuation.series.exchange_rate(row.currency).value)
    amounts = np.array([by_year[year] for year in range(max(by_year, default=0) + 1)])
    holds = any(row.reserve in IN_FORCE and row.best_estimate > 0 for row in reserves)
    yearly = np.array([written / 2 * holds])
    if amounts[0] <= 0 or (name in LIFE_LINES and any(row.reserve == "life" for row in reserves)):
        return yearly, np.ones(1)
    if name not in BOND_LINES:
        return amounts, amounts / amounts[0]
    # Each year's bonds last as those of earlier years did, which were fewer by the line's growth.
    return yearly, np.minimum.accumulate(amounts / amounts[0] * (1 + growth) ** np.arange(len(amounts)))
