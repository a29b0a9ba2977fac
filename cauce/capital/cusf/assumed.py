"""Assumed bonds (reafianzamiento tomado), which stand apart from direct business in R2 (CUSF 6.6.4)."""

from typing import Any, NamedTuple

import pandas as pd

from cauce.capital.assessment import lacking
from cauce.capital.cusf import business
from cauce.capital.cusf.business import or_zero
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.tables.reserves import BOND_FACTORS, BOND_TOTALS
from cauce.core.figures import Figure, given, total
from cauce.core.gaps import Gap
from cauce.reserves.basis import METHODS, MarketBasis
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import Company


class Split(NamedTuple):
    """Of one booked reserve, in pesos: the 99.5% point of its direct bonds in force, and the point and the net
    reserve of its assumed ones."""

    direct_point: Figure
    assumed_point: Figure
    assumed_reserve: Figure


def split(company: Company, row: Any) -> Split | None:
    """None for a row of `best_estimates` that holds no assumed bond."""
    groups = [
        one
        for one in business.workings(company).bond_groups
        if (one.line, one.currency) == (row.line, row.currency)
    ]
    assumed = [one for one in groups if one.assumed != "direct" and one.bonds]
    if not assumed or row.method not in METHODS:
        return None
    where, pesos = f"({row.line}, {row.currency})", company.valuation.series.exchange_rate(row.currency)
    factors = {_key(one): one.factor for one in company.records(BOND_FACTORS) if one.method == row.method}
    paid = (
        1
        - Reinsurers(company.rows(REINSURANCE), company.parameters)
        .default_probability(company.name, row.line)
        .value
    )
    own = company.once(MarketBasis, "bonded_amount").factors(company.name, row.line, row.method)
    direct = sum(
        (one.unexpired - one.ceded_unexpired) * own.mean.value + one.retained * own.spread.value
        for one in groups
        if one.assumed == "direct"
    )
    net = sum(
        (one.unexpired - paid * one.ceded_unexpired) * (factors[_key(one)] + or_zero(own.admin_expense.value))
        + (one.accumulated + one.loading)
        - paid * (one.ceded_accumulated + one.ceded_loading)
        for one in assumed
    )
    return Split(
        given(f"direct_p995 {where}", direct, "bonds", "the direct bonds at the 99.5% index") * pesos,
        total(_point(company, one) for one in assumed) * pesos,
        given(f"assumed_net_reserve {where}", net, "bonds", "their reserve less its recoverable") * pesos,
    )


def _key(group: Any) -> tuple[Any, ...]:
    return tuple(None if pd.isna(value := getattr(group, name)) else value for name in BOND_TOTALS.key)


def _point(company: Company, group: Any) -> Figure:
    """The index that a bond gives, else its cedant's. Foreign and non-proportional business takes the market's,
    which only stands in for an unknown cedant's."""
    where = f"({group.line}, {group.currency}, {group.cedant if isinstance(group.cedant, str) else group.assumed})"
    point = given(f"at_cedant_p995 {where}", group.at_index, group.files)
    if round(rest := group.retained - group.indexed, 6) <= 0:
        return point
    basis, proportional = company.once(MarketBasis, "bonded_amount"), group.assumed == "proportional"
    lenders = [(group.cedant, line) for line in (group.line, "bonds") if isinstance(group.cedant, str)]
    known = next((one for one in lenders if proportional and one in basis.rows), None)
    whose = known or (None, group.line)
    index = basis.factors(whose[0], whose[1], "statutory").p995
    # Another company's workings are not this one's to link to.
    gaps = [*index.missing, *basis.doubts(whose[0], whose[1])]
    index = given(f"assumed_p995 {where}", index.value, "loss_factors", f"that of {whose[0] or 'the market'}")
    if proportional and not known:
        en, es = "{name} of the assumed bonds of {line}", "{name} de las fianzas tomadas de {line}"
        gaps.append(Gap("column", "cedant_p995", line=group.line, en=en, es=es))
    return lacking(point + given(f"assumed_retained {where}", rest, group.files) * index, *gaps)
