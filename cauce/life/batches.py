"""Send the life policies through the projection, a piece at a time."""

import itertools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from cauce.catalog.datasets.life import LIFE_POLICIES, LIFE_PRODUCTS
from cauce.catalog.datasets.market import MARKET_FACTORS, TABLES
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.core.findings import Finding
from cauce.life import rules
from cauce.life.bases import OLD_AGE
from cauce.life.products import Product, read_products
from cauce.life.shocks import Shocks
from cauce.life.statutory import FIRST_YEAR, statute_for
from cauce.life.valuation import Task, value_task
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables
from cauce.valuation.set_aside import broken_groups, origin

POLICIES_PER_TASK = 250_000
# In this order, policies that can share a projection fall in the same task.
ALIKE = ("company", "line", "currency", "product", "sex", "term_years", "issue_age", "start")
_LISTED = 25


@dataclass
class Projected:
    """What a company's pieces leave besides their policies' results."""

    yearly: list[pd.DataFrame] = field(default_factory=list)
    rejected: list[pd.DataFrame] = field(default_factory=list)
    lacks: set[tuple[str, str]] = field(default_factory=set)


def project(month: Valuation, batches: Iterable[pd.DataFrame]) -> dict[str, Projected]:
    """Write each policy's result, and report those that cannot be valued. `batches` are in the order `ALIKE`."""
    tables, shocks = RateTables(month.read(TABLES)), Shocks.of(month.parameters)
    products = {name: read_products(rows) for name, rows in month.read(LIFE_PRODUCTS).groupby("company")}
    for owner, own in products.items():
        lost = broken_groups(month.read(BROKEN_GROUPS), LIFE_PRODUCTS.name, str(owner))["name"].dropna()
        own.update(dict.fromkeys(lost, rules.ROW_SET_ASIDE))
    companies: dict[str, Projected] = defaultdict(Projected)
    owners: deque[str] = deque()
    short_tables: set[Finding] = set()

    def tasks() -> Iterator[Task]:
        for company, policies in _pieces(batches):
            rates = {code: month.series.exchange_rate(code).value for code in policies["currency"].unique()}
            known = {code: rate for code, rate in rates.items() if rate > 0}
            statute = (
                statute_for(month.read(MARKET_FACTORS), company) if month.month.year >= FIRST_YEAR else None
            )
            task = Task(
                policies, products.get(company, {}), tables, month.curves, known, month.month, shocks, statute
            )
            owners.append(company)
            short_tables.update(_short_tables(company, task))
            yield task

    for valued in month.map(value_task, tasks()):
        projected = companies[owners.popleft()]
        month.write(LIFE_POLICY_RESERVES, valued.policies)
        projected.lacks |= valued.lacks
        projected.yearly += [valued.yearly] if len(valued.yearly) else []
        projected.rejected += [valued.rejected] if len(valued.rejected) else []
    for projected in companies.values():
        month.report(*_rejections(pd.concat(projected.rejected)) if projected.rejected else ())
    month.report(*sorted(short_tables, key=lambda found: (found.company, found.en)))
    return dict(companies)


def _pieces(batches: Iterable[pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A company's policies are cut at the same places whoever else is in the file: its sums never move."""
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


def _short_tables(company: str, task: Task) -> Iterator[Finding]:
    lifelong = task.policies.loc[task.policies["term_years"].isna(), ["product", "sex"]]
    for name, sex in lifelong.drop_duplicates().itertuples(index=False, name=None):
        product = task.products.get(name)
        table = task.tables.get(product.mortality_table, sex) if isinstance(product, Product) else None
        if table and table.last_age < OLD_AGE and table.rates[-1] < 1:
            yield rules.SHORT_TABLE.found(company=company, product=name, table=table.name, age=table.last_age)


def _rejections(rejected: pd.DataFrame) -> Iterator[Finding]:
    """The first of each line and kind one by one; the rest are counted."""

    def found(row: Any, amount: float, count: int = 0) -> Finding:
        where = origin(LIFE_POLICIES.name, row) | {"company": row.company, "line": row.line}
        what = {"policy": row.policy, "product": row.product, "reason": row.reason, "count": count}
        return rules.rejected(row.rule, more=count > 0).found(**where, **what, amount=amount)

    for _, rows in rejected.sort_values("policy").groupby(["line", "rule"]):
        listed: Any = rows.head(_LISTED).itertuples()
        yield from (found(row, row.sum_assured) for row in listed)
        if len(rest := rows.iloc[_LISTED:]):
            yield found(next(rest.itertuples()), rest["sum_assured"].sum(), len(rest))
