"""A market's forecasts as the rows that are published."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.columns import Columns, long_rows
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.forecast import CREDIBILITIES, Forecast, point_of
from cauce.reserves.triangles.mack_errors import sigma_squared
from cauce.reserves.triangles.markets import TRIANGLE, Market
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.stack import Flags, Triangles

_POINTS = {"p05": 0.05, "p75": 0.75, "p95": 0.95, "p995": 0.995}


def totals(market: Market, carried: dict[str, Carried], complete: Flags) -> Iterator[Columns]:
    triangles = market.triangles
    for method, now in carried.items():
        forecast = now.forecast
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


def unvalued(cells: pd.DataFrame, reason: str) -> pd.DataFrame:
    keys = cells[TRIANGLE].drop_duplicates()
    paired = cells["companion"].notna().any()
    names = [name for name, one in triangle_methods().items() if paired or "companion" not in one.needs]
    return pd.concat(keys.assign(method=name, reason=reason, status="incomplete") for name in names)


def by_origin(triangles: Triangles, forecasts: dict[str, Forecast]) -> Iterator[Columns]:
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
