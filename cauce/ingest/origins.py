"""An error that a calculation finds is about a company's line, and is traced here to a row that the user can open."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import duckdb

from cauce.catalog.datasets import Dataset
from cauce.catalog.tables import Table
from cauce.core.findings import Finding, place
from cauce.sql.text import quoted

_BUSINESS = ("policies", "bonds", "life_policies", "claims", "triangles")


def located(
    finding: Finding, db: duckdb.DuckDBPyConnection, tables: Iterable[Table], source: Callable[[Table], str]
) -> Finding:
    """With the first row of its company, line, currency and item, in its own dataset or else in the business."""
    about = {name: getattr(finding, name) for name in ("company", "line", "currency", "item")}
    datasets = {table.name: table for table in tables if isinstance(table, Dataset)}
    for name in (finding.dataset, *(_BUSINESS if finding.line else ())):
        if (
            (dataset := datasets.get(name or "")) is None
            or not finding.company
            or "company" not in dataset.names
        ):
            continue
        wanted = {column: value for column, value in about.items() if value and column in dataset.names}
        where = " AND ".join(f"{quoted(column)} = ${column}" for column in wanted)
        order = "month DESC, " * ("month" in dataset.names) + 'file, sheet, "row"'
        query = f'SELECT file, sheet, "row" FROM {source(dataset)} WHERE {where} ORDER BY {order} LIMIT 1'
        for file, sheet, row in db.execute(query, wanted).fetchall():
            return replace(finding, file=file, location=finding.location or place(sheet, row))
    return finding
