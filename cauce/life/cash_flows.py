"""The kernel's totals as cash flows by month, as years of run-off, and as liabilities to be matched."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cauce.life.book import Book
from cauce.life.portfolio import Totals
from cauce.life.products import Floats, Product
from cauce.life.records import COMPONENTS, OTHER_FLOWS
from cauce.valuation.rates import Curves

YEARLY = ("opening_flow", "closing_flow", "in_force", "stress", "ceded_claims")
FLOWS = (*COMPONENTS, "ceded_claims", "ceded_premiums", "policies", "sum_assured", "deaths", "lapses")
FLOW_KEY = ("line", "currency", "product", "term", "months_ahead")
_COUNTS = ("policies", "deaths", "lapses")
_AT_START = ("admin", "acquisition", "dividends", "premiums", "ceded_premiums")
_Sums = dict[tuple[Any, ...], Floats]


def added_up(
    book: Book, lots: Sequence[Totals], curves: Curves, exchange_rates: Mapping[str, float]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """In pesos: `YEARLY` by line, currency and year, and `FLOWS` by `FLOW_KEY`."""
    yearly: _Sums = {}
    monthly: _Sums = {}
    for (line, currency, product, term, per), (flows, others, present, run_off) in _pooled(
        book, lots
    ).items():
        pesos, stride, accrued = exchange_rates[currency], 12 // per, run_off[0, 1]
        by_step = dict(zip((*COMPONENTS, *OTHER_FLOWS), (*flows.T, *others.T), strict=True))
        by_step["ceded_claims"] = by_step["ceded_claims"] + by_step["ceded_survival"]
        by_month = np.zeros((len(flows) * stride + 1, len(FLOWS)))
        for n, name in enumerate(FLOWS):
            months = slice(0, -1, stride) if name in _AT_START else slice(stride, None, stride)
            by_month[months, n] = by_step[name] * (1 if name in _COUNTS else pesos)
        by_month[0, FLOWS.index("survival")] += accrued * pesos
        _add(monthly, (line, currency, product, term), by_month)

        # A year's flows are moved to its start or its end at the curve's rates, and so keep their worth.
        discount = curves.discount(currency, np.arange(len(present) + 1))
        opening = (present[:, 4:7].sum(axis=1) - present[:, 7]) / discount[:-1]
        opening[0] += accrued
        closing = present[:, :4].sum(axis=1) / discount[1:]
        ceded = np.add.reduceat(by_step["ceded_claims"], np.arange(0, len(flows), per))
        years = (opening, closing, by_step["sum_assured"][::per], run_off[:, 0], ceded)
        _add(yearly, (line, currency), np.stack(years, axis=1) * pesos)
    return _frame(yearly, ("line", "currency", "year"), YEARLY), _frame(monthly, FLOW_KEY, FLOWS, sparse=True)


def _pooled(book: Book, lots: Sequence[Totals]) -> dict[tuple[Any, ...], list[Floats]]:
    """By line, currency, product, kind of term and steps a year."""
    first = [lot.first_policy for lot in lots]
    lines, currencies = (book.policies[name].array.take(first).tolist() for name in ("line", "currency"))
    parts: list[_Sums] = [{}, {}, {}, {}]
    for lot, one, line, currency in zip(lots, first, lines, currencies, strict=True):
        key = (
            line,
            currency,
            book.names[book.product[one]],
            "short" if book.short[one] else "long",
            lot.steps_a_year,
        )
        for sums, rows in zip(parts, (lot.flows, lot.others, lot.present, lot.run_off), strict=True):
            _add(sums, key, rows)
    return {key: [sums[key] for sums in parts] for key in parts[0]}


def _add(sums: _Sums, key: tuple[Any, ...], rows: Floats) -> None:
    shorter, longer = sorted((sums.get(key, rows[:0]), rows), key=len)
    longer[: len(shorter)] += shorter
    sums[key] = longer


def _frame(sums: _Sums, key: Sequence[str], columns: Sequence[str], *, sparse: bool = False) -> pd.DataFrame:
    """The last of `key` counts the rows of each sum. A `sparse` frame lacks those that are all 0."""
    keys = sorted(sums)
    rows = [np.flatnonzero(sums[one].any(axis=1) | (not sparse)) for one in keys]
    whose = np.arange(len(keys)).repeat([len(one) for one in rows] or 0)
    named: dict[str, Any] = {
        name: pd.array([one[n] for one in keys], "str").take(whose) for n, name in enumerate(key[:-1])
    }
    named[key[-1]] = np.concatenate([np.arange(0), *rows])
    values = np.concatenate(
        [np.empty((0, len(columns))), *(sums[one][at] for one, at in zip(keys, rows, strict=True))]
    )
    return pd.DataFrame(dict(zip(columns, values.T, strict=True)) | named)


def net_outgo(flows: pd.DataFrame) -> Floats:
    return np.asarray(flows[list(COMPONENTS[:-1])].to_numpy().sum(axis=1) - flows["premiums"].to_numpy())


def liability_run_off(flows: pd.DataFrame, products: Mapping[str, Product]) -> pd.DataFrame:
    """By currency and technical rate, what each product's flows from each year on are worth then at that rate,
    at least 0. Unit-linked business that gives no rate promises none, and has nothing to match."""
    long = flows[flows["term"] == "long"]
    months, outgo = long["months_ahead"].to_numpy(), net_outgo(long)
    # An anniversary's benefits are paid before its reserve is struck, and its premiums are received after.
    benefits = long[list(COMPONENTS[:4])].to_numpy().sum(axis=1) * (months > 0)
    sums: dict[Any, Floats] = {}
    unrated = set()
    groups: Any = long.groupby(["currency", "product"]).indices
    for (currency, name), at in groups.items():
        product = products[name]
        if np.isnan(rate := product.technical_rate):
            unrated |= {currency} if product.segment != "unit_linked" else set()
            continue
        discount, years = (1 + rate) ** (-months[at] / 12), int(months[at].max() - 1) // 12 + 2
        present = np.bincount(months[at] // 12, (outgo[at] - benefits[at]) * discount, years)
        present += np.bincount(np.maximum(months[at] - 1, 0) // 12, benefits[at] * discount, years)
        worth = np.cumsum(present[::-1])[::-1] * (1 + rate) ** np.arange(years)
        _add(sums, (currency, rate), np.maximum(worth, 0))
    rows = [(*key, year, amount) for key in sorted(sums) for year, amount in enumerate(sums[key].tolist())]
    rows += [(currency, np.nan, 0, np.nan) for currency in sorted(unrated)]
    return pd.DataFrame(rows, columns=["currency", "technical_rate", "year", "liability"])
