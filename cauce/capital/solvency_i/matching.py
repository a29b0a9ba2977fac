"""DACV: the loss to expect when the assets behind long-term life earn less than its technical rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def release_shares(liability: ArrayLike, technical_rate: float) -> Floats:
    """The share of today's liability that falls due in each year: each new low of its present value."""
    projected = np.asarray(liability, dtype=np.float64)
    lows = np.minimum.accumulate(projected / (1 + technical_rate) ** np.arange(len(projected)))
    return np.asarray(-np.diff(lows, prepend=lows[0]) / projected[0])


def mismatch_losses(
    liabilities: Mapping[float, ArrayLike], growth: ArrayLike, statutory_rate: float
) -> Floats:
    """UP(t) for one currency; a gain is negative.

    `liabilities` holds each technical rate's projection from year 0, and `growth` is what 1 of the assets
    accumulates to over the same years.

    >>> mismatch_losses({0.05: [100, 0]}, [1, 1.03], statutory_rate=0.0).round(6).tolist()
    [0.0, 2.0]
    """
    assets = np.asarray(growth, dtype=np.float64)
    years = np.arange(len(assets))
    losses = np.zeros(len(assets))
    for rate, liability in liabilities.items():
        projected = np.maximum(np.asarray(liability, dtype=np.float64), 0)
        if projected[0] > 0:
            losses += release_shares(projected, rate) * projected[0] * ((1 + rate) ** years - assets)
    return np.asarray(losses / (1 + statutory_rate) ** years)


def own_yields(holdings: pd.DataFrame, sale_factor: float, sale_years: float) -> pd.DataFrame:
    """Each holding's `rate` and the `years` that it lasts, and those of a derivative that overrides it.

    `holdings` has the dataset's columns, with `years_left` and `derivative_years` for its dates. What is
    needed and unknown comes back as NaN.
    """
    kind, valuation, rate = holdings["asset_class"], holdings["valuation"], holdings["rate"]
    let = kind == "property"
    no_yield = kind.isin(("equity", "private_equity")) | (kind.isin(("cash", "property")) & rate.isna())
    for_sale, at_market = (valuation == "available_for_sale") & ~let, (valuation == "market") & ~let
    years = holdings["years_left"].mask(at_market, 1.0).mask(for_sale, sale_years).mask(no_yield, 0.0)
    fixed = holdings["derivative_years"].where(holdings["derivative_rate"].notna(), 0.0)
    return pd.DataFrame(
        {
            "rate": rate.mask(for_sale, rate * sale_factor).mask(no_yield, 0.0),
            "years": years,
            "derivative_rate": holdings["derivative_rate"].fillna(0.0),
            "derivative_years": fixed.mask(at_market, fixed.clip(upper=1.0)),
        }
    )


def asset_growth(values: ArrayLike, yields: pd.DataFrame, reinvestment_rate: float, horizon: int) -> Floats:
    """What 1 spread over the holdings accumulates to in years 0 to `horizon`."""
    rate, years, fixed_rate, fixed_years = (
        yields[name].to_numpy(float)[:, None]
        for name in ("rate", "years", "derivative_rate", "derivative_years")
    )
    t = np.arange(horizon + 1)
    fixed = np.minimum(t, fixed_years)
    own = np.maximum(np.minimum(t, years) - fixed, 0)
    growth = (1 + fixed_rate) ** fixed * (1 + rate) ** own * (1 + reinvestment_rate) ** (t - fixed - own)
    return np.asarray(np.average(growth, axis=0, weights=np.asarray(values, dtype=np.float64)))
