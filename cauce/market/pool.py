"""A company's matrix, and the market's pool of indices (CUSF annex 5.3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Incremental claims, a row for each origin and NaN where not yet observed. `guessed` marks zeros that
    may stand for a row that was set aside; they stay out of the pool."""

    claims: Floats
    exposure: Floats
    guessed: NDArray[np.bool_] | None = None
    source: str = ""

    @classmethod
    def of(cls, rows: Sequence[Sequence[float]], exposure: ArrayLike) -> "Matrix":
        """From each origin's observed cells, starting at development 0.

        >>> Matrix.of([[10, 5], [20]], exposure=[100, 400]).indices.tolist()
        [[0.1, 0.05], [0.05, nan]]
        """
        exposures = np.asarray(exposure, dtype=np.float64)
        if not len(rows) or exposures.shape != (len(rows),) or not (exposures > 0).all():
            raise ValueError("Give one positive exposure for each origin.")
        claims = np.full((len(rows), max(map(len, rows))), np.nan)
        for cells, row in zip(claims, rows, strict=True):
            cells[: len(row)] = row
        matrix = cls(claims, exposures)
        if (matrix.ages < 0).any() or (np.diff(np.isnan(claims).astype(int)) < 0).any():
            raise ValueError(
                "Each origin needs its cells from development 0 on; write 0 where nothing moved."
            )
        return matrix

    @cached_property
    def ages(self) -> NDArray[np.int64]:
        """Each origin's last observed development year."""
        return np.asarray((~np.isnan(self.claims)).sum(axis=1) - 1)

    @cached_property
    def indices(self) -> Floats:
        return self.claims / self.exposure[:, None]

    def observed(self, first: int = 0) -> Floats:
        """Each origin's sum of observed indices, from development year `first`."""
        later = self.indices[:, first:]
        return np.asarray(later.sum(axis=1, where=~np.isnan(later)))


@dataclass(frozen=True, eq=False)
class Pool:
    """For each development year, the eligible companies' indices, sorted, and the consolidated pattern
    c_j."""

    indices: tuple[Floats, ...]
    pattern: Floats

    @classmethod
    def of(cls, matrices: Sequence[Matrix], in_pattern: Sequence[bool] | None = None) -> "Pool":
        """Pool the matrices. One whose unit is in doubt gives its indices, but is not `in_pattern`.

        >>> pool = Pool.of([Matrix.of([[10, 5], [20]], [100, 400])])
        >>> pool.means.round(3).tolist(), pool.pattern.tolist()
        ([0.075, 0.05], [0.06, 0.05])
        """
        sizes = [len(matrix.exposure) for matrix in matrices]
        claims = np.full((sum(sizes), max(matrix.claims.shape[1] for matrix in matrices)), np.nan)
        for matrix, end in zip(matrices, np.cumsum(sizes), strict=True):
            cells = (
                matrix.claims if matrix.guessed is None else np.where(matrix.guessed, np.nan, matrix.claims)
            )
            claims[end - len(cells) : end, : cells.shape[1]] = cells
        exposure = np.concatenate([matrix.exposure for matrix in matrices])
        weighed = np.repeat([True] * len(sizes) if in_pattern is None else in_pattern, sizes)
        indices, pattern = [], []
        for cells in claims.T[: max(int(matrix.ages.max()) for matrix in matrices) + 1]:
            seen = ~np.isnan(cells)
            indices.append(np.sort(cells[seen] / exposure[seen]) if seen.any() else np.zeros(1))
            summed = seen & weighed
            # A year that only companies of doubtful unit have reached has no sum of money to go by.
            pattern.append(
                cells[summed].sum() / exposure[summed].sum() if summed.any() else indices[-1].mean()
            )
        return cls(tuple(indices), np.array(pattern))

    @cached_property
    def means(self) -> Floats:
        return np.array([indices.mean() for indices in self.indices])

    def to_come(self, ages: NDArray[np.int64]) -> Floats:
        """The mean index that an origin of each age has still to show."""
        return _after(self.means)[np.minimum(ages, len(self.means) - 1)]

    @property
    def remaining_shares(self) -> Floats:
        return remaining_shares(self.pattern)[: len(self.pattern)]

    def used_up(self, ages: NDArray[np.int64]) -> Floats:
        """The share of an origin's claims that has shown by each age; NaN if the pattern has no claims."""
        shown = np.cumsum(self.pattern)
        return np.asarray(shown[np.minimum(ages, len(shown) - 1)] / (shown[-1] if shown[-1] > 0 else np.nan))


def remaining_shares(pattern: Floats) -> Floats:
    """FD^SONR at each age: the share of the claims after year 0 that is still to come. With no such claims in
    the pattern, or none net of recoveries, all of them are taken to come in year 1.

    >>> remaining_shares(np.array([60.0, 30.0, 10.0])).tolist()
    [1.0, 0.25, 0.0]
    """
    later = _after(pattern)
    if abs(later[0]) <= 1e-12 * np.abs(pattern).sum():
        return np.append(1.0, np.zeros(max(len(pattern) - 1, 1)))
    return np.asarray(later / later[0])


def influences(matrices: Sequence[Matrix]) -> Floats:
    """How much the market's mean moves when each matrix is left out, as a share of that mean."""
    if len(matrices) < 2:
        return np.full(len(matrices), np.nan)
    years = max(matrix.claims.shape[1] for matrix in matrices)
    sums, counts = np.zeros((2, len(matrices), years))
    for row, matrix in enumerate(matrices):
        sums[row, : matrix.claims.shape[1]] = np.nansum(matrix.indices, axis=0)
        counts[row, : matrix.claims.shape[1]] = (~np.isnan(matrix.claims)).sum(axis=0)
    # Over all the pool's origins, the mean ultimate index is the sum of the pool's means.
    whole = (sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)).sum()
    without = ((sums.sum(axis=0) - sums) / np.maximum(counts.sum(axis=0) - counts, 1)).sum(axis=1)
    return np.asarray(without / whole - 1) if whole else np.full(len(matrices), np.nan)


def _after(values: Floats) -> Floats:
    """At each position, the sum of the later values."""
    return np.append(np.cumsum(values[:0:-1])[::-1], 0.0)
