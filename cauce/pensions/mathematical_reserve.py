"""The mathematical reserve (RMP) of each family, between its anniversaries and indexed to the month."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.pensions.annuities import expected_payments, present_value, survival_curves
from cauce.pensions.benefits import Benefits, Floats
from cauce.pensions.families import Families

_BATCH = 2_000
_AMOUNTS = ["indexed_rent", "reserve", "survivor_reserve"]


@dataclass(frozen=True)
class Valued:
    """`families` adds the amounts to the terms, NaN for a faulty family. `payroll` is by cluster, with "" for
    none: the expected real payments at the start of each year, whose present value is the reserve."""

    families: pd.DataFrame
    payroll: dict[str, Floats]


def value_families(families: Families, parameters: Parameters) -> Valued:
    """V(r, p) = indexed rent * (a(r) + p / 12 * (a(r + 1) - a(r))), p months after anniversary r."""
    terms, rate = families.terms, parameters["pensions.technical_rate"]
    amounts = np.full((len(terms), len(_AMOUNTS)), np.nan)
    payroll: dict[str, Floats] = {}
    curves = survival_curves(families.tables) if families.tables else np.ones((1, 1, 1))
    for positions, members in _batches(families):
        batch = terms.iloc[positions]
        benefits = Benefits(batch, parameters)
        elapsed, index = batch[["months"]].to_numpy() % 12 / 12, batch[["indexation"]].to_numpy()
        to_holder, to_survivors = (
            index * ((1 - elapsed) * last + elapsed * following)
            for last, following in zip(
                expected_payments(benefits, members, curves),
                expected_payments(benefits, members, curves, years_on=1),
                strict=True,
            )
        )
        dependants = (batch[role].to_numpy() for role in ("spouse", "child", "parent"))
        pension = np.where(batch["holder"] > 0, benefits.holder_pension(*dependants), benefits.full_pension())
        payments = to_holder + to_survivors
        amounts[positions] = np.column_stack(
            [12 * pension * index[:, 0], present_value(payments, rate), present_value(to_survivors, rate)]
        )
        clusters = batch["cluster"].fillna("").to_numpy()
        for cluster in np.unique(clusters):
            payroll[cluster] = payroll.get(cluster, 0.0) + payments[clusters == cluster].sum(axis=0)
    valued = terms.join(pd.DataFrame(amounts, index=terms.index, columns=_AMOUNTS))
    valued["annuity_factor"] = valued["reserve"] / valued["indexed_rent"]
    valued["retained"] = valued["reserve"] * valued["retention"]
    return Valued(valued, {cluster: np.trim_zeros(flows, "b") for cluster, flows in payroll.items()})


def total_payroll(blocks: pd.DataFrame) -> Floats:
    """The expected payroll of these rows of `pension_volumes` together."""
    payrolls = [flows for flows in blocks["payroll"] if np.ndim(flows)]
    return np.array([sum(year) for year in zip_longest(*payrolls, fillvalue=0.0)], np.float64)


def _batches(families: Families) -> Iterator[tuple[np.ndarray, pd.DataFrame]]:
    """Sound families of like size together, since a batch pays for the states of its largest."""
    terms = families.terms
    sound = np.flatnonzero(~terms.index.isin(list(families.faults)))
    order = sound[np.lexsort((terms["child"].to_numpy()[sound], terms["parent"].to_numpy()[sound]))]
    rank = terms.index[order].get_indexer(pd.Index(families.members["policy"]))
    members = families.members.assign(family=rank % _BATCH)
    for number, start in enumerate(range(0, len(order), _BATCH)):
        yield order[start : start + _BATCH], members[rank // _BATCH == number]
