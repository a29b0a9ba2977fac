"""A family's expected payments: yearly, in advance, over every set of members who may be eligible."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from cauce.pensions.benefits import Benefits, Floats
from cauce.valuation.mortality import RateTable


def survival_curves(tables: Sequence[RateTable]) -> Floats:
    """The chance of living t more years, by table, age and t. Past its table, a life has one year."""
    ages = max(table.last_age for table in tables) + 2
    survives = np.zeros((len(tables), 2 * ages))
    for position, table in enumerate(tables):
        survives[position, : table.last_age + 1] = 1 - np.nan_to_num(table.rates, nan=1.0)
    curves = np.ones((len(tables), ages, ages))
    curves[:, :, 1:] = np.cumprod(survives[:, np.add.outer(np.arange(ages), np.arange(ages - 1))], axis=2)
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
    alive = curves[members["table"].to_numpy(), age]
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


def present_value(payments: Floats, rate: float) -> Floats:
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
