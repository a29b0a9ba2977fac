"""A family's expected payments: yearly, in advance, over every set of members who may be eligible."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from cauce.pensions.benefits import Benefits, Floats
from cauce.valuation.mortality import RateTable


class Mortality(NamedTuple):
    """A table whose rates fall by `improvement` each year, and have done for `years` at the last anniversary."""

    table: RateTable
    improvement: RateTable | None = None
    years: int = 0


def survival_curves(bases: Sequence[Mortality], years_on: int = 0) -> Floats:
    """The chance of living t more years, by basis, age and t. Past its table, a life has one year; before
    it, which only a child may be, nobody dies."""
    ages = max(basis.table.last_age for basis in bases) + 2
    attained, curves = np.add.outer(np.arange(ages), np.arange(ages - 1)), np.ones((len(bases), ages, ages))
    for curve, (table, improvement, years) in zip(curves, bases, strict=True):
        rates = np.append(np.nan_to_num(table.rates, nan=1.0), np.ones(2 * ages))
        rates[: table.first_age] = 0
        dying = rates[attained]
        if improvement:
            fall = np.append(np.nan_to_num(improvement.rates), np.zeros(2 * ages))[attained]
            improved = (1 - fall) ** np.maximum(years + years_on + np.arange(ages - 1), 0)
            dying = np.where(dying < 1, dying * improved, 1.0)
        curve[:, 1:] = np.cumprod(1 - dying, axis=1)
    return curves


def expected_payments(
    benefits: Benefits, members: pd.DataFrame, curves: Floats, years_on: int = 0
) -> tuple[Floats, Floats]:
    """What is paid while the holder lives, and what afterwards, by family and year.

    `members` has `family` (a position in the benefits' terms), `role`, `table` (a position in `curves`),
    `age` and `age_limit`. `years_on` ages them all first, with nobody dying. Lives are independent.
    """
    shape = (len(benefits.terms), curves.shape[2])
    family, age = members["family"].to_numpy(), members["age"].to_numpy() + years_on
    alive = curves[members["table"].to_numpy(), np.minimum(age, curves.shape[1] - 1)]
    years_left = (members["age_limit"].to_numpy() - age)[:, None] - np.arange(shape[1])
    eligible = alive * (years_left > 0)
    holders, spouses, children, parents = (
        _how_many(family[chosen], eligible[chosen], shape)
        for chosen in (
            (members["role"] == role).to_numpy() for role in ("holder", "spouse", "child", "parent")
        )
    )
    coming_of_age = np.zeros(shape)
    who, when = np.nonzero(years_left == 0)
    np.add.at(coming_of_age, (family[who], when), alive[who, when])

    to_holder, to_survivors = np.zeros(shape), np.zeros(shape)
    for s, c, p in product(range(len(spouses)), range(len(children)), range(len(parents))):
        probability = spouses[s] * children[c] * parents[p]
        to_holder += probability * benefits.holder_year(s, c, p)[:, None]
        to_survivors += probability * benefits.survivors_year(s, c, p)[:, None]
    for s, probability in enumerate(spouses):
        to_survivors += probability * coming_of_age * benefits.orphan_final_payment(s)[:, None]
    # The funeral grant falls at the end of the year of death.
    dying = np.diff(holders[0], axis=1, prepend=holders[0][:, :1])
    funeral = dying * benefits.terms[["funeral_grant"]].to_numpy(np.float64)
    return to_holder * (1 - holders[0]) + funeral, to_survivors * holders[0]


def present_value(payments: Floats, rate: float | Floats) -> Floats:
    return np.asarray((payments * (1 + rate) ** -np.arange(payments.shape[-1])).sum(axis=-1))


def _how_many(family: np.ndarray, eligible: Floats, shape: tuple[int, int]) -> list[Floats]:
    """The probability that exactly 0, 1, ... of these members are eligible, by family and year."""
    counts = [np.ones(shape)]
    place = pd.Series(family).groupby(family).cumcount().to_numpy()
    for nth in range(place.max(initial=-1) + 1):
        one = np.zeros(shape)
        one[family[place == nth]] = eligible[place == nth]
        without, with_one = [count * (1 - one) for count in counts], [count * one for count in counts]
        counts = [without[0], *map(np.add, without[1:], with_one), with_one[-1]]
    return counts
