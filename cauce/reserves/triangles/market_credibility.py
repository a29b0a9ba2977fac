"""The `credibility` method: each triangle's claims to come, borrowing from its market."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, stdtrit

from cauce.catalog.parameters import Parameters
from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.development import chain_ladder
from cauce.reserves.triangles.forecast import CREDIBILITIES, WEIGHTS, Forecast, expecting
from cauce.reserves.triangles.hierarchy import Hierarchy, Prediction
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.stack import Flags, Floats, Triangles, ratio

_MOST_YEARS = 25  # The work grows as the fourth power of a triangle's side.
_FEWEST_TO_TEST = 10
_NODES = ndtr(np.linspace(-4.5, 4.5, 36))
# The tails that are tried, as standard scores about the shipped ones, and one such score in logarithms.
_TRIED = np.linspace(-2.5, 2.5, 11)
_DOUBT = {"freedom": 0.25, "width": 0.1}


def credibility(
    triangles: Triangles,
    in_pool: ArrayLike = True,
    tail: ArrayLike = 1.0,
    horizon: ArrayLike | None = None,
    parameters: Parameters | None = None,
) -> Forecast:
    """A predictive distribution whose pattern, loss level and volatility each blend the company's own with
    the market's. A market is the triangles of one `line`; only those `in_pool` lend, unless none is.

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
    lines = triangles.key_columns.get("line", np.zeros(count)).astype(str)
    developed = np.zeros(count, bool)
    for line in np.unique(lines):
        members = np.flatnonzero(lines == line)
        market = triangles.take(members).latest(_MOST_YEARS)
        developed[members] = market.width.max() > 1
        if model := _fitted(market, pool[members], parameters):
            window = np.s_[members, -market.claims.shape[1] :, : market.claims.shape[2]]
            prediction = model.predict(future[window])
            payments[window] = prediction.payments
            freedom, width = market_tails(market, pool[members], parameters)
            spread[members] = width * _spread(prediction, freedom, PROBABILITIES)
            for name, values in model.credibilities().items():
                weights[name][members] = values
    spread -= (spread @ WEIGHTS)[:, None]
    forecast = replace(
        expecting(triangles, payments),
        standard_error=np.sqrt(spread**2 @ WEIGHTS),
        quantiles=payments.sum(axis=(1, 2))[:, None] + spread,
        weights=weights,
    )
    return (
        forecast.without_number(~developed, "no_development")
        .without_number(triangles.lacks_exposure, "no_exposure")
        .noting(~triangles.has_claims, "no_claims")
        .with_tail(tail)
    )


CREDIBILITY = Method(
    "credibility",
    "Credibility",
    "Credibilidad",
    lambda m: credibility(m.triangles, m.in_pool, m.tails, m.horizon, m.parameters),
    rank=8,
)


def market_tails(market: Triangles, in_pool: Flags, parameters: Parameters) -> tuple[float, float]:
    """Student's degrees of freedom and the multiple of the model's error that best describe how the market's
    last third of diagonals departed from a forecast made without them, starting from the shipped ones."""
    shipped = parameters.table("triangles.credibility.tails")
    years, earlier = market.claims.shape[1] // 3, market
    for _ in range(years):
        earlier = earlier.a_year_earlier()
    tested = in_pool & earlier.has_claims
    model = _fitted(earlier, in_pool, parameters) if years > 1 and tested.sum() >= _FEWEST_TO_TEST else None
    if model is None:
        return shipped["freedom"], shipped["width"]
    future = earlier.future(years) & (earlier.exposure > 0)[:, :, None]
    prediction = model.predict(future)
    actual = market.claims[:, : future.shape[1], : future.shape[2]] * future
    errors = (actual - prediction.payments).sum(axis=(1, 2))
    # Where one claim is as large as all that is expected, the outcome is mostly 0 and tells nothing of tails.
    tested &= prediction.variance < prediction.payments.sum(axis=(1, 2)) ** 2
    prediction = Prediction(prediction.payments[tested], prediction.variance[tested])
    freedoms, widths = (shipped[name] * np.exp(_DOUBT[name] * _TRIED) for name in ("freedom", "width"))
    scores = np.array(
        [_log_score(_spread(prediction, one, _NODES), errors[tested], widths) for one in freedoms]
    )
    scores -= np.add.outer(_TRIED**2, _TRIED**2) / 2
    belief = np.exp(scores - scores.max())
    belief /= belief.sum()
    return float(belief.sum(axis=1) @ freedoms), float(belief.sum(axis=0) @ widths)


def _fitted(market: Triangles, in_pool: Flags, parameters: Parameters) -> Hierarchy | None:
    """None for a market that has had no claim."""
    has_claims = (market.claims.any(axis=2) & (market.exposure > 0)).any(axis=1)
    if not has_claims.any():
        return None
    exposed = (market.present & (market.exposure > 0)).any(axis=1)
    return Hierarchy(market, exposed & (in_pool | ~(in_pool & has_claims).any()), parameters)


def _spread(prediction: Prediction, freedom: float, probabilities: Floats) -> Floats:
    """A lognormal's distances from its mean, each stretched as Student's quantile is from the normal's."""
    error = np.sqrt(np.maximum(prediction.variance, 0))[:, None]
    gross = np.abs(prediction.payments).sum(axis=(1, 2))[:, None]
    sigma, normal = np.sqrt(np.log1p(ratio(error, gross) ** 2)), ndtri(probabilities)
    stretch = stdtrit(freedom, probabilities) / normal
    # Far below a very skewed mean the stretch is not always in order.
    return np.sort(gross * np.expm1(sigma * normal - sigma**2 / 2) * stretch, axis=1)


def _log_score(spread: Floats, errors: Floats, widths: Floats) -> Floats:
    """For each width, the errors' log density. Past the last node it stays as it is there."""
    spread = spread - (spread @ np.gradient(_NODES))[:, None]
    density = np.log(np.diff(_NODES) / np.maximum(np.diff(spread, axis=1), 1e-300))
    middles = (spread[:, 1:] + spread[:, :-1]) / 2
    scores = (
        np.interp(error / widths, *curve) for error, *curve in zip(errors, middles, density, strict=True)
    )
    return np.asarray(sum(scores) - len(errors) * np.log(widths))
