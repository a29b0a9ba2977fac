"""How well a method's distributions fit what happened."""

import numpy as np
from numpy.typing import ArrayLike

from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.forecast import WEIGHTS, Forecast
from cauce.reserves.triangles.stack import Floats


def ks_distance(percentiles: ArrayLike) -> float:
    """From the uniform distribution, in points out of 100, as Meyers (2019) measures it.

    >>> ks_distance([0.25, 0.5, 0.5, 1.0])
    25.0
    """
    ordered = np.sort(np.asarray(percentiles, float))
    return float(100 * np.abs(ordered - np.arange(1, len(ordered) + 1) / len(ordered)).max())


def crps(forecast: Forecast, actual: Floats) -> Floats:
    """The continuous ranked probability score: twice the mean quantile loss. Lower is better. A forecast with
    no distribution scores its absolute error."""
    error = np.abs(forecast.unpaid - actual)
    if forecast.quantiles is None:
        return error
    miss = actual[:, None] - forecast.quantiles
    score = 2 * (miss * (PROBABILITIES - (miss < 0))) @ WEIGHTS
    return np.where(np.isnan(score), error, score)
