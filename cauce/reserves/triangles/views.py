"""A market's forecasts as the rows that are published."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from cauce.reserves.triangles.carried import Carried
from cauce.reserves.triangles.columns import Columns, long_rows
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.forecast import CREDIBILITIES, point_of
from cauce.reserves.triangles.mack_errors import sigma_squared
from cauce.reserves.triangles.markets import TRIANGLE, Market
from cauce.reserves.triangles.method import triangle_methods
from cauce.reserves.triangles.stack import Flags, Triangles, ratio

_POINTS = {"p05": 0.05, "p75": 0.75, "p95": 0.95, "p995": 0.995}


def totals(market: Market, carried: dict[str, Carried], complete: Flags) -> Iterator[Columns]:
    triangles = market.triangles
    for method, now in carried.items():
        forecast = now.forecast
        yield long_rows(
            triangles,
            np.ones(len(triangles), bool),
            method=method,
            period_months=triangles.months,
            diagonal=(triangles.starts[:, -1] + triangles.months - 1) // 12,
            through=_through(now),
            to_date=now.to_date.sum(axis=1),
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


def projections(carried: dict[str, Carried], complete: Flags, *, chosen: bool) -> Iterator[Columns]:
    for method, now in carried.items():
        triangles = now.forecast.triangles
        yield long_rows(
            triangles,
            np.ones(len(triangles), bool),
            method=method,
            chosen=chosen,
            period_months=triangles.months,
            through=_through(now),
            to_date=now.to_date.sum(axis=1),
            to_come=now.unpaid,
            ultimate=(now.to_date + now.at_reach).sum(axis=1),
            standard_error=now.standard_error,
            p995=now.unpaid + point_of(now.spread, 0.995),
            reason=now.forecast.reasons,
            status=np.where(complete & ~np.isnan(now.unpaid), "complete", "incomplete"),
        )


def by_origin(carried: dict[str, Carried]) -> Iterator[Columns]:
    """An origin's errors keep their proportion to its claims to come."""
    for method, now in carried.items():
        forecast, triangles = now.forecast, now.forecast.triangles
        scale = ratio(np.abs(now.at_reach[:, :-1]), np.abs(forecast.by_origin), 1.0)
        one_year = forecast.origin_one_year_error if triangles.months == 12 else np.nan
        opened = (now.since.reach > 0) & ((now.at_reach[:, -1] != 0) | (now.to_date[:, -1] != 0))
        exposure = _with_open(
            triangles.exposure, triangles.exposure[:, -1] * now.since.growth * now.since.reach
        )
        yield long_rows(
            triangles,
            _with_open(triangles.present, opened) & ~np.isnan(now.at_reach),
            method=method,
            **_origins(triangles),
            exposure=np.where(exposure > 0, exposure, np.nan),
            to_date=now.to_date,
            unpaid=now.at_reach,
            standard_error=_with_open(scale * forecast.origin_error, np.nan),
            one_year_error=_with_open(scale * one_year, np.nan),
        )


def run_off(carried: dict[str, Carried]) -> Iterator[Columns]:
    for method, now in carried.items():
        triangles = now.forecast.triangles
        yield long_rows(
            triangles,
            _with_open(triangles.present, now.elapsed > 0) & ~np.isnan(now.by_origin),
            method=method,
            **_origins(triangles),
            ended=_with_open(triangles.present, False),
            in_month=now.since.in_month,
            to_come=now.by_origin,
            next_month=_with_open(now.next_month, np.nan),
        )


def flows(carried: dict[str, Carried]) -> Iterator[Columns]:
    for method, now in carried.items():
        years = np.arange(now.flows.shape[1]) + 1
        yield long_rows(
            now.forecast.triangles, np.abs(now.flows) > 0, method=method, year=years, amount=now.flows
        )


def _with_open(ended: NDArray[Any], opened: ArrayLike) -> NDArray[Any]:
    """With one more column, for the origin that is still open."""
    return np.column_stack([ended, np.broadcast_to(opened, len(ended))])


def _origins(triangles: Triangles) -> Columns:
    starts = _with_open(triangles.starts, triangles.starts[:, -1] + triangles.months)
    return {"origin": starts // 12, "origin_month": starts % 12 + 1}


def _through(now: Carried) -> NDArray[np.datetime64]:
    triangles = now.forecast.triangles
    after = triangles.starts[:, -1] + np.rint((1 + now.since.reach) * triangles.months).astype(int)
    return np.asarray((after - 12 * 1970).astype("datetime64[M]").astype("datetime64[D]") - 1)


def factors(triangles: Triangles) -> Columns:
    development = Development(triangles)
    return long_rows(
        triangles,
        np.asarray(development.pairs.any(axis=1)),
        period_months=triangles.months,
        development=np.arange(development.factors.shape[1]),
        factor=development.factors,
        sigma_squared=sigma_squared(development),
    )
