"""The benefits of the social-security laws and the additional ones, for many families at once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.parameters import Parameters

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

# The first place of each role in a family.
HOLDER, SPOUSE, PARENTS, CHILDREN = 0, 1, 2, 4


class Schedule(NamedTuple):
    """What each family is owed, whoever lives."""

    paid: Floats
    """A year's payments with the holder alive and dead, in each state: 0, 1, ... children, each without and
    with a spouse; and then one parent alone, and two."""
    final: Floats
    """To an orphan who comes of age, without and with a spouse."""
    on_death: Floats
    """Of the holder, and of the spouse."""


@dataclass(frozen=True)
class Benefits:
    """`terms` has a row for each family. A family with a `rent` keeps it while its holder lives; one without
    has its pension derived from its salaries, and loses an allowance with each dependant. Pensions are monthly."""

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

    def basic(self, children: int) -> Schedule:
        """For families with up to so many children. The invalidity bonus leaves out the allowances."""
        state, full, bonus = _states(children), self.full_pension(), self._bonus_months()
        pension, insured = self.holder_pension(*state), 1 - self._column("survivors_only")
        holder = 12 * pension + bonus * self._by_branch(full, pension)
        final = self.parameters["pensions.orphan_final_months"] * self._orphan_share(state[0][:2]) * full
        funeral = self._column("funeral_grant")
        return _schedule(
            holder * insured, self._shares(*state) * full * (12 + bonus), final, [funeral, 0 * funeral]
        )

    def additional(self, children: int) -> Schedule:
        """The death benefit is on the holder's life; in a death pension, on the spouse's."""
        state, rent, lump = (
            _states(children),
            *map(self._column, ("additional_rent", "additional_death_benefit")),
        )
        aid, death = self._column("school_aid") * state[1], self._column("death")
        holder = (rent + aid) * (1 - self._column("survivors_only"))
        survivors = self._shares(*state) * rent + aid
        return _schedule(holder, survivors, np.zeros((2, len(rent))), [lump * (1 - death), lump * death])

    def _shares(self, spouses: Any, children: Any, parents: Any) -> Floats:
        """Of the pension, after the holder's death. Together they never exceed it."""
        share, own = self.parameters.table("pensions.survivor_share"), self._column("spouse_share")
        least = share["spouse_invalidity_life"] * self._column("minimum_pension") / self.full_pension()
        lawful = self._by_branch(
            share["spouse_invalidity_life"], np.maximum(share["spouse_work_risk"], least)
        )
        shares = spouses * np.where(np.isnan(own), lawful, own) + children * self._orphan_share(spouses)
        return np.asarray(np.minimum(shares + share["parent"] * parents * (spouses + children == 0), 1))

    def _orphan_share(self, spouses: Any) -> Floats:
        share = self.parameters.table("pensions.survivor_share")
        return np.where(
            self._column("other_parent_alive") + spouses > 0, share["orphan"], share["double_orphan"]
        )

    def _bonus_months(self) -> Floats:
        months, days = self.parameters.table("pensions.bonus_months"), self._column("bonus_days")
        lawful = self._by_branch(months["invalidity_life"], months["work_risk"])
        return self._column("bonus") * np.where(np.isnan(days), lawful, days / 30)

    def _by_branch(self, invalidity_life: Floats | float, work_risk: Floats | float) -> Floats:
        return np.where(self.terms["work_risk"].to_numpy(bool), work_risk, invalidity_life)

    def _column(self, name: str) -> Floats:
        return self.terms[name].to_numpy(np.float64)


def _states(children: int) -> tuple[Integers, ...]:
    """The spouses, children and parents of each of a schedule's states, as columns."""
    states = [(spouse, count, 0) for count in range(children + 1) for spouse in (0, 1)]
    return tuple(np.array([*states, (0, 0, 1), (0, 0, 2)]).T[..., None])


def _schedule(holder: Floats, survivors: Floats, final: Floats, on_death: list[Floats]) -> Schedule:
    return Schedule(np.stack([holder.T, survivors.T], axis=1), final.T, np.column_stack(on_death))
