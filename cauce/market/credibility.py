"""How much weight a company's own experience earns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cauce.core.figures import Amount, Figure, as_figure, given
from cauce.market.pool import Floats, Matrix, Pool

_THESIS = "Elías Sánchez (UNAM, 2022)"


@dataclass(frozen=True)
class Experience:
    """A risk's observations and their weights.

    >>> Experience.of([0.5, 0.8], weights=[2, 1]).mean
    0.6
    """

    ratios: Floats
    weights: Floats

    @classmethod
    def of(cls, ratios: ArrayLike, weights: ArrayLike = 1.0) -> "Experience":
        """Without `weights`, every observation counts once, as in Bühlmann's model."""
        values = np.asarray(ratios, dtype=np.float64)
        return cls(values, np.broadcast_to(np.asarray(weights, dtype=np.float64), values.shape))

    @property
    def weight(self) -> float:
        return float(self.weights.sum())

    @property
    def mean(self) -> float:
        return float((self.weights * self.ratios).sum()) / self.weight


def used_up_experience(matrix: Matrix, pool: Pool) -> Experience | None:
    """Claims to date over used-up exposure, so that an immature origin does not look like a good one. An
    origin of which the pattern expects nothing yet says nothing."""
    weights = matrix.exposure * pool.used_up(matrix.ages)
    telling = weights > 0
    claims = np.nansum(matrix.claims, axis=1)
    return Experience(claims[telling] / weights[telling], weights[telling]) if telling.any() else None


@dataclass(frozen=True)
class Structure:
    """The variance `within` a risk (s2) and `between` risks (a); NaN where the data cannot give one."""

    within: float
    between: float

    def z(self, weight: Amount) -> Figure:
        if not self.between > 0:
            return given("z", 0.0, note="the pool shows no variance between companies")
        w = as_figure("weight", weight)
        ratio = given("within_variance", self.within) / given("between_variance", self.between)
        return (w / (w + ratio)).named("z", "Bühlmann and Straub (1970)")


def buhlmann_straub(risks: Sequence[Experience]) -> Structure:
    """The unbiased estimators of Bühlmann and Straub (1970).

    >>> structure = buhlmann_straub([Experience.of([3, 5, 7]), Experience.of([6, 12, 9])])
    >>> structure.within, round(structure.z(3).value, 4)
    (6.5, 0.7292)
    """
    freedom = sum(len(risk.ratios) - 1 for risk in risks)
    if len(risks) < 2 or not freedom:
        return Structure(math.nan, math.nan)
    weights, means = np.array([(risk.weight, risk.mean) for risk in risks]).T
    within = math.fsum((r.weights * (r.ratios - r.mean) ** 2).sum() for r in risks) / freedom
    spread = (weights * (means - np.average(means, weights=weights)) ** 2).sum()
    between = (spread - (len(risks) - 1) * within) / (weights.sum() - (weights**2).sum() / weights.sum())
    return Structure(within, float(between))


@dataclass(frozen=True)
class GammaPrior:
    """Of a risk's yearly number of claims. An infinite `rate` says that the risks do not differ."""

    mean: float
    rate: float

    @property
    def shape(self) -> float:
        return self.mean * self.rate

    def z(self, years: Amount) -> Figure:
        if math.isinf(self.rate):
            return given("z", 0.0, note="the pool's claim counts vary no more than Poisson counts would")
        t = as_figure("origin_years", years)
        return (t / (t + given("gamma_rate", self.rate))).named("z", "Poisson-Gamma posterior")

    def posterior_mean(self, counts: Experience) -> float:
        """(t * mean + a) / (t + b)."""
        z = self.z(counts.weight).value
        return z * counts.mean + (1 - z) * self.mean


def poisson_gamma(counts: Sequence[Experience]) -> GammaPrior:
    """Fit the prior by moments: the variance of the risks' means, less the Poisson part, is shape / rate^2.

    >>> prior = poisson_gamma([Experience.of([1, 3]), Experience.of([9, 11])])
    >>> round(prior.rate, 4), round(prior.posterior_mean(Experience.of([1, 3])), 4)
    (0.2069, 2.375)
    """
    years, means = np.array([(risk.weight, risk.mean) for risk in counts]).T
    mean = float(means.mean())
    between = float(means.var(ddof=1) - mean * (1 / years).mean()) if len(counts) > 1 else 0.0
    return GammaPrior(mean, mean / between if between > 0 and mean > 0 else math.inf)


def collective_mean(means: ArrayLike, zs: ArrayLike, exposures: ArrayLike) -> float:
    """The credibility-weighted mean of the risks' experience; exposure-weighted if no risk earns any.

    >>> collective_mean([1.0, 2.0], zs=[0.25, 0.75], exposures=[1, 9])
    1.75
    """
    weights = np.asarray(zs if np.any(zs) else exposures, dtype=np.float64)
    return float(np.average(np.asarray(means, dtype=np.float64), weights=weights))


def blend(z: Amount, experience: Amount, collective: Amount) -> Figure:
    """The blended mean.

    >>> round(blend(0.25, 0.5364, 0.6876).value, 4)
    0.6498
    """
    z = as_figure("z", z)
    blended = z * as_figure("experience", experience) + (1 - z) * as_figure("collective", collective)
    return blended.named("blended_mean", _THESIS)


def blended_percentile(mean: Figure, z: Figure, own_spread: Figure, market_spread: Figure) -> Figure:
    """A spread is a 99.5% point less its mean."""
    return (mean + z * own_spread + (1 - z) * market_spread).named("blended_p995", "Cauce's convention")
