"""The lapse shocks, which act on each policy only in the years when they cost it money."""

import numpy as np

from cauce.life.book import Book
from cauce.life.products import Floats, Integers
from cauce.life.projection import CEDED_PREMIUMS, CLAIMS, FIXED, LOADINGS, SURRENDERS, Years
from cauce.life.shocks import Shocks


def lapse_losses(
    years: Years, base: Floats, columns: Integers, policies: Book, shocks: Shocks
) -> tuple[Floats, Floats]:
    """The rise in net value with more lapses where the strain is positive, and with fewer where it is negative.

    `columns` has each policy's column of `years`, a row for each anniversary. The strain of a year is its
    surrender value less what a lapse forgoes. Subtracting the base recursion from the shocked one leaves

        loss[t] = discount * (extra lapses * (net strain - loss[t + 1]) + stay * loss[t + 1])
    """
    up, down = np.zeros((2, *columns.shape))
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
    for t in reversed(range(len(w))):
        strain = on_sum[t].take(columns) * policies.sum_assured
        strain -= later[t, LOADINGS].take(columns) * policies.premium
        strain -= later[t, FIXED].take(columns)
        rises, falls = more[t].take(columns) * (strain > 0), fewer[t].take(columns) * (strain < 0)
        if reinsured:
            strain += claims[t].take(columns) * ceded_sum
            strain -= later[t, CEDED_PREMIUMS].take(columns) * ceded_premium
        carry = carried[t].take(columns)
        for loss, change in ((up, rises), (down, falls)):
            change *= strain - loss
            loss *= carry
            loss += change
    return up, down
