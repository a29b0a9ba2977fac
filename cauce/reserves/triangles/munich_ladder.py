"""Munich chain ladder (Quarg and Mack 2004): each factor moves with the origin's ratio of paid to booked claims."""

import numpy as np
from numpy.typing import ArrayLike

from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.forecast import Forecast
from cauce.reserves.triangles.mack_errors import sigma_squared
from cauce.reserves.triangles.method import Method
from cauce.reserves.triangles.stack import Floats, Triangles, ratio, swapped

_ROUNDING = 1e-9


def munich(
    triangles: Triangles,
    tail: ArrayLike = 1.0,
    horizon: ArrayLike | None = None,
    last_sigma: float | None = None,
) -> Forecast:
    """The triangles' own measure, projected in step with their `companion`. A step that only one origin has
    taken gets Mack's rule for its sigma, or `last_sigma`."""
    other = swapped(triangles)
    sides = _Side(triangles, other, last_sigma), _Side(other, triangles, last_sigma)
    own, beside, to_come = triangles.cumulative.copy(), other.cumulative.copy(), triangles.future()
    for step in range(own.shape[2] - 1):
        now = own[:, :, step], beside[:, :, step]
        for side, cells, pair in zip(sides, (own, beside), (now, now[::-1]), strict=True):
            cells[:, :, step + 1] = np.where(
                to_come[:, :, step + 1], side.next(step, *pair), cells[:, :, step + 1]
            )
    payments = np.diff(own, axis=2, prepend=0) * triangles.future(horizon)
    forecast = (
        Development(triangles)
        .forecast(payments)
        .noting(sides[0].bounded | sides[1].bounded, "bounded_correction")
    )
    return forecast.without_number(triangles.lacks_companion, "no_companion").with_tail(tail)


class _Side:
    """One measure's factors, and how far the ratio of the other to it moves them."""

    def __init__(self, triangles: Triangles, other: Triangles, last_sigma: float | None) -> None:
        development = Development(triangles)
        own, beside = triangles.cumulative[:, :, :-1], other.cumulative[:, :, :-1]
        seen = triangles.observed[:, :, :-1] & (own > 0)
        paired = seen & development.pairs
        several = paired.sum(axis=1) > 1
        sigma = np.sqrt(np.nan_to_num(sigma_squared(development)))
        sigma = sigma if last_sigma is None else np.where(several, sigma, last_sigma)
        self._factors, self._ratios = (
            development.factors,
            ratio((beside * seen).sum(axis=1), (own * seen).sum(axis=1)),
        )

        root = np.sqrt(own * seen)
        apart = ratio(beside - self._ratios[:, None] * own, root)
        rho = np.sqrt(ratio((apart**2).sum(axis=1), seen.sum(axis=1) - 1))
        # Origins that all have one ratio say nothing of what another would do.
        rho *= rho > _ROUNDING * root.max(axis=1, initial=0)
        grown = ratio(triangles.cumulative[:, :, 1:] - self._factors[:, None] * own, root)
        used = paired & (several & (sigma > 0))[:, None]
        x, y = ratio(apart, rho[:, None]) * used, ratio(grown, sigma[:, None])
        correlation = ratio((x * y).sum(axis=(1, 2)), (x**2).sum(axis=(1, 2)))  # Their lambda.
        slopes = correlation[:, None] * ratio(sigma, rho)
        # Where the ratios hardly differ, the slope has no limit. A peso of gap is closed at most once.
        self._slopes = np.clip(slopes, 0, 1)
        self.bounded = np.asarray((np.abs(slopes - self._slopes) > _ROUNDING).any(axis=1))

    def next(self, step: int, own: Floats, beside: Floats) -> Floats:
        factor, slope, usual = (one[:, step, None] for one in (self._factors, self._slopes, self._ratios))
        return np.asarray(factor * own + slope * (beside - usual * own))


MUNICH = Method(
    "munich",
    "Munich chain ladder",
    "Chain ladder de Múnich",
    lambda m: munich(m.triangles, m.tails, m.horizon),
    needs=("companion",),
    rank=10,
)
