"""A forecast made at a year's end, carried forward to a month of the next year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cauce.core.distributions import PROBABILITIES
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.stack import Floats, ratio


@dataclass(frozen=True)
class Carried:
    """`run_off` is what was expected to be paid since the diagonal, and `added` what the new origin has still
    to pay. `spread` is the quantiles less the mean; it and the errors are NaN where the method has none."""

    forecast: Forecast
    elapsed: float
    run_off: Floats
    added: Floats
    flows: Floats
    spread: Floats
    standard_error: Floats
    one_year_error: Floats

    @cached_property
    def unpaid(self) -> Floats:
        return np.asarray(self.flows.sum(axis=1))


def carried_forward(forecast: Forecast, elapsed: float, new_exposure: Floats) -> Carried:
    """`elapsed` is the share of the year that has gone, and `new_exposure` what it has earned.

    The old origins move in a straight line to where they are expected at the next year's end. The new origin
    has the latest one's claims to come for each unit of exposure, or else of time. Errors keep their
    proportion to the flows.
    """
    flows, count = forecast.flows, len(forecast.triangles)
    growth = ratio(new_exposure, forecast.triangles.exposure[:, -1], elapsed)
    added = growth[:, None] * forecast.flows_of(slice(-1, None))
    later = np.pad(flows[:, 1:], ((0, 0), (0, 1)))
    carried = (1 - elapsed) * flows + elapsed * later + added
    size = np.abs(flows).sum(axis=1)
    scale = ratio(size - elapsed * np.abs(flows[:, 0]) + np.abs(added).sum(axis=1), size, 1.0)
    errors = (
        scale * (np.nan if e is None else e) for e in (forecast.standard_error, forecast.one_year_error)
    )
    spread = np.broadcast_to(np.nan, (count, len(PROBABILITIES)))
    if forecast.quantiles is not None:
        spread = (forecast.quantiles - forecast.unpaid[:, None]) * scale[:, None]
    return Carried(forecast, elapsed, elapsed * flows[:, 0], added.sum(axis=1), carried, spread, *errors)
