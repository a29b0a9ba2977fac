"""A fixed-rate bond's price, duration, convexity and parametric value at risk, per 100 of face.

The measures are those that Parrao Guzmán (2018) proposes, with the slips of his examples corrected.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from cauce.catalog.parameters import Parameters
from cauce.pensions.benefits import Floats

_FACE, _DAY_BASIS = 100.0, 360
_PROBABILITY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Bond:
    """Rates are annual, on actual/360, and compound with each coupon. Prices include accrued interest.

    >>> bond = Bond(days_to_maturity=720, coupon_rate=0.055, coupon_days=180)
    >>> round(bond.price(0.0615), 4), round(bond.modified_duration(0.0615), 4)
    (98.7941, 1.8633)
    """

    days_to_maturity: int
    coupon_rate: float
    coupon_days: int = 182

    def __post_init__(self) -> None:
        if self.days_to_maturity <= 0 or self.coupon_days <= 0:
            raise ValueError("A bond needs days to maturity and days between coupons above 0.")

    def price(self, annual_yield: float) -> float:
        return float(self._present_values(annual_yield).sum())

    def macaulay_duration(self, annual_yield: float) -> float:
        """In years."""
        return self._period * float(np.average(self._periods, weights=self._present_values(annual_yield)))

    def modified_duration(self, annual_yield: float) -> float:
        return self.macaulay_duration(annual_yield) / (1 + annual_yield * self._period)

    def convexity(self, annual_yield: float) -> float:
        """In years squared."""
        moment = np.average(self._periods * (self._periods + 1), weights=self._present_values(annual_yield))
        return float(moment) * (self._period / (1 + annual_yield * self._period)) ** 2

    def coupons_within(self, days: float) -> float:
        due = np.count_nonzero(np.rint(self._periods * self.coupon_days) <= days)
        return float(due * _FACE * self.coupon_rate * self._period)

    @property
    def _period(self) -> float:
        return self.coupon_days / _DAY_BASIS

    @property
    def _periods(self) -> Floats:
        """When each payment falls, in coupon periods; the first may be a broken one."""
        return np.asarray(np.arange(self.days_to_maturity, 0, -self.coupon_days)[::-1] / self.coupon_days)

    def _present_values(self, annual_yield: float) -> Floats:
        flows = np.full(len(self._periods), _FACE * self.coupon_rate * self._period)
        flows[-1] += _FACE
        return np.asarray(flows / (1 + annual_yield * self._period) ** self._periods)


def is_distribution(probabilities: ArrayLike) -> bool:
    return bool(abs(np.sum(probabilities) - 1) <= _PROBABILITY_TOLERANCE)


def migration_losses(
    bond: Bond, annual_yield: float, migrated_yields: ArrayLike, probabilities: ArrayLike
) -> tuple[float, float]:
    """The expected loss from a change of rating, and its standard deviation."""
    if not is_distribution(probabilities):
        raise ValueError("The migration probabilities must add up to 1.")
    prices = np.array([bond.price(migrated) for migrated in np.asarray(migrated_yields, np.float64)])
    weights = np.asarray(probabilities, np.float64)
    mean = float(weights @ prices)
    return bond.price(annual_yield) - mean, math.sqrt(weights @ (prices - mean) ** 2)


def credit_var(expected_loss: float, deviation: float, parameters: Parameters) -> float:
    return expected_loss + parameters["investments.var.z"] * deviation


def stressed_yield(base_yield: float, volatility: float, parameters: Parameters) -> float:
    """The tasa frontera. A negative real yield is stressed upwards too."""
    var = parameters.table("investments.var")
    return base_yield + abs(base_yield) * var["z"] * volatility * math.sqrt(
        var["horizon_days"] / var["business_days"]
    )


def market_var(
    bond: Bond, base_yield: float, spread: float, volatility: float, parameters: Parameters
) -> float:
    return bond.price(base_yield + spread) - bond.price(
        stressed_yield(base_yield, volatility, parameters) + spread
    )


def currency_call(
    spot: float, strike: float, years: float, volatility: float, domestic_rate: float, foreign_rate: float
) -> float:
    """The price in pesos of a European call on one unit of a currency (Garman and Kohlhagen), with which to
    cost a hedge. The rates are continuously compounded.

    >>> round(currency_call(20, 20, 1, 0.2, 0, 0), 4)
    1.5931
    """
    if not (spot > 0 and strike > 0 and years >= 0 and volatility >= 0):
        raise ValueError("The spot and strike must be above 0, and the term and volatility not negative.")
    received, paid = spot * math.exp(-foreign_rate * years), strike * math.exp(-domestic_rate * years)
    spread = volatility * math.sqrt(years)
    if spread == 0:
        return max(received - paid, 0.0)
    middle, normal = math.log(received / paid) / spread, NormalDist().cdf
    return received * normal(middle + spread / 2) - paid * normal(middle - spread / 2)


def liquidity_var(bid: float, ask: float, daily_volatility: float, parameters: Parameters) -> float:
    var = parameters.table("investments.var")
    return (ask - bid) / 2 + var["z"] * daily_volatility * math.sqrt(var["horizon_days"])
