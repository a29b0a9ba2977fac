"""The reserves that roll forward: catastrophe (CUSF 5.6) and bond contingency (CUSF 5.16)."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cauce.core.figures import Figure, maximum, minimum, so_far, total
from cauce.reserves.estimate import times

CATASTROPHE, CONTINGENCY = "CUSF chapter 5.6", "CUSF chapter 5.16"


def with_interest(opening: Figure, monthly_rate: Figure) -> Figure:
    """Without the rate the balance still stands, as a partial figure that names what it lacks."""
    return opening + so_far(times(opening, monthly_rate).named("interest"))


def closing_balance(inflows: Figure, withdrawals: Figure, cap: Figure | None, provision: str) -> Figure:
    balance = maximum(inflows - withdrawals, 0)
    if cap is not None:
        # A cap that is due and unknown cannot bind; adding it as 0 keeps its name among what is missing.
        balance = minimum(balance, maximum(cap, 0)) if cap.assessed else balance + so_far(cap)
    return balance.named("balance", provision)


def catastrophe_contribution(risk_premium: Figure, claims: Figure, share: Figure) -> Figure:
    return (share * maximum(risk_premium - claims, 0)).named("contribution", CATASTROPHE)


def catastrophe_cap(current: Figure, earlier: Sequence[Figure], average: Figure | None = None) -> Figure:
    """The greater of this year end's PML and the `average`, by default of those known, itself included."""
    average = average or (total([current, *earlier]) / (1 + len(earlier))).named("average_pml")
    return maximum(current, average).named("cap", CATASTROPHE)


def simulated_pml(
    losses: NDArray[np.float64],
    probabilities: NDArray[np.float64],
    rest: tuple[float, float],
    *,
    level: float,
    scenarios: int,
    rng: np.random.Generator,
) -> float:
    """The `level` point of a year's losses when principals default independently. `rest` is the mean and
    variance of the many small ones that are not drawn one by one, whose sum is taken as normal."""
    mean, variance = rest
    year = np.maximum(mean + math.sqrt(variance) * rng.standard_normal(scenarios), 0)
    for loss, defaults in zip(losses, rng.binomial(scenarios, probabilities), strict=True):
        year[rng.choice(scenarios, defaults, replace=False, shuffle=False)] += loss
    return float(np.quantile(year, level, method="inverted_cdf"))
