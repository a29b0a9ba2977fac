"""What a reserve formula takes and gives."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from cauce.core.figures import Figure, absent, given, maximum, so_far
from cauce.valuation.rates import Series


class Key(NamedTuple):
    company: str
    line: str
    currency: str
    reserve: str

    @property
    def path(self) -> str:
        return f"{self.line}/{self.currency}/{self.reserve}"


@dataclass(frozen=True)
class Factors:
    """A mean loss index, its 99.5% point, and the expense rate on the same exposure."""

    mean: Figure
    p995: Figure
    admin_expense: Figure

    @property
    def spread(self) -> Figure:
        """One wild index can put the mean above the percentile. That is no reason for negative capital."""
        if math.isclose(self.p995.value, self.mean.value, rel_tol=1e-10, abs_tol=1e-15):
            # Rounding noise, were it the company's only deviation, would draw a margin on its whole RCS.
            return 0 * self.p995
        return maximum(self.p995 - self.mean, 0)


@dataclass(frozen=True)
class Estimate:
    """A reserve before its margin, in pesos. `ceded` is the reinsurers' share, without expenses."""

    best_estimate: Figure
    expenses: Figure | None = None
    ceded: Figure | None = None
    deviation: Figure | None = None
    duration: Figure | None = None
    recoverable: Figure | None = None


def without_amount(gap: str) -> Estimate:
    lost = absent(gap)
    return Estimate(lost.named("best_estimate"), lost, lost.named("ceded"), lost.named("deviation"))


def pesos_for(series: Series, currencies: "pd.Series[str]") -> "pd.Series[float]":
    """Each row's exchange rate; NaN where there is none."""
    return currencies.map({one: series.exchange_rate(one).value for one in set(currencies)}).astype(float)


def in_pesos(name: str, amount: float, currency: str, rate: Figure, source: str, note: str = "") -> Figure:
    if currency == "MXN":
        return given(name, amount, source, note)
    return times(given(f"{name} ({currency})", amount, source, note), rate).named(name)


def times(amount: Figure, rate: Figure) -> Figure:
    """A rate that is missing does not matter where it has nothing to multiply."""
    return amount if amount.value == 0 and not rate.assessed else amount * rate


def with_expenses(claims: Figure, expenses: Figure, provision: str) -> Figure:
    """Without an expense rate the claims still stand, as a partial estimate that names what it lacks."""
    return (claims + so_far(expenses)).named("best_estimate", provision)
