"""Unpaid claims by every triangle method, and last year's forecasts against the new diagonal."""

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.judgements import JUDGEMENTS
from cauce.catalog.datasets.market import CURVES
from cauce.catalog.tables import methods as tables
from cauce.catalog.tables.judgements import JUDGEMENT_EFFECTS, LINK_RATIOS
from cauce.catalog.tables.ledgers import LEDGER_TOTALS
from cauce.catalog.tables.market import POOL_MEMBERS, UNCONVERTED_MATRICES
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.estimates import ESTIMATE_TABLES
from cauce.reserves.triangles import hindsight, unpaid, views
from cauce.reserves.triangles.experience import write_experience
from cauce.reserves.triangles.markets import chosen_cells, markets
from cauce.reserves.triangles.scores import summarised
from cauce.reserves.triangles.sources import SOURCES, Sources


@step(
    "reserves",
    reads=(*SOURCES, UNCONVERTED_MATRICES, POOL_MEMBERS, FINANCIALS, LEDGER_TOTALS, CURVES, JUDGEMENTS),
    writes=(
        *(tables.UNPAID_CLAIMS, tables.UNPAID_BY_ORIGIN, tables.DEVELOPMENT_FACTORS),
        *(
            tables.CLAIMS_PROJECTIONS,
            tables.CLAIMS_RUN_OFF,
            tables.CLAIMS_FLOWS,
            JUDGEMENT_EFFECTS,
            LINK_RATIOS,
            *ESTIMATE_TABLES,
        ),
    ),
)
def unpaid_claims(work: Work) -> None:
    """Each triangle's claims to come by every method, with their range, and as an SONR that can be booked."""
    if not work.is_empty(UNCONVERTED_MATRICES):
        abroad = chosen_cells(work.read(UNCONVERTED_MATRICES), work.settings.methods.measure)
        work.write(tables.UNPAID_CLAIMS, work.own(views.unvalued(abroad, "no_exchange_rate")))
    unpaid.value(work)


@step(
    "reserves", reads=(tables.CLAIMS_PROJECTIONS, tables.CLAIMS_RUN_OFF), writes=(tables.MONTHLY_EXPERIENCE,)
)
def monthly_experience(work: Work) -> None:
    """The month's claims against what last month's published forecast expected of them."""
    write_experience(work)


@step("reserves", reads=(*SOURCES, POOL_MEMBERS), writes=(tables.ACTUAL_VS_EXPECTED, tables.BACKTEST_SUMMARY))
def actual_vs_expected(work: Work) -> None:
    """Every triangle method refitted without the latest diagonal, and scored on it."""
    found = markets(Sources(work).cells, work.read(POOL_MEMBERS), work.settings, work.parameters)
    if found := [market for market in found if market.triangles.claims.shape[1] > 2 and market.own.any()]:
        rows = hindsight.on_latest_diagonal(found, work.map)
        work.write(tables.ACTUAL_VS_EXPECTED, work.own(rows))
        work.write(tables.BACKTEST_SUMMARY, summarised(rows))
        work.report(*hindsight.surprises(rows, work.settings, work.parameters))
