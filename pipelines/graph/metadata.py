"""What a node shows of a month: its rows, whether they are the published ones, and numbers to plot."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import dagster as dg
from duckdb import DuckDBPyConnection as Connection

from assets.step import all_steps
from cauce.catalog.tables import Table
from cauce.catalog.tables.capital import CAPITAL
from cauce.catalog.tables.reserves import RESERVES
from cauce.catalog.tables.run import DELIVERIES, FINDINGS
from cauce.core.errors import CauceError
from cauce.engine.run import Run
from cauce.sql.parts import arrow_rows, row_count, rows_in
from cauce.sql.text import quoted
from cauce.warehouse.schema import stored_columns, stored_name
from pipelines.graph.nodes import VALUATION, Node

_PREVIEWED, _LISTED = 12, 300
_LISTED_VIEWS = ("pool_members", "input_files")
_SORTED_UP_TO = 100_000
_PLOTTED_COMPANIES = 20
_FILES = """SELECT file, max(cut_off) AS cut_off, count(DISTINCT company) AS companies, sum(rows) AS rows,
    sum(used) AS used, sum(superseded) AS superseded, sum(not_yet_known) AS not_yet_known,
    sum(set_aside) AS set_aside FROM {} GROUP BY file ORDER BY file"""
_FAILED = """SELECT asset, check_name AS "check", severity, rule, count(*) AS findings, min(message) AS example
    FROM {} WHERE waiver IS NULL AND severity <> 'info' GROUP BY ALL ORDER BY severity, asset, rule"""
_COMPANIES = """SELECT company, reserves, requirement, own_funds, cover_ratio, status AS capital_is
    FROM (SELECT company, sum(total) AS reserves FROM {} GROUP BY company)
    FULL JOIN (FROM {} WHERE regime = 'cusf') USING (company) ORDER BY cover_ratio, company"""


def described(run: Run, node: Node, db: Connection) -> dict[str, Any]:
    shown = dict(run.results[node.step].metadata) if node.step else {}
    if node.table:
        own = run.results[node.step].parts(node.table.name) if node.step and not node.view else None
        parts = list(run.parts(node.table) if own is None else own)
        shown["dagster/partition_row_count"] = count = row_count(parts)
        if node.step and (files := list(run.results[node.step].parts(DELIVERIES.name))):
            shown |= _answer(db, "files", _FILES.format(rows_in(DELIVERIES, files)))
        elif count:
            shown |= _preview(node.table, parts, count)
    if node.name in (VALUATION, FINDINGS.name):
        shown |= _answer(db, "failed_checks", _FAILED.format(run.source(FINDINGS)))
    if node.name == VALUATION:
        names, rows = _query(db, _COMPANIES.format(run.source(RESERVES), run.source(CAPITAL)))
        shown |= listed("companies", names, rows[:_LISTED], len(rows))
        for company, *_, ratio, status in rows[:_PLOTTED_COMPANIES]:
            if ratio is not None:
                shown[f"cover_ratio {company}{' (incomplete)' * (status != 'complete')}"] = ratio
    return shown


def publication(run: Run, node: Node) -> dict[str, str]:
    """Whether a query of the view gives these rows, since only `valuation` publishes."""
    if not node.view or not node.view.published:
        return {}
    try:
        if all_steps()[VALUATION] in run.results or _is_published(run, node.view):
            return {"published": "Yes"}
    except CauceError as error:
        return {"published": f"Not known: {error}"}
    return {"published": "No: these rows are not those of the latest revision. Materialise `valuation`."}


def listed(name: str, names: Sequence[str], rows: Sequence[Sequence[Any]], count: int) -> dict[str, Any]:
    """A table rather than Markdown, so that users' text stays text. Columns with nothing in them are left out."""
    filled = {column: n for n, column in enumerate(names) if any(row[n] is not None for row in rows)}
    records = [dg.TableRecord({column: _cell(row[n]) for column, n in filled.items()}) for row in rows]
    schema = dg.TableSchema([dg.TableColumn(column) for column in filled])
    cut = {f"{name}_shown": f"{len(rows):,} of {count:,} rows"} if count > len(rows) else {}
    return cut | {name: dg.MetadataValue.table(records, schema)} if rows else {}


def _is_published(run: Run, table: Table) -> bool:
    if not run.home.warehouse.exists():
        return False
    columns = stored_columns(table)
    now = ", ".join(f"{quoted(one.name)}::{one.sql_type}" for one in columns)
    then = ", ".join(quoted(stored_name(one)) for one in columns)
    with run.warehouse.reading() as db:
        latest = "SELECT max(revision) FROM history.revisions WHERE month = $month"
        same = db.sql(
            f"SELECT ({latest}) IS NOT NULL AND (SELECT sum(hash({now})) FROM {run.source(table)}) "
            f"IS NOT DISTINCT FROM (SELECT sum(hash({then})) FROM history.{quoted(table.name)} "
            f"WHERE month = $month AND revision = ({latest}))",
            params={"month": run.month},
        )
        return bool(same.fetchall()[0][0])


def _preview(table: Table, parts: list[Path], count: int) -> dict[str, Any]:
    """A row of each company in turn, rather than the first company's alone."""
    limit, names = (
        _LISTED if table.name in _LISTED_VIEWS else _PREVIEWED,
        [c.name for c in stored_columns(table)],
    )
    rows = arrow_rows(table, parts, limit if count > _SORTED_UP_TO else None)
    if table.key:
        rows = rows.sort_by([(name, "ascending") for name in table.key])
    if "company" in names and count > limit:
        turns: dict[str, Iterator[int]] = defaultdict(itertools.count)
        turn = [next(turns[company]) for company in rows["company"].to_pylist()]
        rows = rows.take(sorted(range(len(turn)), key=turn.__getitem__)[:limit])
    return listed(
        "preview", names, [list(row.values()) for row in rows.select(names)[:limit].to_pylist()], count
    )


def _answer(db: Connection, name: str, query: str) -> dict[str, Any]:
    names, rows = _query(db, query)
    return listed(name, names, rows[:_LISTED], len(rows))


def _query(db: Connection, query: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    db.execute(query)
    return [column[0] for column in db.description], db.fetchall()


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.6g}"
    return str(value)
