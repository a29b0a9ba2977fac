"""From policy rows to what is projected: who is in force, on what terms, and who cannot be valued."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.catalog.settings.life import LifeSettings
from cauce.core.findings import Phrase
from cauce.life import policy_rows as rows
from cauce.life.bases import Basis, basis_of
from cauce.life.calendar import Starts, whole_if_near
from cauce.life.policy_rows import Mask, days, meant, numbers
from cauce.life.premium_modes import SINGLE, UNKNOWN, is_code, months_between, receipts_a_step
from cauce.life.products import YEARS, Floats, Integers, Product
from cauce.valuation.mortality import RateTables

_UNKNOWN_PRODUCT = Phrase(
    "its product is not among the company's. Declare it in inputs/life_products/",
    "su producto no está entre los de la compañía. Declárelo en inputs/life_products/",
)
_NEVER, _FOR_LIFE = 1e9, 99
_NO_PRODUCT = Product(np.empty(0))
_SEXES, _HABITS = ("U", "M", "F"), ("", "smoker", "non_smoker")
_STATES = ("in_force", "paid_up", "extended", "ended", "died", "lapsed")


class Fault(NamedTuple):
    """Policies, by position, that cannot be valued for one reason."""

    rule: str
    reason: Phrase
    positions: Integers


class Book:
    """An array for each trait of some policies, with spans in months. A policy that has ended is neither `sound`
    nor among the `faults`, and each gets one fault at most."""

    def __init__(
        self,
        policies: pd.DataFrame,
        products: Mapping[str, Product | Phrase],
        tables: RateTables,
        month: date,
        settings: LifeSettings,
    ) -> None:
        self.policies, self.month, self.settings = policies, month, settings
        self.starts = Starts(policies["start"])
        self.elapsed, self.months = self.starts.run(month, 12), self.starts.run(month, 1)
        state = meant(policies, "status", lambda word: _STATES.index(word) if word in _STATES else -1)
        self.paid_up, self.extended = (state == 1) | (state == 2), state == 2
        ended = (state >= 3) | (days(policies, "cancelled") <= np.datetime64(month))
        self.covers = rows.covers_of(policies, products)
        self.product, self.names = self.covers.product, self.covers.names
        self._declared = [products.get(name, _UNKNOWN_PRODUCT) for name in self.names]
        self.products = [one if isinstance(one, Product) else _NO_PRODUCT for one in self._declared]
        self.annuity, self.whole_life = self.is_("cover", "annuity"), self.is_("cover", "whole_life")
        self.issue_age = rows.issue_ages(policies, self.starts.days, self.is_("age_basis", "nearest"))
        self._set_terms()
        self._set_lives(tables)
        self._set_premiums()
        expired = np.where(self.yearly, self.elapsed >= self.term_years, self.months >= self.term)
        running = ~self.covers.of_main(ended) & ~(expired & (self.term > 0))
        self.sound: Mask = running & ~ended
        self.cancelled_in_force = running & ended & (state >= 0) & (state < 3)
        self.issued_early = (self.months < 0) & (days(policies, "issued") <= np.datetime64(month))
        if settings.steps == "yearly":
            self.sound &= ~self.issued_early
        self.faults: list[Fault] = []

    def trait(self, name: str) -> Any:
        """Of each policy's product."""
        return np.array([getattr(one, name) for one in self.products])[self.product]

    def is_(self, name: str, value: object) -> Mask:
        return np.asarray(
            np.array([getattr(one, name) == value for one in self.products], bool)[self.product]
        )

    def reject(self, where: Any, rule: str, reason: Phrase) -> None:
        """`where` is a mask, or positions."""
        positions = np.flatnonzero(where & self.sound) if where.dtype == bool else where[self.sound[where]]
        if len(positions):
            self.faults.append(Fault(rule, reason, positions))
            self.sound[positions] = False

    def groups(self, key: Integers) -> Iterator[Integers]:
        """The sound policies that share each value of a key, in their order."""
        members = np.flatnonzero(self.sound)
        codes = pd.factorize(key[members], sort=True)[0]
        order = np.argsort(codes.astype(np.min_scalar_type(codes.max(initial=0))), kind="stable")
        return iter(np.split(members[order], np.cumsum(np.bincount(codes))[:-1]) if len(members) else ())

    def _set_terms(self) -> None:
        policies, years = self.policies, numbers(self.policies, "term_years")
        # Files give whole life a term such as 99, or one that reaches that age.
        for_life = self.whole_life & (years + self.issue_age >= _FOR_LIFE)
        self.written_term = whole_if_near(12 * np.where(for_life, np.nan, years))
        term = numbers(policies, "term_months", self.written_term)
        self.term, self.months_as_years = np.where(self.extended, np.nan, term), np.zeros(len(term), bool)
        self.until = np.full(len(term), np.nan)
        if rows.given(policies, "end") or rows.given(policies, "extended_until"):
            end, extension = days(policies, "end"), days(policies, "extended_until")
            end = np.where(self.extended & ~np.isnat(extension), extension, end)
            self.until = until = rows.months_until(self.starts.days, end)
            dated = np.isnan(term) & ~self.annuity & ~self.whole_life
            self.term = np.where(self.extended | dated, until, term)
            self.months_as_years = (12 * until == term) & (until > 1) & ~self.extended
        self.lifelong, self.short = np.isnan(self.term), self.term <= 12
        # Yearly steps cannot follow a fund, a broken year, benefits in parts or a wait for the start.
        prescribed = (self.settings.steps == "yearly") | ~self.is_("loaded_table", None)
        whole_years = (
            self.lifelong | (self.short & ~self.annuity) | (np.round(self.term / 12) * 12 == self.term)
        )
        plain = self.is_("has_fund", False) & self.is_("payments_a_year", 1)
        self.yearly = prescribed & whole_years & plain & (self.months >= 0)
        self.term_years = np.where(
            self.short & (self.term == self.written_term), np.minimum(years, 1), self.term / 12
        )
        self.deferred = numbers(policies, "deferred_years", 0)

    def _set_lives(self, tables: RateTables) -> None:
        policies = self.policies
        sex = meant(policies, "sex", lambda word: _SEXES.index(word) if word in _SEXES else 0)
        habit = meant(policies, "smoker", lambda word: _HABITS.index(word) if word in _HABITS else 0)
        usual_setback = np.isnan(numbers(policies, "age_setback"))
        by_habit = ~self.is_("smoker_table", None) | (usual_setback & ~self.is_("non_smoker_setback", 0))
        self.lacks_habit = (habit == 0) & by_habit
        self.lacks_sex = (sex == 0) & usual_setback & ~self.is_("female_setback", 0)
        smokes = (habit == 1) & ~self.is_("smoker_table", None)
        self.basis, kinds = pd.factorize(
            ((self.product * 3 + sex) * 2 + smokes) * 2 + self.lifelong, sort=True
        )
        self.bases: list[Basis | Phrase] = []
        for kind in kinds.tolist():
            one, sex_of = self._declared[kind // 12], _SEXES[kind // 4 % 3]
            smoker, lifelong = bool(kind & 2), bool(kind & 1)
            self.bases.append(
                basis_of(one, tables, sex_of, smoker, lifelong) if isinstance(one, Product) else one
            )
        usual = (sex == 2) * self.trait("female_setback") + (habit == 2) * self.trait("non_smoker_setback")
        # A setback stops at the table's first age.
        youngest = np.minimum(self.issue_age, self.of_basis("first_age"))
        self.age = _index(np.maximum(self.issue_age - numbers(policies, "age_setback", usual), youngest))

    def of_basis(self, name: str) -> Integers:
        return np.asarray(np.array([getattr(one, name, 0) for one in self.bases], np.int64)[self.basis])

    def _set_premiums(self) -> None:
        policies, monthly = self.policies, numbers(self.policies, "monthly_premium")
        self.mode = meant(policies, "premium_mode", months_between)
        coded = meant(policies, "premium_mode", is_code)
        if (coded & (self.mode == UNKNOWN)).any():
            # Beside a 3 or a 6, the 1, 4 and 12 are months or a catalogue's keys just as likely.
            self.mode[coded] = UNKNOWN
        self.mode[~meant(policies, "premium_mode", bool) & ~np.isnan(monthly)] = 1
        self.written_paying = numbers(policies, "premium_months", 12 * numbers(policies, "premium_years"))
        self.written_paying = np.where(
            self.written_paying >= 12 * _FOR_LIFE, np.fmin(self.term, 12 * YEARS), self.written_paying
        )
        single = self.mode == SINGLE
        # Cover of a year or less is paid for within its term, and a paid-up policy no longer.
        unsaid = np.where(single | self.paid_up | self.short, 12, np.nan)
        paying = np.where(np.isnan(self.written_paying), unsaid, self.written_paying)
        self.paying = np.fmin(
            np.where(self.paid_up, 0, np.where(single, np.minimum(paying, 1), paying)), self.term
        )
        self.paying[np.isnan(paying)] = np.nan
        self.every = np.where(self.mode > 0, self.mode, 12)
        loadings = [
            np.interp(
                range(13),
                (1, 3, 6, 12),
                (one.monthly_loading, one.quarterly_loading, one.half_yearly_loading, 0),
            )
            for one in self.products
        ]
        self.loading = np.reshape(loadings, (-1, 13))[self.product, self.every]
        # Instalments that stop within a policy year cannot be taken as a year's premium.
        whole = (self.every == 12) | self.short | (np.round(self.paying / 12) * 12 == self.paying)
        self.yearly &= whole
        self.taken_whole = self.yearly | (whole & (self.settings.instalments == "debtor"))
        # The premium of a short term is that of all of it.
        self.parts = np.where(self.short, np.ceil(np.clip(self.term, 1, 12) / self.every), 12 / self.every)
        paid = numbers(policies, "instalment") * meant(policies, "premium_mode", receipts_a_step) * self.parts
        paid = np.where(np.isnan(paid), monthly * np.where(self.short, np.ceil(self.term), 12), paid)
        self.premium = numbers(policies, "premium", paid / (1 + self.loading))
        self.premium = np.where(self.paid_up & np.isnan(self.premium), 0, self.premium)
        self.sum_assured, self.count = numbers(policies, "sum_assured"), numbers(policies, "policy_count", 1)
        reduced = numbers(policies, "paid_up_sum")
        self.sum_assured = np.where(self.paid_up & ~self.extended & (reduced > 0), reduced, self.sum_assured)

    @cached_property
    def fund(self) -> Floats:
        """A policy's fund counts once, though it stands on the row of each cover."""
        fund = numbers(self.policies, "fund_value")
        return np.where(self.covers.repeat(fund) & self.is_("has_fund", False), 0.0, fund)

    @cached_property
    def persists(self) -> Mask:
        """Who does not lapse. A product's surrender values are of those who go on paying: on the reduced sum of a
        policy that stopped early, they would turn each lapse into a gain."""
        stopped_early = self.paid_up & ~(self.written_paying <= self.months) & self.is_("has_fund", False)
        return np.asarray(self.extended | stopped_early)

    def retention(self, pesos: Floats) -> Floats:
        """After a quota share, a surplus treaty takes what still exceeds its limit."""
        with np.errstate(divide="ignore", invalid="ignore"):
            limit = self.trait("retention_limit") / (self.sum_assured * pesos)
        return np.asarray(np.fmin(numbers(self.policies, "retention", 1), limit))

    @cached_property
    def instalments_left(self) -> Floats:
        """What is still to be paid of this policy year's premium, without its loading."""
        year, split = np.floor(self.months / 12), (self.every < 12) & (self.months >= 0)
        if not split.any():
            return np.zeros(len(split))
        until = np.minimum(self.paying, 12 * year + 12)
        left = np.maximum(np.ceil(until / self.every) - np.ceil(self.months / self.every), 0)
        factors = np.stack(
            [one.schedule["premium_factor"] if len(one.schedule) else np.ones(YEARS) for one in self.products]
        )
        due = left * self.premium / self.parts * factors[self.product, _index(year)] * self.count
        # On an anniversary, the year's premium is still to be projected.
        return np.where(split & (self.months > 12 * year), due, 0.0)

    @cached_property
    def timing(self) -> dict[str, Any]:
        """Where each policy stands in its steps, as the kernel's record has it."""
        yearly, short = self.yearly, self.yearly & self.short
        per, now = np.where(yearly, 1, 12), np.fmax(np.where(yearly, self.elapsed, self.months), -_NEVER)
        end = np.fmin(np.where(yearly, self.term_years, self.term), _NEVER)
        step = np.floor(now)
        run = now - step
        opened = (run > 0) & ~short
        # Whoever is alive at the table's end is still insured at the next step.
        living = np.maximum((self.of_basis("closing_age") - self.age) * per + 1 - step, 1 + opened)
        insured = np.ceil(end) - step
        paying = np.ceil(np.fmax(self.paying, 0) / np.where(yearly, 12, 1))
        return {
            "step": step.astype(np.int64),
            "steps": np.clip(np.minimum(insured, living), 0, 24 * YEARS).astype(np.int64),
            "opened": opened,
            "first": np.where(short, end - now, np.where(yearly, 1.0, 1 - run)),
            "last": np.where(yearly | (living < insured), 1.0, 1 - (np.ceil(end) - end)),
            "fraction": np.where(yearly & ~short, run, 0.0),
            "elapsed": np.where(short, 0.0, now / per),
            "paying": np.where(short & (run > 0), 0, paying),
            "every": np.where(self.taken_whole, per, self.every),
            "instalment": np.where(self.taken_whole, self.premium, self.premium / self.parts),
            "loading": np.where(self.taken_whole, 0.0, self.loading),
        }

    @cached_property
    def policy_years(self) -> tuple[Integers, Integers]:
        """The first that its projection reaches, and the one after the last."""
        step, steps = self.timing["step"], self.timing["steps"]
        first, last = (np.where(self.yearly, one, one // 12) for one in (step, step + steps - 1))
        return np.maximum(first, 0), last + 1


def _index(values: Floats) -> Integers:
    """Blanks and values out of range become harmless indices; their policies are rejected."""
    return np.asarray(np.fmax(np.fmin(values, YEARS - 1), 0).astype(np.int64))
