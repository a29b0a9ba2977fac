"""Unpaid claims by every triangle method, and last year's forecasts against the new diagonal."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from assets.reserves.triangle_estimates import Estimates, booked_method
from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.datasets.market import CURVES
from cauce.catalog.datasets.triangles import TRIANGLES
from cauce.catalog.tables.ledgers import LEDGER_TOTALS, MATRIX_SOURCES
from cauce.catalog.tables.market import MATRICES, POOL_MEMBERS, UNCONVERTED_MATRICES
from cauce.catalog.tables.methods import (
    ACTUAL_VS_EXPECTED,
    BACKTEST_SUMMARY,
    DEVELOPMENT_FACTORS,
    UNPAID_BY_ORIGIN,
    UNPAID_CLAIMS,
)
from cauce.catalog.tables.reserves import ESTIMATES
from cauce.core.findings import Finding
from cauce.core.months import last_closed_year
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.reserves.triangles import rules, views
from cauce.reserves.triangles.carried import carried_forward
from cauce.reserves.triangles.columns import Columns, as_frame
from cauce.reserves.triangles.diagnostics import calendar_effect, factor_correlation
from cauce.reserves.triangles.markets import (
    Market,
    businesses,
    chosen_cells,
    forecasts,
    markets,
    projected_cells,
)
from cauce.reserves.triangles.scores import outcomes, summarised


@step(
    "reserves",
    reads=(MATRICES, UNCONVERTED_MATRICES, POOL_MEMBERS, TRIANGLES, FINANCIALS, LEDGER_TOTALS, CURVES),
    writes=(UNPAID_CLAIMS, UNPAID_BY_ORIGIN, DEVELOPMENT_FACTORS, ESTIMATES),
)
def unpaid_claims(work: Work) -> None:
    """Each triangle's claims to come by every method, with their range, and as an SONR that can be booked."""
    if not work.is_empty(UNCONVERTED_MATRICES):
        abroad = chosen_cells(work.read(UNCONVERTED_MATRICES), work.settings.methods.measure)
        work.write(UNPAID_CLAIMS, views.unvalued(abroad, "no_exchange_rate"))
    if work.is_empty(MATRICES):
        return
    cells, members = (
        projected_cells(work.read(MATRICES), work.settings.methods.measure),
        work.read(POOL_MEMBERS),
    )
    found = markets(cells, members, work.settings, work.parameters)
    gaps, elapsed = work.gaps(*MATRIX_SOURCES, MATRICES), work.month.month % 12 / 12
    doubtful = set(businesses(members[members["doubtful_unit"].astype(bool)]))
    given, limit = work.read(TRIANGLES), work.parameters["triangles.current_origin_gap"]
    doubtful |= views.losing_origins(given)
    for company, line, times in views.outgrown(given, work.month.year, limit) if elapsed else ():
        work.report(rules.OUTGROWN.found(dataset=TRIANGLES.name, company=company, line=line, times=times))
        doubtful |= {one for one in businesses(members) if one[:2] == (company, line)}
    estimates = Estimates(work, cells, gaps)
    totals, origins, factors = list[Columns](), list[Columns](), list[Columns]()
    for market, results in zip(found, work.map(forecasts, found), strict=True):
        triangles = market.triangles
        sound = [not (one in doubtful or gaps.reach(*one[:2])) for one in businesses(triangles.keys)]
        complete = np.array(sound) & (triangles.latest_year >= last_closed_year(work.month))
        new_exposure = elapsed * triangles.exposure[:, -1]
        carried = {method: carried_forward(one, elapsed, new_exposure) for method, one in results.items()}
        totals.extend(views.totals(market, results, carried, complete))
        origins.extend(views.by_origin(market, results))
        factors.append(views.factors(triangles))
        estimates.add(triangles, results, carried, complete)
        work.report(*_failed_tests(market))
    if found:
        work.write(UNPAID_CLAIMS, as_frame(totals))
        work.write(UNPAID_BY_ORIGIN, as_frame(origins))
        work.write(DEVELOPMENT_FACTORS, as_frame(factors))
        work.write(ESTIMATES, estimates.rows)
    work.metadata["triangles"] = sum(len(market.triangles) for market in found)


@step("reserves", reads=(MATRICES, POOL_MEMBERS), writes=(ACTUAL_VS_EXPECTED, BACKTEST_SUMMARY))
def actual_vs_expected(work: Work) -> None:
    """Every triangle method refitted without the latest diagonal, and scored on it."""
    if work.is_empty(MATRICES):
        return
    cells = projected_cells(work.read(MATRICES), work.settings.methods.measure)
    found = markets(cells, work.read(POOL_MEMBERS), work.settings, work.parameters)
    found = [market for market in found if market.triangles.claims.shape[1] > 2]
    if not found:
        return
    earlier = work.map(forecasts, [market.a_year_earlier() for market in found])
    rows = as_frame(
        part
        for market, results in zip(found, earlier, strict=True)
        for part in outcomes(results, market.triangles.latest_diagonal[:, :-1].sum(axis=1))
    )
    work.write(ACTUAL_VS_EXPECTED, rows)
    work.write(BACKTEST_SUMMARY, summarised(rows))
    surprises: Any = rows[rows["percentile"] > work.parameters["triangles.surprise"]].to_dict("records")
    for row in surprises:
        if row["method"] == booked_method(work, row["company"], row["line"]):
            work.report(rules.ABOVE_FORECAST.found(dataset=TRIANGLES.name, **row))


def _failed_tests(market: Market) -> Iterator[Finding]:
    for rule, test in (
        (rules.CALENDAR_EFFECT, calendar_effect),
        (rules.CORRELATED_FACTORS, factor_correlation),
    ):
        scores = test(market.triangles)
        for index in np.flatnonzero(np.abs(scores) > market.parameters["triangles.test_limit"]):
            yield rule.found(dataset=TRIANGLES.name, score=scores[index], **market.triangles.key(int(index)))
