"""A forecast made at a period's end, carried forward to a month of the next with the claims seen since."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.since import Since
from cauce.reserves.triangles.stack import Flags, Floats, ratio

Response = Literal["claims", "expected", "blend"]
_RESPONSES: dict[str, Response] = {
    **dict.fromkeys(("chain_ladder", "mack", "odp", "bootstrap"), "claims"),
    **dict.fromkeys(("bornhuetter_ferguson", "cape_cod"), "expected"),
}


@dataclass(frozen=True)
class Carried:
    """`run_off` is what was expected to be paid since the diagonal, `experience` what the actual claims add to
    the old origins' claims to come, and `added` what the new origin has still to pay. `flows` are yearly.
    `spread` is the quantiles less the mean; it and the errors are NaN where the method has none.

    By origin, with the new one last: the claims to come `at_reach`, where the data end, and `by_origin`, at the
    month's end; and those expected in the `next_month` of an origin that has ended."""

    forecast: Forecast
    since: Since
    elapsed: float
    run_off: Floats
    experience: Floats
    at_reach: Floats
    by_origin: Floats
    next_month: Floats
    flows: Floats
    spread: Floats
    standard_error: Floats
    one_year_error: Floats

    @cached_property
    def unpaid(self) -> Floats:
        return np.asarray(self.flows.sum(axis=1))

    @property
    def added(self) -> Floats:
        return self.by_origin[:, -1]

    @cached_property
    def to_date(self) -> Floats:
        """By origin."""
        return np.pad(self.forecast.triangles.to_date, ((0, 0), (0, 1))) + np.nan_to_num(self.since.actual)


def carried_forward(
    elapsed: float, since: Since, forecast: Forecast, method: str = "", settled: Flags | bool = False
) -> Carried:
    """`elapsed` is the share of the period that has gone, and `settled` marks the origins whose cost is set.

    As far as the data reach, each origin runs off as earlier ones did in the same months, and its actual claims
    move what remains as the `method` would have them. From there it moves in a straight line to where it is
    expected at the period's end. Errors keep their proportion to the flows, with any case reserves that they cover.
    """
    triangles, response = forecast.triangles, _RESPONSES.get(method, "blend")
    months = triangles.months
    reach, actual, whole = since.reach[:, None], since.actual[:, :-1], forecast.by_origin
    further = (elapsed - reach) / (1 - reach)
    tail_next = triangles.years_ahead[:, 0] + triangles.width[:, None] <= 1
    first = (
        (forecast.payments * (triangles.years_ahead == 1)).sum(axis=2)
        + forecast.tail * tail_next
        + forecast.one_off
    )
    usual = since.usual[:, :0:-1]
    # Where no claim had ever come by this month, those that have are run-off, up to the share of the time gone.
    usual = np.where(usual == 0, np.clip(ratio(actual, first), 0, reach), usual)
    usual = np.where(np.isnan(usual + actual), reach, usual)
    gone, expected = usual + (1 - usual) * further, usual * first
    weight = _weight(response, actual - expected, triangles.to_date + expected, whole - expected)
    # What an actuary has set is paid down by the claims since.
    left = np.divide(whole - actual, whole - expected, np.ones_like(whole), where=whole != expected)
    weight = np.where(
        (settled | (np.asarray(forecast.one_off) != 0)) & ~np.isnan(actual), np.maximum(left, 0), weight
    )
    payments, tail, one_off = (
        forecast.payments * weight[:, :, None],
        forecast.tail * weight,
        forecast.one_off * weight,
    )
    flows = replace(forecast, payments=payments, tail=tail, one_off=one_off).flows
    carried = (1 - elapsed) * flows
    carried[:, 0] = (weight * first * (1 - gone)).sum(axis=1)
    carried[:, :-1] += elapsed * flows[:, 1:]
    opened, added = _new_origin(forecast, since, response, further[:, 0])
    last = forecast.flows_of(slice(-1, None))
    share = np.clip(np.divide(added, whole[:, -1], np.zeros(len(added)), where=whole[:, -1] != 0), 0, None)
    new = np.minimum(share, since.growth)[:, None] * last
    new[:, 0] += added - new.sum(axis=1)

    now = np.abs(carried).sum(axis=1) + np.abs(new).sum(axis=1) + forecast.case_reserves
    scale = ratio(now, np.abs(forecast.flows).sum(axis=1) + forecast.case_reserves, 1.0)
    errors = (forecast.standard_error, forecast.one_year_error if months == 12 else None)
    spread = np.broadcast_to(np.nan, (len(triangles), len(PROBABILITIES)))
    if forecast.quantiles is not None:
        spread = (forecast.quantiles - forecast.unpaid[:, None]) * scale[:, None]
    coming = since.usual_next[:, :0:-1] - gone
    coming = np.where(coming >= 0, coming, (1 - gone) / ((1 - elapsed) * months))
    standard_error, one_year_error = (scale * (np.nan if error is None else error) for error in errors)
    return Carried(
        forecast,
        since,
        elapsed,
        run_off=(gone * first).sum(axis=1),
        experience=((weight - 1) * (whole - gone * first)).sum(axis=1),
        at_reach=np.column_stack([weight * (whole - expected), opened]),
        by_origin=np.column_stack([weight * (whole - gone * first), added]),
        next_month=weight * first * coming,
        flows=np.add.reduceat(carried + new, np.arange(0, carried.shape[1], 12 // months), axis=1),
        spread=spread,
        standard_error=standard_error,
        one_year_error=one_year_error,
    )


def _new_origin(
    forecast: Forecast, since: Since, response: Response, further: Floats
) -> tuple[Floats, Floats]:
    """Its claims to come where the data end, and at the month's end, for the losses that have occurred by each.
    It is expected to be like the latest whole origin, for each unit of exposure."""
    triangles, actual, usual = forecast.triangles, since.actual[:, -1], since.usual[:, 0]
    later, first = since.growth * forecast.by_origin[:, -1], since.growth * triangles.to_date[:, -1]
    prior = np.asarray(forecast.loss_ratio) * since.growth * triangles.exposure[:, -1]
    first = np.where(np.isnan(prior), first, prior - later)
    by_pattern = ~np.isnan(usual + actual) & ((since.occurred > 0) | (actual == 0))
    expected, straight = usual * first, since.reach * later
    to_come = np.maximum(since.occurred * (first + later) - expected, np.minimum(straight, 0))
    to_come = np.where(by_pattern, to_come, straight)
    weight = np.where(
        by_pattern, _weight(response, actual - expected, expected, first + later - expected), 1.0
    )
    return weight * to_come, weight * (to_come + further * (later - to_come))


def _weight(response: Response, surprise: Floats, so_far: Floats, to_come: Floats) -> Floats:
    """What a `surprise` in the claims expected `so_far` multiplies those `to_come` by. The chain ladder scales
    them with it, an expected loss ignores it, and any other method gives it Benktander's weight."""
    base = {"claims": so_far, "blend": so_far + to_come, "expected": np.zeros_like(so_far)}[response]
    return np.maximum(1 + ratio(np.nan_to_num(surprise), base), 0)
