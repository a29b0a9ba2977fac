"""The basic benefits of the social-security laws, for many families at once. Amounts are monthly."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.parameters import Parameters

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Benefits:
    """`terms` has a row for each family. A family with a `rent` keeps it while its holder lives; one without
    has its pension derived from its salaries, and loses an allowance with each dependant."""

    terms: pd.DataFrame
    parameters: Parameters

    def allowances(self, spouses: Any, children: Any, parents: Any) -> Floats:
        """Family and assistance allowances. Parents count only without a spouse or an eligible child."""
        rate = self.parameters.table("pensions.allowance")
        family = rate["spouse"] * spouses + rate["child"] * children
        family = family + rate["parent"] * parents * (spouses + children == 0)
        return np.asarray(family + self._column("assistance"))

    def full_pension(self, allowances: Floats | float = 0.0) -> Floats:
        """The pension for invalidity, or for total disability in the work-risk branch."""
        average, minimum = np.nan_to_num(self._column("average_salary")), self._column("minimum_pension")
        amount = self.parameters["pensions.base_amount"] * average * (1 + allowances)
        work = self.parameters["pensions.work_risk_share"] * self._column("pensionable_salary")
        derived = np.maximum(minimum, self._by_branch(np.minimum(amount, average), np.maximum(work, amount)))
        rent = self._column("rent")
        return np.where(np.isnan(rent), derived, rent / 12 / self._column("disability_degree"))

    def holder_pension(self, spouses: Any, children: Any, parents: Any) -> Floats:
        return self.full_pension(self.allowances(spouses, children, parents)) * self._column(
            "disability_degree"
        )

    def holder_year(self, spouses: int, children: int, parents: int) -> Floats:
        """A year's payments while the holder lives. The invalidity bonus leaves out the allowances."""
        pension = self.holder_pension(spouses, children, parents)
        return 12 * pension + self._bonus_months() * self._by_branch(self.full_pension(), pension)

    def survivors_year(self, spouses: int, children: int, parents: int) -> Floats:
        """A year's payments after the holder's death. The shares together never exceed the pension."""
        share, base = self.parameters.table("pensions.survivor_share"), self.full_pension()
        shares = children * self._orphan_share(spouses) + share["parent"] * parents * (
            spouses + children == 0
        )
        if spouses:
            least = share["spouse_invalidity_life"] * self._column("minimum_pension") / base
            shares += self._by_branch(
                share["spouse_invalidity_life"], np.maximum(share["spouse_work_risk"], least)
            )
        return np.asarray(np.minimum(shares, 1) * base * (12 + self._bonus_months()))

    def orphan_final_payment(self, spouses: int) -> Floats:
        return (
            self.parameters["pensions.orphan_final_months"]
            * self._orphan_share(spouses)
            * self.full_pension()
        )

    def _orphan_share(self, spouses: int) -> Floats:
        share = self.parameters.table("pensions.survivor_share")
        return np.where(
            self._column("other_parent_alive") + spouses > 0, share["orphan"], share["double_orphan"]
        )

    def _bonus_months(self) -> Floats:
        months = self.parameters.table("pensions.bonus_months")
        return self._column("bonus") * self._by_branch(months["invalidity_life"], months["work_risk"])

    def _by_branch(self, invalidity_life: Floats | float, work_risk: Floats | float) -> Floats:
        return np.where(self.terms["work_risk"].to_numpy(bool), work_risk, invalidity_life)

    def _column(self, name: str) -> Floats:
        return self.terms[name].to_numpy(np.float64)
