"""How a portfolio's best estimate and charge run off, and the risk margin that follows (DR art. 37)."""

import numpy as np
import pandas as pd

from cauce.core.figures import Figure, given, minimum
from cauce.life.products import Floats


def charge_pattern(yearly: pd.DataFrame) -> Floats:
    """The charge at the start of each year over today's: as the cost of the stressed mortality table, or,
    where that table costs nothing, as the sum assured in force."""
    for driver in ("stress", "in_force"):
        amounts = yearly[driver].to_numpy(np.float64)
        if amounts[0] > 0:
            return np.asarray(np.maximum(amounts / amounts[0], 0))
    return np.ones(len(yearly))


def held_for_margin(charges: Floats, timing: str) -> Floats:
    """The charge whose cost falls at the end of each year: that of its start, or that of its end."""
    return charges if timing == "start_of_year" else np.append(charges[1:], 0.0)


def run_off_duration(pattern: Floats, discount: Floats, timing: str = "start_of_year") -> float:
    """The margin over the cost of capital and today's charge. `discount` is for 0, 1, 2, ... years."""
    return float(np.sum(held_for_margin(pattern, timing) * discount[1 : len(pattern) + 1]))


def future_estimates(yearly: pd.DataFrame, discount: Floats, today: float) -> Floats:
    """The best estimate expected at the start of each year, on the forward rates of today's curve."""
    start, end = discount[: len(yearly)], discount[1 : len(yearly) + 1]
    present = yearly["opening_flow"].to_numpy() * start + yearly["closing_flow"].to_numpy() * end
    return np.append(today, (np.cumsum(present[::-1])[::-1] / start)[1:])


def year_end_flows(yearly: pd.DataFrame) -> Floats:
    """Net payments at the end of years 1, 2, ... What falls due today counts in the first."""
    opening = yearly["opening_flow"].to_numpy(np.float64)
    flows = yearly["closing_flow"].to_numpy(np.float64) + np.append(opening[1:], 0.0)
    flows[0] += opening[0]
    return np.asarray(flows)


def ceded_duration(yearly: pd.DataFrame, discount: Floats, spot: Floats) -> float:
    """The modified duration of the reinsurers' claims; that of claims less premiums has no bound. `discount`
    and `spot` are for 0, 1, 2, ... years."""
    ends = np.arange(1, len(yearly) + 1)
    present = yearly["ceded_claims"].to_numpy(np.float64) * discount[ends]
    return float(present @ (ends / (1 + spot[ends])) / present.sum()) if present.any() else 0.0


def after_lifetime_default(ceded: Figure, probability: Figure, duration: float, loss: Figure) -> Figure:
    """DR art. 61. A reinsurer that has failed owes nothing."""
    if probability.value >= 1:
        return (ceded * (1 - probability)).named("recoverable", "DR 2015/35 art. 61")
    years = given("ceded_duration", duration, note="the modified duration of the ceded claims")
    lost = minimum(loss * probability / (1 - probability) * years, 1)
    return (ceded * (1 - lost)).named("recoverable", "DR 2015/35 art. 61")
