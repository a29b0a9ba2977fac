"""Which link ratios enter the factors, and what is put in their place."""

from dataclasses import dataclass, field, fields

import numpy as np
from numpy.typing import ArrayLike

from cauce.reserves.triangles.stack import Flags, Triangles, ratio


@dataclass(frozen=True, eq=False)
class Selection:
    """`excluded` is by triangle, origin and step, `loss_ratios` by triangle and origin, and the others by triangle
    and step. Each is broadcast, and NaN selects nothing.

    >>> from cauce.reserves.triangles import chain_ladder
    >>> triangles = Triangles.from_cumulative([[100, 150, 165], [100, 170], [200]])
    >>> chain_ladder(Selection(last=1, factors=[np.nan, 1.2]).of(triangles)).by_origin.round().tolist()
    [[0.0, 34.0, 208.0]]
    """

    excluded: ArrayLike = False
    last: ArrayLike = np.nan
    """Only so many of the latest origins are averaged, less any of them that is excluded."""
    without_extremes: ArrayLike = False
    """The highest and the lowest of those that remain are left out, where there are three or more."""
    factors: ArrayLike = np.nan
    loss_ratios: ArrayLike = np.nan
    """The expected ones of Bornhuetter-Ferguson, Benktander and Cape Cod."""

    def of(self, triangles: Triangles) -> Triangles:
        """The same triangles, which every method then develops in this way."""
        selected = _Selected(**{one.name: getattr(triangles, one.name) for one in fields(Triangles)})
        object.__setattr__(selected, "selection", self)
        return selected

    def wanted(self, taken: Flags) -> Flags:
        """Of the ratios that were `taken`, the latest that are not excluded."""
        age = np.cumsum(taken[:, ::-1], axis=1)[:, ::-1]
        last = np.broadcast_to(np.asarray(self.last, float), taken.shape[::2])[:, None]
        return np.asarray(taken & ~np.asarray(self.excluded, bool) & ~(age > last))

    def kept(self, triangles: Triangles, taken: Flags) -> Flags:
        """A step that would be left with no ratio keeps them all."""
        kept = self.wanted(taken)
        kept |= taken & ~kept.any(axis=1, keepdims=True)
        cumulative = triangles.cumulative
        ratios = ratio(cumulative[:, :, 1:], cumulative[:, :, :-1] * kept, np.nan)
        rank, count = ratios.argsort(axis=1, kind="stable").argsort(axis=1), (~np.isnan(ratios)).sum(axis=1)
        trimmed = np.asarray(self.without_extremes, bool) & (count > 2)
        return np.asarray(kept & ~(trimmed[:, None] & ((rank == 0) | (rank == count[:, None] - 1))))


@dataclass(frozen=True, eq=False)
class _Selected(Triangles):
    # No copy inherits it: triangles that are cut, or taken back a year for a back-test, are as the data gave them.
    selection: Selection | None = field(default=None, init=False)


def selection_of(triangles: Triangles) -> Selection | None:
    return triangles.selection if isinstance(triangles, _Selected) else None
