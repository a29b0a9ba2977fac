"""The market: yearly matrices, pools and loss factors."""

import pandas as pd

from cauce.catalog.datasets.business import BONDS, POLICIES
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import MARKET_FACTORS, SERIES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.catalog.tables import market as tables
from cauce.catalog.tables.ledgers import LEDGER_TRIANGLES
from cauce.catalog.tables.run import PRINTED_TOTALS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.market.results import CELLS, write_factors, write_matrices, write_pools
from cauce.market.solvency_factors import write_solvency_factors
from cauce.readers import rules_for


@step("market", reads=(TRIANGLES, LEDGER_TRIANGLES, YEARBOOKS, SERIES), writes=CELLS)
def matrices(work: Work) -> None:
    """Each company's claims by origin and development year, in pesos, up to the last year that has ended."""
    if given := [work.read(table) for table in (TRIANGLES, LEDGER_TRIANGLES) if not work.is_empty(table)]:
        write_matrices(work, pd.concat(given, ignore_index=True))


@step("market", reads=(*CELLS, PRINTED_TOTALS), writes=(tables.POOLS, tables.POOL_MEMBERS))
def pools(work: Work) -> None:
    """Which companies are eligible, each development year's pool of their indices, and the market's
    pattern."""
    write_pools(work, lambda file: any(one.unit is not None for one in rules_for(file, work.settings.files)))


@step(
    "market",
    reads=(*CELLS, tables.POOL_MEMBERS, MARKET_FACTORS, YEARBOOKS, FINANCIALS, POLICIES, BONDS, SERIES),
    writes=(tables.LOSS_FACTORS, tables.FACTOR_GAPS),
)
def loss_factors(work: Work) -> None:
    """Each company's statutory and blended loss factors and its administration expense, and the market's."""
    write_factors(work, work.query("market_businesses"))


@step("market", reads=(YEARBOOKS,), writes=(tables.SOLVENCY_FACTORS, tables.LOSS_RATIOS))
def solvency_factors(work: Work) -> None:
    """Each line's Solvency I factors, from the whole market's yearly loss ratios in the yearbooks."""
    if not work.is_empty(YEARBOOKS):
        write_solvency_factors(work)
