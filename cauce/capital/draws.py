"""The simulation's draws: evenly spread, mostly bad years, and the same for every company and month.

They are randomly shifted rank-1 lattices, folded by the tent map and turned into a spherical Student
vector. Its first coordinate is drawn far more often in its upper tail than it falls there, and each draw is
weighted back. A company's copula then only has to rotate that coordinate towards its own bad years.
"""

import math
from functools import cache, lru_cache

import numpy as np

from cauce.capital.blocks import Floats
from cauce.core.distributions import generator

PARTS = 8
"""The draws are this many lattices, each shifted by itself, so that their differences measure the error."""
# Built a component at a time, for the least weighted P2 discrepancy of the lattices of 2**12 to 2**16 points.
_GENERATOR = (
    1, 9911, 57809, 34369, 41325, 33747, 37625, 49585, 41561, 17199, 28989, 691, 1149, 41635, 4945, 54705,
    5367, 25649, 29933, 42603, 22237, 37421, 963, 58841, 12813, 34649, 46301, 34611, 8369, 28925, 29415,
    29587,
)  # fmt: skip
_BITS = 20
# The chance of a worse year is drawn evenly in its logarithm down to this, and evenly in itself below.
_RAREST = 0.001
_SPAN = math.log1p(1 / _RAREST)
_NORMAL = np.linspace(-7, 7, 561)


def spherical(dimensions: int, size: int, seed: int, freedom: float) -> Floats:
    """A row for each coordinate, which does not depend on how many follow it. Infinite `freedom` is normal."""
    from scipy.special import ndtri

    rows, spread = _begun(size, seed, freedom)
    for row in range(len(rows[0]), dimensions):
        rows[0] = np.vstack([rows[0], spread * ndtri(_uniform(row + 1, size, seed))])
    return rows[0][:dimensions]


@lru_cache(maxsize=8)
def first_chances(size: int, seed: int) -> Floats:
    """For each draw, the true chance of a higher first coordinate."""
    return _RAREST * np.expm1(_SPAN * _uniform(0, size, seed))


def oversampling(chances: Floats) -> Floats:
    """How many times more often than it happens a score is drawn, given the chance of a higher one."""
    return 1 / (_SPAN * (chances + _RAREST))


def score_at(probability: Floats | float, freedom: float) -> Floats:
    from scipy.special import ndtri, stdtrit

    return np.asarray(ndtri(probability) if math.isinf(freedom) else stdtrit(freedom, probability))


@cache
def grid(freedom: float, confidence: float, cells: int) -> tuple[float, Floats]:
    """A score `k`, and the probabilities of the scores `x` for which `x / (|x| + k)` is evenly spaced from -1
    to 1. Tables on it reach any score, and have the value at risk at a node."""
    from scipy.special import ndtr, stdtr

    k = max(float(score_at(confidence, freedom)), 1.0)
    even = np.linspace(-1, 1, cells + 1)
    scores = k * even / np.maximum(1 - np.abs(even), 1e-12)
    return k, np.asarray(ndtr(scores) if math.isinf(freedom) else stdtr(freedom, scores))


@lru_cache(maxsize=4)
def _begun(size: int, seed: int, freedom: float) -> tuple[list[Floats], Floats]:
    """The coordinates drawn so far, and the scale of the later ones: given its first coordinate `y`, a Student
    vector is normal times the root of (freedom + y**2) over a chi-square with one degree more."""
    from scipy.special import chdtri, ndtr, ndtri

    first = -ndtri(first_chances(size, seed))
    if math.isinf(freedom):
        return [first[None, :]], np.ones(size)
    # These inverses are slow, and smooth in the normal score.
    lower = np.arcsinh(score_at(ndtr(_NORMAL), freedom))
    first = np.sinh(np.interp(first, _NORMAL, lower))
    squares = np.interp(ndtri(_uniform(1, size, seed)), _NORMAL, np.log(chdtri(freedom + 1, ndtr(_NORMAL))))
    return [first[None, :]], np.sqrt((freedom + first**2) * np.exp(-squares))


def _uniform(dimension: int, size: int, seed: int) -> Floats:
    """Draw `i` belongs to the part `i % PARTS`."""
    lap, place = divmod(dimension, len(_GENERATOR))
    component = _GENERATOR[place] * pow(_GENERATOR[-1], 2 * lap, 2**_BITS)
    steps = (_order(-(-size // PARTS)) * component) & (2**_BITS - 1)
    shifts = generator(seed, "lattice", str(dimension)).random(PARTS)
    shifted = np.add.outer(steps / 2**_BITS, shifts).ravel()[:size]
    return np.asarray(np.clip(2 * np.abs(shifted - np.rint(shifted)), 1e-12, 1 - 1e-12))


@lru_cache(maxsize=4)
def _order(size: int) -> "np.ndarray[tuple[int], np.dtype[np.int64]]":
    """The points' numbers with their bits reversed, so that any run of them is evenly spread too."""
    order = np.zeros(1, dtype=np.int64)
    while len(order) < size:
        order = np.concatenate([order, order + 2**_BITS // (2 * len(order))])
    return order[:size]
