"""Value one company's life policies."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal

import numpy as np
import pandas as pd

from cauce.catalog.parameters import Parameters
from cauce.catalog.settings.life import LifeSettings
from cauce.core.findings import Phrase, Rule
from cauce.life import statutory
from cauce.life.bases import Basis, ShortTable
from cauce.life.book import Book
from cauce.life.cash_flows import added_up
from cauce.life.doubts import doubted
from cauce.life.policy_rows import alike_together, with_defaults
from cauce.life.portfolio import project_book
from cauce.life.products import Floats, Product, read_products
from cauce.life.records import COMPONENTS, LANES
from cauce.life.screening import screen
from cauce.life.shocks import Shocks
from cauce.life.statutory import ADJUSTMENTS, Statute
from cauce.valuation.mortality import RateTables
from cauce.valuation.rates import Curves

_CARRIED = ("company", "policy", "rider", "line", "currency", "sex", "non_retail", "file", "sheet", "row")
_TEXT = {"line": "str", "currency": "str", "product": "str"}


@dataclass(frozen=True)
class Valuation:
    """Amounts are in pesos.

    `policies` has a row for each policy in force, with the columns of the view `life_policy_reserves`.
    `rejected` has the rows of those that could not be valued, with a `rule` and a `reason`. `yearly` has,
    by line, currency and future year, the expected flows, the sum assured in force, the mortality stress
    and the ceded claims. `lacks` has each line and input that the CUSF's rules wanted and did not find.
    `flows` has the cash flows by product and month, and `steps` counts those computed, in every scenario.
    `doubts` has, by line and rule, the first row that may mean something else.
    """

    policies: pd.DataFrame
    rejected: pd.DataFrame
    yearly: pd.DataFrame
    lacks: set[tuple[str, str]] = field(default_factory=set)
    flows: pd.DataFrame = field(default_factory=pd.DataFrame)
    steps: int = 0
    short_tables: set[ShortTable] = field(default_factory=set)
    doubts: dict[tuple[str, Rule], Any] = field(default_factory=dict)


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
    settings: LifeSettings = field(default_factory=LifeSettings)


def value_policies(
    policies: pd.DataFrame,
    products: pd.DataFrame,
    curves: pd.DataFrame,
    month: date,
    *,
    tables: pd.DataFrame | None = None,
    exchange_rates: Mapping[str, float] | None = None,
    parameters: Parameters | None = None,
    surrender_values: pd.DataFrame | None = None,
    steps: Literal["monthly", "yearly"] = "monthly",
    claims_paid: Literal["end", "middle", "start"] = "end",
    instalments: Literal["projected", "debtor"] = "projected",
) -> Valuation:
    """Best estimates and shocks at the end of `month`. The frames have the columns of the datasets
    `life_policies`, `life_products`, `curves`, `tables` and `surrender_values`, for one company; exchange rates
    are in pesos. The last three arguments are the settings of `[life]`.

    >>> policy = {"policy": "A", "product": "T", "start": "2017-12-31", "issue_age": 54, "term_years": 2}
    >>> policies = pd.DataFrame([policy | {"premium_years": 1, "sum_assured": 1e5, "premium": 2000}])
    >>> products = pd.DataFrame([{"product": "T", "cover": "term", "mortality_table": "CNSF_2000_I"}])
    >>> curves = pd.DataFrame([{"currency": "MXN", "term": 1, "rate": 0.05}])
    >>> valued = value_policies(policies, products, curves, date(2018, 12, 31), steps="yearly").policies
    >>> valued[["best_estimate", "mortality_loss"]].round(2).to_numpy().tolist()
    [[914.0, 137.1]]
    """
    dated = curves.assign(month=pd.to_datetime(curves["month"]) if "month" in curves else pd.Timestamp(month))
    known = Curves(dated[dated["month"] <= pd.Timestamp(month)])
    rates, shocks = {"MXN": 1.0, **(exchange_rates or {})}, Shocks.of(parameters or Parameters(month))
    statute = Statute() if month.year >= statutory.FIRST_YEAR else None
    declared = read_products(products, surrender_values)
    settings = LifeSettings(steps=steps, claims_paid=claims_paid, instalments=instalments)
    task = Task(policies, declared, RateTables(tables), known, rates, month, shocks, statute, settings)
    valued = value_task(task)
    return replace(valued, policies=valued.policies.astype({"product": "str"}))


def value_task(task: Task) -> Valuation:
    book, result = _projected(task, with_defaults(task.policies).reset_index(drop=True))
    valued = result.policies
    for name in ADJUSTMENTS:
        valued[name] = 0.0
    valued["deviation"] = np.nan
    if task.statute and len(valued):
        loaded = statutory.loaded_products(task.products)
        if (named := book.sound & np.isin(book.names, list(loaded))[book.product]).any():
            plans = np.array(book.names, object)[book.product[named]]
            policies = book.policies[named].assign(product=plans, rider=None)
            stressed = _projected(replace(task, products=loaded, shocks=Shocks()), policies)[1].policies
            valued["deviation"] = (stressed["best_estimate"] - stressed["ceded"]) - (
                valued["best_estimate"] - valued["ceded"]
            )
        statutory.adjust(valued, book, task.statute, _pesos(book, task))
        _add_flows(result.yearly, valued, task.curves)
        result.lacks.update(statutory.lacking_columns(valued, book, task.statute))
    for rule, first in doubted(book):
        result.doubts.update({(book.policies["line"].iloc[at], rule): book.policies.iloc[at] for at in first})
    for rows in (valued, result.rejected):
        rows.index = task.policies.index[rows.index]
    return result


def best_estimates(task: Task) -> pd.DataFrame:
    """Each cover's alone, without the loaded tables' projection or the doubts."""
    book, result = _projected(task, alike_together(task.policies).reset_index(drop=True))
    valued = result.policies.assign(deviation=np.nan, **dict.fromkeys(ADJUSTMENTS, 0.0))
    if task.statute and len(valued):
        statutory.adjust(valued, book, task.statute, _pesos(book, task))
    return valued.reindex(columns=["company", "policy", "rider", "best_estimate"])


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


def _pesos(book: Book, task: Task) -> Floats:
    """Each policy's exchange rate."""
    currency = book.policies["currency"].cat
    rates = np.array([task.exchange_rates.get(code, np.nan) for code in currency.categories], np.float64)
    return np.asarray(rates[currency.codes.to_numpy()])


def _projected(task: Task, policies: pd.DataFrame) -> tuple[Book, Valuation]:
    book = Book(policies, task.products, task.tables, task.month, task.settings)
    scales, pesos = screen(book, task.curves, task.exchange_rates), _pesos(book, task)
    retention = book.retention(pesos)
    results, lots = project_book(book, scales, retention, task.curves, task.shocks)
    kept = slice(None) if book.sound.all() else book.sound
    columns = {name: column[kept] for name, column in _described(book, retention).items()}
    for name in ("death_rate", "lapse_rate"):
        rate = results.pop(name)  # of one step
        columns[name] = np.where(
            book.yearly[kept], rate, 1 - np.square(np.square((1 - rate) * np.square(1 - rate)))
        )
    columns |= _amounts(results, pesos[kept], task.shocks.revision * book.trait("revisable")[kept])
    columns["instalments_due"] = (book.instalments_left * pesos * book.taken_whole)[kept]
    rejected = [
        policies.iloc[at].astype(_TEXT).assign(rule=rule, reason=np.array([reason] * len(at)))
        for rule, reason, at in book.faults
    ]
    yearly, flows = added_up(book, lots, task.curves, task.exchange_rates)
    return book, Valuation(
        pd.DataFrame(columns, policies.index[kept], copy=False),
        pd.concat(rejected) if rejected else policies.iloc[:0].assign(rule="", reason=""),
        yearly,
        flows=flows,
        steps=len(LANES) * sum(lot.steps for lot in lots),
        short_tables={
            ShortTable(
                book.names[book.product[lot.first_policy]], basis.by_age["mortality"].name, basis.closing_age
            )
            for lot in lots
            if isinstance(basis := book.bases[book.basis[lot.first_policy]], Basis) and basis.cut_short
        },
    )


def _amounts(results: dict[str, Floats], pesos: Floats, revision: Floats) -> dict[str, Floats]:
    """The kernel's results in pesos, and what follows from them."""
    del results["base_loss"]
    if (pesos != 1).any():
        for column in results.values():
            column *= pesos
    best = results["best_estimate"] = sum((results[name] for name in COMPONENTS[:-1]), -results["premiums"])
    net, payable = best - results["ceded"], results["surrender_value"]
    results["revision_loss"] = revision * results.pop("retained_survival")
    results["strain"] = np.where(payable > best, payable - net, 0)
    at_risk = np.maximum(results.pop("retained_benefit") - net, 0)
    return results | {"capital_at_risk": np.where(results["death_benefit"] > 0, at_risk, 0)}


def _described(book: Book, retention: Floats) -> dict[str, Any]:
    def worded(codes: Any, words: Any) -> Any:
        return pd.Categorical.from_codes(codes, pd.Index(words, dtype="str"), validate=False)

    segments, segment = np.unique([one.segment for one in book.products], return_inverse=True)
    first, until = book.policy_years
    return {name: book.policies[name].array for name in _CARRIED if name in book.policies} | {
        "product": worded(book.product, book.names),
        "segment": worded(segment[book.product], segments),
        "term": worded(book.short.view(np.int8), ["long", "short"]),
        "steps": worded(book.yearly.view(np.int8), ["monthly", "yearly"]),
        "in_payment": book.annuity & (first >= book.deferred),
        "age": np.fmax(book.issue_age, 0).astype(np.int64) + first,
        "elapsed_years": book.elapsed,
        "projected_years": until - first,
        "start": book.starts.days.astype("datetime64[s]"),
        "end": book.starts.ends(book.term).astype("datetime64[s]"),
        "amount": book.sum_assured * book.count,
        "retention": retention,
    }
