"""What the company owes around its valuation."""

from cauce.capital.funds import FUNDS_READS
from cauce.catalog.datasets.books import TRIAL_BALANCE
from cauce.catalog.datasets.investments import HOLDINGS, REINSURANCE
from cauce.catalog.datasets.market import SERIES
from cauce.catalog.tables import solvency as tables
from cauce.catalog.tables.books import BOOK_TOTALS
from cauce.catalog.tables.capital import CAPITAL, REQUIREMENTS
from cauce.catalog.tables.reserves import PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.solvency.parameters import write_parameters
from cauce.solvency.reconciliation import write_reconciliation


@step(
    "solvency",
    reads=dict.fromkeys((CAPITAL, BOOK_TOTALS, REINSURANCE, *FUNDS_READS)),
    writes=(tables.SOLVENCY_PARAMETERS, tables.INVESTMENT_LIMITS, tables.INVESTMENT_COVER),
)
def solvency_parameters(work: Work) -> None:
    """Each company's cover of its investment base, its RCS and its minimum paid-in capital."""
    write_parameters(work)


@step(
    "solvency",
    # `requirements` is for its gaps, which name the reserves that a company must hold and gave no data for.
    reads=(TRIAL_BALANCE, PREMIUM_VOLUMES, RESERVES, UNVALUED_RESERVES, REQUIREMENTS, HOLDINGS, SERIES),
    writes=(tables.RECONCILIATION, tables.JOURNAL),
)
def reconciliation(work: Work) -> None:
    """The trial balance against the source files and the valuation, and the journal that adjusts its reserves."""
    if not work.is_empty(TRIAL_BALANCE):
        write_reconciliation(work)
