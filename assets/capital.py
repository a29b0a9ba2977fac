"""Capital requirements and own funds, under each regime."""

from dataclasses import replace
from functools import partial

import pandas as pd

from cauce.capital.assal.company import ASSAL, assess
from cauce.capital.assal.market import calibrate
from cauce.capital.cusf.company import CUSF, write_covers, write_requirements
from cauce.capital.cusf.future_claims import write_future_claims
from cauce.capital.cusf.surety import surety_terms
from cauce.capital.funds import FUNDS_READS
from cauce.capital.regime import WRITES, added_regimes
from cauce.capital.solvency_i.company import SOLVENCY_I
from cauce.capital.standard_formula.company import STANDARD_FORMULA
from cauce.catalog.datasets.business import BONDS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.datasets.surety_terms import RECOVERY_PATTERNS
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.tables import capital as tables
from cauce.catalog.tables.cusf import CAPITAL_BY_LINE, FUTURE_BOND_CLAIMS
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS
from cauce.catalog.tables.regimes import ASSAL_FACTORS
from cauce.catalog.tables.reserves import BOND_FACTORS, BOND_TOTALS
from cauce.catalog.tables.run import CLOSING_BALANCES
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.basis import BASIS_TABLES
from cauce.reserves.earning import bond_terms
from cauce.reserves.estimates import ESTIMATE_TABLES
from cauce.solvency.investment_base import known_shortfall


@step(
    "reserves",
    reads=(MATRICES, POOLS, POOL_MEMBERS, LOSS_FACTORS, YEARBOOKS, BONDS, FINANCIALS, RECOVERY_PATTERNS),
    writes=(FUTURE_BOND_CLAIMS, *ESTIMATE_TABLES),
)
def future_bond_claims(work: Work) -> None:
    """The claims still to be paid on each bond matrix, whose mean is the reserve of a company that lists no
    bonds."""
    write_future_claims(work, work.query("bond_lines"))


@step(
    "capital",
    reads=(*CUSF.reads, BOND_TOTALS, BOND_FACTORS, *BASIS_TABLES),
    writes=(
        *(tables.REQUIREMENTS, tables.CAPITAL_COMPONENTS, tables.CAPITAL_DETAILS, CAPITAL_BY_LINE),
        *(tables.RISK_BLOCKS, tables.STAND_ALONE_MODULES, tables.CAPITAL_GAPS, CLOSING_BALANCES),
    ),
)
def requirement(work: Work) -> None:
    """Each company's RCS under the general formula: our estimate, unless it supplied its own."""
    write_requirements(work, work.query("scenario_losses"), *_bond_sums(work))


@step(
    "capital",
    reads=(tables.REQUIREMENTS, tables.CAPITAL_GAPS, REINSURANCE, *FUNDS_READS, RECOVERABLES),
    writes=(tables.CAPITAL, tables.CAPITAL_DETAILS),
)
def own_funds(work: Work) -> None:
    """Each company's admissible own funds, within the limits by tier, and its cover of the RCS."""
    write_covers(work, known_shortfall)


@step("capital", reads=SOLVENCY_I.reads, writes=WRITES)
def solvency_i(work: Work) -> None:
    """Each insurer's minimum guarantee capital under the factor-based rules that the CUSF replaced."""
    SOLVENCY_I.run(work)


@step("capital", reads=ASSAL.reads, writes=(*WRITES, ASSAL_FACTORS))
def assal(work: Work) -> None:
    """ASSAL's factors from the yearbooks, and each company's requirement, cover and status on them."""
    factors = calibrate(work)
    replace(ASSAL, assess=partial(assess, factors=factors)).run(work)
    work.write(ASSAL_FACTORS, list(factors.rows.values()))
    work.report(*(finding for line in sorted(factors.used) for finding in factors.findings[line]))


@step("capital", reads=STANDARD_FORMULA.reads, writes=WRITES)
def standard_formula(work: Work) -> None:
    """Each company's SCR, minimum capital and eligible funds under the European standard formula."""
    STANDARD_FORMULA.run(work)


@step("capital", reads=dict.fromkeys(t for one in added_regimes() for t in one.reads), writes=WRITES)
def other_regimes(work: Work) -> None:
    """Each company's requirement and cover under the regimes that plug-ins add."""
    for regime in added_regimes():
        regime.run(work)


def _bond_sums(work: Work) -> tuple[pd.DataFrame, pd.DataFrame]:
    if work.is_empty(BONDS):
        return (none := pd.DataFrame(columns=["company"])), none
    work.define("earning")
    terms, earning = surety_terms(work, work.query("bond_currencies")), bond_terms(work.parameters)
    return work.query("surety_charges", **terms, **earning), work.query("assumed_bonds", **earning)
