"""The link ratios and their residuals, as rows."""

import numpy as np

from cauce.reserves.judgement.plan import period_name
from cauce.reserves.triangles.columns import Columns, long_rows
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.mack_errors import sigma_squared
from cauce.reserves.triangles.stack import Triangles, ratio


def link_ratios(untouched: Triangles, judged: Triangles) -> Columns:
    """A residual is (C[j+1] - f C[j]) / (sigma sqrt(C[j])), as in Mack (1994)."""
    development = Development(judged)
    before, after = judged.cumulative[:, :, :-1], judged.cumulative[:, :, 1:]
    factors = development.factors[:, None, :]
    deviation = np.sqrt(sigma_squared(development)[:, None, :] * np.maximum(before, 0))
    starts = judged.starts[:, :, None] + judged.months * np.arange(judged.claims.shape[2])
    distinct, places = np.unique(starts, return_inverse=True)
    names = np.array([period_name(start, judged.months) for start in distinct.tolist()], object)
    names = names[places.reshape(starts.shape)]
    return long_rows(
        judged,
        development.taken,
        origin=names[:, :, :1],
        development=np.arange(before.shape[2]),
        diagonal=names[:, :, 1:],
        claims=before,
        next_claims=after,
        ratio=ratio(after, before, np.nan),
        used=development.pairs,
        untouched_factor=Development(untouched).factors[:, None, :],
        factor=factors,
        # What rounding leaves of a variance of nothing is no yardstick.
        residual=ratio(after - factors * before, deviation * (deviation > 1e-9 * np.abs(after)), np.nan),
    )
