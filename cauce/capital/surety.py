"""The requirement for surety bonds, RC_TyFF (CUSF 6.6)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cauce.capital.blocks import Floats, on_grid
from cauce.capital.copulas import Dependence
from cauce.capital.simulation import bad_years
from cauce.core.distributions import PROBABILITIES
from cauce.core.figures import Amount, Figure, as_figure, maximum
from cauce.market.convolution import Distribution, sum_of_draws

PROVISION = "CUSF 6.6"
YEARS = 9
"""The calendar years over which claims and recoveries are followed (CUSF 6.6.4). Later claims join the last."""
_STEPS = 2**12


@dataclass(frozen=True)
class Relief:
    """`recoveries` are the shares of a paid claim that come back in the year of payment and in each later one.
    A cover pays what a year's retained claims exceed `priority` by, up to `capacity`."""

    recoveries: tuple[float, ...] = ()
    priority: float = 0.0
    capacity: float = 0.0

    def net(self, claims: Floats) -> Floats:
        """The sum of each year's excess of claims over recoveries. `claims` has a row for each calendar year.

        >>> Relief(recoveries=(0, 0.6)).net(np.array([[100.0], [0.0]])).item()
        100.0
        """
        kept = claims - np.clip(claims - self.priority, 0, self.capacity)
        net = kept.copy()
        for delay, share in enumerate(self.recoveries[: len(kept)]):
            net[delay:] -= share * kept[: len(kept) - delay]
        return np.asarray(np.maximum(net, 0).sum(axis=0))


@dataclass(frozen=True)
class Origin:
    """An origin year of a bond matrix, observed up to the development year `age`."""

    year: int
    age: int
    bonded_amount: float
    retention: float = 1.0
    currency: str = "MXN"


@dataclass(frozen=True)
class RunOff:
    """`market` and `own` hold the indices of each development year. A draw is of the company's own with
    probability `z`, in the years where it has any."""

    company: str
    line: str
    origins: Sequence[Origin]
    market: Mapping[int, Floats]
    own: Mapping[int, Floats]
    z: float
    scenarios: int
    seed: int
    confidence: float
    relief: Relief = Relief()

    def expected(self, origin: Origin) -> Floats:
        """The origin's gross claims in each of the coming years."""
        years = range(origin.age + 1, max(self.market, default=0) + 1)
        return np.array([origin.bonded_amount * self._mean(year) for year in years])

    def cell(self, origin: Origin, year: int) -> Distribution:
        """The retained claims of one unobserved cell."""
        pools = [(self.market[year], 1 - self.z), (self.own.get(year, self.market[year]), self.z)]
        indices, place = np.unique(np.concatenate([pool for pool, z in pools if z]), return_inverse=True)
        chances = np.concatenate([np.full(len(pool), z / len(pool)) for pool, z in pools if z])
        return Distribution.of(origin.bonded_amount * origin.retention * indices, np.bincount(place, chances))

    def _mean(self, year: int) -> float:
        if year not in self.market:
            return 0.0
        market = self.market[year]
        return float(self.z * self.own.get(year, market).mean() + (1 - self.z) * market.mean())


def retained_points(task: RunOff) -> tuple[float, float]:
    """The 99.5% point of the retained claims of all unobserved cells, each drawn by itself, by convolution; and
    that of what recoveries and cover leave of them, which ties one year to the next and so is simulated."""
    years: list[list[Distribution]] = [[] for _ in range(YEARS)]
    for origin in task.origins:
        for year in sorted(task.market):
            if year > origin.age:
                years[min(year - origin.age, YEARS) - 1].append(task.cell(origin, year))
    whole = float(sum_of_draws([cell for year in years for cell in year], _STEPS).quantile(task.confidence))
    if task.relief == Relief():
        return whole, whole
    blocks = [
        on_grid("claims", str(year), sum_of_draws(cells, _STEPS).quantile(PROBABILITIES))
        for year, cells in enumerate(years)
    ]
    apart = Dependence("independent", math.inf, 0, 0, 0)
    return whole, bad_years(blocks, apart, task.scenarios, task.seed, task.confidence, task.relief.net).point


def future_claims_charge(point: Amount, recovery_rate: Amount, net_reserve: Amount) -> Figure:
    """R2 before 2016, when recoveries were taken to come at once: what the reserve, net of recoverables, leaves
    of the 99.5% point of retained claims.

    >>> future_claims_charge(point=100, recovery_rate=0.25, net_reserve=45).value
    30.0
    """
    claims = as_figure("retained_p995", point) * (1 - as_figure("recovery_rate", recovery_rate))
    return maximum(claims - as_figure("net_reserve", net_reserve), 0).named("r2", PROVISION)


def underwriting_charge(charges: Amount, contingency_reserve: Amount) -> Figure:
    """R1 + R2 + R3 over all lines, less the contingency reserve."""
    net = as_figure("charges", charges) - as_figure("contingency_reserve", contingency_reserve)
    return maximum(net, 0).named("surety_underwriting", PROVISION)
