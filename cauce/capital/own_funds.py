"""Own funds within the tier limits (Regulation (EU) 2015/35, art. 82), and the cover that they give."""

from cauce.catalog.parameters import Parameters
from cauce.core.figures import Amount, Figure, as_figure, maximum, minimum

_LIMITS = "Regulation (EU) 2015/35, art. 82"


def eligible_funds(
    tier_1: Amount,
    tier_2: Amount,
    tier_3: Amount,
    requirement: Amount,
    parameters: Parameters | None = None,
    restricted: Amount = 0.0,
) -> Figure:
    """The own funds that count against a solvency requirement.

    `restricted` is the part of `tier_1` that is subordinated debt or preference shares.

    >>> eligible_funds(tier_1=80, tier_2=40, tier_3=30, requirement=100).value
    130.0
    """
    parameters = parameters or Parameters()
    needed = as_figure("requirement", requirement)
    first, second = _upper_tiers(tier_1, tier_2, restricted, parameters)
    room = (parameters.figure("own_funds.lower_tiers_limit") * needed).named("room_for_lower_tiers", _LIMITS)
    second = minimum(second, room).named("eligible_tier_2", _LIMITS)
    third = minimum(
        as_figure("tier_3", tier_3), parameters.figure("own_funds.tier_3_limit") * needed, room - second
    ).named("eligible_tier_3", _LIMITS)
    return (first + second + third).named("own_funds", _LIMITS)


def eligible_for_minimum(
    tier_1: Amount,
    basic_tier_2: Amount,
    minimum_capital: Amount,
    parameters: Parameters | None = None,
    restricted: Amount = 0.0,
) -> Figure:
    """The own funds that count against the minimum capital requirement."""
    parameters = parameters or Parameters()
    first, second = _upper_tiers(tier_1, basic_tier_2, restricted, parameters)
    room = parameters.figure("own_funds.minimum_tier_2_limit") * as_figure("minimum_capital", minimum_capital)
    return (first + minimum(second, room)).named("own_funds_for_minimum", _LIMITS)


def cover_ratio(own_funds: Amount, requirement: Amount) -> float | None:
    """None when the requirement is 0 or either amount is not assessed."""
    funds, needed = as_figure("own_funds", own_funds), as_figure("requirement", requirement)
    return funds.value / needed.value if funds.assessed and needed.value > 0 else None


def _upper_tiers(
    tier_1: Amount, tier_2: Amount, restricted: Amount, parameters: Parameters
) -> tuple[Figure, Figure]:
    """Restricted items beyond their share of tier 1 fall to tier 2."""
    first, second = as_figure("tier_1", tier_1), as_figure("tier_2", tier_2)
    if float(restricted) == 0:
        return first, second
    limited = as_figure("tier_1_restricted", restricted)
    share = parameters.figure("own_funds.restricted_limit")
    allowed = maximum(first - limited, 0) * share / (1 - share)
    excess = maximum(limited - allowed, 0).named("restricted_excess", _LIMITS)
    return (first - excess).named("eligible_tier_1", _LIMITS), second + excess
