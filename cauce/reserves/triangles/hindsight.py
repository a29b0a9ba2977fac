"""Every method refitted as of a past year's end, against what came after."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.lines import usual_basis
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.core.findings import Finding
from cauce.reserves.estimates import asked_method
from cauce.reserves.triangles.columns import as_frame
from cauce.reserves.triangles.forecast import percentile_of
from cauce.reserves.triangles.markets import BUSINESS, Market, businesses, chosen_cells, forecasts, markets
from cauce.reserves.triangles.rules import ABOVE_FORECAST
from cauce.reserves.triangles.scores import outcomes


def on_latest_diagonal(found: list[Market], mapping: Callable[..., Iterator[Any]] = map) -> pd.DataFrame:
    """Each method's `outcomes`, refitted without that diagonal. The markets have three origins or more."""
    earlier = mapping(forecasts, [market.a_year_earlier() for market in found])
    parts = []
    for market, results in zip(found, earlier, strict=True):
        now = market.triangles
        for part in outcomes(results, now.latest_diagonal[:, :-1].sum(axis=1)):
            parts.append(part | {"year": ((part["year"] + 1) * now.months + now.offset - 1) // 12})
    return as_frame(parts)


def surprises(rows: pd.DataFrame, settings: Settings, parameters: Parameters) -> Iterator[Finding]:
    """The outcomes that were far above what the booked method forecast."""
    above: Any = rows[rows["percentile"] > parameters["triangles.surprise"]].to_dict("records")
    for row in above:
        if row["method"] == asked_method(settings, row["company"], row["line"], "sonr"):
            yield ABOVE_FORECAST.found(dataset="triangles", **row)


def past_markets(
    matrices: pd.DataFrame, members: pd.DataFrame, year: int, settings: Settings, parameters: Parameters
) -> Iterator[tuple[Market, "pd.Series[float]"]]:
    """Each market as it stood at the end of `year`, with its triangles' later claims. A triangle's horizon
    is the years that have been seen since. A company has one triangle a line, whatever its currencies."""
    cells = chosen_cells(matrices, settings.methods.measure)
    usual = cells["basis"] == cells["line"].map(usual_basis)
    cells = cells[usual | ~usual.groupby([cells["company"], cells["line"]]).transform("any")]
    key = [*BUSINESS, "measure", "origin", "development", "year"]
    added = cells.fillna({"exposure": 0.0}).groupby(key, as_index=False)[["amount", "exposure", "companion"]]
    cells = added.sum(skipna=False).assign(currency="MXN")

    # A company with its line's latest origin has been seen as long as the line, though it paid no more.
    own, line = (cells.groupby(by)[["origin", "year"]].transform("max") for by in (BUSINESS, BUSINESS[1:]))
    cells["seen"] = line["year"].where(own["origin"] == line["origin"], own["year"])
    cells = cells[(cells["origin"] <= year) & (cells["seen"] >= year)]
    later = cells.assign(amount=cells["amount"].where(cells["year"] > year, 0.0)).groupby(BUSINESS)
    actual, seen = later["amount"].sum(), later["seen"].max()
    for market in markets(cells[cells["year"] <= year], members, settings, parameters, year):
        keys = businesses(market.triangles.keys)
        yield replace(market, horizon=seen.loc[keys].to_numpy(np.int64) - year), actual.loc[keys]


def scored(
    market: Market, actual: "pd.Series[float]", factors: pd.DataFrame, pools: pd.DataFrame
) -> pd.DataFrame:
    """A row for each method and each triangle that has been seen since. `factors` and `pools` are the tables
    `loss_factors` and `pools` of that year's end."""
    rows = as_frame(outcomes(forecasts(market), np.asarray(actual, float)))
    statutory = pd.DataFrame(list(_statutory(market, actual.tolist(), factors, pools)))
    rows = pd.concat([statutory, rows], ignore_index=True)
    return rows[rows["company"].isin(market.triangles.keys["company"][np.asarray(market.horizon) > 0])]


def _statutory(
    market: Market, actual: list[float], factors: pd.DataFrame, pools: pd.DataFrame
) -> Iterator[dict[str, Any]]:
    """The SONR over all the origins, for the share of it that falls within the horizon."""
    triangles, pools = market.triangles, pools[pools["kind"] == "sonr"].sort_values("development")
    shares = {key: rows["remaining_share"].to_numpy() for key, rows in pools.groupby(["line", "basis"])}
    by_business: dict[Any, Any] = dict(zip(businesses(factors), factors.itertuples(), strict=True))
    ages, horizons = -triangles.years_ahead[:, 0], np.asarray(market.horizon)
    for one, business in enumerate(businesses(triangles.keys)):
        row: dict[str, Any] = dict(zip(BUSINESS, business, strict=True))
        row |= {"method": "statutory", "actual": actual[one], "exposure": triangles.exposure[one].sum()}
        factor = by_business.get(business)
        if factor and (share := shares.get((factor.pool_line, factor.basis))) is not None:
            start, end = (
                np.interp(at, range(len(share)), share, right=0) for at in (ages, ages + horizons[one])
            )
            exposure = float(triangles.exposure[one] @ (start - end))
            row |= {"expected": exposure * factor.sonr_mean, "p995": exposure * factor.sonr_p995}
            if np.ndim(factor.sonr_shape):
                row["percentile"] = percentile_of(
                    actual[one], np.sort(exposure * np.asarray(factor.sonr_shape))
                )
        yield row
