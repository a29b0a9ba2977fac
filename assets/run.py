"""One valuation of one month: what its steps share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import duckdb
import pandas as pd

from cauce.archive import signature
from cauce.home import Home
from cauce.ingest.parsed import Filed, Parsed, parse
from cauce.ingest.parts import rows_in
from cauce.parameters import Parameters
from cauce.settings import Settings
from cauce.tables import Table
from cauce.warehouse import Warehouse
from cauce.warehouse.connection import OFFLINE
from cauce.warehouse.frames import as_frame, empty_frame
from cauce.warehouse.sqltext import row_order
from sql import statement

# Past this DuckDB spills to disk, which keeps a large run within a laptop's memory.
_MEMORY_LIMIT = "2GB"
_KEPT_ROWS = 200_000


@dataclass(frozen=True)
class Run:
    """`folder` holds the work tables. `previous_revision` is last month's, fixed at the start. `archived`
    are the files of a past revision, to read in place of `inputs/`."""

    home: Home
    month: date
    folder: Path
    settings: Settings
    previous_revision: int | None
    strict: bool = False
    reason: str | None = None
    archived: Sequence[Filed] | None = None

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.month, self.settings.parameters)

    @property
    def warehouse(self) -> Warehouse:
        return Warehouse(self.home, self.settings.operations.wait_seconds)

    @property
    def parsed(self) -> Path:
        """A past revision is recomputed from the archive itself, and not from copies."""
        return (self.home.scratch if self.archived is None else self.folder) / "parsed"

    def parse(self, file: Filed) -> Parsed:
        if file.key not in self._parsed:
            self._parsed[file.key] = parse(self.home, file, self.parsed)
        return replace(self._parsed[file.key], file=file)

    @cached_property
    def _parsed(self) -> dict[str, Parsed]:
        return {}

    def connect(self) -> duckdb.DuckDBPyConnection:
        """For SQL over the work tables. Its temporary views and macros are its own."""
        return self._database.cursor().execute(f"SET enable_progress_bar = false; {statement('macros')}")

    def read(self, table: Table) -> pd.DataFrame:
        """A work table, in key order. A small one is kept until its files change, as many steps read it."""
        files = [(part, *signature(part)) for part in self.parts(table)]
        if not files:
            return empty_frame(table)
        if table not in self._kept or self._kept[table][0] != files:
            order = row_order(table)
            rows = as_frame(self._database.sql(f"FROM {self.source(table)} ORDER BY {order}"))
            if len(rows) > _KEPT_ROWS:
                return rows
            self._kept[table] = files, rows
        return self._kept[table][1].copy(deep=False)

    def forget(self, table: Table) -> None:
        """Its files are about to change, perhaps within one tick of the file system's clock."""
        self._kept.pop(table, None)

    def parts(self, table: Table) -> list[Path]:
        return sorted((self.folder / table.name).glob("*.parquet"))

    def source(self, table: Table) -> str:
        """SQL for all the rows written to `table` so far."""
        return rows_in(table, self.parts(table))

    @cached_property
    def _kept(self) -> dict[Table, tuple[object, pd.DataFrame]]:
        return {}

    @cached_property
    def _database(self) -> duckdb.DuckDBPyConnection:
        limits = {"memory_limit": _MEMORY_LIMIT, "temp_directory": str(self.folder / "spill")}
        db = duckdb.connect(config={**OFFLINE, **limits})
        return db.execute("SET enable_progress_bar = false; SET enable_external_file_cache = false")
