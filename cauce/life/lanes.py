"""Policies laid out so that each reads its unit projection by broadcasting, which is faster than indexing."""

from typing import NamedTuple

import numpy as np

from cauce.life.products import Floats, Integers

_MOST_LANES = 16


class Amounts(NamedTuple):
    """What sets apart policies with the same terms, as in `InForce`."""

    fraction: Floats
    sum_assured: Floats
    premium: Floats
    retention: Floats


class Lanes:
    """A grid of policies in key order, whose every column holds policies with the same terms.

    `slots` gives the policy in each cell. A column that is not full repeats its last policy, with no weight
    in any total. Unit arrays end in an axis of the terms' last anniversaries and then their next ones.
    """

    def __init__(self, first: Integers, count: int) -> None:
        """`first` is where each set of terms begins among `count` policies."""
        sizes = np.diff(first, append=count)
        lanes = int(np.clip(count // (4 * len(first)), 1, _MOST_LANES))
        columns = -(-sizes // lanes)
        self._first = np.cumsum(columns) - columns
        self._terms = terms = np.arange(len(first)).repeat(columns)
        wanted = first[terms] + (np.arange(len(terms)) - self._first[terms]) * lanes
        wanted = wanted + np.arange(lanes)[:, None]
        self.slots: Integers = np.minimum(wanted, (first + sizes - 1)[terms])
        self.counted = wanted == self.slots
        self._both = np.stack([terms, terms + len(first)])[:, None]

    def spread(self, unit: Floats) -> Floats:
        """The last axis becomes anniversary, lane and column."""
        return unit.take(self._both, axis=-1, mode="clip")

    def at_last(self, values: Floats) -> Floats:
        """A value for each set of terms, by column."""
        return values.take(self._terms)

    def pooled(self, amounts: Floats) -> Floats:
        """The converse of `spread`: amounts by anniversary, lane and column, added up under their terms."""
        return np.asarray(np.add.reduceat(amounts.sum(axis=1), self._first, axis=1).ravel())
