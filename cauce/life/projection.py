"""The yearly projection from an anniversary, for a sum assured of 1 and a premium of 1.

Arrays have a row for each future year and a column for each set of contract terms. Premiums and expenses fall
at the start of a year, and benefits at its end.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cauce.life.bases import Bases
from cauce.life.book import Book
from cauce.life.products import YEARS, Floats
from cauce.life.shocks import Shocks

Discount = Callable[[Floats], Floats]

# A policy's value is linear in five amounts, so each has its own stream of flows: claims, which reinsurers
# share; surrenders, which they do not; expenses less premiums; ceded premiums; and expenses by the policy.
STREAMS = CLAIMS, SURRENDERS, LOADINGS, CEDED_PREMIUMS, FIXED = range(5)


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
    admin_rate: Floats
    admin_amount: Floats
    discount: Floats

    def decrements(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The shares that die, are disabled, lapse and stay. Each takes at most what the others left."""
        die = self.mortality * self.exposure
        stay = 1 - die
        disabled = np.minimum(self.disability * self.exposure, stay)
        stay -= disabled
        lapse = np.minimum(self.lapse * self.exposure, stay)
        stay -= lapse
        return die, disabled, lapse, stay


def years_of(terms: Book, bases: Bases, discount: Discount) -> Years:
    """The years from anniversary `duration`. Where `fraction` is not 0, its premium and expenses are past."""
    t = np.arange(max(terms.remaining.max(), 1))[:, None]
    duration, live, row = terms.duration + t, t < terms.remaining, terms.basis * YEARS
    by_duration = np.where(live, duration, YEARS - 1) + row
    by_age = np.where(live, duration + terms.issue_age, YEARS - 1) + row

    def scheduled(name: str) -> Floats:
        return bases.by_year[name].take(by_duration)

    due = (t > 0) | (terms.fraction == 0)
    premium = scheduled("premium_factor") * (due & (duration < terms.premium_years))
    admin = ((1 + bases.inflation) ** t).take(terms.basis, axis=1) * due * terms.unexpired
    payable = duration >= terms.deferred_years
    maturity = (t == terms.remaining - 1) & (bases.cover == "endowment")[terms.basis]
    factors = discount(np.arange(len(t) + 1.0))
    yearly = np.repeat((factors[1:] / factors[:-1])[:, None], len(row), axis=1)
    short = terms.unexpired < 1
    yearly[0, short] = discount(terms.unexpired[short])
    return Years(
        mortality=bases.by_year["mortality"].take(by_age),
        disability=bases.by_year["disability"].take(by_age),
        lapse=np.where(payable & (bases.cover == "annuity")[terms.basis], 0.0, scheduled("lapse")),
        exposure=live * terms.unexpired,
        death_benefit=scheduled("death_benefit"),
        disability_benefit=scheduled("disability_benefit"),
        surrender_value=scheduled("surrender_value"),
        survival_benefit=scheduled("survival_benefit") * payable + maturity,
        premium=premium,
        ceded_premium=premium * (1 - bases.commission[terms.basis]),
        acquisition=premium * scheduled("acquisition_rate"),
        admin_rate=scheduled("admin_rate") * admin,
        admin_amount=scheduled("admin_amount") * admin,
        discount=yearly,
    )


def values(years: Years, afterwards: Floats | float = 0.0) -> Floats:
    """`V[t, stream]`, the value of years t onward for a policy then in force, by backward recursion."""
    die, disabled, lapse, stay = years.decrements()
    value = np.empty((len(die) + 1, len(STREAMS), die.shape[1]))
    claims = die * years.death_benefit + disabled * years.disability_benefit + stay * years.survival_benefit
    np.multiply(claims, years.discount, out=value[:-1, CLAIMS])
    np.multiply(lapse * years.surrender_value, years.discount, out=value[:-1, SURRENDERS])
    np.subtract(years.acquisition + years.admin_rate, years.premium, out=value[:-1, LOADINGS])
    value[:-1, CEDED_PREMIUMS], value[:-1, FIXED], value[-1] = (
        years.ceded_premium,
        years.admin_amount,
        afterwards,
    )
    stay *= years.discount
    for t in reversed(range(len(die))):
        value[t] += stay[t] * value[t + 1]
    return value


def shocked(years: Years, base: Floats, inflation: Floats, shocks: Shocks) -> dict[str, Floats]:
    """The values under each shock that is the same for all policies, by projecting again."""
    q, t = years.mortality, np.arange(len(years.mortality))[:, None]
    dearer = (1 + shocks.expense) * (1 + shocks.expense_inflation / (1 + inflation)) ** t
    first = Years(*(array[:1] for array in years))
    scenarios = {
        "mortality": values(years._replace(mortality=np.minimum(q * (1 + shocks.mortality), 1))),
        # Nobody outlives the table, however much the rates before its end fall.
        "longevity": values(years._replace(mortality=np.where(q < 1, q * (1 - shocks.longevity), 1.0))),
        "expense": values(
            years._replace(admin_rate=years.admin_rate * dearer, admin_amount=years.admin_amount * dearer)
        ),
        "catastrophe": values(first._replace(mortality=np.minimum(q[:1] + shocks.catastrophe, 1)), base[1]),
        "disability": base,
    }
    if years.disability.any():
        rise = np.where(t == 0, shocks.disability_first, shocks.disability_later)
        scenarios["disability"] = values(years._replace(disability=years.disability * (1 + rise)))
    return scenarios
