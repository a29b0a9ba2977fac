"""Assets less liabilities, revalued under a year's move in rates, spreads, prices and exchange rates.

Losses are in pesos, at `cauce.core.distributions.PROBABILITIES`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cauce.capital.blocks import Z_995, Floats, Z
from cauce.catalog.parameters import Parameters
from cauce.core.errors import CauceError

# A revaluation is smooth in the size of the move, so it is done at these normal scores and interpolated.
_SCORES = Z_995 * np.arange(-13, 14) / 8
_UP, _DOWN = 13 + 8, 13 - 8

Move = Callable[[Floats], Floats]
"""The change of the rate of each term, at one standard deviation."""


@dataclass(frozen=True)
class Position:
    """One side of a currency's balance sheet. `values` move by their modified `durations`, with the rate of that
    term; `present` are the values of payments at `terms`, which are discounted again from their `rates`."""

    values: Floats
    durations: Floats
    present: Floats
    terms: Floats
    rates: Floats

    def change(self, move: Move, scores: Floats = _SCORES) -> Floats:
        by_duration = np.expm1(np.outer(scores, -self.durations * move(self.durations))) * self.values
        growth = np.log1p(np.maximum(np.outer(scores, move(self.terms) / (1 + self.rates)), -0.99))
        return np.asarray(
            by_duration.sum(axis=1) + (np.expm1(-self.terms * growth) * self.present).sum(axis=1)
        )

    def sensitivity(self, move: Move) -> float:
        """The change for each standard deviation of a small move."""
        by_payments = self.present * self.terms * move(self.terms) / (1 + self.rates)
        return -math.fsum([*(self.values * self.durations * move(self.durations)), *by_payments])


@dataclass(frozen=True)
class Revaluation:
    """`losses`, and what each side gains at the 99.5% move, which is upwards if `way` is 1."""

    losses: Floats
    assets: float
    liabilities: float
    way: int


def revalue(assets: Position, liabilities: Position, move: Move) -> Revaluation:
    """Both sides under the same move. The copula's upper tail is the way of it that hurts more."""
    held, owed = assets.change(move), liabilities.change(move)
    loss = owed - held
    way, point = (1, _UP) if loss[_UP] >= loss[_DOWN] else (-1, _DOWN)
    return Revaluation(np.interp(way * Z, _SCORES, loss), float(held[point]), float(owed[point]), way)


def parallel(volatility: float) -> Move:
    return lambda terms: np.full(len(terms), volatility)


def shapes(volatility: float, parameters: Parameters) -> dict[str, Move]:
    """The slope lowers short rates and raises long ones. The curvature raises both and lowers those between."""
    short, long = (parameters[f"cusf.curve_terms.{end}"] for end in ("short", "long"))
    if not 0 < short < long:
        raise CauceError(
            "cauce.toml, [parameters]: cusf.curve_terms.short must be above 0 and below its long.",
            "cauce.toml, [parameters]: cusf.curve_terms.short debe ser mayor que 0 y menor que su `long`.",
        )
    slope, curvature = (
        volatility * parameters[f"cusf.curve_shape.{name}"] for name in ("slope", "curvature")
    )

    def place(terms: Floats) -> Floats:
        return np.asarray(2 * np.log(np.clip(terms, short, long) / short) / math.log(long / short) - 1)

    return {"slope": lambda t: slope * place(t), "curvature": lambda t: curvature * (2 * place(t) ** 2 - 1)}


def worst_mix(moves: Sequence[Move], losses: Sequence[float]) -> Move:
    """Of independent normal moves, each with its small loss, the mix of one standard deviation that loses most.
    To first order its loss is distributed as that of them all together."""
    length = math.hypot(*losses) or 1.0
    return lambda terms: np.sum(
        [loss / length * move(terms) for move, loss in zip(moves, losses, strict=True)], 0
    )


def spread_losses(values: ArrayLike, durations: ArrayLike, widenings: ArrayLike) -> Floats:
    """All spreads move together, each by its `widenings` at the 99.5% point."""
    exponents = np.asarray(durations, dtype=np.float64) * np.asarray(widenings) / Z_995
    loss = -(np.expm1(-np.outer(_SCORES, exponents)) * np.asarray(values, dtype=np.float64)).sum(axis=1)
    return np.asarray(np.interp(Z, _SCORES, loss))


def price_losses(net_value: float, volatility: float) -> Floats:
    """A lognormal price whose median is today's. A negative `net_value` is a short position."""
    return np.asarray(-net_value * np.expm1(-math.copysign(volatility, net_value) * Z))


def yearly_volatility(series: "pd.Series[float]", least: int, most: int, *, logarithm: bool) -> float:
    """The standard deviation of the latest twelve-month changes; NaN with fewer than `least` of them."""
    if len(series) < least or (logarithm and (series <= 0).any()):
        return math.nan
    monthly = series.resample("ME").last()
    levels = np.log(monthly.to_numpy()) if logarithm else monthly.to_numpy()
    changes = (levels[12:] - levels[:-12])[-most:]
    changes = changes[~np.isnan(changes)]
    return float(changes.std(ddof=1)) if len(changes) >= max(least, 2) else math.nan
