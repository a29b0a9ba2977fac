"""Parquet copies of a revision, so that analysts need not hold the warehouse open."""

from collections.abc import Callable, Collection
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from cauce.catalog.datasets import Dataset
from cauce.catalog.tables import Table
from cauce.readers.sheets import ahead
from cauce.sql.text import copy, quoted
from cauce.warehouse import STREAMING, Warehouse
from cauce.warehouse.schema import published_tables, stored_columns, stored_name

_LARGE_BYTES = 2**23


def export(
    warehouse: Warehouse, month: date, revision: int, folder: Path, parts: Callable[[Table], Collection[Path]]
) -> None:
    """A file for each view. `parts` gives the work files that a table was just published from, if it was:
    Arrow copies a large one in a third of the time that DuckDB takes to write it again."""
    with warehouse.reading() as db:
        db.execute(STREAMING)
        for name, table in {"revisions": None, **{one.name: one for one in published_tables()}}.items():
            files = parts(table) if table and not isinstance(table, Dataset) else ()
            if table and sum(path.stat().st_size for path in files) > _LARGE_BYTES:
                _transcribe(table, files, month, revision, folder / f"{name}.parquet")
            else:
                rows = f"FROM history.{quoted(name)} WHERE month = ? AND revision = ?"
                db.execute(copy(rows, folder / f"{name}.parquet"), [month, revision])


def _transcribe(table: Table, files: Collection[Path], month: date, revision: int, into: Path) -> None:
    columns = stored_columns(table)
    coded = [column.name for column in columns if column.type == "text" and column.name != "policy"]
    names = ["month", "revision", *map(stored_name, columns)]
    stamps = (pa.scalar(month, pa.date32()), pa.scalar(revision, pa.int32()))
    opened = (pq.ParquetFile(path, read_dictionary=coded) for path in files)
    groups = (
        file.read_row_group(n, [c.name for c in columns])
        for file in opened
        for n in range(file.num_row_groups)
    )
    tables = ahead(
        pa.table([*(pa.repeat(one, len(rows)) for one in stamps), *rows.columns], names) for rows in groups
    )
    first = next(tables)
    options = {
        "use_dictionary": [*coded, "month", "revision"],
        "write_statistics": False,
        "store_schema": False,
    }
    with pq.ParquetWriter(into, first.schema, write_batch_size=2**14, **options) as writer:
        writer.write_table(first)
        for rows in tables:
            writer.write_table(rows)
