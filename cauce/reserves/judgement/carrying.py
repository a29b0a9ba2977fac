"""A judged forecast, carried from the last whole period to the month."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cauce.reserves.judgement.plan import Plan, gathered
from cauce.reserves.judgement.refit import Refit
from cauce.reserves.triangles.carried import Carried, carried_forward
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.markets import TRIANGLE
from cauce.reserves.triangles.since import Since, since_diagonal
from cauce.reserves.triangles.stack import Floats, ratio

_BY_ORIGIN = ("at_reach", "by_origin", "next_month")


def carried_under(
    refits: Mapping[int, Refit], untouched: Carried, method: str, dated: dict[Any, pd.DataFrame]
) -> Carried:
    """Large claims neither develop, nor run off, nor recur in the open origin. Nor does an ultimate recur; it is
    paid down by the claims since. An origin answers those claims as the methods chosen for it do.
    `dated` is as for `since_diagonal`."""
    plans = {one: refit.plan for one, refit in refits.items()}
    triangles, count = untouched.forecast.triangles, len(untouched.unpaid)
    reserved, settled = (
        gathered(plans, count, "one_off", 0),
        ~np.isnan(gathered(plans, count, "ultimates", np.nan)),
    )
    recent = gathered(plans, count, "recent", 0) * ~np.pad(settled, ((0, 0), (0, 1)))
    since = replace(_usually(plans, untouched, dated), actual=untouched.since.actual - recent)
    ordinary = replace(triangles, claims=triangles.claims - gathered(plans, count, "large", 0))

    def whole(*, ultimates: bool) -> Forecast:
        own = {one: refit.forecast(method, ultimates=ultimates) for one, refit in refits.items()}
        return untouched.forecast.with_others(own)

    def carry(forecast: Forecast, response: str) -> Carried:
        shift = reserved[:, :-1].sum(axis=1, keepdims=True)
        quantiles = None if forecast.quantiles is None else forecast.quantiles - shift
        rest = replace(
            forecast, triangles=ordinary, one_off=forecast.one_off - reserved[:, :-1], quantiles=quantiles
        )
        return carried_forward(untouched.elapsed, since, rest, response, settled)

    forecast = whole(ultimates=True)
    now, parts = carry(forecast, method), dict.fromkeys(_BY_ORIGIN, np.zeros(()))
    leading = {one: refit.plan for one, refit in refits.items() if refit.lead == method and untouched.elapsed}
    for response, shares in _responses(leading, method, reserved.shape).items():
        carried = now if response == method else carry(forecast, response)
        own = {name: getattr(carried, name).copy() for name in _BY_ORIGIN}
        if untouched.elapsed and settled[:, -1].any():
            free = carry(whole(ultimates=False), response)
            own["at_reach"][:, -1], own["by_origin"][:, -1] = free.at_reach[:, -1], free.added
        parts = {name: parts[name] + shares[:, : values.shape[1]] * values for name, values in own.items()}
    moved, due = (parts["by_origin"] - now.by_origin).sum(axis=1, keepdims=True), np.abs(now.flows)
    flows = now.flows + moved * ratio(due, due.sum(axis=1, keepdims=True), np.arange(due.shape[1]) == 0)
    flows[:, 0] += reserved.sum(axis=1)
    return replace(
        now,
        forecast=forecast,
        since=untouched.since,
        at_reach=parts["at_reach"] + reserved,
        by_origin=parts["by_origin"] + reserved,
        next_month=parts["next_month"],
        flows=flows,
    )


def _usually(plans: Mapping[int, Plan], untouched: Carried, dated: dict[Any, pd.DataFrame]) -> Since:
    """A cell with a large claim says nothing of what is usual by each month."""
    shares = {name: getattr(untouched.since, name).copy() for name in ("usual", "usual_next", "occurred")}
    for one, plan in plans.items():
        alone, key = plan.alone, tuple(plan.alone.key(0)[name] for name in TRIANGLE)
        if not (untouched.elapsed and plan.large.any() and key in dated):
            continue
        rows = dated[key]
        origin, period = (
            (month - alone.offset) // alone.months for month in (rows["start"], rows["end"] - 1)
        )
        large = [(alone.origins[0, row], age) for row, age in np.argwhere(plan.large)]
        rows = rows[~pd.MultiIndex.from_arrays([origin, period - origin]).isin(large)]
        now = int(alone.starts[0, -1]) + round((1 + untouched.elapsed) * alone.months)
        if untouched.since.reach[one] and len(rows):
            own = since_diagonal(alone, {key: rows}, now)
            for name, values in shares.items():
                values[one] = getattr(own, name)[0]
    return replace(untouched.since, **shares)


def _responses(plans: Mapping[int, Plan], method: str, shape: tuple[int, ...]) -> dict[str, Floats]:
    """Each method's weight, by triangle and origin. The open origin goes with the one before it."""
    weights = {method: np.ones(shape)}
    for one, plan in plans.items():
        for row, mix in plan.mixes.items():
            weights[method][one, row] = 0
            for name, weight in mix.items():
                weights.setdefault(name, np.zeros(shape))[one, row] = weight
    for shares in weights.values():
        shares[:, -1] = shares[:, -2]
    return weights
