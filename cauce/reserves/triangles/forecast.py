"""What every method gives: the claims still to come and, where it has one, their distribution."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio

Reasons = NDArray[np.str_]
CREDIBILITIES = ("z_level", "z_pattern", "z_volatility")
NORMAL = ndtri(PROBABILITIES)
# The probability that each quantile stands for.
WEIGHTS = np.diff(np.concatenate([[0], (PROBABILITIES[1:] + PROBABILITIES[:-1]) / 2, [1]]))


@dataclass(frozen=True, eq=False)
class Forecast:
    """One method's result for each triangle. A figure that is NaN has a `reason`.

    `payments` has the triangles' shape, and `tail` is what each origin pays after their last development
    year. `quantiles` are those of the total, at `cauce.core.distributions.PROBABILITIES`. `weights` are the
    credibilities of a method that borrows from the market, and `loss_ratio` is what one that spreads an
    expected loss took it to be.
    """

    triangles: Triangles
    payments: Floats
    tail: Floats
    reason: Reasons
    standard_error: Floats | None = None
    one_year_error: Floats | None = None
    quantiles: Floats | None = None
    weights: dict[str, Floats] = field(default_factory=dict)
    loss_ratio: ArrayLike = math.nan
    origin_error: Floats | float = math.nan
    origin_one_year_error: Floats | float = math.nan
    one_off: Floats | float = 0.0
    """What each origin has to pay on large claims. It falls due next, and a new origin does not repeat it."""
    case_reserves: Floats | float = 0.0
    """Where the errors are those of these reserves' run-off as well as of the claims to come."""

    @cached_property
    def by_origin(self) -> Floats:
        return np.asarray(self.payments.sum(axis=2) + self.tail + self.one_off)

    @property
    def unpaid(self) -> Floats:
        return np.asarray(self.by_origin.sum(axis=1))

    @property
    def flows(self) -> Floats:
        """Expected payments in years 1, 2, ... An origin's tail is paid in the year after its last column."""
        flows = self.flows_of(slice(None))
        flows[:, 0] += np.broadcast_to(self.one_off, self.tail.shape).sum(axis=1)
        return flows

    def flows_of(self, origins: slice) -> Floats:
        ahead = self.triangles.years_ahead[origins]
        years = np.arange(1, ahead.shape[1] + 1)
        tail_year = np.maximum(ahead[:, 0] + self.triangles.width[:, None], 1)
        cells = self.payments[:, origins].reshape(len(self.payments), -1)
        tails = np.einsum("to,toy->ty", self.tail[:, origins], tail_year[:, :, None] == years)
        return np.asarray(cells @ (ahead.reshape(-1, 1) == years) + tails)

    @property
    def reasons(self) -> NDArray[np.object_]:
        """For a table: None where there is nothing to say."""
        return np.where(self.reason == "", np.array(None), self.reason)

    def point(self, probability: float) -> Floats:
        """The total that is not exceeded with this probability."""
        if self.quantiles is None:
            return np.full(len(self.payments), np.nan)
        return point_of(self.quantiles, probability)

    def percentile(self, actual: ArrayLike) -> Floats:
        """The probability, from 0 to 1, of a total below `actual`, with half that of an equal one."""
        if self.quantiles is None:
            return np.full(len(self.payments), np.nan)
        outcomes = np.broadcast_to(actual, len(self.quantiles))
        return np.array([percentile_of(*pair) for pair in zip(outcomes, self.quantiles, strict=True)])

    def summary(self) -> pd.DataFrame:
        """A row for each triangle."""
        return self.triangles.keys.assign(
            unpaid=self.unpaid,
            standard_error=np.nan if self.standard_error is None else self.standard_error,
            one_year_error=np.nan if self.one_year_error is None else self.one_year_error,
            p75=self.point(0.75),
            p995=self.point(0.995),
            reason=self.reasons,
        )

    def with_tail(self, tail: ArrayLike) -> Forecast:
        """Multiply the ultimate claims, and their spread, by a tail factor that is taken as known."""
        factor = np.broadcast_to(np.asarray(tail, float), len(self.payments))
        to_date, column = self.triangles.to_date, factor[:, None]
        if (factor == 1).all():
            return self
        shift = (column - 1) * to_date.sum(axis=1, keepdims=True)
        return replace(
            self.without_number(np.isnan(factor), "no_tail"),
            tail=(column - 1) * (to_date + self.by_origin),
            standard_error=None if self.standard_error is None else self.standard_error * factor,
            one_year_error=None if self.one_year_error is None else self.one_year_error * factor,
            quantiles=None if self.quantiles is None else self.quantiles * column + shift,
            origin_error=self.origin_error * column,
            origin_one_year_error=self.origin_one_year_error * column,
        )

    def take(self, one: int) -> Forecast:
        """That of one triangle."""
        parts: dict[str, Any] = {name: values[[one]] for name, values in self._parts().items()}
        weights = {name: values[[one]] for name, values in self.weights.items()}
        return replace(self, triangles=self.triangles.take(np.array([one])), weights=weights, **parts)

    def with_others(self, others: Mapping[int, Forecast]) -> Forecast:
        """With these forecasts of single triangles in their places."""
        parts: dict[str, Any] = {name: values.copy() for name, values in self._parts().items()}
        parts["reason"] = self.reason.astype(object)
        weights = {name: np.array(values) for name, values in self.weights.items()}
        for one, other in others.items():
            given = other._parts() | other.weights
            for name, values in (parts | weights).items():
                values[one] = given[name][0] if name in given else np.nan
        return replace(self, weights=weights, **parts | {"reason": parts["reason"].astype(str)})

    def moved_to(self, payments: Floats, tail: Floats, one_off: Floats | float) -> Forecast:
        """Other expected amounts, about which the range keeps its proportion to the payments."""
        moved = replace(self, payments=payments, tail=tail, one_off=one_off)
        new, old = (
            np.abs(f.payments).sum(axis=2) + np.abs(f.tail) + np.abs(f.one_off) for f in (moved, self)
        )
        scale, by_origin = ratio(new.sum(axis=1), old.sum(axis=1), 1.0), ratio(new, old, 1.0)
        scale[np.isnan(moved.unpaid)] = np.nan
        spread = None if self.quantiles is None else (self.quantiles - self.unpaid[:, None]) * scale[:, None]
        return replace(
            moved,
            standard_error=None if self.standard_error is None else self.standard_error * scale,
            one_year_error=None if self.one_year_error is None else self.one_year_error * scale,
            quantiles=None if spread is None else moved.unpaid[:, None] + spread,
            origin_error=self.origin_error * by_origin,
            origin_one_year_error=self.origin_one_year_error * by_origin,
        )

    def widened(self, errors: Floats) -> Forecast:
        """With a further error, by origin, that all origins share and that is independent of the method's own."""
        if self.standard_error is None or self.quantiles is None:
            return self
        own, added, mean = self.standard_error, errors.sum(axis=1), self.unpaid[:, None]
        whole = np.hypot(own, added)
        spread = (self.quantiles - mean) * ratio(whole, own, 1.0)[:, None] + (added * (own == 0))[
            :, None
        ] * NORMAL
        return replace(
            self,
            standard_error=whole,
            quantiles=mean + spread,
            origin_error=np.hypot(self.origin_error, errors),
        )

    def _parts(self) -> dict[str, NDArray[Any]]:
        """Each array that it has, with a row for every triangle."""
        whole = ("payments", "tail", "reason", "standard_error", "one_year_error", "quantiles")
        shapes = dict.fromkeys(("origin_error", "origin_one_year_error", "one_off"), self.tail.shape)
        parts = {name: getattr(self, name) for name in whole if getattr(self, name) is not None}
        for name, shape in (
            shapes | dict.fromkeys(("loss_ratio", "case_reserves"), self.tail.shape[:1])
        ).items():
            parts[name] = np.broadcast_to(np.asarray(getattr(self, name), float), shape)
        return parts

    def noting(self, where: Flags, reason: str) -> Forecast:
        """Keep the numbers, and say what limits them unless something graver is already said."""
        return replace(self, reason=np.where(where & (self.reason == ""), reason, self.reason))

    def without_spread(self, where: Flags, reason: str) -> Forecast:
        """The first reason for having no number at all prevails."""
        return replace(
            self,
            reason=np.where(where & ~(np.isnan(self.unpaid) & (self.reason != "")), reason, self.reason),
            standard_error=None if self.standard_error is None else _blank(self.standard_error, where),
            one_year_error=None if self.one_year_error is None else _blank(self.one_year_error, where),
            quantiles=None if self.quantiles is None else _blank(self.quantiles, where),
        )

    def without_number(self, where: Flags, reason: str) -> Forecast:
        if not where.any():
            return self
        return replace(self.without_spread(where, reason), payments=_blank(self.payments, where))


def expecting(triangles: Triangles, payments: Floats) -> Forecast:
    """A forecast with neither tail nor spread."""
    return Forecast(triangles, payments, np.zeros(payments.shape[:2]), np.full(len(payments), ""))


def with_lognormal(forecast: Forecast, errors: Floats) -> Forecast:
    """Take the ultimate claims as lognormal (Meyers 2019), or as normal where they are not positive. `errors`
    are by origin, with the total's last."""
    unpaid, error = forecast.unpaid[:, None], errors[:, -1:]
    ultimate = forecast.triangles.to_date.sum(axis=1, keepdims=True) + unpaid
    sigma = np.sqrt(np.log1p(ratio(error, ultimate) ** 2))
    quantiles = sigma * NORMAL  # Worked in place: it is by far the largest array.
    quantiles -= sigma**2 / 2
    np.expm1(quantiles, out=quantiles)
    quantiles *= ultimate
    quantiles[ultimate[:, 0] <= 0] = error[ultimate[:, 0] <= 0] * NORMAL
    quantiles += unpaid
    return replace(forecast, standard_error=errors[:, -1], origin_error=errors[:, :-1], quantiles=quantiles)


def point_of(quantiles: Floats, probability: float) -> Floats:
    place = float(np.interp(probability, PROBABILITIES, np.arange(len(PROBABILITIES))))
    below, above = quantiles[:, math.floor(place)], quantiles[:, math.ceil(place)]
    return np.asarray(below + (above - below) * (place % 1))


def percentile_of(outcome: float, quantiles: Floats) -> float:
    if np.isnan(outcome) or np.isnan(quantiles[0]):
        return np.nan
    equal = PROBABILITIES[quantiles == outcome]
    if len(equal):
        return float(equal[0] + equal[-1]) / 2
    return float(np.interp(outcome, quantiles, PROBABILITIES, left=0.0, right=1.0))


def _blank(values: Floats, where: Flags) -> Floats:
    if np.isnan(values[where]).all():
        return values
    return np.where(where.reshape(-1, *[1] * (values.ndim - 1)), np.nan, values)
