"""Admissible own funds under the CUSF (fondos propios admisibles, chapter 7.1)."""

from dataclasses import dataclass

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, maximum, minimum

_LIMITS = "CUSF 7.1.11"


@dataclass(frozen=True)
class Tiers:
    """Before the limits that rest on the RCS. `weak` is what weak assets back, and `second` the rest of tier 2."""

    first: Figure
    weak: Figure
    second: Figure
    third: Figure


def tiers_within(ceiling: Amount, weak_assets: Amount, tier_2: Amount = 0.0, tier_3: Amount = 0.0) -> Tiers:
    """What weak assets back of the ceiling falls to tier 2."""
    whole = as_figure("ceiling", ceiling)
    weak = minimum(as_figure("weak_assets", weak_assets), maximum(whole, 0)).named(
        "weak_backed", "CUSF 7.1.8"
    )
    first = (whole - weak).named("tier_1", "CUSF 7.1.6")
    return Tiers(first, weak, as_figure("tier_2", tier_2), as_figure("tier_3", tier_3))


def admissible(tiers: Tiers, rcs: Amount, parameters: Parameters | None = None) -> Figure:
    """Tier 1, and the other two each within its own limit.

    >>> admissible(tiers_within(2000, weak_assets=1400), rcs=1000).value
    1100.0
    """
    constants, needed, second = parameters or Parameters(), as_figure("rcs", rcs), tiers.second
    if tiers.weak.value:
        # To be at most half of all own funds is to be no more than the rest of them.
        rest = maximum(tiers.first, 0) + tiers.second + tiers.third
        second = minimum(tiers.weak, rest).named("weak_counted", "CUSF 7.1.9") + second
    lower = [
        minimum(amount, constants.figure(f"cusf.tiers.{name}_limit") * needed).named(
            f"eligible_{name}", _LIMITS
        )
        for name, amount in (("tier_2", second), ("tier_3", tiers.third))
    ]
    return (tiers.first + lower[0] + lower[1]).named("own_funds", _LIMITS)
