"""Whether a triangle is what the methods assume. Mack's (1994) two tests are standard scores about 0."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.special import comb

from cauce.core.findings import Finding
from cauce.reserves.triangles import rules
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.markets import businesses
from cauce.reserves.triangles.stack import Floats, Triangles, ratio


def calendar_effect(triangles: Triangles) -> Floats:
    """Appendix H: negative when diagonals hold mostly large or mostly small factors. NaN if untestable."""
    factors = _own_factors(triangles)
    side = np.sign(_centred_ranks(factors))
    diagonal = triangles.years_ahead[:, 1:, None] == -np.arange(factors.shape[1])
    large, small = (np.tensordot((side == sign).astype(float), diagonal, 2) for sign in (1, -1))
    n = large + small
    central = comb(np.maximum(n - 1, 0), np.maximum(n - 1, 0) // 2) * n / 2**n
    mean = n / 2 - central
    variance = n * (n - 1) / 4 - central * (n - 1) + mean - mean**2
    return ratio((np.minimum(large, small) - mean).sum(axis=1), np.sqrt(variance.sum(axis=1)), np.nan)


def factor_correlation(triangles: Triangles) -> Floats:
    """Appendix G: Spearman's correlation of successive factors, over its error. NaN if untestable."""
    factors = _own_factors(triangles)
    both = ~np.isnan(factors[:, :, 1:] + factors[:, :, :-1])
    first, second = (
        _centred_ranks(np.where(both, one, np.nan)) for one in (factors[:, :, :-1], factors[:, :, 1:])
    )
    scale = np.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    weight = np.where(scale > 0, both.sum(axis=1) - 1, 0)
    correlation = ratio((first * second).sum(axis=1), scale)
    return ratio((weight * correlation).sum(axis=1), np.sqrt(weight.sum(axis=1)), np.nan)


def failed_tests(triangles: Triangles, limit: float) -> Iterator[Finding]:
    for rule, test in (
        (rules.CALENDAR_EFFECT, calendar_effect),
        (rules.CORRELATED_FACTORS, factor_correlation),
    ):
        scores = test(triangles)
        for one in np.flatnonzero(np.abs(scores) > limit):
            yield rule.found(dataset="triangles", score=scores[one], **triangles.key(int(one)))


def losing_origins(rows: pd.DataFrame) -> set[tuple[str, str, str]]:
    """The businesses whose `triangles` have claims in an origin that is left out, as no business was written."""
    rows = rows[(rows["measure"] != "count") & ~rows["kind"].isin(["methods"])]
    return set(businesses(rows[(rows["exposure"] <= 0) & (rows["amount"] != 0)]))


def _own_factors(triangles: Triangles) -> Floats:
    cumulative = triangles.cumulative
    factors = ratio(cumulative[:, :, 1:], cumulative[:, :, :-1] * Development(triangles).pairs, np.nan)
    return factors.round(12)  # Equal factors must tie, whatever the division left in their last digits.


def _centred_ranks(values: Floats) -> Floats:
    """Each origin's rank in its column less the middle rank. Ties share a rank, and NaN is 0."""
    ranks = np.zeros_like(values)
    for origin in range(values.shape[1]):
        ranks += np.nan_to_num(np.sign(values - values[:, origin, None, :])) / 2
    return ranks
