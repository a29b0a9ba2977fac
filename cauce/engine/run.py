"""One valuation of one month: the results of its steps, and the digests that say which still hold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq

from cauce.catalog.frames import arrow_table, as_frame, empty_frame
from cauce.catalog.home import Home
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.catalog.tables import Table, all_tables
from cauce.core.months import month_end
from cauce.core.version import code_version, reports_version
from cauce.engine.steps import Graph, Step
from cauce.engine.store import Probe, Result, Store, digest_of, file_digest
from cauce.ingest.parsed import Filed, Parsed, parse
from cauce.sql import statement
from cauce.sql.parts import arrow_rows, row_count, rows_in
from cauce.sql.text import ordered_by, row_order
from cauce.valuation import Error, Rows
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.connection import OFFLINE

# Past this DuckDB spills to disk, which keeps a large run within a laptop's memory.
_MEMORY_LIMIT = "2GB"
_KEPT_ROWS = 200_000


@dataclass(frozen=True)
class Run:
    """`folder` is its own, for what it will not keep. `previous` is last month's revision, fixed at the start.
    `archived` are the files of a past revision, to read in place of `inputs/`."""

    home: Home
    graph: Graph
    month: date
    folder: Path
    settings: Settings
    previous: Revision | None
    strict: bool = False
    reason: str | None = None
    archived: Sequence[Filed] | None = None
    published_at: datetime | None = None
    """Of that revision."""
    trusts_kept: bool = False
    """Whether a past revision's steps may be served by kept results, as a month's are."""
    results: dict[Step, Result] = field(default_factory=dict, init=False)
    computed: list[str] = field(default_factory=list, init=False)
    """The steps for which no kept result would do."""
    defined: set[str] = field(default_factory=set, init=False)
    """The SQL files whose macros its database has."""
    _parsed: dict[str, Parsed] = field(default_factory=dict, init=False)
    _replaced: dict[Table, dict[Path, str]] = field(default_factory=dict, init=False)
    _frames: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict, init=False)
    _by_value: dict[tuple[str, ...], dict[str, str]] = field(default_factory=dict, init=False)

    @cached_property
    def earlier(self) -> Revision | None:
        """`previous`; or, where last month was never valued, the latest revision of a month before it."""
        if self.previous:
            return self.previous
        stood = (
            one
            for one in self.warehouse.revisions()
            if one.published_at <= (self.published_at or one.published_at)
        )
        return next((one for one in reversed(list(stood)) if one.month < self.month), None)

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.month, self.settings.parameters)

    @property
    def warehouse(self) -> Warehouse:
        return Warehouse(self.home, self.settings.operations.wait_seconds)

    @property
    def store(self) -> Store:
        return Store(self._cache / "work")

    @property
    def parsed(self) -> Path:
        return self._cache / "parsed"

    def parse(self, file: Filed) -> Parsed:
        if file.key not in self._parsed:
            self._parsed[file.key] = parse(self._database, self.home, file, self.parsed)
        return replace(self._parsed[file.key], file=file)

    def connect(self) -> duckdb.DuckDBPyConnection:
        """For SQL over the work tables. Its temporary views are its own."""
        return self._database.cursor().execute(f"SET enable_progress_bar = false; {statement('macros')}")

    def parts(self, table: Table, reader: Step | None = None) -> dict[Path, str]:
        """The table's files, with their digests: those that a `reader` waits for, or all so far."""
        if table in self._replaced:
            return self._replaced[table]
        before = self.graph.ancestors(reader) if reader else self.results
        writers = [
            step for step, result in self.results.items() if table.name in result.tables and step in before
        ]
        writers.sort(key=lambda step: step.name)
        return {
            path: digest for step in writers for path, digest in self.results[step].parts(table.name).items()
        }

    def source(self, table: Table) -> str:
        """SQL for all the rows written to `table` so far."""
        return rows_in(table, list(self.parts(table)))

    def read(self, table: Table, parts: Mapping[Path, str] | None = None) -> pd.DataFrame:
        """A work table, in key order. A small one is remembered, as many steps read it."""
        parts = self.parts(table) if parts is None else parts
        if not parts:
            return empty_frame(table)
        key = (table.name, *parts.values())
        if key not in self._frames:
            if row_count(parts) > _KEPT_ROWS:
                query = f"FROM {rows_in(table, list(parts))} ORDER BY {row_order(table)}"
                return as_frame(self._database.sql(query))
            rows = as_frame(arrow_rows(table, parts).sort_by([(n, "ascending") for n in ordered_by(table)]))
            if not all(key):
                return rows
            self._frames[key] = rows
        return self._frames[key].copy(deep=False)

    def substitute(self, table: Table, rows: Rows) -> None:
        """Have later steps read these rows in place of the table's, as a scenario does."""
        path = self.folder / f"{table.name}.parquet"
        pq.write_table(arrow_table(table, rows), path, store_schema=False)
        self._replaced[table] = {path: file_digest(path)} if len(rows) else {}

    def errors(self, reader: Step, asset: str) -> list[Error]:
        before = sorted(self.graph.ancestors(reader) & self.results.keys(), key=lambda step: step.name)
        return [error for step in before for error in self.results[step].errors if error.asset == asset]

    def read_previous(self, table: Table) -> pd.DataFrame:
        if self.previous is None:
            return empty_frame(table)
        return self.warehouse.read(table, month_end(self.month, -1), self.previous.revision)

    def digest(self, reader: Step, probe: Probe) -> str:
        """Of something that a step reads, as it is now."""
        match probe:
            case ("code",):
                return f"{self.month} {code_version()}" + reports_version() * (reader.group == "publication")
            case ("table", name):
                return digest_of(*self.parts(all_tables()[name], reader).values())
            case ("rows", name, column, value):
                return self._row_digests(reader, all_tables()[name], column).get(value, "")
            case ("distinct", name, *columns):
                rows = self.read(all_tables()[name], self.parts(all_tables()[name], reader))
                return digest_of(rows[columns].drop_duplicates().to_csv(index=False))
            case ("errors", asset):
                return digest_of(self.errors(reader, asset))
            case ("setting", name):
                return digest_of(self._settings[name])
            case ("previous",):
                return digest_of(self.previous and (self.previous.revision, self.previous.fingerprint))
            case ("earlier",):
                return digest_of(self.earlier and (self.earlier.revision, self.earlier.fingerprint))
            case ("revisions",):
                return digest_of(*map(vars, self.warehouse.revisions()))
            case ("files", pattern):
                return digest_of(
                    *((path.name, file_digest(path)) for path in sorted(self.home.root.glob(pattern)))
                )
        raise LookupError(probe)

    def _row_digests(self, reader: Step, table: Table, column: str) -> dict[str, str]:
        parts = self.parts(table, reader)
        if (key := (table.name, column, *parts.values())) not in self._by_value:
            rows = self.read(table, parts)
            hashes = pd.util.hash_pandas_object(rows, index=False).groupby(rows[column])
            self._by_value[key] = {str(value): digest_of(own.tolist()) for value, own in hashes}
        return self._by_value[key]

    @property
    def _cache(self) -> Path:
        """A past revision is recomputed from the archive itself, and trusts nothing that was kept."""
        return self.home.scratch if self.archived is None or self.trusts_kept else self.folder

    @cached_property
    def _settings(self) -> dict[str, object]:
        return self.settings.model_dump(mode="json")

    @cached_property
    def _database(self) -> duckdb.DuckDBPyConnection:
        limits = {"memory_limit": _MEMORY_LIMIT, "temp_directory": str(self.folder / "spill")}
        db = duckdb.connect(config={**OFFLINE, **limits})
        return db.execute("SET enable_progress_bar = false; SET enable_external_file_cache = false")
