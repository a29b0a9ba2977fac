"""Value one company's life policies."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cauce.catalog.parameters import Parameters
from cauce.core.findings import Phrase
from cauce.life import statutory
from cauce.life.book import Screened, screen, with_defaults
from cauce.life.portfolio import AMOUNTS, YEARLY, terms_key, value_portfolio
from cauce.life.products import Integers, Product, read_products
from cauce.life.shocks import Shocks
from cauce.life.statutory import ADJUSTMENTS, Statute
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Curves

_CARRIED = ("company", "policy", "line", "currency", "product", "non_retail", "file", "sheet", "row")
_TEXT = {"line": "str", "currency": "str"}


@dataclass(frozen=True)
class Valuation:
    """Amounts are in pesos.

    `policies` has a row for each policy in force, with the columns of the view `life_policy_reserves`.
    `rejected` has the rows of those that could not be valued, with a `rule` and a `reason`. `yearly` has,
    by line, currency and future year, the expected flows, the sum assured in force, the mortality stress
    and the ceded claims. `lacks` has each line and input that the CUSF's rules wanted and did not find.
    """

    policies: pd.DataFrame
    rejected: pd.DataFrame
    yearly: pd.DataFrame
    lacks: set[tuple[str, str]] = field(default_factory=set)


@dataclass(frozen=True)
class Task:
    """Some policies of one company with all that values them, so that another machine can."""

    policies: pd.DataFrame
    products: Mapping[str, Product | Phrase]
    tables: RateTables
    curves: Curves
    exchange_rates: Mapping[str, float]
    month: date
    shocks: Shocks
    statute: Statute | None = None


def value_policies(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    curves: pd.DataFrame,
    month: date,
    *,
    tables: pd.DataFrame | None = None,
    exchange_rates: Mapping[str, float] | None = None,
    parameters: Parameters | None = None,
) -> Valuation:
    """Best estimates and shocks at the end of `month`. The frames have the columns of the datasets
    `life_policies`, `life_products`, `curves` and `tables`, for one company; exchange rates are in pesos.

    >>> policy = {"policy": "A", "product": "T", "start": "2017-12-31", "issue_age": 54, "term_years": 2}
    >>> policies = pd.DataFrame([policy | {"premium_years": 1, "sum_assured": 1e5, "premium": 2000}])
    >>> products = pd.DataFrame([{"product": "T", "cover": "term", "mortality_table": "CNSF_2000_I"}])
    >>> curves = pd.DataFrame([{"currency": "MXN", "term": 1, "rate": 0.05}])
    >>> valued = value_policies(policies, products, curves, date(2018, 12, 31)).policies
    >>> valued[["best_estimate", "mortality_loss"]].round(2).to_numpy().tolist()
    [[914.0, 137.1]]
    """
    dated = curves.assign(month=pd.to_datetime(curves["month"]) if "month" in curves else pd.Timestamp(month))
    known = Curves(dated[dated["month"] <= pd.Timestamp(month)])
    rates, shocks = {"MXN": 1.0, **(exchange_rates or {})}, Shocks.of(parameters or Parameters(month))
    statute = Statute() if month.year >= statutory.FIRST_YEAR else None
    return value_task(
        Task(policies, read_products(products), RateTables(tables), known, rates, month, shocks, statute)
    )


def value_task(task: Task) -> Valuation:
    policies = with_defaults(task.policies).reset_index(drop=True)
    result = _projected(task, policies)
    valued = result.policies
    for name in ADJUSTMENTS:
        valued[name] = 0.0
    valued["deviation"] = np.nan
    if task.statute and len(valued):
        in_force = policies if len(valued) == len(policies) else policies.iloc[valued.index]
        if loaded := statutory.loaded_products(task.products):
            named = in_force[in_force["product"].isin(list(loaded))]
            stressed = (
                _projected(replace(task, products=loaded, shocks=Shocks()), named).policies
                if len(named)
                else valued[:0]
            )
            valued["deviation"] = (stressed["best_estimate"] - stressed["ceded"]) - (
                valued["best_estimate"] - valued["ceded"]
            )
        rates = np.array(
            [task.exchange_rates.get(code, np.nan) for code in in_force["currency"].cat.categories]
        )
        statutory.adjust(valued, in_force, task.statute, rates[in_force["currency"].cat.codes.to_numpy()])
        _add_flows(result.yearly, valued, task.curves)
        result.lacks.update(statutory.lacking_columns(valued, in_force, task.products, task.statute))
    for rows in (valued, result.rejected):
        rows.index = task.policies.index[rows.index]
    return result


def _add_flows(yearly: pd.DataFrame, valued: pd.DataFrame, curves: Curves) -> None:
    """So that the flows are still worth the best estimate. The extra expenses run off with the sum assured in
    force, and the rest is due now."""
    if not any(valued[name].any() for name in ADJUSTMENTS):
        return
    sums: Any = valued.groupby(["line", "currency"], observed=True)[list(ADJUSTMENTS)].sum()
    for (line, currency), added in sums.iterrows():
        years = yearly[(yearly["line"] == line) & (yearly["currency"] == currency)]
        spread = years["in_force"].to_numpy() if years["in_force"].any() else np.ones(len(years))
        flows = added["expense_floor"] * spread / (spread @ curves.discount(currency, years["year"]))
        flows[0] += added["fund_floor"] + added["loss_factor_adjustment"]
        yearly.loc[years.index, "opening_flow"] += flows


def _projected(task: Task, policies: pd.DataFrame) -> Valuation:
    screened = screen(policies, task.products, task.tables, task.month, task.curves, task.exchange_rates)
    book, sound, key = screened.book, screened.sound, terms_key(screened.book, screened.bases)
    amounts, result_row, yearly = np.zeros((len(AMOUNTS), sound.sum())), np.cumsum(sound) - 1, []
    for line, currency, members in _portfolios(policies, sound):
        discount, pesos = partial(task.curves.discount, currency), task.exchange_rates[currency]
        by_year = np.zeros((book.remaining[members].max(), len(YEARLY)))
        for block in value_portfolio(book, members, key, screened.bases, discount, task.shocks):
            rows = result_row[block.positions].ravel()
            for column, name in zip(amounts, AMOUNTS, strict=True):
                if (each := block.amounts[name].ravel())[0] or each.any():
                    column[rows] = each if pesos == 1 else each * pesos
            together = np.stack([block.yearly[name] for name in YEARLY], axis=1)
            by_year[: len(together)] += together
        years = pd.DataFrame(by_year * pesos, columns=list(YEARLY))
        yearly.append(years.assign(line=line, currency=currency, year=years.index))
    described = _described(policies, screened)
    valued = pd.DataFrame(amounts.T, columns=list(AMOUNTS), index=described.index, copy=False)
    rejected = [
        policies.iloc[at].astype(_TEXT).assign(rule=rule, reason=np.array([reason] * len(at)))
        for rule, reason, at in screened.faults
    ]
    return Valuation(
        pd.concat([described, valued], axis=1),
        pd.concat(rejected) if rejected else policies.iloc[:0].assign(rule="", reason=""),
        pd.concat(yearly, ignore_index=True)
        if yearly
        else pd.DataFrame(columns=[*YEARLY, "line", "currency", "year"]),
    )


def _portfolios(policies: pd.DataFrame, sound: NDArray[np.bool_]) -> Iterator[tuple[str, str, Integers]]:
    (line, lines), (currency, currencies) = (
        (policies[name].cat.codes.to_numpy(), policies[name].cat.categories) for name in ("line", "currency")
    )
    for (i, line_name), (j, currency_name) in itertools.product(enumerate(lines), enumerate(currencies)):
        if len(members := np.flatnonzero((line == i) & (currency == j) & sound)):
            yield line_name, currency_name, members


def _described(policies: pd.DataFrame, screened: Screened) -> pd.DataFrame:
    book, bases = screened.book, screened.bases
    short = policies["term_years"].to_numpy(np.float64) <= 1
    segments, segment = np.unique(bases.segment.astype(str), return_inverse=True)
    columns: dict[str, Any] = {name: policies[name].array for name in _CARRIED if name in policies}
    columns |= {
        "segment": pd.Categorical.from_codes(segment.astype(np.int8)[book.basis], pd.Index(segments)),
        "term": pd.Categorical.from_codes(short.astype(np.int8), pd.Index(["long", "short"])),
        "in_payment": bases.annuity[book.basis] & (book.duration >= book.deferred_years),
        "age": book.issue_age + book.duration,
        "elapsed_years": screened.elapsed,
        "projected_years": book.remaining,
    }
    kept = slice(None) if screened.sound.all() else screened.sound
    return pd.DataFrame(
        {name: column[kept] for name, column in columns.items()}, policies.index[kept], copy=False
    )
