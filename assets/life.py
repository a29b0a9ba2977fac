"""Life insurance. Only the second step reads financials, so no reported amount projects a policy again."""

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, SURRENDER_VALUES
from cauce.catalog.datasets.market import CURVES, MARKET_FACTORS, SERIES, TABLES
from cauce.catalog.tables.life import (
    LIFE_CASH_FLOWS,
    LIFE_CHARGES,
    LIFE_LIABILITY_RUN_OFF,
    LIFE_POLICY_RESERVES,
    LIFE_RUN_OFF,
    LIFE_VOLUMES,
)
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.life.batches import POLICIES_PER_TASK, Projected, project
from cauce.life.from_policies import write_from_policies
from cauce.life.from_totals import ITEMS, write_from_totals
from cauce.life.rules import ITEMS_UNUSED
from cauce.reserves.estimates import ESTIMATE_TABLES, Estimates
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation.company import companies


@step(
    "life",
    reads=[
        *(LIFE_POLICIES, LIFE_PRODUCTS, SURRENDER_VALUES, TABLES),
        *(CURVES, SERIES, MARKET_FACTORS, REINSURANCE, BROKEN_GROUPS),
    ],
    writes=[
        *(LIFE_CHARGES, LIFE_POLICY_RESERVES, LIFE_VOLUMES),
        *(LIFE_RUN_OFF, LIFE_CASH_FLOWS, LIFE_LIABILITY_RUN_OFF),
        *ESTIMATE_TABLES,
    ],
)
def life_reserves(work: Work) -> None:
    """Life best estimates and charges, from each policy projected under every shock."""
    batches = work.batches(LIFE_POLICIES, POLICIES_PER_TASK, given_only=True)
    projected = {} if work.is_empty(LIFE_POLICIES) else project(work, batches)
    if not (found := companies(work, names=[*projected, *work.gaps(LIFE_POLICIES).companies()])):
        return
    estimates, reinsurers = Estimates(work), Reinsurers(work.read(REINSURANCE), work.parameters)
    for company in found:
        write_from_policies(company, projected.get(company.name, Projected()), estimates, reinsurers)
    estimates.close()
    work.metadata["policies"] = sum(one.policies for one in projected.values())


@step(
    "life",
    reads=[FINANCIALS, LIFE_POLICIES, CURVES, REINSURANCE],
    writes=[LIFE_CHARGES, LIFE_VOLUMES, *ESTIMATE_TABLES],
)
def life_from_totals(work: Work) -> None:
    """Life best estimates as reported, and charges by factors, for the companies that give no policies."""
    if not (found := companies(work, ITEMS)):
        return
    listed = work.db.sql(f"SELECT DISTINCT company FROM {work.source(LIFE_POLICIES)}").fetchall()
    with_policies = {name for (name,) in listed} | work.gaps(LIFE_POLICIES).companies()
    estimates, reinsurers = Estimates(work), Reinsurers(work.read(REINSURANCE), work.parameters)
    for company in found:
        if company.name in with_policies:
            company.report(ITEMS_UNUSED)
        else:
            write_from_totals(company, estimates, reinsurers)
    estimates.close()
