"""The dynamic solvency test. It follows a published month, and so is no step of the monthly run."""

from collections.abc import Mapping

from cauce.capital.cusf.company import CUSF
from cauce.capital.funds import FUNDS_READS
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import COMPANIES
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.tables.capital import CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS
from cauce.catalog.tables.life import LIFE_CASH_FLOWS, LIFE_POLICY_RESERVES, LIFE_RUN_OFF, LIFE_VOLUMES
from cauce.catalog.tables.pensions import PENSION_VOLUMES
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.catalog.tables.solvency import SOLVENCY_PARAMETERS
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.engine.steps import Step
from cauce.engine.work import Work
from cauce.projection.month import Future, Tested, project_month
from cauce.reserves.earning import bond_terms, policy_terms

_READS = (
    *(*CUSF.reads, *FUNDS_READS, POLICIES, BONDS, COMPANIES, REINSURANCE, YEARBOOKS, RECOVERABLES),
    *(CAPITAL, CAPITAL_COMPONENTS, CAPITAL_DETAILS, SOLVENCY_PARAMETERS, CLOSING_BALANCES),
    *(PREMIUM_VOLUMES, LIFE_CASH_FLOWS, LIFE_POLICY_RESERVES, LIFE_RUN_OFF, LIFE_VOLUMES, PENSION_VOLUMES),
)


def projection_step() -> Step:
    """What it reads of a month. Made on request, since a step that a module holds joins every run."""
    return Step(
        "projection", __doc__, "projection", tuple(dict.fromkeys(_READS)), (), (), (), lambda work: None
    )


def project(work: Work, future: Future, published: Mapping[str, Mapping[str, float]]) -> Tested:
    work.define("earning")
    run_off = work.query("run_off", tau=policy_terms(work.parameters)["tau"], **bond_terms(work.parameters))
    return project_month(work, future, run_off, published)
