"""The compiled loop over families and their payments. Numba is slow to load, so import it only to project."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np

from cauce.pensions.benefits import CHILDREN, HOLDER, PARENTS, SPOUSE, Floats, Integers

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_inner: Callable[[Any], Any] = numba.njit(**dict[str, Any](_OPTIONS, no_cpython_wrapper=True))


def _compiled(function: Any) -> Any:
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # there is no folder to keep its machine code in
        compiled.enable_caching()
    return compiled


def scratch(places: int, years: int, per_year: int) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The last arguments of `project`, which allocates nothing."""
    alive, counts, pay = (np.empty((rows, years * per_year)) for rows in (places, places - CHILDREN + 1, 2))
    return np.arange(per_year) / per_year, np.empty(per_year), alive, counts, pay


@_compiled
def project(
    curves: Floats,
    curve: Integers,
    entitled: Integers,
    begun: Integers,
    rate: Floats,
    paid: Floats,
    final: Floats,
    on_death: Floats,
    values: Floats,
    flows: Floats,
    part: Floats,
    discount: Floats,
    alive: Floats,
    counts: Floats,
    pay: Floats,
) -> None:
    """Fill `values` with what is paid on the holder's life and what afterwards, and `flows` with both by year.

    A family has a place for each member: `curve` is its row of `curves`, and `entitled` the payments that it
    may still get. `begun` steps of the policy year have passed, and `part` is the time of each within a year.
    The amounts are those of `Schedule`.
    """
    for family in range(len(curve)):
        steps = young = 0
        for place in range(len(alive)):
            end = _end(curves[curve[family, place]], begun[family], entitled[family, place], len(part))
            steps = max(steps, end + 1)
            young = max(young, end * (place >= CHILDREN))
        for place in range(len(alive)):
            _survive(curves[curve[family, place]], begun[family], part, alive[place], steps)
        _pay_once(alive, entitled[family], final[family], on_death[family], pay, steps)
        _count_children(alive, entitled[family], counts, young)
        for dead in range(2):
            _pay_pensions(alive, counts, paid[family, dead], dead, len(part), pay[dead], young, steps)
        _discount(pay, steps, rate[family], part, discount, values[family], flows[family])


@_inner
def _end(curve: Floats, begun: int, entitled: int, per_year: int) -> int:
    """How many payments a member can live to get."""
    years = 0
    while curve[years] > 0:
        years += 1
    return min(max(years * per_year - begun, 0), entitled)


@_inner
def _survive(curve: Floats, begun: int, part: Floats, alive: Floats, steps: int) -> None:
    """The chance that a member who lives today does at each step. Deaths spread evenly over a year of age."""
    step = year = 0
    scale = 1 / (curve[0] + (curve[1] - curve[0]) * part[begun])
    while curve[year] > 0 and step < steps:
        start, change = curve[year] * scale, (curve[year + 1] - curve[year]) * scale
        for month in range(begun * (year == 0), len(part)):
            alive[step] = start + change * part[month]
            step += 1
        year += 1
    rest = alive[step:steps]
    for later in range(len(rest)):
        rest[later] = 0.0


@_inner
def _pay_once(
    alive: Floats, entitled: Integers, final: Floats, on_death: Floats, pay: Floats, steps: int
) -> None:
    """A death is paid at the end of its step, and an orphan's final payment in place of the next."""
    for place in range(SPOUSE + 1):
        due, living, amount = pay[place], alive[place], on_death[place]
        due[0] = 0.0
        for step in range(steps - 1):
            due[step + 1] = amount * (living[step] - living[step + 1])
    for place in range(CHILDREN, len(alive)):
        last = entitled[place]
        if last < steps:
            amount = final[0] + (final[1] - final[0]) * alive[SPOUSE, last]
            pay[1, last] += alive[place, last] * (1 - alive[HOLDER, last]) * amount


@_inner
def _count_children(alive: Floats, entitled: Integers, counts: Floats, steps: int) -> None:
    """The chance that exactly 0, 1, ... are entitled. Lives are independent."""
    for step in range(steps):
        counts[0, step] = 1.0
    for nth in range(1, len(counts)):
        place = CHILDREN + nth - 1
        for step in range(steps):
            counts[nth, step] = 0.0
        for count in range(nth, 0, -1):
            these, fewer, child = counts[count], counts[count - 1], alive[place]
            for step in range(min(steps, entitled[place])):
                moved = fewer[step] * child[step]
                these[step] += moved
                fewer[step] -= moved


@_inner
def _pay_pensions(
    alive: Floats, counts: Floats, paid: Floats, dead: int, per_year: int, due: Floats, young: int, steps: int
) -> None:
    """Add each step's share of a year's pensions, with the holder alive or `dead`."""
    holder, spouse, father, mother = alive[HOLDER], alive[SPOUSE], alive[PARENTS], alive[PARENTS + 1]
    if_dead, if_alive = dead / per_year, (1 - 2 * dead) / per_year
    nobody, married, childless = paid[0], paid[1], counts[0]
    one_parent, two_parents = paid[len(paid) - 2] - nobody, paid[len(paid) - 1] - nobody
    for step in range(steps):
        both = father[step] * mother[step]
        single = nobody + one_parent * (father[step] + mother[step] - 2 * both) + two_parents * both
        chance = (if_dead + if_alive * holder[step]) * (childless[step] if step < young else 1.0)
        due[step] += chance * (single + (married - single) * spouse[step])
    for count in range(1, len(counts)):
        alone, with_spouse, these = paid[2 * count], paid[2 * count + 1], counts[count]
        for step in range(young):
            chance = (if_dead + if_alive * holder[step]) * these[step]
            due[step] += chance * (alone + (with_spouse - alone) * spouse[step])


@_inner
def _discount(
    pay: Floats, steps: int, rate: float, part: Floats, discount: Floats, values: Floats, flows: Floats
) -> None:
    """A payment is shared between the whole years around it so as to keep its value and its duration."""
    per_year, at_start = len(part), 1.0
    discount[0], one_step = 1.0, (1 + rate) ** (-1 / per_year)
    for step in range(1, per_year):
        discount[step] = discount[step - 1] * one_step
    for year in range((steps + per_year - 1) // per_year):
        to_holder, to_survivors = pay[0, year * per_year : steps], pay[1, year * per_year : steps]
        on_life = afterwards = later = 0.0
        for step in range(min(per_year, len(to_holder))):
            one, other = to_holder[step] * discount[step], to_survivors[step] * discount[step]
            on_life += one
            afterwards += other
            later += (one + other) * part[step]
        values[0] += on_life * at_start
        values[1] += afterwards * at_start
        flows[year] += on_life + afterwards - later
        flows[year + 1] += later * (1 + rate)
        at_start /= 1 + rate
