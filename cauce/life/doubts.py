"""Policies that can be valued, but whose rows may well mean something else. Each doubt names its first policy."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cauce.core.findings import Rule
from cauce.life import rules
from cauce.life.bases import Basis
from cauce.life.book import Book
from cauce.life.policy_rows import Mask, days, given, numbers
from cauce.life.products import YEARS, Floats, Integers

# Cover to this age is as good as for life; a term or a paying term from the second is more likely an age.
_OLD, _RETIRING = 90, 55
# Premiums are compared on so many policies at most. Without yearly payers, one is taken to be this share of its cost.
_SAMPLE, _CHEAPEST = 4096, 0.75


def doubted(book: Book) -> Iterator[tuple[Rule, Integers]]:
    """Each rule, with the first policy of each line that raises it."""
    lines = book.policies["line"].cat.codes.to_numpy()
    valued = ((rule, where & book.sound) for rule, where in _doubts(book))
    for rule, where in (*valued, (rules.CANCELLED_IN_FORCE, book.cancelled_in_force)):
        if len(at := np.flatnonzero(where)):
            yield rule, at[np.unique(lines[at], return_index=True)[1]]


def _doubts(book: Book) -> Iterator[tuple[Rule, Any]]:
    paying = book.paying > book.months
    yield rules.INSTALMENT_AS_PREMIUM, _instalments_as_premiums(book, paying)
    yield rules.TERM_AS_AGE, _terms_as_ages(book)
    yield rules.TERM_IN_MONTHS, _terms_in_months(book)
    yield rules.END_DISAGREES, _ends_that_disagree(book)
    yield rules.PREMIUM_REPEATED, paying & book.covers.repeat(book.premium)
    if given(book.policies, "extra_mortality"):
        extra = numbers(book.policies, "extra_mortality")
        yield rules.RATING_AS_EXTRA, (extra == 1) & ((extra == 1).mean() > 0.5)


def _terms_as_ages(book: Book) -> Mask:
    """*Temporal a edad 65* is often kept as a term of 65."""

    def as_age(months: Floats) -> Any:
        at = np.flatnonzero(months >= 12 * _RETIRING)
        years, age, found = months[at] / 12, book.issue_age[at], np.zeros(len(months), bool)
        found[at] = (years <= _OLD) & (years % 5 == 0) & (years > age) & (years + age >= _OLD - 5)
        return found

    confirmed = np.abs(book.until - book.term) < 12
    shorter = ~(book.written_paying >= book.term) & ~book.paid_up
    return np.asarray((as_age(book.term) & ~confirmed) | (as_age(book.written_paying) & shorter))


def _terms_in_months(book: Book) -> Any:
    """Loans run for 12, 18, 24 or 36 months, and policies for 5, 10 or 15 years."""
    years = book.written_term / 12
    half_years = (np.round(years / 6) * 6 == years) & np.isnan(book.until)
    if not half_years.any() or given(book.policies, "term_months"):
        return False
    others, loans = (
        np.bincount(book.product, one) > 0 for one in (~half_years, half_years & (years % 5 > 0))
    )
    one = np.zeros(len(others))
    one[book.product] = years
    several = np.bincount(book.product, years != one[book.product]) > 0
    return (~others & loans & several)[book.product]


def _ends_that_disagree(book: Book) -> Any:
    """Some files give the end of the current policy year, which is harmless unless the start is that year's too."""
    until, stated = book.until, np.fmin(book.written_term, numbers(book.policies, "term_months"))
    if np.isnan(until).all():
        return False
    late = book.issue_age + until / 12 >= _OLD
    differs = np.where(book.lifelong, ~late, np.abs(until - book.term) >= 12) & (until > 0)
    current_year = (until - book.months <= 12) & (book.sound & differs & (book.months > 12)).any()
    # An extension seldom lasts as long as the policy would have, and then it leaves a pure endowment.
    original = (np.abs(book.term - stated) < 1) | (late & (book.term == until))
    original &= ~(numbers(book.policies, "maturity_benefit") > 0) & np.isnat(
        days(book.policies, "extended_until")
    )
    return np.where(book.extended, original, differs & ~(current_year & (until >= book.months)))


def _instalments_as_premiums(book: Book, paying: Mask) -> Mask:
    """For the same cost of its benefits, a product's monthly and quarterly payers would pay a twelfth or a quarter
    of what the yearly ones do."""
    found = np.zeros(len(paying), bool)
    if not (paying & (book.every <= 3)).any():
        return found
    at = np.flatnonzero(book.sound & paying & (numbers(book.policies, "premium") > 0) & (book.mode > 0))
    at = at[:: len(at) // _SAMPLE + 1]
    at = at[~(book.annuity | book.is_("has_fund", True))[at]]
    years, cost = np.clip(np.nan_to_num(book.term[at], nan=480) / 12, 0, 40), np.zeros(len(at))
    for kind in np.unique(book.basis[at]):
        basis, own = book.bases[kind], book.basis[at] == kind
        assert isinstance(basis, Basis)
        age, product = np.minimum(book.age[at[own]] + years[own] // 3, YEARS - 1).astype(int), basis.product
        rate = basis.by_age["mortality"].rates[-1, age] * product.mortality_factor
        saving = (product.cover == "endowment") * 0.5 / years[own]
        cost[own] = (rate * product.schedule["death_benefit"][0] + saving) * np.minimum(years[own], 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        level = book.premium[at] * np.minimum(book.paying[at] / 12 / years, 1)
        price = level / (cost * book.sum_assured[at])
    for code in np.unique(book.product[at]):
        own = (book.product[at] == code) & np.isfinite(price)
        yearly, often = own & (book.every[at] == 12), own & (book.every[at] <= 3)
        usual = np.median(price[yearly]) if yearly.sum() >= 3 else _CHEAPEST
        # Halfway, in proportion, between an instalment and the year's premium.
        low = price[often] * np.sqrt(book.parts[at[often]]) < usual
        found[at[often][low]] = 2 * low.sum() > len(low)
    return found
