"""A step's view of the month: a `Valuation` whose tables are Parquet files, and which notes all that is read."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cauce.catalog.datasets.companies import FINANCIALS
from cauce.catalog.frames import arrow_table, as_frame
from cauce.catalog.parameters import Parameters
from cauce.catalog.settings import Settings
from cauce.catalog.tables import Table
from cauce.core.findings import Finding
from cauce.engine.cluster import spread
from cauce.engine.run import Run
from cauce.engine.steps import Step
from cauce.engine.store import Probe, Result
from cauce.ingest.origins import located
from cauce.sql import statement
from cauce.sql.parts import row_count, rows_in
from cauce.sql.text import copy, quoted, row_order, selection
from cauce.valuation import ANY_STEP_WRITES, FINDINGS_CHECK, Error, R, Rows, T, Valuation
from cauce.valuation.financials import Financials


def bring_up_to_date(run: Run, step: Step) -> Result:
    """The step's result on what the steps before it now give: one that was kept, or else a new one."""

    def holds(trace: dict[Probe, str]) -> bool:
        return all(run.digest(step, probe) == digest for probe, digest in trace.items())

    if lacking := [one.name for one in run.graph.upstream(step) if one not in run.results]:
        raise LookupError(f"{step.name} comes after {', '.join(lacking)}")
    result = run.results.get(step)
    if result is None or not holds(result.trace):
        result = run.store.find(run.month, step.name, holds) if step.kept else None
    if result is None:
        with Work(run, step) as work:
            step.compute(work)
            result = work.finish()
        run.computed.append(step.name)
    run.results[step] = result
    return result


class Work(Valuation):
    """A step may read only the tables that it declares, so that the lineage is true. One whose result is kept
    must `watch` whatever it reaches through `run`."""

    def __init__(self, run: Run, step: Step) -> None:
        super().__init__(run.month, settings=cast(Settings, _WatchedSettings(run.settings, self.watch)))
        self.run, self.step, self.name = run, step, step.name
        self._trace: dict[Probe, str] = {}
        self._own: dict[Table, list[Path]] = {}
        self._viewed: set[Table] = set()
        self.watch("code")

    def __enter__(self) -> "Work":
        return self

    def __exit__(self, *_: object) -> None:
        if "db" in vars(self):
            self.db.close()

    @cached_property
    def db(self) -> duckdb.DuckDBPyConnection:
        return self.run.connect()

    @cached_property
    def parameters(self) -> Parameters:
        self.watch("setting", "parameters")
        return self.run.parameters

    @cached_property
    def financials(self) -> Financials:
        """A step rests only on the items that it asks for."""

        def asked(item: str | None) -> None:
            probe = (
                ("rows", FINANCIALS.name, "item", item)
                if item
                else ("distinct", FINANCIALS.name, "company", "month")
            )
            self.watch(*probe)

        return Financials(self.run.read(FINANCIALS, self._parts(FINANCIALS)), self.month, asked)

    def watch(self, *probe: str) -> None:
        """Note that the result rests on this, as it is now. `Run.digest` lists what can be watched."""
        if probe not in self._trace:
            self._trace[probe] = self.run.digest(self.step, probe)

    def read(self, table: Table) -> pd.DataFrame:
        return self.run.read(table, self._watched(table))

    def read_where(self, table: Table, column: str, value: str) -> pd.DataFrame:
        """Some of a table's rows. The rest may change without the step being computed again."""
        self.watch("rows", table.name, column, value)
        rows = self.run.read(table, self._parts(table))
        return rows[rows[column] == value]

    def distinct(self, table: Table, column: str) -> set[Any]:
        """The values in a column. How often each occurs, and the other columns, may change."""
        self.watch("distinct", table.name, column)
        return set(self.run.read(table, self._parts(table))[column].dropna())

    def source(self, table: Table) -> str:
        """SQL for a table's rows."""
        return rows_in(table, list(self._watched(table)))

    def is_empty(self, table: Table) -> bool:
        return not row_count(self._watched(table))

    def batches(
        self, table: Table, rows: int = 250_000, by: Sequence[str] = (), *, given_only: bool = False
    ) -> Iterator[pd.DataFrame]:
        """A large table, a piece at a time, in the order of the columns `by` and then of its key. With `given_only`,
        a dataset comes without the columns that no file gives."""
        names = pq.read_schema(next(iter(self._watched(table)))).names if given_only else table.names
        order = ", ".join(map(quoted, dict.fromkeys((*by, *table.key)))) or row_order(table)
        columns = ", ".join(map(quoted, names))
        cursor = self.db.cursor().sql(f"SELECT {columns} FROM {self.source(table)} ORDER BY {order}")
        for batch in cursor.to_arrow_reader(rows):
            yield as_frame(pa.Table.from_batches([batch]))

    def query(self, name: str, **values: object) -> pd.DataFrame:
        """Run `cauce/sql/<name>.sql`. The step's tables are views, `$month` is set, a frame given is a view of its
        keyword's name, and any other value is a `$parameter`."""
        text, bound = self._bound(name, values)
        return as_frame(self.db.sql(text, params=bound))

    def define(self, name: str) -> None:
        """Create the macros of `cauce/sql/<name>.sql` for this step's queries, on this step's tables."""
        text = self._bound(name, {})[0]
        if name not in self.run.defined:
            self.db.execute(text)
            self.run.defined.add(name)

    def write(self, table: Table, rows: Rows) -> None:
        if len(rows):
            # Amounts seldom repeat, and trying them for a dictionary doubles the time of writing many.
            repeating = [
                one.name
                for one in table.columns
                if one.sql_type != "DOUBLE" and one.name not in ("policy", "row")
            ]
            options: dict[str, Any] = {
                "use_dictionary": repeating,
                "compression": "lz4",
                "write_statistics": repeating,
            }
            pq.write_table(arrow_table(table, rows), self.new_part(table), store_schema=False, **options)

    def write_query(self, table: Table, name: str, **values: object) -> None:
        """Add the result of a query that gives every column, without holding it in memory."""
        text, bound = self._bound(name, values)
        rows = f"SELECT {selection(table, table.names)} FROM ({text.rstrip().rstrip(';')}\n)"
        self.db.execute(copy(rows, self.new_part(table)), bound)

    def new_part(self, table: Table) -> Path:
        """Where the step's next rows of `table` go."""
        if table not in (*self.step.writes, *ANY_STEP_WRITES):
            raise LookupError(f"{self.name} does not declare that it writes {table.name}")
        self._viewed.discard(table)
        own = self._own.setdefault(table, [])
        own.append(self._folder / f"{table.name}.{len(own):05}.parquet")
        return own[-1]

    def previous(self, table: Table) -> pd.DataFrame:
        self.watch("previous")
        return self.run.read_previous(table)

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        operations = self.run.settings.operations
        return spread(function, tasks, operations.scheduler, operations.wait_seconds)

    def report(self, *findings: Finding, check: str = FINDINGS_CHECK, asset: str | None = None) -> None:
        for one in findings:
            unplaced = one.severity == "error" and not one.file
            placed = located(one, self.db, self.step.reads, self.source) if unplaced else one
            super().report(placed, check=check, asset=asset)

    def finish(self) -> Result:
        for table, rows in self._noted.items():
            self.write(table, rows)
        return self.run.store.keep(self._folder, self._trace, self.metadata, self.errors)

    @cached_property
    def _folder(self) -> Path:
        return self.run.store.blank(self.month, self.name)

    def _errors_of(self, asset: str) -> list[Error]:
        self.watch("errors", asset)
        return self.run.errors(self.step, asset)

    def _parts(self, table: Table) -> dict[Path, str]:
        if table not in (*self.step.reads, *self.step.writes, *ANY_STEP_WRITES):
            raise LookupError(f"{self.name} does not declare that it reads {table.name}")
        return self.run.parts(table, self.step) | dict.fromkeys(self._own.get(table, ()), "")

    def _watched(self, table: Table) -> dict[Path, str]:
        parts = self._parts(table)
        self.watch("table", table.name)
        return parts

    def _bound(self, name: str, values: dict[str, object]) -> tuple[str, dict[str, object]]:
        text = statement(name)
        for table in (*self.step.reads, *self.step.writes):
            if table.name in text and table not in self._viewed:
                self.db.execute(
                    f"CREATE OR REPLACE TEMP VIEW {quoted(table.name)} AS FROM {self.source(table)}"
                )
                self._viewed.add(table)
        bound: dict[str, object] = {"month": self.month} if "$month" in text else {}
        for key, value in values.items():
            if isinstance(value, pd.DataFrame):
                self.db.register(key, pa.Table.from_pandas(value, preserve_index=False))
            else:
                bound[key] = None if isinstance(value, float) and math.isnan(value) else value
        return text, bound


class _WatchedSettings:
    """Stands for the settings, and notes which of their sections are read."""

    def __init__(self, settings: Settings, watch: Callable[..., None]) -> None:
        self._settings, self._watch = settings, watch

    def __getattr__(self, name: str) -> Any:
        for section in [name] if name in Settings.model_fields else Settings.model_fields:
            self._watch("setting", section)
        return getattr(self._settings, name)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets the settings themselves, and the step then rests on all of them."""
        return Settings.model_copy, (self.model_copy(),)
