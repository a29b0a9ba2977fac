"""The booked reserves, shared out to each policy and bond."""

import pandas as pd

from assets.reserves.earning import bond_terms, define_earning, policy_terms
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.reserves import (
    BEST_ESTIMATES,
    BOND_FACTORS,
    CAUCION_TYPES,
    POLICY_RESERVES,
    POLICY_TOTALS,
    RESERVES,
)
from cauce.engine.steps import step
from cauce.engine.work import Work

_LINE = ["company", "line", "currency"]
_RATES = ["factor", "admin_expense", "exchange_rate"]


@step(
    "reserves",
    reads=[
        POLICIES,
        BONDS,
        POLICY_TOTALS,
        BOND_FACTORS,
        LIFE_POLICIES,
        LIFE_POLICY_RESERVES,
        BEST_ESTIMATES,
        RESERVES,
    ],
    writes=[POLICY_RESERVES, CAUCION_TYPES],
)
def policy_reserves(work: Work) -> None:
    """Each policy's and bond's best estimate by the booked method, and its share of the risk margin."""
    has_policies, has_bonds = define_earning(work)
    if has_policies:
        booked = _booked(work, "rrc").merge(work.read(POLICY_TOTALS), on=_LINE)
        weights = booked["retained_years"].where(booked["line"] == "caucion", booked["retained"])
        booked["margin_rate"] = (booked["risk_margin"] / weights).where(weights > 0, 0.0)
        rates = booked[[*_LINE, *_RATES, "margin_rate"]]
        work.write_query(POLICY_RESERVES, "policy_reserves", booked=rates, **policy_terms(work))
        if (booked["line"] == "caucion").any():
            work.write_query(CAUCION_TYPES, "caucion_types")
    if has_bonds:
        booked = _booked(work, "bonds_in_force").rename(columns={"factor": "line_factor"})
        groups = booked.merge(work.read(BOND_FACTORS), on=[*_LINE, "method"])
        work.write_query(POLICY_RESERVES, "bond_reserves", booked=groups, **bond_terms(work))
    if not work.is_empty(LIFE_POLICY_RESERVES):
        work.write_query(POLICY_RESERVES, "life_in_policy_reserves")


def _booked(work: Work, reserve: str) -> pd.DataFrame:
    key = [*_LINE, "reserve"]
    rows = work.read(BEST_ESTIMATES)[[*key, "method", *_RATES]].merge(
        work.read(RESERVES)[[*key, "risk_margin"]]
    )
    # Without an expense rate the line's estimate is its claims alone, and so is each policy's.
    return rows[rows["reserve"] == reserve].fillna({"admin_expense": 0.0})
