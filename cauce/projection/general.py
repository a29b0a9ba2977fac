"""Non-life, surety and short-term life: each year's business is a scaled copy of the last twelve months'."""

from collections.abc import Iterator, Sequence

import numpy as np

from cauce.capital.blocks import Floats
from cauce.catalog.lines import LIFE_LINES
from cauce.projection.lines import IN_FORCE, Line, LineYear, Reserve, changed, ratio
from cauce.projection.plan import Terms
from cauce.projection.shocks import Shocks
from cauce.valuation.rates import Curves


class Layers:
    """A balance, by the year in which each part of it leaves: gross in the first row, ceded in the second.

    It was built by years of business that grew at `growth`. Taking from it what the earlier ones left gives
    the last one's layer, which each new year adds in proportion to its volume.

    >>> balance = Layers(np.array([60.0, 20.0]), ceded=0.0, growth=0.0)
    >>> balance.roll(volume=1, ceded=0).tolist(), balance.roll(volume=0, ceded=0).tolist()
    ([0.0, 0.0], [-60.0, 0.0])
    """

    def __init__(self, leaving: Floats, ceded: float, growth: float) -> None:
        self._leaving = np.outer([1.0, ceded], np.append(leaving, 0.0))
        self._layer = leaving - self._leaving[0, 1:] / (1 + growth)

    @property
    def balance(self) -> Floats:
        return np.asarray(self._leaving.sum(axis=1))

    @property
    def pattern(self) -> Floats:
        return np.asarray(self._leaving[0, :-1])

    def scale(self, factor: float) -> Floats:
        """Both return the change in the balance."""
        before, self._leaving = self.balance, self._leaving * factor
        return self.balance - before

    def roll(self, volume: float, ceded: float) -> Floats:
        before = self.balance
        self._leaving[:, :-1] = self._leaving[:, 1:] + np.outer([volume, volume * ceded], self._layer)
        return self.balance - before


def project_general(line: Line, terms: Sequence[Terms], shocks: Shocks, curves: Curves) -> Iterator[LineYear]:
    unearned = Layers(_leaving(line.unearned), 1 - line.retention, line.growth)
    held = [(row, _layers(row, line)) for row in line.reserves]
    usual = line.experience.get("loss_ratio") or terms[0].loss_ratio
    opening = sum(_retained(row) for row in line.reserves if row.reserve in IN_FORCE)
    for year, plan in enumerate(terms, 1):
        written = plan.written_premium * shocks.premium(year, line.name)
        sold, ceded = ratio(written, line.written), written * (1 - plan.retention)
        premium = np.array([written, ceded]) - unearned.roll(sold, 1 - plan.retention)
        loss_ratio = plan.loss_ratio * shocks.factor("claims", year, line.name)
        if line.name in LIFE_LINES:
            loss_ratio *= 1 + shocks.so_far("mortality", year, line.name)
        incurred, set_aside = loss_ratio * premium, np.zeros(2)
        retention = 1 - ratio(premium[1], premium[0], 1 - plan.retention)
        for row, layers in held:
            if row.reserve in IN_FORCE:
                layers.roll(sold, _ceded_share(row, line, plan.retention))
            else:
                worse = layers.scale(1 + shocks.size("reserves", year, line.name))
                volume = ratio(premium[0], line.earned, 1.0 if written else 0.0)
                # The statutory SONR takes the market's factor, whatever the company's own claims.
                volume *= (
                    1.0 if (row.reserve, row.method) == ("sonr", "statutory") else ratio(loss_ratio, usual, 1)
                )
                incurred = incurred + worse
                set_aside += worse + layers.roll(volume, _ceded_share(row, line, retention))
        # Unexpired cover in a foreign currency will bring claims in it.
        cover_of = [
            (layers.balance[0], shocks.exchange(row.currency, year))
            for row, layers in held
            if row.reserve in IN_FORCE
        ]
        unearned.scale(
            ratio(
                sum(amount * price for amount, price in cover_of), sum(amount for amount, _ in cover_of), 1.0
            )
        )
        for row, layers in held:
            layers.scale(shocks.exchange(row.currency, year))
        reserves = [_valued(row, layers, curves, shocks.so_far("rates", year)) for row, layers in held]
        admin = (plan.admin_ratio * written + plan.admin_expenses) * shocks.factor(
            "expenses", year, line.name
        )
        expenses = plan.acquisition_ratio * written - plan.reinsurance_commission * ceded + admin
        cover = plan.excess_of_loss_cost * shocks.premium(year, line.name)
        paid, recovered = incurred - set_aside
        cash = written - ceded - cover - expenses - paid + recovered
        in_force = sum(_retained(row) for row in reserves if row.reserve in IN_FORCE)
        yield LineYear(
            *(written, premium[0], ceded + cover, incurred[0], expenses, cash, cash / 2, reserves),
            size=ratio(in_force, opening, ratio(written - ceded, line.written * line.retention, 1.0)),
            retained_earned=premium[0] - premium[1],
            retained_claims=incurred[0] - incurred[1],
            retained_written=written - ceded,
        )


def _leaving(balances: Floats) -> Floats:
    return -np.diff(balances, append=0.0)


def _retained(row: Reserve) -> float:
    return float(row.best_estimate - row.expenses - row.ceded)


def _layers(row: Reserve, line: Line) -> Layers:
    """Business in force leaves as it expires, and claims as they are paid: within a year, if nothing says when."""
    shares = np.ones(1)
    if row.reserve in IN_FORCE:
        shares = _leaving(line.in_force)
    elif row.flows is not None and row.flows.sum() > 0:
        shares = row.flows / row.flows.sum()
    return Layers(row.best_estimate * shares, ratio(row.ceded, row.best_estimate), line.growth)


def _ceded_share(row: Reserve, line: Line, retention: float) -> float:
    """Of a new layer. What is kept of its claims moves with the retention, so any other cover stays."""
    claims = 1 - ratio(row.expenses, row.best_estimate)
    kept = ratio(_retained(row), row.best_estimate, claims) * ratio(retention, line.retention)
    return claims - min(kept, claims) if line.retention > 0 else claims * (1 - retention)


def _valued(row: Reserve, layers: Layers, curves: Curves, shift: float) -> Reserve:
    gross, ceded = layers.balance
    grown = gross / row.best_estimate if row.best_estimate else 1.0
    flows = None if row.flows is None else row.flows * grown
    if flows is not None and row.reserve not in IN_FORCE and row.flows.sum() > 0 < row.best_estimate:
        flows = layers.pattern * row.flows.sum() / row.best_estimate
    price = 1.0
    if shift and row.discounted and row.currency in curves:
        terms = np.arange(len(row.flows)) + 0.5
        spot = curves.spot(row.currency, terms)
        price = ratio(row.flows @ (1 + spot + shift) ** -terms, row.flows @ (1 + spot) ** -terms, 1.0)
    expenses = row.expenses * grown
    return changed(
        row,
        best_estimate=gross * price,
        expenses=expenses * price,
        ceded=ceded * price,
        recoverable=ceded * price * ratio(row.recoverable, row.ceded, 1.0),
        deviation=row.deviation * max(ratio(gross - expenses - ceded, _retained(row), grown), 0.0),
        flows=flows,
    )
