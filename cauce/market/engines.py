"""The ultimate loss index (índice de siniestralidad última) of CUSF 5.3: its mean and its percentile.

An origin's ultimate is its observed indices plus one draw from the pool of each year that it has not reached.
That tail depends only on its age, so a company's index is an equal mixture of shifted tails.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cauce.catalog.parameters import Parameters
from cauce.core.distributions import PROBABILITIES, generator
from cauce.market.convolution import NOTHING, ROUNDING, STEPS, Distribution, tail_sums
from cauce.market.pool import Floats, Matrix, Pool

_MOST_SCENARIOS = 5_000_000
_CELL_WEIGHTS = np.diff([0, *(PROBABILITIES[1:] + PROBABILITIES[:-1]) / 2, 1])


@dataclass(frozen=True)
class Origins:
    """The origins that one factor averages: each one's observed index and age."""

    observed: Floats
    ages: NDArray[np.int64]

    @classmethod
    def of(cls, matrices: Sequence[Matrix], first: int = 0) -> "Origins":
        observed = np.concatenate([matrix.observed(first) for matrix in matrices])
        return cls(observed, np.concatenate([matrix.ages for matrix in matrices]))


@dataclass(frozen=True)
class LossIndex:
    """`error` is a simulated mean's relative error."""

    mean: float
    p995: float
    scenarios: int | None = None
    error: float | None = None


class ExactEngine:
    """One convolution a development year serves every company of the line."""

    def __init__(self, pool: Pool, steps: int = STEPS) -> None:
        self._pool = pool
        self._tails = tail_sums([Distribution.of(indices) for indices in pool.indices[1:]], steps)

    def indices(self, groups: Sequence[Origins], level: float) -> list[LossIndex]:
        sizes = np.array([len(group.ages) for group in groups])
        observed = np.concatenate([group.observed for group in groups])
        ages = np.concatenate([group.ages for group in groups])
        means = np.add.reduceat(observed + self._pool.to_come(ages), np.cumsum(sizes) - sizes) / sizes
        points = _mixture_quantiles(self._tails, observed, ages, sizes, level)
        return [LossIndex(*pair) for pair in zip(means.tolist(), points.tolist(), strict=True)]

    def shape(self, origins: Origins, level: float, point: float) -> Floats:
        """The index at `PROBABILITIES`, passing through `point` at `level`."""
        outcomes = origins.observed[:, None] + self._sketches[np.minimum(origins.ages, len(self._tails) - 1)]
        shape = Distribution.of(outcomes.ravel(), np.tile(_CELL_WEIGHTS, len(outcomes))).quantile(
            PROBABILITIES
        )
        shape = np.where(level > PROBABILITIES, np.minimum(shape, point), np.maximum(shape, point))
        return np.where(np.isclose(PROBABILITIES, level, 0, 1e-9), point, shape)

    @cached_property
    def _sketches(self) -> Floats:
        return np.array([tail.quantile(PROBABILITIES) for tail in self._tails])


@dataclass(frozen=True)
class Simulation:
    """One factor to simulate. `names` and `seed` decide its random numbers."""

    pool: Pool
    origins: Origins
    parameters: Parameters
    seed: int
    names: tuple[str, ...]


def simulate(task: Simulation) -> LossIndex:
    """Draw scenarios until the mean is within the tolerance. In the market's factor, origins of one age share
    a scenario's draws, which leaves each origin's distribution as it is."""
    from scipy.special import ndtri

    rule, origins, pool = task.parameters.table("market.simulation"), task.origins, task.pool.indices
    random, batch = generator(task.seed, *task.names), max(int(rule["least_scenarios"]), 2)
    ages, counts = np.unique(np.minimum(origins.ages, len(pool) - 1), return_counts=True)
    shares, normal = counts[:, None] / counts.sum(), float(ndtri((1 + rule["confidence"]) / 2))
    drawn: list[Floats] = []
    scenarios, total, squares, error = 0, 0.0, 0.0, math.inf
    while not drawn or (error > rule["tolerance"] and scenarios < _MOST_SCENARIOS):
        tails = np.zeros((len(ages), batch))
        for tail, age in zip(tails, ages, strict=True):
            for indices in pool[age + 1 :]:
                tail += indices[random.integers(len(indices), size=batch)]
        drawn.append(tails)
        averages = (shares * tails).sum(axis=0)
        scenarios, total, squares = scenarios + batch, total + averages.sum(), squares + (averages**2).sum()
        mean = float(origins.observed.mean() + total / scenarios)
        margin = normal * math.sqrt(max(squares / scenarios - (total / scenarios) ** 2, 0) / (scenarios - 1))
        error = margin / abs(mean) if mean else math.inf if margin else 0.0
    sampled = [NOTHING] * len(pool)
    for row, age in enumerate(ages):
        sampled[age] = Distribution.of(np.concatenate([tails[row] for tails in drawn]))
    level, size = task.parameters["market.confidence"], np.array([len(origins.ages)])
    point = _mixture_quantiles(sampled, origins.observed, origins.ages, size, level)[0]
    return LossIndex(mean, float(point), scenarios, error)


def loss_index(
    matrices: Sequence[Matrix], pool: Pool, *, sonr: bool = False, seed: int | None = None
) -> LossIndex:
    """The statutory factor of one company's matrix, or of all the market's. With a `seed` it is simulated.

    >>> matrix = Matrix.of([[40, 10], [50, 30], [60]], exposure=[100, 100, 100])
    >>> index = loss_index([matrix], Pool.of([matrix]))
    >>> round(index.mean, 6), round(index.p995, 6)
    (0.7, 0.9)
    """
    origins, parameters = Origins.of(matrices, first=int(sonr)), Parameters()
    if seed is not None:
        return simulate(Simulation(pool, origins, parameters, seed, ()))
    return ExactEngine(pool).indices([origins], parameters["market.confidence"])[0]


def _mixture_quantiles(
    tails: Sequence[Distribution],
    observed: Floats,
    ages: NDArray[np.int64],
    sizes: NDArray[np.int64],
    level: float,
) -> Floats:
    """Each group's smallest x with P(index <= x) >= `level`, by bisection on all the groups at once."""
    ages = np.minimum(ages, len(tails) - 1)
    group, starts = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - sizes
    by_age = [(tails[age], rows := np.flatnonzero(ages == age), group[rows]) for age in np.unique(ages)]
    alone = observed + np.array([tail.quantile(level) for tail in tails])[ages]
    low, high = np.minimum.reduceat(alone, starts), np.maximum.reduceat(alone, starts)
    below, last, following = np.empty((3, len(ages)))
    while (unsettled := high - low > 1e-12 * np.abs(high)).any():
        middle = (low + high) / 2
        for tail, rows, groups in by_age:
            count = tail.values.searchsorted(middle[groups] - observed[rows], side="right")
            below[rows] = tail.cumulative[count]
            last[rows], following[rows] = tail.bounded[count], tail.bounded[count + 1]
        reached = np.add.reduceat(below, starts) / sizes >= level - ROUNDING
        # The answer is an outcome, so a bound moves on to the nearest one; the clip absorbs rounding.
        down = np.clip(np.maximum.reduceat(observed + last, starts), low, middle)
        up = np.clip(np.minimum.reduceat(observed + following, starts), np.nextafter(middle, np.inf), high)
        high, low = np.where(unsettled & reached, down, high), np.where(unsettled & ~reached, up, low)
    return np.asarray(high)
