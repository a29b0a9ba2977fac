"""What the company owes around its valuation."""

import pandas as pd

from cauce.capital.funds import FUNDS_READS
from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.datasets.retention import RETENTION_SCENARIOS
from cauce.catalog.datasets.treaties import TREATIES
from cauce.catalog.tables import solvency as tables
from cauce.catalog.tables.books import BOOK_ACCOUNTS
from cauce.catalog.tables.capital import CAPITAL, REQUIREMENTS
from cauce.catalog.tables.ledgers import LEDGER_BOOKS, LEDGER_MOVEMENTS, LEDGER_TOTALS
from cauce.catalog.tables.reserves import BEST_ESTIMATES, PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES
from cauce.catalog.tables.run import CLOSING_BALANCES, OPENING_BALANCES
from cauce.catalog.tables.treaties import RECOVERABLES
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.earning import bond_terms, policy_terms
from cauce.reserves.estimate import pesos_for
from cauce.solvency.backtest import write_backtest
from cauce.solvency.parameters import write_parameters
from cauce.solvency.reconciliation import write_reconciliation
from cauce.solvency.retention import write_retention


@step(
    "solvency",
    reads=dict.fromkeys((CAPITAL, REINSURANCE, RECOVERABLES, *FUNDS_READS)),
    writes=(tables.SOLVENCY_PARAMETERS, tables.INVESTMENT_LIMITS, tables.INVESTMENT_COVER),
)
def solvency_parameters(work: Work) -> None:
    """Each company's cover of its investment base, its RCS and its minimum paid-in capital."""
    write_parameters(work)


@step(
    "solvency",
    # `requirements` is for its gaps, which name the reserves that a company must hold and gave no data for.
    reads=(
        *(BOOK_ACCOUNTS, PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES, REQUIREMENTS, HOLDINGS, SERIES),
        *(FINANCIALS, LIFE_POLICIES, LEDGER_BOOKS, LEDGER_MOVEMENTS, LEDGER_TOTALS),
    ),
    writes=(tables.RECONCILIATION, tables.JOURNAL),
)
def reconciliation(work: Work) -> None:
    """The trial balance against the source files and the valuation, and the journal that adjusts its reserves."""
    if not work.is_empty(BOOK_ACCOUNTS):
        write_reconciliation(work, work.query("life_premiums", wanted=work.read(BOOK_ACCOUNTS)[["company"]]))


@step(
    "solvency",
    reads=(
        BEST_ESTIMATES,
        OPENING_BALANCES,
        LEDGER_BOOKS,
        LEDGER_MOVEMENTS,
        LEDGER_TOTALS,
        FINANCIALS,
        SERIES,
    ),
    writes=(tables.BOOKED_BACKTEST, CLOSING_BALANCES),
)
def booked_backtest(work: Work) -> None:
    """Each year end's RRC and SONR as booked, against the claims that followed."""
    write_backtest(work)


@step(
    "solvency",
    reads=(
        *(CAPITAL, RESERVES, PREMIUM_VOLUMES, FINANCIALS, SERIES),
        *(POLICIES, BONDS, TREATIES, RETENTION_SCENARIOS),
    ),
    writes=(tables.RETENTION_LIMITS, tables.RETENTION_EXCESSES),
)
def retention_limits(work: Work) -> None:
    """The most that may be kept of one risk, bond or principal, and those that exceed it."""

    def risks_of(names: list[str]) -> pd.DataFrame:
        work.define("earning")
        rates = work.query("listed_currencies")
        return work.query(
            "retained_risks",
            wanted=pd.DataFrame({"company": names}),
            rates=rates.assign(pesos=pesos_for(work.series, rates["currency"])),
            **policy_terms(work.parameters),
            **bond_terms(work.parameters),
        )

    write_retention(work, risks_of)
