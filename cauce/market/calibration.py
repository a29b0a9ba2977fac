"""Solvency I factors from a line's yearly loss ratios, by a normal kernel (Parrao Guzmán, UNAM, 2018)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.core.findings import Phrase
from cauce.market.pool import Floats

CRITERIA = {"published": 2.0, "textbook": math.sqrt(2)}
_SCAN, _ZOOMS = 400, 8


class CalibrationError(ValueError):
    """The series cannot give a factor."""

    def __init__(self, en: str, es: str) -> None:
        super().__init__(en)
        self.cause = Phrase(en, es)


@dataclass(frozen=True)
class Calibration:
    n: int
    w: float
    mean: float
    quantile: float

    @property
    def premium_factor(self) -> float:
        return self.quantile - self.mean

    @property
    def claims_factor(self) -> float:
        return self.premium_factor / self.mean


def calibrate(
    ratios: ArrayLike, *, c: float = CRITERIA["published"], w: float | None = None, level: float | None = None
) -> Calibration:
    """The factors of a series of yearly ratios. The width `w` is found by cross-validation unless given.

    >>> result = calibrate([0.52, 0.61, 0.58, 0.75, 0.66, 0.63, 0.57, 0.70])
    >>> result.w, round(result.premium_factor, 3)
    (0.34, 0.218)
    """
    from scipy.optimize import brentq
    from scipy.special import ndtr

    x = np.sort(np.asarray(ratios, dtype=np.float64))
    x = x[~np.isnan(x)]
    if len(x) < 3:
        raise CalibrationError("it has fewer than 3 years of ratios", "tiene menos de 3 años de cocientes")
    if np.ptp(x) <= 1e-12 * np.abs(x).max():
        raise CalibrationError("its ratio is the same every year", "su cociente es igual todos los años")
    if x.mean() <= 0:
        raise CalibrationError("its mean ratio is not positive", "su cociente medio no es positivo")
    w = round(4 * best_bandwidth(x, c), 2) if w is None else w
    if w <= 0:
        raise CalibrationError("the kernel's width rounds to 0", "el ancho del núcleo se redondea a 0")
    h, target = w / 4, Parameters()["calibration.confidence"] if level is None else level
    quantile = brentq(lambda q: ndtr((q - x) / h).mean() - target, x[0] - 10 * h, x[-1] + 10 * h, xtol=1e-14)
    return Calibration(len(x), w, float(x.mean()), float(quantile))


def fitted_density(ratios: ArrayLike, w: float, at: ArrayLike) -> Floats:
    """The smoothed density of the ratios at the points `at`.

    >>> fitted_density([0.5], w=0.4, at=[0.5]).round(3).tolist()
    [3.989]
    """
    gaps = np.subtract.outer(np.asarray(at, dtype=np.float64), np.asarray(ratios, dtype=np.float64))
    return np.asarray(_density(gaps, np.array(w / 4)).mean(axis=-1))


def criterion(x: Floats, bandwidths: Floats, c: float) -> Floats:
    """M(h) at each bandwidth."""
    n, h = len(x), bandwidths[:, None]
    gaps = (x[:, None] - x)[np.triu_indices(n, 1)]
    everyone = (2 * _density(gaps, c * h).sum(axis=1) + n * _density(np.zeros(1), c * h)[:, 0]) / n**2
    return np.asarray(everyone - 4 * _density(gaps, h).sum(axis=1) / (n * (n - 1)))


def best_bandwidth(x: Floats, c: float) -> float:
    """M can have several minima, so scan widely first, and then close in on the lowest."""
    grid = np.geomspace(x.std(ddof=1) / 100, 5 * x.std(ddof=1), _SCAN)
    best = int(criterion(x, grid, c).argmin())
    if best in (0, _SCAN - 1):
        raise CalibrationError(
            "the best bandwidth is at the edge of the range searched",
            "el mejor ancho de banda queda en el borde del intervalo explorado",
        )
    for _ in range(_ZOOMS):
        grid = np.linspace(grid[best - 1], grid[best + 1], 11)
        best = 1 + int(criterion(x, grid[1:-1], c).argmin())
    return float(grid[best])


def _density(gaps: Floats, sd: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * (gaps / sd) ** 2) / (sd * math.sqrt(2 * math.pi)))
