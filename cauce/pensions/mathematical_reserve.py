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
_AMOUNTS = ["indexed_rent", "reserve", "survivor_reserve", "capital_reserve"]
# Twelve payments in advance are worth a yearly one less 11/24 of the first year's (Woolhouse).
_FIRST_YEAR_IF_MONTHLY = 13 / 24


@dataclass(frozen=True)
class Valued:
    """`families` adds the amounts to the terms, NaN for a faulty family. `payroll` is by cluster, with "" for
    none: the expected real payments at the start of each year, whose present value is the reserve."""

    families: pd.DataFrame
    payroll: dict[str, Floats]


def value_families(families: Families, parameters: Parameters, *, monthly: bool = False) -> Valued:
    """V(r, p) = indexed rent * (a(r) + p / 12 * (a(r + 1) - a(r))), p months after anniversary r. It is the
    larger of the values on the regulatory tables and on those of the offer (CUSF 5.8.4)."""
    terms = families.terms
    amounts = np.full((len(terms), len(_AMOUNTS)), np.nan)
    payroll: dict[str, Floats] = {}
    curves = [survival_curves(families.tables, years_on) for years_on in (0, 1)] if families.tables else []
    for positions, members in _batches(families):
        batch = terms.iloc[positions]
        benefits, rate = Benefits(batch, parameters), batch[["technical_rate"]].to_numpy(np.float64)
        regulatory = _payments(benefits, members, curves, monthly)
        offer, capital = (
            regulatory
            if members[basis].equals(members["table"])
            else _payments(benefits, members.assign(table=members[basis]), curves, monthly)
            for basis in ("offer_table", "capital_table")
        )
        dearer = present_value(offer[0], rate) > present_value(regulatory[0], rate)
        payments, to_survivors = np.where(dearer[:, None], offer, regulatory)
        dependants = (batch[role].to_numpy() for role in ("spouse", "child", "parent"))
        pension = np.where(batch["holder"] > 0, benefits.holder_pension(*dependants), benefits.full_pension())
        values = (present_value(flows, rate) for flows in (payments, to_survivors, capital[0]))
        amounts[positions] = np.column_stack([12 * pension * batch["indexation"].to_numpy(), *values])
        clusters = batch["cluster"].fillna("").to_numpy()
        for cluster in np.unique(clusters):
            payroll[cluster] = payroll.get(cluster, 0.0) + payments[clusters == cluster].sum(axis=0)
    valued = terms.join(pd.DataFrame(amounts, index=terms.index, columns=_AMOUNTS))
    valued["annuity_factor"] = valued["reserve"] / valued["indexed_rent"]
    valued["capital_reserve"] = valued["capital_reserve"].where(
        terms["new"] & ~terms["without_capital_table"]
    )
    valued["retained"] = valued["reserve"] * valued["retention"]
    return Valued(valued, {cluster: np.trim_zeros(flows, "b") for cluster, flows in payroll.items()})


def _payments(benefits: Benefits, members: pd.DataFrame, curves: list[Floats], monthly: bool) -> Floats:
    """All that is paid, and then the survivors' part, by family and year. `curves` are for each anniversary."""
    elapsed, index = (
        benefits.terms[["months"]].to_numpy() % 12 / 12,
        benefits.terms[["indexation"]].to_numpy(),
    )
    last, following = (
        np.stack(expected_payments(benefits, members, one, years_on))
        for years_on, one in enumerate(curves or [np.ones((1, 1, 1))] * 2)
    )
    payments: Floats = index * ((1 - elapsed) * last + elapsed * following)
    payments[0] += payments[1]
    payments[..., 0] *= _FIRST_YEAR_IF_MONTHLY if monthly else 1
    return payments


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
