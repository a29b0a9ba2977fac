"""The best estimate of yearly cash flows that are each paid with some probability."""

import numpy as np
from numpy.typing import ArrayLike


def best_estimate(flows: ArrayLike, probabilities: ArrayLike, spot_rates: ArrayLike) -> tuple[float, float]:
    """The present value of flows at the end of years 1, 2, ..., and their duration weighted by it.

    >>> best_estimate([200, 400], probabilities=[0.5, 1], spot_rates=[0, 1])
    (200.0, 1.5)
    """
    expected = np.asarray(flows, dtype=np.float64) * np.asarray(probabilities, dtype=np.float64)
    years = np.arange(1, len(expected) + 1)
    present = expected / (1 + np.asarray(spot_rates, dtype=np.float64)) ** years
    value = float(present.sum())
    return value, float(present @ years) / value if value else 0.0
