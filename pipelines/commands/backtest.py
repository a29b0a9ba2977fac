"""`cauce backtest`: every method refitted as of a past year's end, against what was paid later."""

from dataclasses import replace
from datetime import date

import pandas as pd

from assets.step import graph, steps_to
from cauce.catalog.datasets.market import MARKET_FACTORS
from cauce.catalog.home import Home
from cauce.catalog.settings import Settings
from cauce.catalog.tables import Table
from cauce.catalog.tables.market import LOSS_FACTORS, MATRICES, POOL_MEMBERS, POOLS, UNCONVERTED_MATRICES
from cauce.catalog.tables.run import FINDINGS
from cauce.core.errors import CauceError
from cauce.core.language import tr
from cauce.core.months import month_end
from cauce.core.spanish import line_name
from cauce.engine.run import Run
from cauce.market.rules import NO_EXCHANGE_RATE
from cauce.reserves.triangles.hindsight import past_markets, scored
from cauce.reserves.triangles.scores import summarised
from pipelines import runner
from pipelines.next_steps import print_findings, records
from pipelines.output import print_csv, say

_COLUMNS = ["company", "line", "method", "predicted", "p995", "actual", "percentile"]
_ALL_ORIGINS = {f"market.origin_years.{basis}": 1000 for basis in ("premium", "bonded_amount")}


def backtest(home: Home, year: int) -> None:
    with runner.trial(home, month_end(date.today())) as run:
        runner.execute_all(run, steps_to(*(step.name for step in graph().writers(MATRICES))))
        # A score needs no pesos, so a line without an exchange rate is scored in its own currency.
        matrices = pd.concat([run.read(one) for one in (MATRICES, UNCONVERTED_MATRICES)], ignore_index=True)
        errors = run.read(FINDINGS).query("severity == 'error'")
        print_findings(records(errors[errors["rule"] != NO_EXCHANGE_RATE.name].query("waiver.isna()")))
        _check_year(matrices, year)
        then = replace(run, month=date(year, 12, 31), settings=_refitting(run.settings, matrices))
        then.results.update(run.results)
        members, pools, factors = _market_tables(then, POOL_MEMBERS, POOLS, LOSS_FACTORS)
    markets, frames = list(past_markets(matrices, members, year, then.settings, then.parameters)), []
    for market, actual in markets:
        line, count = market.triangles.keys["line"].iloc[0], len(actual)
        say(
            tr(f"Refitting {line}: {count} triangles", f"Reajustando {line_name(line)}: {count} triángulos"),
            "dim",
        )
        frames.append(scored(market, actual, factors, pools))
    if not any(map(len, frames)):
        raise CauceError(
            f"No triangle of amounts has both origins up to {year} and claims after it.",
            f"Ningún triángulo de montos tiene orígenes hasta {year} y siniestros posteriores.",
        )
    rows = pd.concat(frames).sort_values(["company", "line", "method"])
    print_csv(_COLUMNS, rows.rename(columns={"expected": "predicted"})[_COLUMNS].itertuples(index=False))
    for row in summarised(rows.assign(line="", basis="")).sort_values("method").to_dict("records"):
        told = tr(
            "{method}: {triangles} triangles, mean error {mean_error:.3%} of exposure",
            "{method}: {triangles} triángulos, error medio de {mean_error:.3%} de la exposición",
        )
        if row["with_range"]:
            told += tr(
                ", {above_p995} of {with_range} above p995", ", {above_p995} de {with_range} arriba del p995"
            )
        say(told.format(**{str(name): value for name, value in row.items()}), "dim")


def _check_year(matrices: pd.DataFrame, year: int) -> None:
    if matrices.empty:
        raise CauceError(
            "There are no triangles to back-test. Put some in inputs/triangles/ or inputs/claims/.",
            "No hay triángulos para la prueba retrospectiva. Guárdelos en inputs/triangles/ o inputs/claims/.",
        )
    first, last = matrices["origin"].min(), (matrices["origin"] + matrices["development"]).max()
    if not first <= year < last:
        raise CauceError(
            f"The triangles run from {first} to {last}. Choose a year of theirs before {last}, so that there "
            "is a past to fit and a future to score.",
            f"Los triángulos van de {first} a {last}. Elija uno de sus años, anterior a {last}, para tener un "
            "pasado que ajustar y un futuro que calificar.",
        )


def _refitting(settings: Settings, matrices: pd.DataFrame) -> Settings:
    """The statutory factors from all the origins, and from the claims that the other methods project."""
    measure = {"measure": settings.methods.measure}
    lines = {line: settings.market.of(line).model_copy(update=measure) for line in matrices["line"].unique()}
    market = settings.market.model_copy(update={"lines": settings.market.lines | lines})
    return settings.model_copy(update={"market": market, "parameters": settings.parameters | _ALL_ORIGINS})


def _market_tables(then: Run, *tables: Table) -> list[pd.DataFrame]:
    """Run the market's steps again over the same rows, now cut at the earlier year."""
    first = graph().writers(MATRICES)
    steps = steps_to(*(step.name for table in tables for step in graph().writers(table)))
    again = [step for step in steps if step in first or graph().ancestors(step).intersection(first)]
    for step in steps:
        if step in again:
            then.results.pop(step, None)
        elif step not in then.results:
            runner.execute(then, step)
    then.substitute(MARKET_FACTORS, [])  # supplied factors are not refitted, and may be of a later date
    runner.execute_all(then, again)
    return [then.read(table) for table in tables]
