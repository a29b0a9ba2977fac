"""Value policies of one currency, under the base and every shock.

Policies with the same product, sex, age and terms differ only in amounts, so their unit projection is made
once. Nothing is averaged: each policy gets the figure that it would get alone.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cauce.life.bases import Bases
from cauce.life.book import InForce
from cauce.life.lanes import Amounts, Lanes
from cauce.life.lapses import lapse_losses
from cauce.life.products import YEARS, Floats, Integers
from cauce.life.projection import (
    CEDED_PREMIUMS,
    CLAIMS,
    FIXED,
    LOADINGS,
    SURRENDERS,
    Discount,
    Projection,
    growth,
    streams_of,
    years_of,
)
from cauce.life.shocks import Shocks

COMPONENTS = (
    "death",
    "disability",
    "survival",
    "surrenders",
    "admin",
    "acquisition",
    "dividends",
    "premiums",
)
SCENARIOS = (
    "mortality",
    "longevity",
    "disability",
    "lapse_up",
    "lapse_down",
    "expense",
    "revision",
    "catastrophe",
)
AMOUNTS = (
    *COMPONENTS,
    *("best_estimate", "ceded", "death_benefit", "surrender_value", "strain", "capital_at_risk"),
    *(f"{scenario}_loss" for scenario in SCENARIOS),
    "margin_weight",
)
YEARLY = ("opening_flow", "closing_flow", "in_force", "stress", "ceded_claims")

# A block is large enough to repay NumPy's cost per call, and small enough to stay in the cache.
_POLICIES, _UNIT_YEARS = 10_000, 20_000


def value_portfolio(
    book: InForce, members: Integers, key: Integers, bases: Bases, discount: Discount, shocks: Shocks
) -> Iterator["Block"]:
    """The `members` of the book, a block at a time."""
    members = _in_key_order(members, key)
    ordered = key[members]
    first = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
    years, start = book.remaining[members[first]], 0
    while start < len(members):
        at = int(np.searchsorted(first, start, side="right")) - 1
        # Terms come longest first within their kind. A block's are all projected as far as its first.
        following = years[at : at + _UNIT_YEARS // int(years[at]) + 1]
        unlike = np.flatnonzero((following > years[at]) | (3 * following + 3 < 2 * years[at]))
        until = at + (int(unlike[0]) if len(unlike) else len(following))
        stop = min(start + _POLICIES, int(first[until]) if until < len(first) else len(members))
        begins = np.maximum(first[at : np.searchsorted(first, stop)] - start, 0)
        yield Block(book, members[start:stop], begins, bases, discount, shocks)
        start = stop


def terms_key(book: InForce, bases: Bases) -> Integers:
    """Equal for policies with the same unit projection. Products that need the same kinds of work come
    together, so that a block skips the rest; among them, the longest policies come first."""
    short, unexpired = book.unexpired < 1, (book.fraction > 0).astype(np.int64)
    unexpired[short] = 2 + pd.factorize(book.unexpired[short], sort=True)[0]
    needs = [bases.by_year[name].any(axis=1) for name in ("lapse", "surrender_value", "admin_amount")]
    traits = (
        (np.stack(needs, axis=1) @ [4, 2, 1])[book.basis],
        YEARS - book.remaining,
        book.basis,
        book.issue_age,
        book.duration,
        np.clip(book.premium_years - book.duration, 0, book.remaining),
        np.maximum(book.deferred_years - book.duration + 1, 0),
        unexpired,
    )
    key, room = np.zeros(len(short), np.int64), 1
    for trait in traits:
        size = int(trait.max(initial=0)) + 1
        if room * size >= 2**62:
            key, room = np.unique(key, return_inverse=True)[1], len(key)
        key *= size
        key += trait
        room *= size
    return key


def _in_key_order(members: Integers, key: Integers) -> Integers:
    """A stable order. Sorting the key with the position in its low bits is much faster than argsort."""
    bits = len(key).bit_length()
    if int(key.max()).bit_length() + bits > 63:
        return members[np.argsort(key[members], kind="stable")]
    return np.asarray(np.sort(key[members] << bits | members) & (2**bits - 1))


class Block:
    """Policies valued at their last and next anniversaries, and interpolated between them.

    `amounts` has each of `AMOUNTS` for the policies at `positions` in the book, some of which repeat.
    `yearly` has each of `YEARLY` by future year.
    """

    def __init__(
        self,
        book: InForce,
        members: Integers,
        first: Integers,
        bases: Bases,
        discount: Discount,
        shocks: Shocks,
    ) -> None:
        self._bases, self._lanes = bases, Lanes(first, len(members))
        self.positions = members[self._lanes.slots]
        self._policies = policies = Amounts(
            *(getattr(book, name)[self.positions] for name in Amounts._fields)
        )
        last = book.take(members[first])
        following = last._replace(
            remaining=last.remaining - 1, duration=last.duration + 1, fraction=np.zeros(len(first))
        )
        self._terms = InForce._make(map(np.concatenate, zip(last, following, strict=True)))
        self._weights = np.stack([1 - policies.fraction, policies.fraction]) * self._lanes.counted
        years = years_of(self._terms, bases, discount)
        self._base = Projection(years, streams_of(years, reinsured=bool((policies.retention < 1).any())))
        self.amounts: dict[str, Floats] = {}
        self.yearly: dict[str, Floats] = {name: np.zeros(len(years.discount)) for name in YEARLY}
        self._value_base()
        self._value_yearly()
        self._value_shocks(shocks)
        self._value_exits()

    def _each(self, unit: Floats, amount: Floats | float = 1.0) -> Floats:
        """Each policy's interpolated value, from a unit value for each column of the projection."""
        if not np.count_nonzero(unit):
            return np.zeros(self.positions.shape)
        last, following = self._lanes.spread(unit)
        value: Floats = (following - last) * self._policies.fraction
        value += last
        value *= amount
        return value

    def _all_streams(self, unit: Floats, amounts: list[Floats]) -> Floats:
        value = self._each(unit[0], amounts[0])
        for stream, amount in zip(unit[1:], amounts[1:], strict=True):
            value += self._each(stream, amount)
        return value

    def _worth(self, flow: Floats, factors: Floats, amount: Floats | float = 1.0) -> Floats:
        return self._each(np.einsum("tc,tc->c", flow, factors), amount)

    def _value_base(self) -> None:
        base, years, policies, worth = self._base, self._base.years, self._policies, self._worth
        self._in_force, self._opening = np.ones((2, *base.stay.shape))
        for t in range(1, len(base.stay)):
            np.multiply(self._in_force[t - 1], base.stay[t - 1], out=self._in_force[t])
            np.multiply(self._opening[t - 1], base.carry[t - 1], out=self._opening[t])
        opening, self._closing = self._opening, self._opening * years.discount
        self._benefits = benefits = {
            "death": base.die * years.death_benefit,
            "disability": base.disabled * years.disability_benefit,
            "survival": base.stay * years.survival_benefit,
            "surrenders": base.lapse * years.surrender_value,
        }
        pv = {name: worth(flow, self._closing, policies.sum_assured) for name, flow in benefits.items()}
        # The next anniversary's value is struck after that day's survival benefit, which is still to be paid.
        self._accrued = (
            self._lanes.at_last(years.survival_benefit[0]) * policies.fraction * policies.sum_assured
        )
        pv["survival"] += self._accrued
        pv["admin"] = worth(years.admin_rate, opening, policies.premium) + worth(years.admin_amount, opening)
        pv["acquisition"] = worth(years.acquisition, opening, policies.premium)
        pv["dividends"] = worth(years.dividend, opening, policies.premium)
        pv["premiums"] = worth(years.premium, opening, policies.premium)
        claims = pv["death"] + pv["disability"] + pv["survival"]
        paid = claims + pv["surrenders"] + pv["admin"] + pv["acquisition"] + pv["dividends"]
        pv["best_estimate"] = paid - pv["premiums"]
        pv["ceded"] = np.zeros_like(claims)
        if CEDED_PREMIUMS in base.streams:
            claims -= worth(years.ceded_premium, opening, policies.premium)
            pv["ceded"] = (1 - policies.retention) * claims
        self.amounts |= pv

    def _value_yearly(self) -> None:
        years, policies, yearly, benefits = self._base.years, self._policies, self.yearly, self._benefits

        def expected(flow: Floats, amount: Floats | float) -> Floats:
            pooled = self._lanes.pooled(amount * self._weights)
            return np.asarray(np.einsum("tc,c->t", flow * self._in_force, pooled))

        claims = benefits["death"] + benefits["disability"] + benefits["survival"]
        accrued = self._accrued * self._lanes.counted
        yearly["opening_flow"] = expected(years.loadings, policies.premium)
        yearly["opening_flow"][0] += accrued.sum()
        yearly["closing_flow"] = expected(claims + benefits["surrenders"], policies.sum_assured)
        yearly["in_force"] = expected(np.sign(years.exposure), policies.sum_assured)
        if FIXED in self._base.streams:
            yearly["opening_flow"] += expected(years.admin_amount, 1.0)
        if CEDED_PREMIUMS in self._base.streams:
            ceded = 1 - policies.retention
            yearly["ceded_claims"] = expected(claims, ceded * policies.sum_assured)

    def _value_shocks(self, shocks: Shocks) -> None:
        policies, base, years, amounts = self._policies, self._base, self._base.years, self.amounts
        assured, premium, kept = policies.sum_assured, policies.premium, policies.retention
        of_stream = {CLAIMS: assured * kept, LOADINGS: premium, SURRENDERS: assured}
        of_stream |= {CEDED_PREMIUMS: premium * (1 - kept), FIXED: np.ones_like(kept)}
        net, rises = [of_stream[stream] for stream in base.streams], base.shocked(shocks)
        for name, rise in rises.items():
            amounts[f"{name}_loss"] = self._all_streams(rise[0], net)
        lapses = lapse_losses(base, self._lanes, policies, shocks)
        for name, (last, following) in zip(("lapse_up_loss", "lapse_down_loss"), lapses, strict=True):
            amounts[name] = last * (1 - policies.fraction) + following * policies.fraction
        # Dearer expenses move nobody's survival, so their projection is the base's with other amounts.
        faster = 1 + shocks.expense_inflation / (1 + self._bases.inflation)
        dearer = (
            (1 + shocks.expense) * growth(faster, self._terms.basis, len(base.stay)) - 1
        ) * self._opening
        amounts["expense_loss"] = self._worth(years.admin_rate, dearer, premium)
        amounts["expense_loss"] += self._worth(years.admin_amount, dearer)
        revised = self._lanes.at_last(shocks.revision * self._bases.revisable[self._terms.basis])
        amounts["revision_loss"] = revised * amounts["survival"] * kept

        # The charge runs off as the stress of whichever table, heavier or lighter, costs the policy more.
        heavier, weight = amounts["mortality_loss"] >= amounts["longevity_loss"], np.zeros_like(kept)
        for name, chosen in (("mortality", heavier), ("longevity", ~heavier)):
            if chosen.any():
                stress, exposed = rises[name][:-1], net if chosen.all() else [one * chosen for one in net]
                weight += self._all_streams(np.einsum("tsc,tc->sc", stress, self._closing), exposed)
                stress *= self._in_force[:, None]
                pooled = np.stack([self._lanes.pooled(one * self._weights) for one in exposed])
                self.yearly["stress"] += np.einsum("tsc,sc->t", stress, pooled)
        amounts["margin_weight"] = np.maximum(weight, 0)

    def _value_exits(self) -> None:
        """What a death or a surrender today would cost."""
        policies, terms, schedule = self._policies, self._terms, self._bases.by_year
        benefit = self._lanes.at_last(self._base.years.death_benefit[0]) * policies.sum_assured
        # A year's surrender value is that of its end; before the first year's end there is none.
        surrender = schedule["surrender_value"][terms.basis, terms.duration - 1]
        in_payment = self._bases.annuity[terms.basis] & (terms.duration > terms.deferred_years)
        net = self.amounts["best_estimate"] - self.amounts["ceded"]
        self.amounts["death_benefit"] = benefit
        self.amounts["surrender_value"] = payable = self._each(surrender * ~in_payment, policies.sum_assured)
        self.amounts["strain"] = np.where(payable > self.amounts["best_estimate"], payable - net, 0)
        self.amounts["capital_at_risk"] = np.where(
            benefit > 0, np.maximum(benefit * policies.retention - net, 0), 0
        )
