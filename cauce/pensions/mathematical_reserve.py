"""The mathematical reserve (RMP) of each family, indexed to the month."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.life.shocks import Shocks
from cauce.pensions.annuities import Lives, annuities, survival_curves
from cauce.pensions.bases import BASES
from cauce.pensions.benefits import CHILDREN, Benefits, Floats, Integers, Schedule
from cauce.pensions.families import ADDITIONAL, Families

_BATCH = 8_000
_AMOUNTS = [
    "indexed_rent",
    "reserve",
    "survivor_reserve",
    "capital_reserve",
    "additional_reserve",
    "longevity_loss",
]


@dataclass(frozen=True)
class Valued:
    """`families` adds the amounts to the terms, NaN for a faulty family. `payroll` is by cluster, with "" for
    none: the expected real payments at whole years from today, whose present value is the reserve."""

    families: pd.DataFrame
    payroll: dict[str, Floats]


def value_families(families: Families, parameters: Parameters, *, monthly: bool = True) -> Valued:
    """Month by month from the valuation; or else yearly in advance, between the values at two anniversaries."""
    terms, fall = families.terms, Shocks.of(parameters).longevity
    amounts = np.full((len(terms), len(_AMOUNTS)), np.nan)
    payroll: dict[str, Floats] = {}
    batches = [_Batch(families, positions, parameters, monthly) for positions in _batches(families)]
    if batches:
        curves, shocked = (
            [survival_curves(families.tables, years_on, by) for years_on in range(1 if monthly else 2)]
            for by in (0.0, fall)
        )
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            for batch, (values, flows) in zip(
                batches, threads.map(lambda batch: batch.value(curves, shocked), batches), strict=True
            ):
                amounts[batch.positions] = values
                for cluster, own in flows.items():
                    payroll[cluster] = payroll.get(cluster, 0.0) + own
    valued = terms.assign(**dict(zip(_AMOUNTS, amounts.T, strict=True)))
    valued["annuity_factor"] = valued["reserve"] / valued["indexed_rent"]
    valued["capital_reserve"] = valued["capital_reserve"].where(
        terms["new"] & ~terms["without_capital_table"]
    )
    valued["retained"] = valued["reserve"] * valued["retention"]
    return Valued(valued, {cluster: np.trim_zeros(flows, "b") for cluster, flows in payroll.items()})


def total_payroll(blocks: pd.DataFrame) -> Floats:
    """The expected payroll of these rows of `pension_volumes` together."""
    payrolls = [flows for flows in blocks["payroll"] if np.ndim(flows)]
    return np.array([sum(year) for year in zip_longest(*payrolls, fillvalue=0.0)], np.float64)


def _batches(families: Families) -> Iterator[Integers]:
    """Sound families with as many children together, since a batch pays for the states of its largest."""
    terms = families.terms
    sound = np.flatnonzero(~terms.index.isin(list(families.faults)))
    order = sound[np.argsort(terms["child"].to_numpy()[sound], kind="stable")]
    return (order[start : start + _BATCH] for start in range(0, len(order), _BATCH))


class _Batch:
    """Some families, with an array for each trait of their members, by family and place."""

    def __init__(
        self, families: Families, positions: Integers, parameters: Parameters, monthly: bool
    ) -> None:
        self.positions, self._monthly = positions, monthly
        self._terms = terms = families.terms.iloc[positions]
        self._benefits, self._children = Benefits(terms, parameters), int(terms["child"].max())
        rank = np.full(len(families.terms), -1)
        rank[positions] = np.arange(len(positions))
        family = rank[families.members["family"].to_numpy()]
        own = np.flatnonzero(family >= 0)
        where = family[own], families.members["place"].to_numpy()[own]
        self._members = {}
        for name in (*BASES, "age", "age_limit", "months_left"):
            self._members[name] = np.full((len(terms), CHILDREN + self._children), -(name != "age"), np.int64)
            self._members[name][where] = families.members[name].to_numpy()[own]

    def value(self, curves: list[Floats], shocked: list[Floats]) -> tuple[Floats, dict[str, Floats]]:
        """The `_AMOUNTS`, and each cluster's payroll. The reserve is the larger of the values on the regulatory
        tables and on those of the offer (CUSF 5.8.4)."""
        terms, benefits, basic = self._terms, self._benefits, self._benefits.basic(self._children)
        regulatory, offer, capital = (self._members[name] for name in BASES)
        values, flows = self._project(basic, regulatory, curves)
        differs = (offer != regulatory).any(axis=1)
        offered, offered_flows = self._project(basic, offer, curves, differs)
        on_capital = (capital != regulatory).any(axis=1)
        stressed = np.where(on_capital[:, None], self._project(basic, capital, curves, on_capital)[0], values)
        dearer = offered.sum(axis=1) > values.sum(axis=1)
        values[dearer], flows[dearer] = offered[dearer], offered_flows[dearer]
        booked, reserve = np.where(dearer[:, None], offer, regulatory), values.sum(axis=1)
        loss = (self._project(basic, booked, shocked)[0].sum(axis=1) - reserve) * terms[
            "retention"
        ].to_numpy()
        additional = np.zeros(len(terms))
        if (extra := (terms[list(ADDITIONAL)] > 0).any(axis=1).to_numpy()).any():
            schedule = benefits.additional(self._children)
            additional, longer = (
                self._project(schedule, booked, one, extra)[0].sum(axis=1) for one in (curves, shocked)
            )
            loss += longer - additional

        children = (self._entitled(0)[:, CHILDREN:] > 0).sum(axis=1)
        pension = benefits.holder_pension(terms["spouse"].to_numpy(), children, terms["parent"].to_numpy())
        rent, index = (
            12 * np.where(terms["holder"] > 0, pension, benefits.full_pension()),
            terms[["indexation"]].to_numpy(),
        )
        # A family that gains by living longer offsets no other (DR 2015/35 art. 138).
        amounts = [rent, reserve, values[:, 1], stressed.sum(axis=1), additional, np.maximum(loss, 0)]
        cluster, names = pd.factorize(terms["cluster"].fillna(""))
        flows *= index
        return np.column_stack(amounts) * index, {
            name: flows[cluster == n].sum(axis=0) for n, name in enumerate(names)
        }

    def _entitled(self, years_on: int) -> Integers:
        members = self._members
        return members["months_left"] if self._monthly else members["age_limit"] - members["age"] - years_on

    def _project(
        self, schedule: Schedule, basis: Integers, curves: list[Floats], only: np.ndarray | None = None
    ) -> tuple[Floats, Floats]:
        """As `annuities`, and 0 for the families that `only` leaves out. Yearly, p months after anniversary r,
        it is a(r) + p / 12 * (a(r + 1) - a(r)), where a(r + 1) ages the family with nobody dying."""
        basis = basis if only is None else np.where(only[:, None], basis, -1)
        age, rate = self._members["age"], self._terms["technical_rate"].to_numpy(np.float64)
        begun = self._terms["months"].to_numpy(np.int64) % 12
        if self._monthly:
            return annuities(schedule, Lives(basis, age, self._entitled(0)), curves[0], rate, begun, 12)
        last, following = (
            annuities(schedule, Lives(basis, age + on, self._entitled(on)), curves[on], rate, 0 * begun, 1)
            for on in (0, 1)
        )
        values, flows = (
            one + begun[:, None] / 12 * (other - one) for one, other in zip(last, following, strict=True)
        )
        return values, flows
