"""The lapse shocks, which act on each policy only in the years when they cost it money."""

import numpy as np

from cauce.life.book import Book
from cauce.life.products import Floats, Integers
from cauce.life.projection import CEDED_PREMIUMS, CLAIMS, FIXED, LOADINGS, SURRENDERS, Years
from cauce.life.shocks import Shocks


def lapse_losses(
    years: Years, base: Floats, counts: Integers, policies: Book, shocks: Shocks
) -> tuple[Floats, Floats]:
    """The rise in net value with more lapses where the strain is positive, and fewer where it is negative.

    `years` has the last anniversaries' columns and then the next ones', each serving `counts` policies; the
    results have a row for each anniversary. The strain of a year is its surrender value less what a lapse
    forgoes. Subtracting the base recursion from the shocked one leaves

        loss[t] = discount * (extra lapses * (net strain - loss[t + 1]) + stay * loss[t + 1])
    """
    up, down = np.zeros((2, 2, len(policies.basis)))
    if not years.lapse.any():
        return up, down
    w, later = years.lapse, base[1:]
    *_, lapse, stay = years.decrements()

    def extra(rates: Floats) -> Floats:
        return (years._replace(lapse=rates).decrements()[2] - lapse) * years.discount

    more = extra(np.minimum(w * (1 + shocks.lapse_up), 1))
    fewer = extra(np.maximum(w * (1 - shocks.lapse_down), w - shocks.lapse_down_limit))
    claims = years.survival_benefit + later[:, CLAIMS]
    on_sum = years.surrender_value - claims - later[:, SURRENDERS]
    carried, ceded = stay * years.discount, 1 - policies.retention
    ceded_sum, ceded_premium, reinsured = ceded * policies.sum_assured, ceded * policies.premium, ceded.any()
    counts = np.tile(counts, 2)

    def each(unit: Floats, amount: Floats | None = None) -> Floats:
        spread = unit.repeat(counts).reshape(2, -1)
        return spread if amount is None else np.multiply(spread, amount, out=spread)

    for t in reversed(range(len(w))):
        strain = each(on_sum[t], policies.sum_assured)
        strain -= each(later[t, LOADINGS], policies.premium)
        if later[t, FIXED].any():
            strain -= each(later[t, FIXED])
        costly, gainful = strain > 0, strain < 0
        if reinsured:
            strain += each(claims[t], ceded_sum)
            strain -= each(later[t, CEDED_PREMIUMS], ceded_premium)
        carry = each(carried[t])
        for loss, change, where in ((up, more[t], costly), (down, fewer[t], gainful)):
            if where.any():
                added = each(change, strain - loss)
                added *= where
                loss *= carry
                loss += added
            else:
                loss *= carry
    return up, down
