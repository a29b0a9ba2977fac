"""The `credibility` method: each triangle's claims to come, borrowing from its market."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.development import chain_ladder
from cauce.reserves.triangles.forecast import CREDIBILITIES, Forecast
from cauce.reserves.triangles.hierarchy import Hierarchy
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.ranges import Kind, by_market, fitted, spread_of, with_spread
from cauce.reserves.triangles.regression import BookedClaims
from cauce.reserves.triangles.stack import Flags, Triangles, is_booked

if TYPE_CHECKING:
    from cauce.reserves.triangles.markets import Market

_MOST_YEARS = 25  # The work grows as the fourth power of a triangle's side.
_FEWEST_OLDER = 3


def credibility(
    triangles: Triangles,
    in_pool: ArrayLike = True,
    tail: ArrayLike = 1.0,
    horizon: ArrayLike | None = None,
    parameters: Parameters | None = None,
) -> Forecast:
    """A predictive distribution whose pattern, loss level and volatility each blend the company's own with
    the market's. A market is the triangles of one `line`; only those `in_pool` lend, unless none is. They are
    of paid claims, unless their key `measure` is `booked`.

    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 170], [200]], exposure=[200, 200, 400])
    >>> forecast = credibility(triangles)
    >>> bool(140 < forecast.unpaid[0] < 180 < forecast.point(0.995)[0])
    True
    """
    parameters, count = parameters or Parameters(), len(triangles)
    future, pool = triangles.future(horizon), np.broadcast_to(np.asarray(in_pool, bool), count)
    # Cells older or later than the model's window keep the chain ladder's payments.
    payments, spread = (
        np.nan_to_num(chain_ladder(triangles, horizon=horizon).payments),
        np.zeros((count, len(PROBABILITIES))),
    )
    weights = {name: np.full(count, np.nan) for name in CREDIBILITIES}
    developed = np.zeros(count, bool)
    held_up = _held_up(triangles)
    telling = replace(triangles, observed=triangles.observed & ~held_up[:, :, None])
    for members in by_market(triangles):
        market = telling.take(members).latest(_MOST_YEARS)
        developed[members] = market.width.max() > 1
        kind: Kind[BookedClaims | Hierarchy] = BookedClaims if is_booked(market).all() else Hierarchy
        if model := fitted(kind, market, pool[members], parameters):
            window = np.s_[members, -market.claims.shape[1] :, : market.claims.shape[2]]
            prediction = model.predict(future[window])
            payments[window] = prediction.payments
            spread[members] = spread_of(prediction, kind, market, pool[members], parameters)
            for name, values in model.credibilities().items():
                weights[name][members] = values
    return (
        replace(with_spread(triangles, payments, spread), weights=weights)
        .without_number(~developed, "no_development")
        .without_number(triangles.lacks_exposure, "no_exposure")
        .noting(~triangles.has_claims, "no_claims")
        .noting(np.asarray(held_up.any(axis=1)), "held_up")
        .with_tail(tail)
    )


def _held_up(triangles: Triangles) -> Flags:
    """The newest origins, if they have no claims at all where every older one had some in its first period,
    and at least half the exposure of the smallest of those. Such zeros tell of a delay, and not of the loss ratio."""
    written = triangles.observed.any(axis=2) & (triangles.exposure > 0)
    silent = np.logical_and.accumulate(np.asarray(~triangles.claims.any(axis=2))[:, ::-1], axis=1)[:, ::-1]
    older = written & ~silent
    prompt = (older.sum(axis=1) >= _FEWEST_OLDER) & ((triangles.claims[:, :, 0] > 0) | ~older).all(axis=1)
    least = np.where(older, triangles.exposure, np.inf).min(axis=1, keepdims=True)
    return np.asarray(written & silent & prompt[:, None] & (2 * triangles.exposure >= least))


def before_tail(market: "Market") -> Forecast:
    """Fitted once, as `joint` starts from it too."""
    if "credibility" not in market.fits:
        fit = credibility(market.triangles, market.in_pool, 1.0, market.horizon, market.parameters)
        market.fits["credibility"] = fit
    return market.fits["credibility"]


CREDIBILITY = Method(
    "credibility", "Credibility", "Credibilidad", lambda m: before_tail(m).with_tail(m.tails), rank=8
)
