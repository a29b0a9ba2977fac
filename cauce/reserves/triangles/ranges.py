"""From a market model's mean and variance to quantiles, with tails that the market's own past has tested."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeVar

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from cauce.catalog.parameters import Parameters
from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.forecast import WEIGHTS, Forecast, expecting
from cauce.reserves.triangles.hierarchy import Hierarchy, Prediction
from cauce.reserves.triangles.stack import Flags, Floats, Integers, Triangles, is_booked, ratio

_FEWEST_TO_TEST = 10
_NODES = ndtr(np.linspace(-4.5, 4.5, 36))
# The tails that are tried, as standard scores about the shipped ones, and one such score in logarithms.
_TRIED = np.linspace(-2.5, 2.5, 11)
_DOUBT = {"freedom": 0.25, "width": 0.1}


class Model(Protocol):
    def predict(self, future: Flags) -> Prediction: ...


Fitted = TypeVar("Fitted", bound=Model)
Kind = Callable[[Triangles, Flags, Parameters], Fitted]


def by_market(triangles: Triangles) -> list[Integers]:
    """The triangles of each line and measure."""
    lines, booked = (
        triangles.key_columns.get("line", np.zeros(len(triangles))).astype(str),
        is_booked(triangles),
    )
    markets = np.unique(lines, return_inverse=True)[1] * 2 + booked
    return [np.flatnonzero(markets == one) for one in np.unique(markets)]


def spread_of(
    prediction: Prediction, kind: Kind[Model], market: Triangles, in_pool: Flags, parameters: Parameters
) -> Floats:
    """The quantiles less the mean."""
    freedom, width = market_tails(market, in_pool, parameters, kind)
    return width * _spread(prediction, freedom, PROBABILITIES)


def with_spread(triangles: Triangles, payments: Floats, spread: Floats) -> Forecast:
    spread = spread - (spread @ WEIGHTS)[:, None]
    quantiles = payments.sum(axis=(1, 2))[:, None] + spread
    return replace(
        expecting(triangles, payments), standard_error=np.sqrt(spread**2 @ WEIGHTS), quantiles=quantiles
    )


def market_tails(
    market: Triangles, in_pool: Flags, parameters: Parameters, kind: Kind[Model] = Hierarchy
) -> tuple[float, float]:
    """Student's degrees of freedom and the multiple of the model's error that best describe how the market's
    last third of diagonals departed from a forecast made without them, starting from the shipped ones."""
    shipped = parameters.table("triangles.credibility.tails")
    years, earlier = market.claims.shape[1] // 3, market
    for _ in range(years):
        earlier = earlier.a_year_earlier()
    tested = in_pool & earlier.has_claims
    model = (
        fitted(kind, earlier, in_pool, parameters) if years > 1 and tested.sum() >= _FEWEST_TO_TEST else None
    )
    if model is None:
        return shipped["freedom"], shipped["width"]
    future = earlier.future(years) & (earlier.exposure > 0)[:, :, None]
    prediction = model.predict(future)
    actual = market.claims[:, : future.shape[1], : future.shape[2]] * future
    errors = (actual - prediction.payments).sum(axis=(1, 2))
    # Where one claim is as large as all that is expected, the outcome is mostly 0 and tells nothing of tails.
    tested &= prediction.variance < prediction.gross**2
    prediction = Prediction(
        prediction.payments[tested], prediction.variance[tested], prediction.gross[tested]
    )
    freedoms, widths = (shipped[name] * np.exp(_DOUBT[name] * _TRIED) for name in ("freedom", "width"))
    scores = np.array(
        [_log_score(_spread(prediction, one, _NODES), errors[tested], widths) for one in freedoms]
    )
    scores -= np.add.outer(_TRIED**2, _TRIED**2) / 2
    belief = np.exp(scores - scores.max())
    belief /= belief.sum()
    return float(belief.sum(axis=1) @ freedoms), float(belief.sum(axis=0) @ widths)


def fitted(kind: Kind[Fitted], market: Triangles, in_pool: Flags, parameters: Parameters) -> Fitted | None:
    """None for a market that has had no claim."""
    has_claims = (market.claims.any(axis=2) & (market.exposure > 0)).any(axis=1)
    if not has_claims.any():
        return None
    exposed = (market.present & (market.exposure > 0)).any(axis=1)
    return kind(market, exposed & (in_pool | ~(in_pool & has_claims).any()), parameters)


def _spread(prediction: Prediction, freedom: float, probabilities: Floats) -> Floats:
    """A lognormal's distances from its mean, each stretched as Student's quantile is from the normal's."""
    error = np.sqrt(np.maximum(prediction.variance, 0))[:, None]
    gross = prediction.gross[:, None]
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
