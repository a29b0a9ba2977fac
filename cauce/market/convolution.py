"""The distribution of a sum of independent draws, without simulation.

Few outcomes are listed one by one. More are convolved by FFT on nested grids, each `_WIDENING` times as wide
and as coarse as the last. An outcome is counted on the finest grid that holds all its draws, so its error is
small beside its own largest draw, however wild another index in the pool may be.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cauce.market.pool import Floats

STEPS = 2**13
"""A grid's steps from 0 to the largest draw that it holds."""
_WIDENING = 4
_LISTED = 2**13
_FFT_NOISE = 1e-15
# A cumulative probability that falls short by less than this has been reached.
ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Distribution:
    """Outcomes in rising order, with their probabilities."""

    values: Floats
    probabilities: Floats

    @classmethod
    def of(cls, values: ArrayLike, weights: ArrayLike | None = None) -> "Distribution":
        """Equally likely values, unless `weights` are given."""
        if weights is None:
            distinct, counts = np.unique(np.asarray(values, dtype=np.float64), return_counts=True)
            return cls(distinct, counts / counts.sum())
        outcomes, mass = np.asarray(values, dtype=np.float64), np.asarray(weights, dtype=np.float64)
        order = np.argsort(outcomes, kind="stable")
        return cls(outcomes[order], mass[order] / mass.sum())

    @cached_property
    def cumulative(self) -> Floats:
        """The probability of the first k outcomes, from k = 0."""
        return np.concatenate([[0.0], np.cumsum(self.probabilities)])

    @cached_property
    def bounded(self) -> Floats:
        """The outcomes between two infinities, so that each has a neighbour on either side."""
        return np.concatenate([[-np.inf], self.values, [np.inf]])

    def up_to(self, x: ArrayLike) -> Floats:
        """P(X <= x)."""
        return np.asarray(self.cumulative[self.values.searchsorted(np.asarray(x), side="right")])

    def quantile(self, probability: ArrayLike) -> Floats:
        """The smallest x with P(X <= x) >= `probability`."""
        reached = self.cumulative[1:-1].searchsorted(np.asarray(probability) - ROUNDING)
        return np.asarray(self.values[reached])


NOTHING = Distribution(np.zeros(1), np.ones(1))


def sum_of_draws(draws: Sequence[Distribution], steps: int = STEPS) -> Distribution:
    """The distribution of the sum of one independent draw from each of `draws`.

    >>> die = Distribution.of([1, 2, 3, 4, 5, 6])
    >>> float(sum_of_draws([die, die]).quantile(0.9))
    10.0
    """
    return _sums(draws, steps, every_tail=False)[0]


def tail_sums(draws: Sequence[Distribution], steps: int = STEPS) -> list[Distribution]:
    """The sums of `draws[j:]` for each j, and last the empty sum."""
    return _sums(draws, steps, every_tail=True)


def _sums(draws: Sequence[Distribution], steps: int, every_tail: bool) -> list[Distribution]:
    listed = [NOTHING]
    for draw in reversed(draws):
        tail = listed[0]
        if len(tail.values) * len(draw.values) > _LISTED:
            break
        outcomes = np.add.outer(draw.values, tail.values).ravel()
        listed.insert(0, Distribution.of(outcomes, np.outer(draw.probabilities, tail.probabilities).ravel()))
    unlisted = len(draws) + 1 - len(listed)
    wanted = unlisted if every_tail else min(unlisted, 1)
    if not wanted:
        return listed
    terms = [*draws[:unlisted], listed[0]]
    pieces: list[list[tuple[Floats, Floats]]] = [[] for _ in range(wanted)]
    inner = -1.0
    for reach in _reaches(terms, wanted):
        for j, values, mass in _on_grid(terms, wanted, inner, reach, reach / steps):
            pieces[j].append((values, mass))
        inner = reach
    return [Distribution.of(*map(np.concatenate, zip(*tail, strict=True))) for tail in pieces] + listed


def _reaches(terms: Sequence[Distribution], wanted: int) -> list[float]:
    """The largest draw of each grid. The finest suits the high draws of the shortest sum wanted."""
    sizes = np.concatenate([np.abs(term.values) for term in terms])
    high = max(float(np.abs(term.quantile([0.03, 0.97])).max()) for term in terms[wanted - 1 :])
    limit = _WIDENING * (high or float(sizes[sizes > 0].min(initial=1.0)))
    reaches: list[float] = []
    while len(sizes):
        if (held := sizes[sizes <= limit]).any():
            reaches.append(float(held.max()))
            sizes = sizes[sizes > limit]
        elif not sizes.any():
            return [1.0]
        limit = _WIDENING * max(limit, float(sizes[sizes > 0].min(initial=math.inf)))
    return reaches


def _on_grid(
    terms: Sequence[Distribution], wanted: int, inner: float, reach: float, step: float
) -> Iterator[tuple[int, Floats, Floats]]:
    """For each sum wanted, its outcomes whose largest draw is above `inner` and up to `reach`."""
    from scipy import fft

    binned: list[tuple[int, Floats, Floats]] = []
    for term in reversed(terms):
        size = np.abs(term.values)
        held = size <= reach
        if not held.any():
            break
        cells: NDArray[np.int64] = np.rint(term.values[held] / step).astype(np.int64)
        mass, first = term.probabilities[held], int(cells[0])
        both = np.bincount(cells - first, mass), np.bincount(cells - first, mass * (size[held] <= inner))
        binned.append((first, *both))  # type: ignore[arg-type]
    length = fft.next_fast_len(sum(len(mass) for _, mass, _ in binned) + 1, real=True)
    start, width, differ = 0, 1, False
    spectra = np.ones((2, length // 2 + 1), dtype=np.complex128)
    for j, (first, mass, finer) in zip(range(len(terms) - 1, -1, -1), binned, strict=False):
        start, width = start + first, width + len(mass) - 1
        spectrum = fft.rfft(mass, length)
        same = np.array_equal(mass, finer)
        differ |= not same
        spectra[0] *= spectrum
        spectra[1] *= spectrum if same else fft.rfft(finer, length) if finer.any() else 0
        if j < wanted and differ:
            outcomes = fft.irfft(spectra[0] - spectra[1], length)[:width]
            real = np.flatnonzero(outcomes > _FFT_NOISE)
            yield j, (real + start).astype(np.float64) * step, outcomes[real]
