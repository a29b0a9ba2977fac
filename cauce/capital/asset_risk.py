"""Assets less liabilities, revalued under a year's move in rates, spreads, prices and exchange rates.

Losses are in pesos, at `cauce.core.distributions.PROBABILITIES`.
"""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cauce.capital.blocks import AT_995, Z_995, Floats, Z


def rate_losses(
    values: ArrayLike, durations: ArrayLike, flows: ArrayLike, terms: Floats, spot: Floats, volatility: float
) -> Floats:
    """A parallel move of one currency's curve.

    `values` move by their modified `durations`, a liability's being negative. `flows` are the liabilities'
    payments at `terms`, and `spot` the rates for those terms.
    """
    paid = np.asarray(flows, dtype=np.float64)
    held, years = _by_duration(values, durations)

    def loss(z: Floats) -> Floats:
        move = volatility * z[:, None]
        owed = paid * ((1 + spot + move) ** -terms - (1 + spot) ** -terms)
        return np.asarray(owed.sum(axis=1) - (held * np.expm1(-years * move)).sum(axis=1))

    return _worse_way(loss)


def spread_losses(values: ArrayLike, durations: ArrayLike, widenings: ArrayLike) -> Floats:
    """All spreads move together, each by its `widenings` at the 99.5% point."""
    held, exponents = _by_duration(values, np.asarray(durations) * np.asarray(widenings))
    return np.asarray(-(held * np.expm1(-exponents * Z[:, None] / Z_995)).sum(axis=1))


def price_losses(net_value: float, volatility: float) -> Floats:
    """A lognormal price whose median is today's. A negative `net_value` is a short position."""
    return _worse_way(lambda z: -net_value * np.expm1(volatility * z))


def yearly_volatility(series: "pd.Series[float]", least: int, most: int, *, logarithm: bool) -> float:
    """The standard deviation of the latest twelve-month changes; NaN with fewer than `least` of them."""
    if len(series) < least or (logarithm and (series <= 0).any()):
        return math.nan
    monthly = series.resample("ME").last()
    levels = np.log(monthly.to_numpy()) if logarithm else monthly.to_numpy()
    changes = (levels[12:] - levels[:-12])[-most:]
    changes = changes[~np.isnan(changes)]
    return float(changes.std(ddof=1)) if len(changes) >= max(least, 2) else math.nan


def _worse_way(loss: Callable[[Floats], Floats]) -> Floats:
    """The copula's upper tail is the direction of the move that hurts more."""
    rising, falling = loss(Z), loss(-Z)
    return rising if rising[AT_995] >= falling[AT_995] else falling


def _by_duration(values: ArrayLike, durations: ArrayLike) -> tuple[Floats, Floats]:
    distinct, where = np.unique(np.asarray(durations, dtype=np.float64), return_inverse=True)
    return np.bincount(where, np.asarray(values, dtype=np.float64), len(distinct)).astype(
        np.float64
    ), distinct
