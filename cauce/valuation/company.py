"""One company's month: what it reported, its rows of any table, and what was set aside from them."""

from collections.abc import Callable, Hashable, Iterable
from functools import wraps
from typing import Any, TypeVar

import pandas as pd

from cauce.catalog.items import Item
from cauce.catalog.tables import Table
from cauce.catalog.tables.run import MISSING_INPUTS
from cauce.core.figures import Figure
from cauce.core.findings import Rule
from cauce.core.gaps import Gap, set_aside
from cauce.valuation import Valuation

T = TypeVar("T")


class Company:
    """Nothing is read until it is asked for. Views that have one `shared` read each table once between them.

    >>> from datetime import date
    >>> from cauce.catalog.datasets.companies import FINANCIALS
    >>> from cauce.catalog.items.general import OWN_FUNDS, RCS
    >>> reported = {"company": "acme", "month": date(2018, 12, 31), "item": "rcs", "amount": 5.0}
    >>> acme = Company(Valuation(date(2018, 12, 31), {FINANCIALS: [reported]}), "acme")
    >>> acme.item(RCS), acme.item(OWN_FUNDS).missing
    (<rcs = 5>, ('own_funds',))
    """

    def __init__(
        self, valuation: Valuation, name: str, shared: dict[Hashable, Any] | None = None, quiet: bool = False
    ) -> None:
        self.quiet = quiet
        """It reports nothing."""
        self.valuation, self.name, self.shared = valuation, name, {} if shared is None else shared
        self.month, self.settings, self.parameters = valuation.month, valuation.settings, valuation.parameters

    def item(self, item: Item, line: str | None = None, months_ago: int = 0) -> Figure:
        """As reported in financials: a line's amount, or the company's."""
        return self.valuation.financials.get(self.name, item, line, months_ago)

    def item_or(self, item: Item, otherwise: float, line: str | None = None) -> Figure:
        return self.valuation.financials.get_or(self.name, item, otherwise, line)

    def by_line(self, item: Item, months_ago: int = 0) -> dict[str, Figure]:
        return self.valuation.financials.by_line(self.name, item, months_ago)

    def rows(self, table: Table) -> pd.DataFrame:
        by_company, none = self.once(_grouped, table)
        return by_company.get(self.name, none)

    def records(self, table: Table) -> list[Any]:
        """The same rows, as named tuples."""
        return self.once(_records, table).get(self.name, [])

    def set_aside(self, *datasets: Table, line: str | None = None) -> list[Gap]:
        """One for each of these that has rows of the company, or of a line of it, set aside or in doubt."""
        return [
            set_aside(dataset.name, amount=gaps.left_out(self.name, line) or None)
            for dataset in datasets
            if (gaps := self.valuation.gaps(dataset)).reach(self.name, line)
        ]

    def lacked(self, result: str, part: str | None = None) -> list[Gap]:
        """What an earlier step found a result, or one part of it, to lack."""
        rows = self.records(MISSING_INPUTS)
        return [gap_in(row) for row in rows if row.result == result and (part is None or row.part == part)]

    def report(self, rule: Rule, **fields: Any) -> None:
        if not self.quiet:
            self.valuation.report(rule.found(company=self.name, **fields))

    def once(self, function: Callable[..., T], *arguments: Hashable) -> T:
        """`function(valuation, *arguments)`: something of the whole month, worked out for all the companies."""
        if (key := (function, *arguments)) not in self.shared:
            self.shared[key] = function(self.valuation, *arguments)
        result: T = self.shared[key]
        return result


def kept(function: Callable[[Company], T]) -> Callable[[Company], T]:
    """For what is worked out once for each company."""

    @wraps(function)
    def once(company: Company) -> T:
        if (key := (function, company.name)) not in company.shared:
            company.shared[key] = function(company)
        result: T = company.shared[key]
        return result

    return once


def companies(
    valuation: Valuation, items: Iterable[Item] = (), tables: Iterable[Table] = (), names: Iterable[str] = ()
) -> list[Company]:
    """Those that report any of `items` this month, have rows in any of `tables`, or are among `names`."""
    found, asked, shared = set(names), tuple(items), dict[Hashable, Any]()
    found.update(valuation.financials.companies(*asked) if asked else ())
    for table in tables:
        found.update(valuation.read(table)["company"].dropna())
    return [Company(valuation, name, shared) for name in sorted(found)]


def gap_in(row: Any) -> Gap:
    """The gap that a row with the columns of `missing_inputs` holds."""
    line, amount = (None if pd.isna(value) else value for value in (row.line, row.amount))
    texts = {"text_en": row.text_en, "text_es": row.text_es}
    return Gap(row.kind, row.name, line=line, amount=amount, en="{text_en}", es="{text_es}", **texts)


def _grouped(valuation: Valuation, table: Table) -> tuple[dict[Any, pd.DataFrame], pd.DataFrame]:
    rows = valuation.read(table)
    return dict(list(rows.groupby("company"))), rows.iloc[:0]


def _records(valuation: Valuation, table: Table) -> dict[str, list[Any]]:
    grouped: dict[str, list[Any]] = {}
    rows: Any = valuation.read(table).itertuples(index=False)
    for row in rows:
        grouped.setdefault(row.company, []).append(row)
    return grouped
