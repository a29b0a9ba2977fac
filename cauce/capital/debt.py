"""What each debt holding pays, and how far its price moves with rates and spreads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.capital.blocks import Floats

DEBT = ("government", "bank", "corporate", "loan", "repo")
# A stated duration this far from that of the coupons is not a plain bond's: it may amortise, float or be called.
_PLAIN = 0.15


@dataclass(frozen=True)
class Payments:
    """Each payment's `holding`, as its position, its `share` of that one's value, its term in years, and the annual
    effective rate that discounts it."""

    holding: NDArray[np.intp]
    share: Floats
    terms: Floats
    rates: Floats


class Debt:
    """Of the rows of `holdings`. `years` is the modified duration: as given; else the bond's, from its coupons;
    else that of a single payment at maturity. It is NaN for a bond with none of them, and 0 for what is not debt.

    `by_payments` marks the rows whose `payments` agree with it. Their shares are scaled to a stated duration.
    """

    def __init__(self, rows: pd.DataFrame, today: pd.Timestamp) -> None:
        kinds, stated = rows["asset_class"].to_numpy(object), rows["duration"].to_numpy(float)
        rate, coupon = rows["rate"].to_numpy(float), rows["coupon_rate"].to_numpy(float)
        days = np.maximum((rows["maturity"].to_numpy() - today.to_datetime64()) / np.timedelta64(1, "D"), 0)
        is_debt, with_coupons = np.isin(kinds, DEBT), ~np.isnan(rate + coupon)
        self._to_maturity, self._yields = days / 365, np.nan_to_num(np.where(np.isnan(rate), coupon, rate))

        # A bond's yield compounds with each coupon, on actual/360. A single payment's is effective.
        period = np.where(with_coupons, rows["coupon_days"].to_numpy(float), 365)
        growth = 1 + np.where(with_coupons, rate * period / 360, np.nan_to_num(rate))
        counts = np.where(is_debt & (days > 0), np.where(with_coupons, np.ceil(days / period), 1), 0).astype(
            np.intp
        )
        holding = np.repeat(np.arange(len(rows)), counts)
        before_last = np.arange(len(holding)) - np.repeat(np.cumsum(counts) - counts, counts)
        due = days[holding] - before_last * period[holding]
        paid = np.where(with_coupons, coupon * period / 360, 0)[holding] + (before_last == 0)
        values = paid * growth[holding] ** (-due / period[holding])
        share = values / np.bincount(holding, values)[holding]
        own = np.bincount(holding, share * due, len(rows)) / np.where(with_coupons, 360, 365) / growth

        years = np.where(np.isnan(stated), np.where(np.isnan(days), np.nan, own), stated)
        # A deposit, a loan or a repo without a term is at sight.
        years = np.where(np.isin(kinds, ("government", "corporate")), years, np.nan_to_num(years))
        self.years: Floats = np.where(is_debt, years, 0.0)
        self.by_payments = (own > 0) & (np.abs(self.years - own) <= _PLAIN * own)
        kept = self.by_payments[holding]
        holding, share, due = holding[kept], share[kept], due[kept]
        effective = growth[holding] ** (365 / period[holding]) - 1
        self.payments = Payments(holding, share * self.years[holding] / own[holding], due / 365, effective)

    def spread_years(self, floating: float) -> Floats:
        """A floating rate resets the base rate and not the spread, so that moves the price as it would a par
        bond's of the same maturity. Debt of over a year floats if its duration is at most `floating`."""
        rate = np.maximum(self._yields, 1e-9)
        at_par = -np.expm1(-self._to_maturity * np.log1p(rate)) / rate
        return np.where((self.years <= floating) & (self._to_maturity > 1), at_par, self.years)


def durations(rows: pd.DataFrame, today: pd.Timestamp) -> "pd.Series[float]":
    return pd.Series(Debt(rows, today).years, rows.index)
