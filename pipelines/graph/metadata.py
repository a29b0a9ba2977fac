"""What an asset shows of a month's result: a preview, its lineage, and numbers to plot."""

import math
from collections.abc import Sequence
from typing import Any

import dagster as dg
import duckdb
import pyarrow.parquet as pq

from cauce.catalog.tables import Table
from cauce.engine.run import Run
from cauce.engine.steps import Step
from cauce.sql.parts import rows_in
from cauce.sql.text import parquet, quoted
from pipelines.graph.specs import Part, lineage

_PREVIEW_ROWS = 60
_SORTED_UP_TO = 100_000
_PLOTTED_COMPANIES = 20


def described(run: Run, step: Step, part: Part, db: duckdb.DuckDBPyConnection) -> dict[str, Any]:
    if part.table is None:
        return {}
    own = list(
        run.results[step].parts(part.table.name) if part.table in step.writes else run.parts(part.table)
    )
    if not own:
        return {"dagster/partition_row_count": 0}
    count = sum(pq.read_metadata(path).num_rows for path in own)
    shown: dict[str, Any] = {
        "dagster/partition_row_count": count,
        "preview": _preview(db, part.table, rows_in(part.table, own), count),
    }
    if traced := lineage(step, part.table):
        shown["dagster/column_lineage"] = traced
    if step.name == "valuation":
        shown |= _cover_ratios(db, parquet(own))
    return shown


def plain_table(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> dg.TableMetadataValue:
    """A table rather than Markdown, so that users' text stays text."""
    records = [dg.TableRecord(dict(zip(names, map(_cell, row), strict=True))) for row in rows]
    return dg.MetadataValue.table(records, dg.TableSchema([dg.TableColumn(name) for name in names]))


def _preview(db: duckdb.DuckDBPyConnection, table: Table, source: str, count: int) -> dg.TableMetadataValue:
    names = [column.name for column in table.columns if column.type != "numbers"]
    order = f"ORDER BY {', '.join(map(quoted, table.key))}" if table.key and count <= _SORTED_UP_TO else ""
    rows = db.sql(
        f"SELECT {', '.join(map(quoted, names))} FROM {source} {order} LIMIT {_PREVIEW_ROWS}"
    ).fetchall()
    filled = [position for position in range(len(names)) if any(row[position] is not None for row in rows)]
    return plain_table([names[n] for n in filled], [[row[n] for n in filled] for row in rows])


def _cover_ratios(db: duckdb.DuckDBPyConnection, capital: str) -> dict[str, float]:
    """The lowest ones, each as a series of its own."""
    rows = db.sql(
        "SELECT company || if(status = 'complete', '', ' (incomplete)'), cover_ratio "
        f"FROM {capital} WHERE regime = 'cusf' AND cover_ratio IS NOT NULL "
        f"ORDER BY cover_ratio, company LIMIT {_PLOTTED_COMPANIES}"
    ).fetchall()
    return {f"cover_ratio {company}": ratio for company, ratio in rows}


def _cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 100 else f"{value:.6g}"
    return str(value)
