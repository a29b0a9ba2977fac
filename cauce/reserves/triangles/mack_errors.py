"""The chain ladder's prediction error: to ultimate (Mack 1993) and over a year (Merz and Wüthrich 2008)."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cauce.reserves.triangles.development import Development, chain_ladder
from cauce.reserves.triangles.forecast import Forecast, with_lognormal
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.stack import Floats, Triangles, ratio


@dataclass(frozen=True)
class Variances:
    """By triangle and origin, with the total of all origins as one more, last, column."""

    process: Floats
    parameter: Floats
    one_year: Floats


def mack(triangles: Triangles, tail: ArrayLike = 1.0, horizon: ArrayLike | None = None) -> Forecast:
    """The chain ladder with Mack's standard error and the one-year error of Merz and Wüthrich.

    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 170], [200]])
    >>> mack(triangles).summary()[["unpaid", "standard_error"]].round().values.tolist()
    [[169.0, 72.0]]
    """
    parts = variances(triangles, horizon)
    errors, one_year = np.sqrt(parts.process + parts.parameter), np.sqrt(parts.one_year)
    forecast = with_lognormal(chain_ladder(triangles, horizon=horizon), errors)
    if horizon is None:
        forecast = replace(forecast, one_year_error=one_year[:, -1], origin_one_year_error=one_year[:, :-1])
    too_few = np.isnan(errors[:, -1]) | (triangles.width < 2)
    return forecast.without_spread(too_few, "too_few_claims").with_tail(tail)


MACK = Method("mack", "Mack", "Mack", lambda m: mack(m.triangles, m.tails, m.horizon), rank=5)


def sigma_squared(development: Development) -> Floats:
    """Each step's variance per unit of claims, from the origins that had positive claims before it.

    A step with fewer than two of them follows Mack's rule, min(s2 ** 2 / s1, s1, s2), on the two steps before
    it; lacking those it takes the nearest estimate. NaN if no step has one.
    """
    cumulative = development.triangles.cumulative
    before = cumulative[:, :, :-1] * development.pairs
    squares = ratio((cumulative[:, :, 1:] - development.factors[:, None, :] * before) ** 2, before)
    sigmas = ratio(squares.sum(axis=1), (before > 0).sum(axis=1) - 1, np.nan)
    for step in range(1, sigmas.shape[1]):
        last = sigmas[:, step - 1]
        earlier = sigmas[:, max(step - 2, 0)]
        extended = np.fmin(ratio(last**2, earlier, np.nan), np.fmin(earlier, last))
        sigmas[:, step] = np.where(np.isnan(sigmas[:, step]), extended, sigmas[:, step])
    for step in reversed(range(sigmas.shape[1] - 1)):
        sigmas[:, step] = np.where(np.isnan(sigmas[:, step]), sigmas[:, step + 1], sigmas[:, step])
    return np.where(development.pairs.any(axis=1), sigmas, 0.0)


def variances(triangles: Triangles, horizon: ArrayLike | None = None) -> Variances:
    """Written with each factor's leverage on the ultimate, so that no factor or claim is divided by."""
    development = Development(triangles)
    sigmas, volume = sigma_squared(development)[:, None, :], development.volume[:, None, :]
    growth = development.growth_after(triangles.future(horizon))
    before = development.projected[:, :, :-1]
    leverage = before * growth

    # Next year's cell moves its own origin in full, and the younger ones through the refitted factor.
    is_next = triangles.years_ahead[:, 1:] == 1
    diagonal = np.abs(before * is_next).sum(axis=1, keepdims=True)
    surprise = sigmas * (diagonal + ratio(diagonal**2, volume))
    response = np.where(is_next, growth, ratio(leverage, np.maximum(volume, 0) + diagonal))
    return Variances(
        process=with_total((sigmas * np.abs(before) * growth**2).sum(axis=2)),
        parameter=(ratio(1.0, volume) * sigmas * with_total(leverage) ** 2).sum(axis=2),
        one_year=(surprise * with_total(response) ** 2).sum(axis=2),
    )


def with_total(by_origin: Floats) -> Floats:
    return np.concatenate([by_origin, by_origin.sum(axis=1, keepdims=True)], axis=1)
