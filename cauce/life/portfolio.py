"""Value policies of one currency, under the base and every shock.

Policies with the same product, sex, age and terms differ only in amounts, so their unit projection is made
once. Nothing is averaged: each policy gets the figure that it would get alone.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cauce.life.bases import Bases
from cauce.life.book import Book
from cauce.life.lapses import lapse_losses
from cauce.life.products import YEARS, Floats, Integers
from cauce.life.projection import Discount, shocked, values, years_of
from cauce.life.shocks import Shocks

COMPONENTS = ("death", "disability", "survival", "surrenders", "admin", "acquisition", "premiums")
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
YEARLY = ("opening_flow", "closing_flow", "in_force", "stress")

# Policy-years in a block: enough to repay NumPy's cost per call, few enough to stay in the cache.
_BLOCK = 120_000


def value_portfolio(
    book: Book, members: Integers, key: Integers, bases: Bases, discount: Discount, shocks: Shocks
) -> Iterator[tuple[Integers, Floats, Floats]]:
    """The `members` of the book, block by block: their positions, a row of `AMOUNTS` for each, and a row of
    `YEARLY` for each future year. The longest come first."""
    members, start = _in_key_order(members, key), 0
    while start < len(members):
        part = members[start : start + _BLOCK // max(int(book.remaining[members[start]]), 15)]
        block = _Block(book.take(part), key[part], bases, discount, shocks)
        amounts, yearly = [block.amounts[name] for name in AMOUNTS], [block.yearly[name] for name in YEARLY]
        yield part, np.stack(amounts, axis=1), np.stack(yearly, axis=1)
        start += len(part)


def terms_key(book: Book) -> Integers:
    """Equal for policies with the same unit projection, and least for the longest."""
    short, unexpired = book.unexpired < 1, (book.fraction > 0).astype(np.int64)
    unexpired[short] = 2 + np.unique(book.unexpired[short], return_inverse=True)[1]
    premiums = np.clip(book.premium_years - book.duration, 0, book.remaining)
    deferred = np.maximum(book.deferred_years - book.duration, -1)
    traits = (
        YEARS - book.remaining,
        book.basis,
        book.issue_age,
        book.duration,
        premiums,
        deferred + 1,
        unexpired,
    )
    return np.asarray(np.ravel_multi_index(traits, [trait.max(initial=0) + 1 for trait in traits]), np.int64)


def _in_key_order(members: Integers, key: Integers) -> Integers:
    """A stable order. Sorting the key with the position in its low bits is much faster than argsort."""
    bits = len(key).bit_length()
    if int(key.max()).bit_length() + bits > 63:
        return members[np.argsort(key[members], kind="stable")]
    return np.asarray(np.sort(key[members] << bits | members) & (2**bits - 1))


class _Block:
    """Policies in key order, valued at their last and next anniversaries and interpolated between them."""

    def __init__(
        self, policies: Book, key: Integers, bases: Bases, discount: Discount, shocks: Shocks
    ) -> None:
        self._policies, self._bases = policies, bases
        self._first = np.flatnonzero(np.append(True, key[1:] != key[:-1]))
        self._counts = np.diff(self._first, append=len(key))
        last = policies.take(self._first)
        following = last._replace(
            remaining=last.remaining - 1, duration=last.duration + 1, fraction=np.zeros(len(self._first))
        )
        self._terms = Book._make(map(np.concatenate, zip(last, following, strict=True)))
        self._weights = np.stack([1 - policies.fraction, policies.fraction])
        self._years = years_of(self._terms, bases, discount)
        self.amounts: dict[str, Floats] = {}
        self.yearly: dict[str, Floats] = {}
        self._value_base()
        self._value_shocks(shocks)
        self._value_exits()

    def _each(self, unit: Floats, amount: Floats | float = 1.0) -> Floats:
        """Each policy's interpolated value, from a unit value for each column of the projection."""
        if not unit.any():
            return np.zeros(len(self._policies.basis))
        last, following = unit.reshape(2, -1)
        value = (following - last).repeat(self._counts)
        value *= self._policies.fraction
        value += last.repeat(self._counts)
        value *= amount
        return value

    def _all_streams(self, unit: Floats, amounts: Sequence[Floats]) -> Floats:
        value = np.zeros(len(self._policies.basis))
        for stream, amount in zip(unit, amounts, strict=True):
            if stream.any():
                value += self._each(stream, amount)
        return value

    def _pooled(self, amount: Floats | float) -> Floats:
        """The converse of `_each`: the policies' amounts, added up under the columns that value them."""
        return np.add.reduceat(amount * self._weights, self._first, axis=1).ravel()

    def _value_base(self) -> None:
        years, policies = self._years, self._policies
        die, disabled, lapse, stay = years.decrements()
        self._in_force, self._closing = np.ones_like(stay), years.discount.copy()
        for t in range(1, len(stay)):
            self._in_force[t] = self._in_force[t - 1] * stay[t - 1]
            self._closing[t] = self._closing[t - 1] * stay[t - 1] * years.discount[t]
        opening = self._closing / years.discount

        def worth(flow: Floats, factors: Floats, amount: Floats | float = 1.0) -> Floats:
            return self._each(np.einsum("tc,tc->c", flow, factors), amount)

        benefits = {
            "death": die * years.death_benefit,
            "disability": disabled * years.disability_benefit,
            "survival": stay * years.survival_benefit,
            "surrenders": lapse * years.surrender_value,
        }
        pv = {name: worth(flow, self._closing, policies.sum_assured) for name, flow in benefits.items()}
        # The next anniversary's value is struck after that day's survival benefit, which is still to be paid.
        accrued = years.survival_benefit[0, : len(self._counts)].repeat(self._counts)
        accrued *= policies.fraction * policies.sum_assured
        pv["survival"] += accrued
        pv["admin"] = worth(years.admin_rate, opening, policies.premium) + worth(years.admin_amount, opening)
        pv["acquisition"] = worth(years.acquisition, opening, policies.premium)
        pv["premiums"] = worth(years.premium, opening, policies.premium)
        claims = pv["death"] + pv["disability"] + pv["survival"]
        pv["best_estimate"] = claims + pv["surrenders"] + pv["admin"] + pv["acquisition"] - pv["premiums"]
        pv["ceded"] = (1 - policies.retention) * (
            claims - worth(years.ceded_premium, opening, policies.premium)
        )
        self.amounts |= pv

        def expected(flow: Any, amount: Floats) -> Floats:
            return np.asarray(np.einsum("tc,tc,c->t", flow, self._in_force, amount))

        assured, premium = self._pooled(policies.sum_assured), self._pooled(policies.premium)
        count = self._pooled(1.0)
        loadings = years.admin_rate + years.acquisition - years.premium
        self.yearly["opening_flow"] = expected(loadings, premium) + expected(years.admin_amount, count)
        self.yearly["opening_flow"][0] += accrued.sum()
        self.yearly["closing_flow"] = expected(sum(benefits.values()), assured)
        self.yearly["in_force"] = expected(years.exposure > 0, assured)

    def _value_shocks(self, shocks: Shocks) -> None:
        policies, base = self._policies, values(self._years)
        assured, premium, kept = policies.sum_assured, policies.premium, policies.retention
        net = (assured * kept, assured, premium, premium * (1 - kept), np.ones_like(kept))
        scenarios = shocked(self._years, base, self._bases.inflation[self._terms.basis], shocks)
        for name, value in scenarios.items():
            self.amounts[f"{name}_loss"] = self._all_streams(value[0] - base[0], net)
        lapses = lapse_losses(self._years, base, self._counts, policies, shocks)
        for name, loss in zip(("lapse_up_loss", "lapse_down_loss"), lapses, strict=True):
            self.amounts[name] = (loss * self._weights).sum(axis=0)
        revisable = self._bases.revisable[policies.basis]
        self.amounts["revision_loss"] = shocks.revision * self.amounts["survival"] * kept * revisable

        # The charge runs off as the stress of whichever table, heavier or lighter, costs the policy more.
        heavier, lighter = self.amounts["mortality_loss"], self.amounts["longevity_loss"]
        weight, self.yearly["stress"] = np.zeros_like(kept), np.zeros(len(self._in_force))
        for name, chosen in (("mortality", heavier >= lighter), ("longevity", heavier < lighter)):
            if chosen.any():
                stress, exposed = scenarios[name][:-1] - base[:-1], [amount * chosen for amount in net]
                weight += self._all_streams(np.einsum("tsc,tc->sc", stress, self._closing), exposed)
                stress *= self._in_force[:, None]
                self.yearly["stress"] += np.einsum(
                    "tsc,sc->t", stress, np.stack([self._pooled(a) for a in exposed])
                )
        self.amounts["margin_weight"] = np.maximum(weight, 0)

    def _value_exits(self) -> None:
        """What a death or a surrender today would cost."""
        policies, terms, schedule = self._policies, self._terms, self._bases.by_year
        benefit = schedule["death_benefit"][policies.basis, policies.duration] * policies.sum_assured
        # A year's surrender value is that of its end; before the first year's end there is none.
        surrender = schedule["surrender_value"][terms.basis, terms.duration - 1]
        in_payment = (self._bases.cover == "annuity")[terms.basis] & (terms.duration > terms.deferred_years)
        net = self.amounts["best_estimate"] - self.amounts["ceded"]
        self.amounts["death_benefit"] = benefit
        self.amounts["surrender_value"] = payable = self._each(surrender * ~in_payment, policies.sum_assured)
        self.amounts["strain"] = np.where(payable > self.amounts["best_estimate"], payable - net, 0)
        self.amounts["capital_at_risk"] = np.where(
            benefit > 0, np.maximum(benefit * policies.retention - net, 0), 0
        )
