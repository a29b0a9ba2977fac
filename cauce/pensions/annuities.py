"""The present value of families' payments, in advance, over every set of members who may be entitled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cauce.pensions.benefits import Floats, Integers, Schedule
from cauce.valuation.mortality import RateTable


class Mortality(NamedTuple):
    """A table whose rates fall by `improvement` each year, and have done for `years` at the last anniversary."""

    table: RateTable
    improvement: RateTable | None = None
    years: int = 0


class Lives(NamedTuple):
    """By family and place in it. `basis` is a position among the mortalities, or -1 for an empty place, and
    `entitled` the most payments that are left, which is negative if not even the final one is."""

    basis: Integers
    age: Integers
    entitled: Integers


def survival_curves(bases: Sequence[Mortality], years_on: int = 0, fall: float = 0.0) -> Floats:
    """The chance of living t more years, by basis, age and t, with every death rate lower by `fall`. Past its
    table, a life has one year; before it, which only a child may be, nobody dies. In one more basis nobody lives."""
    ages = max((basis.table.last_age for basis in bases), default=0) + 2
    attained, curves = (
        np.add.outer(np.arange(ages), np.arange(ages)),
        np.zeros((len(bases) + 1, ages, ages + 2)),
    )
    for curve, (table, improvement, years) in zip(curves, bases, strict=False):
        rates = np.append(np.nan_to_num(table.rates, nan=1.0), np.ones(2 * ages))
        rates[: table.first_age] = 0
        dying, lighter = rates[attained], np.full((1, 1), 1 - fall)
        if improvement:
            yearly = np.append(np.nan_to_num(improvement.rates), np.zeros(2 * ages))[attained]
            lighter = lighter * (1 - yearly) ** np.maximum(years + years_on + np.arange(ages), 0)
        curve[:, 0] = 1
        curve[:, 1:-1] = np.cumprod(1 - np.where(dying < 1, dying * lighter, 1.0), axis=1)
    return curves


def annuities(
    schedule: Schedule, lives: Lives, curves: Floats, rate: Floats, begun: Integers, per_year: int
) -> tuple[Floats, Floats]:
    """By family: the values of what is paid on the holder's life and afterwards; and the payments of both at
    whole years from today. `begun` of the policy year's `per_year` payments have been made."""
    from cauce.pensions.kernel import project, scratch

    bases, ages, years = curves.shape
    basis = np.where((lives.basis < 0) | (lives.entitled < 0), bases - 1, lives.basis)
    curve, entitled = basis * ages + np.minimum(lives.age, ages - 1), np.maximum(lives.entitled, 0)
    values, flows = np.zeros((len(rate), 2)), np.zeros((len(rate), years))
    # Fresh copies are of one type to Numba, which would compile again for one that is read-only or strided.
    given = (np.array(one, order="C") for one in (curve, entitled, begun, rate, *schedule))
    project(curves.reshape(-1, years), *given, values, flows, *scratch(curve.shape[1], years, per_year))
    return values, flows


def present_value(payments: Floats, rate: float | Floats) -> Floats:
    return np.asarray((payments * (1 + rate) ** -np.arange(payments.shape[-1])).sum(axis=-1))
