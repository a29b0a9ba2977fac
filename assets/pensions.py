"""Social-security pensions, and the add-on risk measures of any company's bonds."""

from cauce.catalog.datasets.bond_terms import RATING_MIGRATIONS
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.investments import HOLDINGS
from cauce.catalog.datasets.market import SERIES, TABLES
from cauce.catalog.datasets.pensions import ELIGIBLE_ISSUES, PENSIONS
from cauce.catalog.tables import pensions as tables
from cauce.catalog.tables.bonds import HOLDING_RISKS, PORTFOLIO_RISKS
from cauce.catalog.tables.pensions import FAMILY_RESERVES, PENSION_MOVEMENTS, PENSION_VOLUMES
from cauce.catalog.tables.run import BROKEN_GROUPS, CLOSING_BALANCES, OPENING_BALANCES
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.pensions.bond_risks import measure_portfolios
from cauce.pensions.capital import assess_capital
from cauce.pensions.family_results import value_companies
from cauce.pensions.reserves import book_reserves, close, pension_companies, rolled
from cauce.reserves.estimates import ESTIMATE_TABLES, Estimates
from cauce.valuation.company import companies

_ROLLED_FROM = (PENSION_VOLUMES, PENSIONS, FINANCIALS, OPENING_BALANCES, SERIES)
_ROLLED = (PENSION_MOVEMENTS, *ESTIMATE_TABLES, CLOSING_BALANCES)


@step("pensions", reads=[PENSIONS, TABLES, SERIES, BROKEN_GROUPS], writes=[FAMILY_RESERVES, PENSION_VOLUMES])
def family_reserves(work: Work) -> None:
    """Each pension family's mathematical reserve, indexed to the month, and the payroll expected of them."""
    if not work.is_empty(PENSIONS):
        for families, volumes in value_companies(work):
            work.write(FAMILY_RESERVES, families)
            work.write(PENSION_VOLUMES, volumes)


@step("pensions", reads=_ROLLED_FROM, writes=_ROLLED)
def pension_reserves(work: Work) -> None:
    """The pension reserves, rolled forward from last month, and the contribution to the special fund."""
    estimates = Estimates(work)
    for books in map(rolled, pension_companies(work)):
        close(books, books.entries)
        book_reserves(books, estimates)
    estimates.close()


@step(
    "pensions",
    reads=[PENSION_MOVEMENTS, *_ROLLED_FROM, HOLDINGS, TABLES, ELIGIBLE_ISSUES],
    writes=[
        *(tables.PENSION_CAPITAL, tables.MISMATCH_CAPITAL, tables.MISMATCH_TRANCHES),
        *(tables.MISMATCH_SENSITIVITY, tables.MISMATCH_CLUSTERS, *_ROLLED),
        *(tables.PENSION_REQUIREMENT, tables.PENSION_TRANCHES),
    ],
)
def pension_capital(work: Work) -> None:
    """Each pension company's underwriting and mismatch capital, and its guarantee capital and liquidity test."""
    estimates = Estimates(work)
    for company in companies(work, tables=[PENSION_MOVEMENTS]):
        assess_capital(company, estimates)
    estimates.close()


@step("pensions", reads=[HOLDINGS, RATING_MIGRATIONS, SERIES], writes=[PORTFOLIO_RISKS, HOLDING_RISKS])
def bond_risks(work: Work) -> None:
    """Duration, convexity and credit, market and liquidity value at risk of the bonds held, as add-ons."""
    if not work.is_empty(HOLDINGS):
        for holdings, portfolio in measure_portfolios(work):
            work.write(HOLDING_RISKS, holdings)
            work.write(PORTFOLIO_RISKS, [portfolio])
