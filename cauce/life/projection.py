"""The yearly projection from an anniversary, for a sum assured of 1 and a premium of 1.

Arrays have a row for each future year and a column for each set of contract terms. Premiums and expenses fall
at the start of a year, and benefits at its end.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cauce.life.bases import Bases
from cauce.life.book import InForce
from cauce.life.products import YEARS, Floats, Integers
from cauce.life.shocks import Shocks

Discount = Callable[[Floats], Floats]

# A policy's value is linear in five amounts, so each has its own stream of flows: claims, which reinsurers
# share; expenses less premiums; surrenders, which they do not; ceded premiums; and expenses by the policy.
CLAIMS, LOADINGS, SURRENDERS, CEDED_PREMIUMS, FIXED = range(5)


class Years(NamedTuple):
    """Yearly rates, the `exposure` to them, what each event pays, and the discount over each year."""

    mortality: Floats
    disability: Floats
    lapse: Floats
    exposure: Floats
    death_benefit: Floats
    disability_benefit: Floats
    surrender_value: Floats
    survival_benefit: Floats
    premium: Floats
    ceded_premium: Floats
    acquisition: Floats
    dividend: Floats
    admin_rate: Floats
    admin_amount: Floats
    loadings: Floats
    discount: Floats


def growth(factors: Floats, basis: Integers, years: int) -> Floats:
    """Each column's basis has a yearly factor; these are its powers from 0."""
    least = basis.min()
    powers = np.ones((years, basis.max() + 1 - least))
    powers[1:] = factors[least : least + powers.shape[1]]
    grown: Floats = powers.cumprod(axis=0).take(basis - least, axis=1)
    return grown


def years_of(terms: InForce, bases: Bases, discount: Discount) -> Years:
    """The years from anniversary `duration`. Where `fraction` is not 0, its premium and expenses are past."""
    t = np.arange(max(terms.remaining.max(), 1))[:, None]
    duration, live, row = terms.duration + t, t < terms.remaining, terms.basis * YEARS
    by_duration = np.where(live, duration + row, YEARS - 1)
    by_age = np.where(live, by_duration + terms.issue_age, YEARS - 1)
    rows = np.flatnonzero(np.bincount(terms.basis))

    def looked_up(name: str, places: Integers) -> Floats:
        table = bases.by_year[name]
        return table.take(places, mode="clip") if table[rows].any() else np.zeros(places.shape)

    def scheduled(name: str) -> Floats:
        return looked_up(name, by_duration)

    due = (t > 0) | (terms.fraction == 0)
    premium = scheduled("premium_factor") * (due & (duration < terms.premium_years))
    admin = growth(1 + bases.inflation, terms.basis, len(t)) * due * terms.unexpired
    acquisition, admin_rate = premium * scheduled("acquisition_rate"), scheduled("admin_rate") * admin
    dividend = scheduled("dividend_rate") * due
    payable = duration >= terms.deferred_years
    maturity = (t == terms.remaining - 1) & bases.endowment[terms.basis]
    factors = discount(np.arange(len(t) + 1.0))
    yearly = np.repeat((factors[1:] / factors[:-1])[:, None], len(row), axis=1)
    short = terms.unexpired < 1
    yearly[0, short] = discount(terms.unexpired[short])
    return Years(
        mortality=looked_up("mortality", by_age),
        disability=looked_up("disability", by_age),
        lapse=np.where(payable & bases.annuity[terms.basis], 0.0, scheduled("lapse")),
        exposure=live * terms.unexpired,
        death_benefit=scheduled("death_benefit"),
        disability_benefit=scheduled("disability_benefit"),
        surrender_value=scheduled("surrender_value"),
        survival_benefit=scheduled("survival_benefit") * payable + maturity,
        premium=premium,
        ceded_premium=premium * (1 - bases.commission[terms.basis]),
        acquisition=acquisition,
        dividend=dividend,
        admin_rate=admin_rate,
        admin_amount=scheduled("admin_amount") * admin,
        loadings=acquisition + admin_rate + dividend - premium,
        discount=yearly,
    )


class Projection:
    """The shares that die, are disabled, lapse and stay each year, and `values[t, stream]`: the value of years
    t onward for a policy then in force, by backward recursion. `streams` names those that have any flow."""

    def __init__(self, years: Years, streams: Sequence[int], afterwards: Floats | float = 0.0) -> None:
        self.years, self.streams = years, streams
        # Each decrement takes at most what the others left.
        self.die = years.mortality * years.exposure
        self.stay = stay = 1 - self.die
        claims, self.disabled = self.die * years.death_benefit, years.disability
        if years.disability.any():
            self.disabled = np.minimum(years.disability * years.exposure, stay)
            stay -= self.disabled
            claims += self.disabled * years.disability_benefit
        self.lapse = np.minimum(years.lapse * years.exposure, stay)
        stay -= self.lapse
        claims += stay * years.survival_benefit
        self.carry = stay * years.discount

        self.values = values = np.empty((len(stay) + 1, len(streams), stay.shape[1]))
        flows = {stream: values[:-1, n] for n, stream in enumerate(streams)}
        np.multiply(claims, years.discount, out=flows[CLAIMS])
        if SURRENDERS in flows:
            np.multiply(self.lapse * years.surrender_value, years.discount, out=flows[SURRENDERS])
        opening = {LOADINGS: years.loadings, CEDED_PREMIUMS: years.ceded_premium, FIXED: years.admin_amount}
        for stream in flows.keys() & opening.keys():
            flows[stream][...] = opening[stream]
        values[-1] = afterwards
        for now, later, carry in zip(values[-2::-1], values[:0:-1], self.carry[::-1], strict=True):
            now += carry * later

    def shocked(self, shocks: Shocks) -> dict[str, Floats]:
        """The rise in `values` under each shock to the rates of death or disablement, by projecting again."""
        years, q = self.years, self.years.mortality

        def rise(**rates: Floats) -> Floats:
            values = Projection(years._replace(**rates), self.streams).values
            values -= self.values
            return values

        first = Years(*(array[:1] for array in years))
        first = first._replace(mortality=np.minimum(q[:1] + shocks.catastrophe, 1))
        scenarios = {
            "mortality": rise(mortality=np.minimum(q * (1 + shocks.mortality), 1)),
            # Nobody outlives the table, however much the rates before its end fall.
            "longevity": rise(mortality=np.where(q < 1, q * (1 - shocks.longevity), 1.0)),
            "catastrophe": Projection(first, self.streams, self.values[1]).values - self.values[:2],
            "disability": np.zeros_like(self.values[:1]),
        }
        if years.disability.any():
            more = np.where(np.arange(len(q))[:, None], shocks.disability_later, shocks.disability_first)
            scenarios["disability"] = rise(disability=years.disability * (1 + more))
        return scenarios


def streams_of(years: Years, reinsured: bool) -> list[int]:
    needed = {
        SURRENDERS: years.surrender_value.any(),
        CEDED_PREMIUMS: reinsured,
        FIXED: years.admin_amount.any(),
    }
    return [CLAIMS, LOADINGS, *(stream for stream, flows in needed.items() if flows)]
