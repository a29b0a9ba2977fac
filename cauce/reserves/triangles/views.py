"""A market's forecasts as the rows that are published."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.columns import Columns, long_rows
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.forecast import CREDIBILITIES, Forecast, point_of
from cauce.reserves.triangles.mack_errors import sigma_squared
from cauce.reserves.triangles.markets import TRIANGLE, Market, businesses
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.stack import Flags, Triangles, ratio

_POINTS = {"p05": 0.05, "p75": 0.75, "p95": 0.95, "p995": 0.995}


def totals(
    market: Market, forecasts: dict[str, Forecast], carried: dict[str, Carried], complete: Flags
) -> Iterator[Columns]:
    triangles = market.triangles
    for method, forecast in forecasts.items():
        now = carried[method]
        yield long_rows(
            triangles,
            np.ones(len(triangles), bool),
            method=method,
            diagonal=triangles.latest_year,
            to_date=triangles.to_date.sum(axis=1),
            at_diagonal=forecast.unpaid,
            unpaid=now.unpaid,
            standard_error=now.standard_error,
            one_year_error=now.one_year_error,
            **{name: now.unpaid + point_of(now.spread, level) for name, level in _POINTS.items()},
            tail=market.tails,
            loss_ratio=forecast.loss_ratio,
            **{name: forecast.weights.get(name, np.nan) for name in CREDIBILITIES},
            reason=forecast.reasons,
            status=np.where(complete & ~np.isnan(now.unpaid), "complete", "incomplete"),
        )


def losing_origins(rows: pd.DataFrame) -> set[tuple[str, str, str]]:
    """The businesses whose `triangles` have claims in an origin that is left out, as no business was written."""
    return set(
        businesses(rows[(rows["exposure"] <= 0) & (rows["amount"] != 0) & (rows["measure"] != "count")])
    )


def outgrown(rows: pd.DataFrame, year: int, limit: float) -> list[tuple[str, str, float]]:
    """The companies and lines whose `triangles` show this year's origin to be more than `limit` from the last
    one at the same age, with the ratio of the two. Carrying forward takes them to be alike."""
    key = ["company", "line", "basis", "kind", "measure", "currency", "period_months"]
    now = rows[(rows["origin"] == year) & (rows["measure"] != "count")]
    ages = now.groupby(key, dropna=False).agg(age=("development", "max"), now=("amount", "sum")).reset_index()
    last = rows[rows["origin"] == year - 1].merge(ages).query("development <= age")
    sums = last.groupby(key, dropna=False).agg(then=("amount", "sum"), now=("now", "first")).reset_index()
    sums = sums.assign(times=ratio(sums["now"], sums["then"], 1.0))
    apart = sums[(sums["times"] - 1).abs() > limit].drop_duplicates(["company", "line"])
    return list(zip(apart["company"], apart["line"], apart["times"], strict=True))


def unvalued(cells: pd.DataFrame, reason: str) -> pd.DataFrame:
    keys = cells[TRIANGLE].drop_duplicates()
    return pd.concat(
        keys.assign(method=name, reason=reason, status="incomplete") for name in triangle_methods()
    )


def by_origin(market: Market, forecasts: dict[str, Forecast]) -> Iterator[Columns]:
    triangles = market.triangles
    return (
        long_rows(
            triangles,
            triangles.present & ~np.isnan(forecast.by_origin),
            method=method,
            origin=triangles.origins,
            exposure=np.where(triangles.exposure > 0, triangles.exposure, np.nan),
            to_date=triangles.to_date,
            unpaid=forecast.by_origin,
            standard_error=forecast.origin_error,
            one_year_error=forecast.origin_one_year_error,
        )
        for method, forecast in forecasts.items()
    )


def factors(triangles: Triangles) -> Columns:
    development = Development(triangles)
    return long_rows(
        triangles,
        np.asarray(development.pairs.any(axis=1)),
        development=np.arange(development.factors.shape[1]),
        factor=development.factors,
        sigma_squared=sigma_squared(development),
    )
