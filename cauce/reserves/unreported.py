"""The statutory reserve for claims not yet reported (SONR)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cauce.core.figures import Figure, given, maximum, so_far, total
from cauce.reserves.estimate import Estimate, Factors, times

_PROVISION = "CUSF chapter 5.3"


@dataclass(frozen=True)
class Origin:
    """`age` is the years since the origin year ended; it is negative while that year runs."""

    year: int
    age: float
    earned: Figure
    retention: Figure


@dataclass(frozen=True)
class Unreported:
    """`exposure` is earned premium times remaining share, and `run_off` how it falls in years 1, 2, ..."""

    estimate: Estimate
    exposure: float
    run_off: NDArray[np.float64]


def unreported_claims(origins: Sequence[Origin], factors: Factors, shares: NDArray[np.float64]) -> Unreported:
    """Between year ends a share moves linearly from that of its age to that of the next."""
    ages, gross, kept = np.arange(len(shares)), [], []
    run_off = np.zeros(len(shares))
    for origin in origins:
        ahead = np.interp(origin.age + np.arange(len(shares) + 1), ages, shares, right=0.0)
        if ahead.any():
            share = given(
                f"remaining_share ({origin.year})", ahead[0], note=f"at age {max(origin.age, 0):.4g}"
            )
            gross.append(so_far((origin.earned * share).named(f"exposure ({origin.year})")))
            kept.append(times(gross[-1], origin.retention))
            run_off -= np.nan_to_num(origin.earned.value) * np.diff(ahead)
    exposure, retained = total(gross).named("exposure"), total(kept).named("retained_exposure")
    estimate = Estimate(
        best_estimate=(exposure * factors.mean).named("best_estimate", _PROVISION),
        ceded=((exposure - retained) * factors.mean).named("ceded"),
        deviation=(maximum(retained, 0) * factors.spread).named("deviation", _PROVISION),
    )
    return Unreported(estimate, exposure.value, run_off)
