"""The risk margin (margen de riesgo): the cost of holding a share of the RCS while a reserve runs off."""

import numpy as np
from numpy.typing import ArrayLike

from cauce.core.figures import Amount, Figure, as_figure, given, maximum, total

_PROVISION = "CUSF chapter 5.4"


def capital_base(deviation: Amount, all_deviations: Amount, rcs: Amount) -> Figure:
    """A reserve's share of the company's RCS.

    >>> capital_base(100, 400, 5000).value
    1250.0
    """
    share = as_figure("deviation", deviation) / as_figure("all_deviations", all_deviations)
    return (share * as_figure("rcs", rcs)).named("capital_base", _PROVISION)


def risk_margin(base: Amount, duration: Amount, cost_of_capital: Amount) -> Figure:
    """
    >>> risk_margin(1250, duration=2, cost_of_capital=0.1).value
    250.0
    """
    cost = as_figure("cost_of_capital", cost_of_capital) * as_figure("capital_base", base)
    return (cost * as_figure("duration", duration)).named("risk_margin", _PROVISION)


def run_off_duration(flows: ArrayLike, discount: ArrayLike) -> Figure:
    """Each year's share of the `flows` that is still unpaid when it starts, times that moment's `discount`.

    >>> run_off_duration([50, 50], discount=[1, 0.5]).value
    1.25
    """
    unpaid = np.cumsum(np.asarray(flows, dtype=np.float64)[::-1])[::-1]
    if not len(unpaid) or unpaid[0] == 0:
        return given("duration", 0, note="nothing is left to pay")
    years = (
        given(f"unpaid_share (year {year})", share) * given(f"discount (year {year})", factor)
        for year, (share, factor) in enumerate(zip(unpaid / unpaid[0], np.asarray(discount), strict=True), 1)
        if share
    )
    return maximum(total(years), 0).named("duration", _PROVISION)
