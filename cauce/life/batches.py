"""Send the life policies through the projection, a piece at a time."""

import itertools
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.life_products import LIFE_PRODUCTS, SURRENDER_VALUES
from cauce.catalog.datasets.market import MARKET_FACTORS, TABLES
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.core.findings import Finding, Phrase, Rule
from cauce.life import rules
from cauce.life.policy_rows import alike_together, given
from cauce.life.products import Product, read_products
from cauce.life.shocks import Shocks
from cauce.life.statutory import FIRST_YEAR, statute_for
from cauce.life.totals import totals_of
from cauce.life.valuation import Task, value_task
from cauce.life.valuation import Valuation as Valued
from cauce.valuation import Valuation
from cauce.valuation.mortality import RateTables
from cauce.valuation.set_aside import broken_groups, origin

POLICIES_PER_TASK = 250_000
_LISTED = 25


@dataclass
class Projected:
    """What a company's pieces leave besides their policies' results."""

    totals: list[pd.DataFrame] = field(default_factory=list)
    yearly: list[pd.DataFrame] = field(default_factory=list)
    flows: list[pd.DataFrame] = field(default_factory=list)
    products: dict[str, Product | Phrase] = field(default_factory=dict)
    rejected: list[pd.DataFrame] = field(default_factory=list)
    lacks: set[tuple[str, str]] = field(default_factory=set)
    doubts: dict[tuple[str, Rule], Any] = field(default_factory=dict)

    def add(self, valued: Valued) -> None:
        self.doubts = valued.doubts | self.doubts
        self.lacks |= valued.lacks
        self.rejected += [valued.rejected] if len(valued.rejected) else []
        if len(valued.policies):
            self.totals.append(totals_of(valued.policies))
            self.yearly.append(valued.yearly)
            self.flows.append(valued.flows)

    @property
    def policies(self) -> int:
        return sum(int(piece["policies"].sum()) for piece in self.totals)


def project(month: Valuation, batches: Iterable[pd.DataFrame]) -> dict[str, Projected]:
    """Write each policy's result, and report those that cannot be valued. `batches` are in their key's order."""
    tables, shocks = RateTables(month.read(TABLES)), Shocks.of(month.parameters)
    products = products_of(month)
    companies: dict[str, Projected] = defaultdict(Projected)
    owners: deque[str] = deque()
    short_tables: set[Finding] = set()

    def tasks() -> Iterator[Task]:
        for company, piece in pieces(batches):
            policies = alike_together(piece)
            rates = {code: month.series.exchange_rate(code).value for code in policies["currency"].unique()}
            known = {code: rate for code, rate in rates.items() if rate > 0}
            statute = (
                statute_for(month.read(MARKET_FACTORS), company) if month.month.year >= FIRST_YEAR else None
            )
            own = companies[company].products = products.get(company, {})
            task = Task(
                policies, own, tables, month.curves, known, month.month, shocks, statute, month.settings.life
            )
            owners.append(company)
            yield task

    # One piece is written while the next is projected.
    with ThreadPoolExecutor(1) as writer:
        written: Future[Any] = writer.submit(int)
        for valued in month.map(value_task, tasks()):
            written.result()
            written = writer.submit(month.write, LIFE_POLICY_RESERVES, valued.policies.copy(deep=False))
            projected = companies[company := owners.popleft()]
            short_tables.update(
                rules.SHORT_TABLE.found(company=company, **one._asdict()) for one in valued.short_tables
            )
            projected.add(valued)
        written.result()
    for projected in companies.values():
        month.report(*_rejections(pd.concat(projected.rejected)) if projected.rejected else ())
    month.report(*sorted(short_tables, key=lambda found: (found.company, found.en)))
    return dict(companies)


def products_of(month: Valuation) -> dict[str, dict[str, Product | Phrase]]:
    """Each company's products by name, or why one cannot be used."""
    scales, broken, products = month.read(SURRENDER_VALUES), month.read(BROKEN_GROUPS), {}
    for company, rows in month.read(LIFE_PRODUCTS).groupby("company"):
        own = products[str(company)] = read_products(rows, scales[scales["company"] == company])
        for dataset in (LIFE_PRODUCTS, SURRENDER_VALUES) if len(broken) else ():
            lost = broken_groups(broken, dataset.name, str(company))["name"].dropna()
            own.update(dict.fromkeys(lost, rules.ROW_SET_ASIDE))
    return products


def pieces(batches: Iterable[pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A company's policies are cut at the same places whoever else is in the file: its sums never move."""
    parts = (part for batch in batches for part in _by_company(batch))
    for company, same in itertools.groupby(parts, key=lambda part: str(part["company"].iloc[0])):
        held = pd.DataFrame()
        for rows in same:
            held = pd.concat([held, rows], ignore_index=True) if len(held) else rows
            # A policy's riders stay with it, and a blank rider is its last row.
            while len(held) >= POLICIES_PER_TASK + (
                riders := given(held.iloc[POLICIES_PER_TASK - 1 :][:1], "rider")
            ):
                cut, numbers = POLICIES_PER_TASK, held["policy"]
                if riders:
                    cut = int((numbers.iloc[:cut] != numbers.iloc[cut]).sum()) or cut
                yield company, held.iloc[:cut]
                held = held.iloc[cut:]
        if len(held):
            yield company, held


def _by_company(batch: pd.DataFrame) -> Iterator[pd.DataFrame]:
    ends = np.cumsum(np.bincount(pd.factorize(batch["company"])[0])).tolist()
    return (batch.iloc[start:end] for start, end in itertools.pairwise([0, *ends]))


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
