"""The rows of one revision that the page shows, and of the months before it."""

import difflib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from types import SimpleNamespace
from typing import Any

import duckdb

from cauce.catalog.tables import all_tables
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.months import month_end
from cauce.reports.privacy import Privacy
from cauce.reports.totals import company_totals
from cauce.sql import statement
from cauce.sql.text import quoted
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.movements import capital_movements, reserve_movements

Row = SimpleNamespace

_MONTHS_SHOWN = 24
_FINDINGS_OF_A_RULE = 5
_GIVE_A_SECTION = (
    "reserves",
    "unvalued_reserves",
    "capital",
    "matrices",
    "pool_members",
    "loss_factors",
    "mismatch_capital",
)
_OF_COMPANIES = (
    *_GIVE_A_SECTION,
    "companies",
    "deliveries",
    "estimates",
    "capital_components",
    "capital_by_line",
    "unpaid_claims",
    "actual_vs_expected",
    "mismatch_tranches",
    "mismatch_sensitivity",
)
_OF_THE_MARKET = ("solvency_factors", "loss_ratios", "pools")
_OF_EVERYBODY = ("backtest_summary", "input_summary")


@dataclass
class Results:
    """`only` is the one company that the page is for; no row of another is held. `previous` is last month's
    revision that this one opened with, and `earlier` this month's revision before it."""

    revision: Revision
    only: str | None
    previous: Revision | None
    earlier: Revision | None
    latest: int
    reason: str | None = None
    companies: list[str] = field(default_factory=list)
    withheld: int = 0
    """Errors and warnings that have no company and may quote another's rows."""
    _tables: dict[str, dict[str | None, list[Row]]] = field(default_factory=dict)

    def of(self, table: str, company: str | None = None) -> list[Row]:
        """A company's rows; without one, those that belong to none."""
        return self._tables.get(table, {}).get(company, [])

    def all(self, table: str) -> list[Row]:
        return [row for rows in self._tables.get(table, {}).values() for row in rows]

    def name(self, company: str) -> str:
        return next((row.name for row in self.of("companies", company) if row.name), company)

    def keep(self, table: str, rows: Iterable[Row]) -> None:
        kept = self._tables[table] = {}
        for row in rows:
            company = getattr(row, "company", None)
            if self.only is None or company in (None, self.only):
                kept.setdefault(company, []).append(row)


def load(warehouse: Warehouse, revision: Revision, language: Language, only: str | None) -> Results:
    published = {(one.month, one.revision): one for one in warehouse.revisions()}
    results = Results(
        revision,
        only,
        published.get((month_end(revision.month, -1), revision.previous_revision or 0)),
        published.get((revision.month, revision.revision - 1)),
        max(number for month, number in published if month == revision.month),
    )
    this = {"month": revision.month, "revision": revision.revision}
    with warehouse.reading() as db:
        privacy = Privacy(db, only)
        tables = {
            table: _stored(db, table, this)
            for table in (
                *_OF_COMPANIES,
                *_OF_THE_MARKET,
                "parameters",
                *(_OF_EVERYBODY if only is None else ()),
            )
        }
        findings = _rows(
            db, statement("report_findings"), this | {"language": language, "most": _FINDINGS_OF_A_RULE}
        )
        shown = [*_history(revision, published), *filter(None, [results.earlier])]
        tables["history"] = company_totals(db, [(one.month, one.revision) for one in shown])
        if results.previous:
            for table, moved in (("moved", reserve_movements), ("capital_moved", capital_movements)):
                frame = moved(db, results.previous, revision).astype(object)
                records: Any = frame.where(frame.notna(), None).to_dict("records")
                tables[table] = [Row(**row) for row in records]
    known = {row.company for table in _GIVE_A_SECTION for row in tables[table]}
    known |= {row.company for row in findings if row.severity == "error" and row.dataset != "yearbooks"}
    results.companies = _chosen(sorted(known - {None}), only, revision.month)
    tables["pool_sizes"] = _pool_sizes(tables["pool_members"])
    for table, rows in (tables | {"findings": findings}).items():
        results.keep(table, rows)
    results.reason = revision.reason if privacy.allows(revision.reason) else None
    if only is not None:
        _make_private(results, only, privacy)
    return results


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """By the value of one column, or by the tuple of several, in the order met."""
    groups = defaultdict(list)
    for row in rows:
        key = tuple(getattr(row, name) for name in names)
        groups[key if len(names) > 1 else key[0]].append(row)
    return dict(groups)


def _stored(db: duckdb.DuckDBPyConnection, table: str, this: dict[str, Any]) -> list[Row]:
    order = ", ".join(map(quoted, all_tables()[table].key))
    return _rows(
        db, f"FROM history.{table} WHERE month = $month AND revision = $revision ORDER BY {order}", this
    )


def _rows(db: duckdb.DuckDBPyConnection, query: str, values: dict[str, Any]) -> list[Row]:
    result = db.execute(query, values)
    names = [column[0] for column in result.description]
    return [Row(**dict(zip(names, row, strict=True))) for row in result.fetchall()]


def _history(revision: Revision, published: dict[tuple[date, int], Revision]) -> list[Revision]:
    """The revisions that this one rests on. Across a month that was never valued, those that stood when it was
    published. So its page reads the same whenever it is written."""
    shown = [revision]
    for back in range(1, _MONTHS_SHOWN):
        month, after = month_end(revision.month, -back), shown[-1]
        stood = [
            one
            for one in published.values()
            if one.month == month and one.published_at <= revision.published_at
        ]
        if after.month == month_end(month, 1) and after.previous_revision:
            stood = [published[month, after.previous_revision]]
        shown += stood[-1:]
    return shown


def _chosen(known: list[str], only: str | None, month: date) -> list[str]:
    if only is None:
        return known
    if only not in known:
        near = difflib.get_close_matches(only, known, n=20, cutoff=0) if len(known) > 20 else known
        raise CauceError(
            f"{month:%Y-%m} has no results for '{only}'. It has them for: {', '.join(near) or 'nobody'}."
        )
    return [only]


def _pool_sizes(members: list[Row]) -> list[Row]:
    return [
        Row(line=line, basis=basis, members=sum(bool(row.in_pool) for row in rows))
        for (line, basis), rows in grouped(members, "line", "basis").items()
    ]


def _make_private(results: Results, company: str, privacy: Privacy) -> None:
    """Keep the market's rows for the company's own lines, and no other company's name in any free text."""
    lines = {getattr(row, "line", None) for table in _GIVE_A_SECTION for row in results.of(table, company)}
    lines |= {row.pool_line for row in results.of("loss_factors", company)} | {None}
    for table in (*_OF_THE_MARKET, "pool_sizes", "loss_factors", "findings"):
        results.keep(
            table, [row for row in results.all(table) if getattr(row, "company", None) or row.line in lines]
        )
    general = []
    for row in results.of("findings"):
        if privacy.allows_general(row.dataset, row.file, row.message):
            general.append(row)
        elif row.severity != "info":
            results.withheld += 1 + row.more
    if results.withheld:  # a row without a company counts as left out of everybody's reserves
        for row in results.of("reserves", company):
            row.left_out = None
    results.keep("findings", [*general, *results.of("findings", company)])
    results.keep(
        "deliveries",
        [row for row in results.all("deliveries") if row.company or privacy.is_public(row.dataset)],
    )
    for table in (*_OF_COMPANIES, "findings"):
        for row in results.all(table):
            for name, text in vars(row).items():
                if isinstance(text, str) and name in ("message", "missing", "file", "location"):
                    setattr(row, name, privacy.hidden(text, path=name == "file"))
                elif isinstance(text, str) and name in ("waiver", "reason") and not privacy.allows(text):
                    setattr(
                        row, name, "[…]"
                    )  # the actuary's own sentence, which may give the other's figures
