"""Amounts in a unit that suits their size."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from cauce.reports.words import Words


@dataclass(frozen=True)
class Unit:
    """
    >>> unit = Unit.fitting(Words(), [2_345_678_900, None])
    >>> unit(2_345_678_900), unit(-120_000), unit(None), unit.label
    ('2,345.7', '−0.1', 'not assessed', 'millions of pesos')
    """

    words: Words
    size: int
    decimals: int

    @classmethod
    def fitting(cls, words: Words, amounts: Iterable[float | None], size: int | None = None) -> "Unit":
        """The largest amount keeps three digits or more. `size` is that of a table beside this one."""
        largest = max((abs(amount) for amount in amounts if amount is not None), default=0.0)
        size = size or (1_000_000 if largest >= 5e6 else 1_000 if largest >= 1e5 else 1)
        return cls(words, size, 2 if largest < 50 * size else 1 if largest < 1e4 * size else 0)

    def __call__(self, amount: float | None, *, signed: bool = False) -> str:
        return self.words.number(None if amount is None else amount / self.size, self.decimals, signed=signed)

    @property
    def label(self) -> str:
        return self.words(f"unit_{self.size}")

    @property
    def short(self) -> str:
        return self.words(f"short_unit_{self.size}")


def added(amounts: Iterable[float | None]) -> float | None:
    """The sum of those that were assessed; not assessed when none was."""
    known = [amount for amount in amounts if amount is not None]
    return math.fsum(known) if known else None


def cover(words: Words, ratio: float | None) -> str:
    """A cover just short of 1 must not read as 1.

    >>> cover(Words(), 0.9977), cover(Words(), 1.236)
    ('0.99×', '1.24×')
    """
    if ratio is None:
        return words.number(None)
    return words.number(min(ratio, 0.99) if ratio < 1 else ratio, 2) + "×"


def ratio_decimals(ratios: Iterable[float | None]) -> int:
    """For percentages shown together: a bond's index is a hundredth the size of a loss ratio."""
    smallest = min((abs(ratio) for ratio in ratios if ratio), default=1.0)
    return 1 if smallest >= 0.05 else 2 if smallest >= 0.005 else 3
