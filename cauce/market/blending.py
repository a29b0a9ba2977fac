"""A line's credibility model, fitted on a pool's companies and applied to any company."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cauce.catalog.settings.market import Model
from cauce.core.figures import Figure, absent, given
from cauce.market.credibility import (
    Experience,
    buhlmann_straub,
    collective_mean,
    poisson_gamma,
    used_up_experience,
)
from cauce.market.histories import History
from cauce.market.pool import Matrix, Pool


@dataclass(frozen=True)
class Weighed:
    experience: Figure
    z: Figure


def unweighed(why: str) -> Weighed:
    return Weighed(absent("experience"), given("z", 0.0, note=why))


class Credibility:
    """`eligible` are the pool's companies whose unit is not in doubt."""

    def __init__(self, model: Model, fixed: Figure, pool: Pool, eligible: Sequence[History]) -> None:
        self.model, self._fixed, self._pool = model, fixed, pool
        risks = [(history, risk) for history in eligible if (risk := self._experience(history))]
        self.structure = buhlmann_straub([risk for _, risk in risks] if model.startswith("buhlmann") else [])
        counts = [history.counts for history in eligible if history.counts]
        self._count_pool = Pool.of(counts) if len(counts) > 1 and model == "poisson_gamma" else None
        developed = [found for matrix in counts if (found := self._counts(matrix))]
        self._prior = poisson_gamma(developed) if len(developed) > 1 else None
        self.collective = absent("collective")
        if risks:
            zs = [self._z(history, risk).value for history, risk in risks]
            exposures = [
                (h.matrices["rrc"].exposure * pool.used_up(h.matrices["rrc"].ages)).sum() for h, _ in risks
            ]
            mean = collective_mean(
                [risk.mean for _, risk in risks], zs, np.maximum(exposures, np.finfo(float).tiny)
            )
            weights = "credibility" if any(zs) else "used-up exposure"
            self.collective = given(
                "collective", mean, note=f"experience of {len(risks)} companies, by {weights}"
            )

    def weigh(self, history: History, doubtful_unit: bool) -> Weighed:
        risk = self._experience(history)
        if risk is None:
            return unweighed("the market's pattern expects no claims of its origins yet")
        note = f"claims to date over used-up exposure, {len(risk.ratios)} origins"
        experience = given("experience", risk.mean, history.matrices["rrc"].source, note)
        if doubtful_unit and self.model == "buhlmann_straub":
            return Weighed(experience, given("z", 0.0, note="its weight is in a unit that is not confirmed"))
        return Weighed(experience, self._z(history, risk))

    def lacks_counts(self, history: History) -> bool:
        return self.model == "poisson_gamma" and not (self._prior and history.counts)

    def _experience(self, history: History) -> Experience | None:
        risk = used_up_experience(history.matrices["rrc"], self._pool)
        return Experience.of(risk.ratios) if risk and self.model == "buhlmann" else risk

    def _counts(self, matrix: Matrix) -> Experience | None:
        """Each origin's number of claims, developed to its ultimate by the market's pattern of counts."""
        risk = used_up_experience(matrix, self._count_pool) if self._count_pool else None
        if risk is None or self._count_pool is None:
            return None
        return Experience.of(risk.ratios * matrix.exposure[self._count_pool.used_up(matrix.ages) > 0])

    def _z(self, history: History, risk: Experience) -> Figure:
        if self.model == "fixed":
            return self._fixed.named("z", note="fixed by the settings")
        if self.model != "poisson_gamma":
            name = "origin_years" if self.model == "buhlmann" else "used_up_exposure"
            return self.structure.z(given(name, risk.weight, history.matrices["rrc"].source))
        if self._prior is None or history.counts is None:
            return given("z", 0.0, note="there are no claim counts to weigh")
        return self._prior.z(given("origin_years", len(history.counts.exposure), history.counts.source))
