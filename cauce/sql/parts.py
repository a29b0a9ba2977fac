"""The Parquet files that hold a work table."""

from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cauce.catalog.datasets import Dataset
from cauce.catalog.frames import ARROW_TYPES
from cauce.catalog.tables import Table
from cauce.sql.text import literal, parquet, quoted, selection


def rows_in(table: Table, parts: Sequence[Path], *, numbered: bool = False) -> str:
    """SQL for the rows of these files, `numbered` by `file_row_number` if asked. A dataset's file leaves out
    the columns that no input gives, which are most of them; they come back here, blank or with their default."""
    if not parts:
        return f"(SELECT {selection(table, ())} WHERE false)"
    source = parquet(parts, ", file_row_number = true" * numbered)
    if not isinstance(table, Dataset):
        return source
    if len(parts) > 1:  # each has its own columns
        return f"({' UNION ALL '.join(rows_in(table, [part], numbered=numbered) for part in parts)})"
    stored = pq.read_schema(parts[0]).names
    defaults = {field.name: literal(field.default) for field in table.fields if field.default is not None}
    columns = [
        quoted(c.name)
        if c.name in stored
        else f"{defaults.get(c.name, 'NULL')}::{c.sql_type} AS {quoted(c.name)}"
        for c in table.columns
    ]
    return f"(SELECT {', '.join(columns + ['file_row_number'] * numbered)} FROM {source})"


def arrow_rows(table: Table, parts: Iterable[Path], most: int | None = None) -> pa.Table:
    """The same rows, or the first `most` of each file. For a small table, DuckDB would take ten times as long
    to plan the query as this does to read it."""
    schema = pa.schema({column.name: ARROW_TYPES[column.sql_type] for column in table.columns})
    blanks = [pa.scalar(getattr(c, "default", None)).cast(schema.field(c.name).type) for c in table.columns]
    pieces = []
    for path in parts:
        with pq.ParquetFile(path) as file:
            batches = islice(file.iter_batches(most or 2**16, use_threads=False), most and 1)
            for rows in batches:
                stored = dict(zip(rows.column_names, rows.columns, strict=True))
                columns = [
                    stored[name] if name in stored else pa.repeat(blank, len(rows))
                    for name, blank in zip(schema.names, blanks, strict=True)
                ]
                pieces.append(pa.RecordBatch.from_arrays(columns, schema=schema))
    return pa.Table.from_batches(pieces, schema)


def row_count(parts: Iterable[Path]) -> int:
    return sum(pq.read_metadata(part).num_rows for part in parts)
