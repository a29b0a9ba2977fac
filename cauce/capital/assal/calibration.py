"""ASSAL's deviation factors, from the market's yearly statistics (annex 3)."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Method = Literal["empirical", "normal"]


@dataclass(frozen=True)
class DeviationFactors:
    """`premium_factor` is FDP, `claims_factor` FDS and `risk_premium_share` PR."""

    n: int
    mean: float
    percentile: float
    premium_factor: float
    risk_premium_share: float
    claims_factor: float


@dataclass(frozen=True)
class LifeDeviation:
    """The fit of `index = intercept + slope / t`, and the share of the amount at risk that it calls for."""

    n: int
    intercept: float
    slope: float
    sigma: float
    deviation_rate: float


def deviation_factors(
    loss_ratios: ArrayLike,
    confidence: float = 0.95,
    method: Method = "empirical",
    risk_premium_share: float | None = None,
) -> DeviationFactors:
    """A non-life line's factors. Without a `risk_premium_share`, the mean loss ratio stands in for it.

    >>> factors = deviation_factors([0.5, 0.6, 0.7, 0.6])
    >>> round(factors.premium_factor, 4), round(factors.claims_factor, 4)
    (0.1, 0.1667)
    """
    ratios = np.sort(_observed(loss_ratios, 2, confidence))
    mean = float(ratios.mean())
    if method == "normal":
        percentile = mean + NormalDist().inv_cdf(confidence) * float(ratios.std(ddof=1))
    else:
        # Rounded, so that 0.95 * 20 is the 19th whatever the floating point makes of it.
        percentile = float(ratios[math.ceil(round(confidence * len(ratios), 9)) - 1])
    share = mean if risk_premium_share is None else risk_premium_share
    if not 0 < share <= 1:
        raise ValueError(f"the risk premium share must be above 0 and at most 1, not {share:.4g}")
    deviation = max(percentile - mean, 0.0)
    return DeviationFactors(len(ratios), mean, percentile, deviation, share, deviation / share)


def life_deviation(
    indices: ArrayLike, confidence: float = 0.95, years: ArrayLike | None = None
) -> LifeDeviation:
    """The life rate from claims over amount at risk, oldest first. Give `years` where some are missing.

    >>> round(life_deviation([0.0041, 0.0035, 0.0034, 0.0030]).deviation_rate, 6)
    0.000243
    """
    observed = _observed(indices, 3, confidence)
    when = np.arange(len(observed)) if years is None else np.asarray(years)
    inverse = 1 / (when - when.min() + 1)
    slope, intercept = map(float, np.polyfit(inverse, observed, 1))
    residuals = observed - intercept - slope * inverse
    sigma = math.sqrt(float(residuals @ residuals) / (len(observed) - 2))
    return LifeDeviation(len(observed), intercept, slope, sigma, NormalDist().inv_cdf(confidence) * sigma)


def _observed(
    values: ArrayLike, least: int, confidence: float
) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
    observed = np.asarray(values, dtype=np.float64)
    if not 0.5 <= confidence < 1:
        raise ValueError(f"the confidence must be at least 0.5 and below 1, not {confidence}")
    if len(observed) < least or not np.isfinite(observed).all():
        raise ValueError(f"it takes at least {least} observations, all of them numbers")
    return observed
