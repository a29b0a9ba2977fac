"""The lapse shocks, which act on each policy only in the years when they cost it money."""

import numpy as np

from cauce.life.lanes import Amounts, Lanes
from cauce.life.products import Floats
from cauce.life.projection import CEDED_PREMIUMS, CLAIMS, FIXED, LOADINGS, SURRENDERS, Projection
from cauce.life.shocks import Shocks


def lapse_losses(base: Projection, lanes: Lanes, policies: Amounts, shocks: Shocks) -> tuple[Floats, Floats]:
    """The rise in net value with more lapses where the strain is positive, and fewer where it is negative.

    The results have a grid of policies for each anniversary. The strain of a year is its surrender value less
    what a lapse forgoes. Subtracting the base recursion from the shocked one leaves

        loss[t] = discount * (extra lapses * (net strain - loss[t + 1]) + stay * loss[t + 1])
    """
    up, down, strain, added, chosen = np.zeros((5, 2, *lanes.slots.shape))
    years, later = base.years, {stream: base.values[1:, n] for n, stream in enumerate(base.streams)}
    if not years.lapse.any():
        return up, down
    w, room = years.lapse, base.lapse + base.stay

    def extra(rates: Floats) -> Floats:
        return np.asarray((np.minimum(rates * years.exposure, room) - base.lapse) * years.discount)

    more = extra(np.minimum(w * (1 + shocks.lapse_up), 1))
    fewer = extra(np.maximum(w * (1 - shocks.lapse_down), w - shocks.lapse_down_limit))
    claims = years.survival_benefit + later[CLAIMS]
    on_sum = years.surrender_value - claims - later.get(SURRENDERS, 0.0)
    ceded = 1 - policies.retention
    ceded_sum, ceded_premium = ceded * policies.sum_assured, ceded * policies.premium
    costly, gainful = np.empty((2, *strain.shape), bool)
    directions = ((up, more, costly), (down, fewer, gainful))

    for t in reversed(range(len(w))):
        np.multiply(lanes.spread(on_sum[t]), policies.sum_assured, out=strain)
        strain -= np.multiply(lanes.spread(later[LOADINGS][t]), policies.premium, out=added)
        if FIXED in later:
            strain -= lanes.spread(later[FIXED][t])
        np.greater(strain, 0, out=costly)
        np.less(strain, 0, out=gainful)
        if CEDED_PREMIUMS in later:
            strain += np.multiply(lanes.spread(claims[t]), ceded_sum, out=added)
            strain -= np.multiply(lanes.spread(later[CEDED_PREMIUMS][t]), ceded_premium, out=added)
        carry = lanes.spread(base.carry[t])
        for loss, change, where in directions:
            if count := np.count_nonzero(where):
                np.subtract(strain, loss, out=added)
                added *= lanes.spread(change[t])
                if count < where.size:
                    chosen[...] = where
                    added *= chosen
                loss *= carry
                loss += added
            else:
                loss *= carry
    return up, down
