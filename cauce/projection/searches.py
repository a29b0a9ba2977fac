"""What must be searched for: the capital that prevents a shortfall, and the smallest shock that causes one."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from cauce.projection.plan import Budget
from cauce.projection.roll import Model, Year
from cauce.projection.scenarios import reaches
from cauce.projection.shocks import EVERY_REINSURER, Shock, Shocks

CENT = 0.005
LARGEST = (
    *(("claims", 3.0), ("reserves", 4.0), ("expenses", 4.0), ("growth", 2.0), ("premium", -1.0)),
    *(("rates", 0.15), ("rates", -0.08), ("spreads", 0.2), ("exchange", 2.0), ("exchange", -0.6)),
    *(("equities", -1.0), ("property", -1.0), ("reinsurer", 1.0), ("catastrophe", 4.0)),
    *(("mortality", 3.0), ("longevity", 0.9), ("lapses", 1.0)),
)
"""Beyond these a shock means little, or the projection's straight lines no longer hold."""
_ROUNDS = 30


def crossing(surplus: Callable[[float], float], end: float, tolerance: float) -> float | None:
    """Where `surplus` changes sign between 0 and `end`, to within `tolerance` of 0; None if it does not. It is
    nearly straight, so false position takes a few tries (with the Illinois rule, for when it is not).

    >>> round(crossing(lambda points: 150 - 40 * points + 7 * points - 120, 5, 1e-9), 4)
    0.9091
    """
    (near, at_near), (far, at_far) = (0.0, surplus(0.0)), (end, surplus(end))
    if at_near * at_far > 0:
        return None
    for _ in range(_ROUNDS):
        if abs(at_far) <= tolerance:
            break
        guess = far - at_far * (far - near) / (at_far - at_near)
        if (found := surplus(guess)) * at_far < 0:
            near, at_near = far, at_far
        else:
            at_near *= max(1 - found / at_far, 0.5)
        far, at_far = guess, found
    return far


def lowest(years: Sequence[Year]) -> float:
    return min(year.surplus for year in years)


def capital_needed(model: Model, budget: Budget, shocks: Shocks, years: Sequence[Year]) -> float | None:
    """It is invested as the rest is, so it earns, bears the shocks and adds to the RCS. None if no amount does."""
    today, later = max(-years[0].surplus, 0.0), -lowest(years[1:])
    if later <= CENT:
        return today

    def surplus(capital: float) -> float:
        return lowest(model.project(budget, shocks, capital=capital, whole=False)[1:]) if capital else -later

    found = (crossing(surplus, later * times, max(later * 1e-6, CENT)) for times in (1.5, 20))
    return next((max(capital, today) for capital in found if capital is not None), None)


def reverse_tests(model: Model, budget: Budget, base: Sequence[Year]) -> Iterator[dict[str, Any]]:
    """Rows of `reverse_tests`. Claims, expenses, premium and growth are shocked in every year."""

    @cache
    def projected(risk: str, size: float) -> Sequence[Year]:
        shocks = Shocks((Shock(risk, size, reinsurer=EVERY_REINSURER),))
        return model.project(budget, shocks, whole=False) if size else base

    def smallest(risk: str, largest: float) -> float | None:
        if lowest(base) < -CENT:
            return 0.0
        return crossing(lambda size: lowest(projected(risk, size)[1:]), largest, 1e-3 * model.opening.rcs)

    for risk, largest in LARGEST:
        if reaches(model.opening, model.lines, risk):
            size, year = smallest(risk, largest), None
            if size is not None:
                surpluses = [one.surplus for one in projected(risk, size)]
                year = min(range(bool(size), len(surpluses)), key=surpluses.__getitem__)
            yield {"risk": risk, "size": size, "year": year, "largest_tried": largest}
