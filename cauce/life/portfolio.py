"""Send a book through the kernel, in lots that share a basis and a currency, on as many threads as there are cores.

The lots depend only on the policies, and their totals are added in order, so no figure depends on the threads.
"""

import math
import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cauce.life.bases import Basis, benefit_time
from cauce.life.book import Book
from cauce.life.policy_rows import numbers
from cauce.life.products import YEARS, Floats, Integers
from cauce.life.records import COMPONENTS, LANES, OTHER_RESULTS, POLICY, SPELL
from cauce.life.shocks import Shocks
from cauce.valuation.rates import Curves

SCENARIOS = (*LANES[1:-1], "revision", LANES[-1])
RESULTS = (*COMPONENTS, *(f"{name}_loss" for name in LANES), *OTHER_RESULTS)
POLICIES_PER_LOT = 4096


class Totals(NamedTuple):
    """Of a lot, in its currency. `flows` and `others` have a row for each step, and `present` and `run_off` one for
    each year. `run_off` holds the stress and, in its first row, the survival benefits that have accrued."""

    first_policy: int
    steps_a_year: int
    steps: int
    flows: Floats
    others: Floats
    present: Floats
    run_off: Floats


def threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def project_book(
    book: Book, scales: Integers, retention: Floats, curves: Curves, shocks: Shocks
) -> tuple[dict[str, Floats], list[Totals]]:
    """Each of `RESULTS` for the sound policies, in their order and currency, and each lot's totals."""
    line, currency = (book.policies[name].cat for name in ("line", "currency"))
    code = currency.codes.to_numpy()
    key = (book.basis * len(line.categories) + line.codes.to_numpy()) * len(currency.categories) + code
    key = (key * 2 + book.short) * 2 + book.yearly
    lots = [
        members[at : at + POLICIES_PER_LOT]
        for members in book.groups(key)
        for at in range(0, len(members), POLICIES_PER_LOT)
    ]
    results = np.empty((len(RESULTS), int(book.sound.sum())))
    if not lots:
        return dict(zip(RESULTS, results, strict=True)), []
    from cauce.life.kernel import project

    columns = _columns(book, scales, retention)
    columns["curve"], factors = _discount_factors(book, curves)
    places, lanes = np.cumsum(book.sound) - 1, {per: shocks.lanes(per) for per in (1, 12)}

    @cache
    def tables(basis: Basis, per: int) -> tuple[Any, ...]:
        terms, product = basis.terms(per, shocks, book.settings.claims_paid), basis.product
        lapses = np.fmax(basis.lapses if per > 1 else basis.yearly_lapses, 0)
        return terms, product.schedule, basis.rates(), lapses, np.stack(list(product.scales.values()))

    def value(members: Integers) -> Totals:
        first = int(members[0])
        basis, per = book.bases[book.basis[first]], 1 if book.yearly[first] else 12
        assert isinstance(basis, Basis)
        policies = np.empty(len(members), POLICY)
        rows = slice(first, first + len(members)) if members[-1] - first < len(members) else members
        for name, column in columns.items():
            policies[name] = column[rows]
        steps = int(policies["steps"].max())
        years, totals = -(-steps // per), _lanes(4, steps)
        computed = project(
            policies,
            *tables(basis, per),
            factors[code[first], per, bool(book.short[first])],
            lanes[per],
            np.zeros((4 * YEARS, 2)),
            np.empty(steps, SPELL),
            _lanes(steps),
            _lanes(3, years),
            places[members],
            results,
            totals,
        )
        return Totals(first, per, computed, totals[0], totals[1], *totals[2:, :years])

    with ThreadPoolExecutor(threads() if places[-1] > POLICIES_PER_LOT else 1) as pool:
        totals = list(pool.map(value, lots))
    return dict(zip(RESULTS, results, strict=True)), totals


def _lanes(*shape: int) -> Floats:
    """Rows of eight zeros, each in one line of the processor's cache."""
    size = 8 * math.prod(shape)
    room = np.zeros(size + 8)
    return room[-room.ctypes.data % 64 // 8 :][:size].reshape(*shape, 8)


def _columns(book: Book, scales: Integers, retention: Floats) -> dict[str, Any]:
    policies, matures = book.policies, book.is_("cover", "endowment") & ~book.extended
    maturity = numbers(policies, "maturity_benefit")
    stated = ~np.isnan(maturity) & ~book.covers.repeat(maturity)
    return book.timing | {
        "age": book.age,
        "issue_year": book.starts.years(),
        "deferred": book.deferred,
        "scale": scales,
        "cover_only": book.extended,
        "persists": book.persists,
        "count": book.count,
        "sum_assured": book.sum_assured,
        "maturity": np.where(stated, maturity, book.sum_assured * matures),
        "premium": book.premium,
        "ceded": 1 - retention,
        "extra": numbers(policies, "extra_mortality", 0),
        "flat": numbers(policies, "flat_extra", 0),
        "fund": np.where(np.isnan(book.fund), 0.0, book.fund),
    }


def _discount_factors(book: Book, curves: Curves) -> tuple[Integers, Mapping[tuple[int, int, bool], Floats]]:
    """Each policy's row of the factors of its currency, step and kind of term. Policies whose first steps are as
    long share one. A step has the factors of its start and of its exits."""
    currency, timing = book.policies["currency"].cat, book.timing
    codes, rows, factors = currency.codes.to_numpy().astype(np.int64), np.zeros(len(book.sound), np.int64), {}
    for members in book.groups((codes * 2 + book.short) * 2 + book.yearly):
        one = members[0]
        name, per = currency.categories[codes[one]], 1 if book.yearly[one] else 12
        # Months run are whole and a share of 28 to 31 days, to within the rounding of their sum.
        rows[members], firsts = pd.factorize(timing["first"][members].round(11))
        times = np.maximum(np.arange(-1, timing["steps"][members].max() + 1) + firsts[:, None], 0) / per
        start, paid = curves.discount(name, times), benefit_time(book.settings.claims_paid, per)
        on_exit = np.roll(start, -int(paid), axis=1)
        if paid % 1:
            on_exit[:, :-1] = curves.discount(name, times[:, :-1] + paid * np.diff(times))
        factors[codes[one], per, bool(book.short[one])] = np.stack([start, on_exit], axis=-1)
    return rows, factors
