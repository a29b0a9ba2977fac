"""Mismatch capital (DAC): each year's growth in the shortfall, discounted and weighted by availability."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.pensions.benefits import Floats
from cauce.pensions.projection import exact_liabilities, project_assets, transitional_liabilities

# Projections that match exactly differ by rounding error, which must not ask for a weight.
_ROUNDING = 1e-12


def mismatch_tranches(
    assets: ArrayLike,
    liabilities: ArrayLike,
    weights: ArrayLike,
    *,
    accumulated_payroll: ArrayLike = 0.0,
    positive_only: bool = False,
    parameters: Parameters | None = None,
) -> pd.DataFrame:
    """A row for each year from 0. A weight may be NaN or left out where the shortfall does not move.

    >>> tranches = mismatch_tranches([100, 100, 100], [100, 100, 107.1225], [1, 1, 0.5])
    >>> tranches["shortfall"].round(4).tolist(), round(mismatch_capital(tranches), 4)
    ([0.0, 0.0, 7.1225], 3.3245)
    """
    held, owed, given = (np.asarray(column, np.float64) for column in (assets, liabilities, weights))
    if (given < 0).any():
        raise ValueError("An availability weight cannot be negative.")
    years, paid = np.arange(len(held)), np.zeros(len(held)) + np.asarray(accumulated_payroll)
    gap = owed + paid - held
    shortfall = np.where(gap <= _ROUNDING * held, 0.0, gap)
    increment = np.diff(shortfall, prepend=0.0)
    if positive_only:
        increment = np.maximum(increment, 0)
    value = increment / (1 + (parameters or Parameters())["pensions.mismatch.discount_rate"]) ** years
    weight = np.append(given, np.full(len(held), np.nan))[: len(held)]
    return pd.DataFrame(
        {"tranche": years, "assets": held, "liabilities": owed, "accumulated_payroll": paid}
        | {"shortfall": shortfall, "increment": increment, "present_value": value, "weight": weight}
        | {"weighted_value": np.where((value == 0) | (years == 0), 0.0, value * weight)}
    )


def mismatch_capital(tranches: pd.DataFrame) -> float:
    """The weighted values from year 1, never below 0; NaN if a weight that it needs is missing."""
    return float(np.maximum(tranches["weighted_value"].to_numpy().sum(), 0))


def availability_weights(
    maturity_years: ArrayLike, available: ArrayLike, base: float, horizon: int
) -> Floats:
    """W_k: the marketable paper that matures in year k or later, over the sector's investment base."""
    later = np.asarray(maturity_years, np.float64) >= np.arange(horizon + 1)[:, None]
    return np.asarray((later * np.asarray(available, np.float64)).sum(axis=1) / base)


@dataclass(frozen=True)
class Position:
    """A company or one of its clusters. `assets` is from `backing_assets`. With a `payroll`, liabilities are
    projected by the exact method."""

    assets: pd.DataFrame
    reserves: float
    payroll: Floats | None = None
    positive_only: bool = False
    parameters: Parameters = field(default_factory=Parameters)

    def tranches(self, horizon: int, reinvestment_rate: float, weights: Floats) -> pd.DataFrame:
        assets = project_assets(
            *(self.assets[name].to_numpy() for name in ("pesos", "real_rate", "days", "market_valued")),
            horizon=horizon,
            reinvestment_rate=reinvestment_rate,
            parameters=self.parameters,
        )
        rate = self.parameters["pensions.technical_rate"]
        if self.payroll is None:
            owed, paid = transitional_liabilities(self.reserves, horizon, rate), np.zeros(horizon + 1)
        else:
            owed, paid = exact_liabilities(self.reserves, self.payroll, horizon, rate)
        return mismatch_tranches(
            assets.sum(axis=0),
            owed,
            weights,
            accumulated_payroll=paid,
            positive_only=self.positive_only,
            parameters=self.parameters,
        )
