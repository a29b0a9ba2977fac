"""Assets and liabilities in real terms, in whole years k = 0..N from the valuation."""

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.pensions.annuities import present_value
from cauce.pensions.benefits import Floats


def project_assets(
    amount: ArrayLike,
    rate: ArrayLike,
    days_to_maturity: ArrayLike,
    market_valued: ArrayLike,
    *,
    horizon: int,
    reinvestment_rate: float,
    parameters: Parameters | None = None,
) -> Floats:
    """Each instrument's value, a column for each year from 0 to `horizon`. It compounds at its real `rate`
    until it matures and is then reinvested; a market-valued one earns at most 3.5% in its first year.

    >>> project_assets([100], [0.05], [730], [True], horizon=3, reinvestment_rate=0).round(3).tolist()
    [[100.0, 103.5, 108.675, 108.675]]
    """
    constants = (parameters or Parameters()).table("pensions.mismatch")
    value, own, days, capped = (
        np.asarray(column, np.float64).reshape(-1, 1)
        for column in (amount, rate, days_to_maturity, market_valued)
    )
    if (value < 0).any() or (days < 0).any() or (own <= -1).any() or reinvestment_rate <= -1:
        raise ValueError("Amounts and terms cannot be negative, and rates must be above -1.")
    years = np.arange(horizon + 1)
    held = np.minimum(years, days / constants["days_per_year"])
    first = np.where(capped, np.minimum(own, constants["first_year_cap"]), own)
    growth = (1 + first) ** np.minimum(held, 1) * (1 + own) ** np.maximum(held - 1, 0)
    return np.asarray(value * growth * (1 + reinvestment_rate) ** (years - held))


def transitional_liabilities(reserves: float, horizon: int, rate: float) -> Floats:
    return np.asarray(reserves * (1 + rate) ** np.arange(horizon + 1))


def exact_liabilities(reserves: float, payroll: Floats, horizon: int, rate: float) -> tuple[Floats, Floats]:
    """The expected reserves, and the payroll paid so far with its interest. `payroll[0]` is paid today.
    The part of `reserves` that the payroll does not explain grows at the technical rate."""
    flows = np.pad(payroll, (0, max(horizon + 1 - len(payroll), 0)))
    mathematical = np.array([present_value(flows[year:], rate) for year in range(horizon + 1)])
    accumulated = np.zeros(horizon + 1)
    for year in range(1, horizon + 1):
        accumulated[year] = (accumulated[year - 1] + flows[year - 1]) * (1 + rate)
    return mathematical + transitional_liabilities(reserves - mathematical[0], horizon, rate), accumulated
