"""The Parquet files that hold a work table."""

from collections.abc import Sequence
from pathlib import Path

import pyarrow.parquet as pq

from cauce.catalog.datasets import Dataset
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
    stored = pq.read_schema(parts[0]).names
    defaults = {field.name: literal(field.default) for field in table.fields if field.default is not None}
    columns = [
        quoted(c.name)
        if c.name in stored
        else f"{defaults.get(c.name, 'NULL')}::{c.sql_type} AS {quoted(c.name)}"
        for c in table.columns
    ]
    return f"(SELECT {', '.join(columns + ['file_row_number'] * numbered)} FROM {source})"
