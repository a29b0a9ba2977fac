"""The life step."""

import pandas as pd

from assets.life import rules
from assets.life.from_policies import CompanyResults
from assets.life.from_totals import ITEMS, write_from_totals
from assets.life.projection import Projected, project
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.life import LIFE_POLICIES, LIFE_PRODUCTS
from cauce.catalog.datasets.market import CURVES, SERIES, TABLES
from cauce.catalog.tables.life import LIFE_CHARGES, LIFE_POLICY_RESERVES, LIFE_RUN_OFF, LIFE_VOLUMES
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.recoverables import Reinsurers


@step(
    "life",
    reads=[LIFE_POLICIES, LIFE_PRODUCTS, TABLES, CURVES, SERIES, REINSURANCE, FINANCIALS, BROKEN_GROUPS],
    writes=[LIFE_CHARGES, LIFE_POLICY_RESERVES, LIFE_VOLUMES, LIFE_RUN_OFF, ESTIMATES],
)
def life_reserves(work: Work) -> None:
    """Life best estimates and charges: each policy under every shock, or factors on totals."""
    projected, gaps = project(work), work.gaps(LIFE_POLICIES)
    with_policies = sorted(projected.keys() | gaps.companies())
    with_totals = work.financials.companies(*ITEMS)
    if not with_policies and not with_totals:
        return
    reinsurers = Reinsurers(work.read(REINSURANCE), work.parameters)
    totals = work.query("life_totals")
    for company in with_policies:
        own = totals[totals["company"] == company]
        results = projected.get(company, Projected())
        CompanyResults(work, company, own, results, gaps, _is_whole(work, company, own)).write(reinsurers)
    for company in with_totals:
        if company in with_policies:
            work.report(rules.ITEMS_UNUSED.found(company=company))
        else:
            write_from_totals(work, company, reinsurers)
    work.metadata["policies"] = int(totals["policies"].sum())


def _is_whole(work: Work, company: str, totals: pd.DataFrame) -> bool:
    """Whether no row was set aside from the datasets that value this company."""
    used = [LIFE_POLICIES, LIFE_PRODUCTS, TABLES, CURVES]
    used += [SERIES] if (totals["currency"] != "MXN").any() else []
    used += [REINSURANCE] if totals["ceded"].any() else []
    return not work.gaps(*used).reach(company)
