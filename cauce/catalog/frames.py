"""Move rows between frames and DuckDB by column name and declared type."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa

from cauce.catalog.tables import Table

if TYPE_CHECKING:
    import duckdb

ARROW_TYPES = {
    "VARCHAR": pa.string(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "DATE": pa.date32(),
    "BOOLEAN": pa.bool_(),
    "DOUBLE[]": pa.list_(pa.float64()),
}


def arrow_table(table: Table, rows: pd.DataFrame | Sequence[dict[str, Any]]) -> pa.Table:
    """NaN becomes null, so that no bare NaN is ever stored."""
    given = set(rows.columns) if isinstance(rows, pd.DataFrame) else {name for row in rows for name in row}
    if unknown := given - set(table.names):
        raise LookupError(f"{table.name} has no column {sorted(unknown)}")
    arrays = []
    for column in table.columns:
        kind = ARROW_TYPES[column.sql_type]
        if column.name not in given:
            arrays.append(pa.nulls(len(rows), kind))
            continue
        values = (
            rows[column.name] if isinstance(rows, pd.DataFrame) else [row.get(column.name) for row in rows]
        )
        array = pa.array(values, from_pandas=True)
        arrays.append(pa.nulls(len(rows), kind) if array.null_count == len(rows) else array.cast(kind))
    return pa.table(arrays, names=table.names)


def as_frame(result: "duckdb.DuckDBPyRelation | pa.Table") -> pd.DataFrame:
    """Flags are nullable booleans and dates timestamps, whether or not any is missing."""
    rows = result if isinstance(result, pa.Table) else result.to_arrow_table()
    frame: pd.DataFrame = rows.to_pandas(
        date_as_object=False, use_threads=len(rows) > 10_000, types_mapper={pa.bool_(): pd.BooleanDtype()}.get
    )
    return frame


def empty_frame(table: Table) -> pd.DataFrame:
    return _empty_frame(table).copy(deep=False)


@cache
def _empty_frame(table: Table) -> pd.DataFrame:
    return as_frame(arrow_table(table, []))
