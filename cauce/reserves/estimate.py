"""What a reserve formula takes and gives."""

import math
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cauce.core.figures import Figure, absent, given, maximum, so_far
from cauce.valuation.rates import Curves, Series

LAW_SINCE = date(2016, 1, 1)
"""Reserves follow the CUSF's present text from this day. `cauce/sql/earning.sql` has it too."""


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


def discounted(estimate: Estimate, flows: ArrayLike, curves: Curves, currency: str) -> Estimate:
    """An own method's estimate at present value. `flows` are its payments, in the middle of years 1, 2, ..."""
    paid = np.asarray(flows, dtype=np.float64)
    if currency not in curves or not abs(paid.sum()) > 0:
        return estimate
    value = paid @ curves.discount(currency, np.arange(len(paid)) + 0.5) / paid.sum()
    factor = given("discount_factor", value, "curves", f"of its payments at mid-year, in {currency}")

    def present(amount: Figure) -> Figure:
        undiscounted = replace(amount, name=f"undiscounted_{amount.name or 'amount'}")
        return (undiscounted * factor).named(amount.name, "CUSF 5.1.3 II, 5.2.3 III")

    names = ("best_estimate", "expenses", "ceded", "recoverable")
    return replace(estimate, **{name: present(one) for name in names if (one := getattr(estimate, name))})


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
