"""Send the life policies through the projection, a piece at a time."""

import itertools
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from assets.life import rules
from cauce.catalog.datasets.life import LIFE_POLICIES, LIFE_PRODUCTS
from cauce.catalog.datasets.market import TABLES
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.core.findings import place
from cauce.engine.work import Work
from cauce.life.products import Product, read_products
from cauce.life.shocks import Shocks
from cauce.life.valuation import Task, value_task
from cauce.valuation.mortality import RateTables
from cauce.valuation.set_aside import broken_groups

POLICIES_PER_TASK = 250_000
# In this order, policies that can share a projection fall in the same task.
ALIKE = ("company", "line", "currency", "product", "sex", "term_years", "issue_age", "start")
_LISTED = 25
_OLD_AGE = 95


@dataclass
class Projected:
    """What a company's policies leave besides their own rows: yearly amounts, and what was left out."""

    yearly: list[pd.DataFrame] = field(default_factory=list)
    left_out: dict[tuple[str, str], float] = field(default_factory=lambda: defaultdict(float))
    faults: Counter[tuple[str, str]] = field(default_factory=Counter)
    unlisted: dict[tuple[str, str], tuple[Any, float]] = field(default_factory=dict)


def project(work: Work) -> dict[str, Projected]:
    """Write each policy's result, and report those that cannot be valued."""
    if work.is_empty(LIFE_POLICIES):
        return {}
    tables, shocks = RateTables(work.read(TABLES)), Shocks.of(work.parameters)
    products = {name: read_products(rows) for name, rows in work.read(LIFE_PRODUCTS).groupby("company")}
    broken = work.read(BROKEN_GROUPS)
    for owner, own in products.items():
        lost = broken_groups(broken, LIFE_PRODUCTS.name, str(owner))["name"].dropna()
        own.update(dict.fromkeys(lost, rules.ROW_SET_ASIDE))
    companies: dict[str, Projected] = defaultdict(Projected)
    owners: deque[str] = deque()
    lifelong: set[tuple[str, str, str]] = set()

    def tasks() -> Iterator[Task]:
        for company, policies in _pieces(work):
            owners.append(company)
            for_life = policies.loc[policies["term_years"].isna(), ["company", "product", "sex"]]
            lifelong.update(for_life.drop_duplicates().itertuples(index=False, name=None))
            rates = {code: work.series.exchange_rate(code).value for code in policies["currency"].unique()}
            known = {code: rate for code, rate in rates.items() if rate > 0}
            yield Task(policies, products.get(company, {}), tables, work.curves, known, work.month, shocks)

    for valuation in work.map(value_task, tasks()):
        projected = companies[owners.popleft()]
        work.write(LIFE_POLICY_RESERVES, valuation.policies)
        projected.yearly += [valuation.yearly] if len(valuation.yearly) else []
        _report_rejected(work, valuation.rejected, projected)
    for projected in companies.values():
        for (line, rule), (first, amount) in projected.unlisted.items():
            _report(work, first, amount, projected.faults[line, rule] - _LISTED)
    early = set()
    for company, name, sex in lifelong:
        product = products.get(company, {}).get(name)
        table = tables.get(product.mortality_table, sex) if isinstance(product, Product) else None
        if table and table.last_age < _OLD_AGE and table.rates[-1] < 1:
            early.add((company, name, table.name, table.last_age))
    for company, name, table_name, age in sorted(early):
        work.report(rules.SHORT_TABLE.found(company=company, product=name, table=table_name, age=age))
    return dict(companies)


def _pieces(work: Work) -> Iterator[tuple[str, pd.DataFrame]]:
    """A company's policies are cut at the same places whoever else is in the file: its sums never move."""
    batches = work.batches(LIFE_POLICIES, by=ALIKE)
    parts = (part for batch in batches for part in batch.groupby("company", sort=False))
    for company, same in itertools.groupby(parts, key=lambda part: str(part[0])):
        held = pd.DataFrame()
        for _, rows in same:
            held = pd.concat([held, rows], ignore_index=True) if len(held) else rows
            while len(held) >= POLICIES_PER_TASK:
                yield company, held.iloc[:POLICIES_PER_TASK]
                held = held.iloc[POLICIES_PER_TASK:]
        if len(held):
            yield company, held


def _report_rejected(work: Work, rejected: pd.DataFrame, projected: Projected) -> None:
    """The first of each line and kind one by one; the rest are counted."""
    groups: Any = rejected.groupby(["line", "currency"])["sum_assured"].sum().items()
    for portfolio, amount in groups:
        projected.left_out[portfolio] += amount
    groups = rejected.sort_values("policy").groupby(["line", "rule"])
    for kind, rows in groups:
        room = max(_LISTED - projected.faults[kind], 0)
        projected.faults[kind] += len(rows)
        for row in rows.head(room).itertuples():
            _report(work, row, row.sum_assured)
        if len(rest := rows.iloc[room:]):
            first, amount = projected.unlisted.get(kind, (next(rest.itertuples()), 0.0))
            projected.unlisted[kind] = first, amount + rest["sum_assured"].sum()


def _report(work: Work, row: Any, amount: float, count: int = 0) -> None:
    where = {"dataset": LIFE_POLICIES.name, "file": row.file, "location": place(row.sheet, row.row)}
    what = {"policy": row.policy, "product": row.product, "reason": row.reason, "count": count}
    rule = rules.rejected(row.rule, more=count > 0)
    work.report(rule.found(**where, company=row.company, line=row.line, amount=amount, **what))
