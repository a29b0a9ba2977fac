"""A step's view of the month being valued: its settings, the tables before it, and where its results go.

Work tables are Parquet files in the month's scratch folder, one for each table and step. Nothing reaches the
warehouse until `valuation` publishes them together.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from assets.gaps import Gaps
from assets.run import Run
from assets.step import FINDINGS_CHECK, Step
from cauce.datasets.companies import FINANCIALS
from cauce.datasets.market import CURVES, SERIES
from cauce.figures import Figure
from cauce.financials import Financials
from cauce.findings import Finding
from cauce.months import month_end
from cauce.rates import VALUE_DOUBTS, Curves, Series
from cauce.tables import Table
from cauce.tables.run import FINDINGS, WORKINGS
from cauce.warehouse.frames import arrow_table, as_frame, empty_frame
from cauce.warehouse.sqltext import copy, quoted, selection
from cauce.workings import workings_rows
from sql import statement

T = TypeVar("T")
R = TypeVar("R")
Rows = pd.DataFrame | Sequence[dict[str, Any]]


class Work:
    """Handed to a step. It may read only the tables that it declares, so that the lineage is true."""

    def __init__(self, run: Run, step: Step, db: duckdb.DuckDBPyConnection) -> None:
        self.run, self.step, self.db = run, step, db
        self.month, self.settings, self.parameters = run.month, run.settings, run.parameters
        self.metadata: dict[str, float | int | str] = {}
        """Numbers to plot month by month on the step's asset."""
        self._findings: list[dict[str, Any]] = []
        self._workings: list[dict[str, Any]] = []
        self._parts = 0
        self._viewed: set[Table] = set()

    def read(self, table: Table) -> pd.DataFrame:
        """The whole table, in key order. Dates are timestamps, and a missing value is NaN, NaT or NA."""
        self._require_declared(table)
        return self.run.read(table)

    def is_empty(self, table: Table) -> bool:
        self._require_declared(table)
        return not any(pq.read_metadata(part).num_rows for part in self.run.parts(table))

    def query(self, name: str, **values: object) -> pd.DataFrame:
        """Run `sql/<name>.sql`. The step's tables are views, `$month` is set, a frame given is a view of its
        keyword's name, and any other value is a `$parameter`."""
        text, bound = self._bound(name, values)
        return as_frame(self.db.sql(text, params=bound))

    def define(self, name: str) -> None:
        """Create the macros of `sql/<name>.sql` for this step's queries."""
        self.db.execute(self._bound(name, {})[0])

    def write(self, table: Table, rows: Rows) -> None:
        """Add rows, by column name. A column left out is null; an unknown one is a mistake."""
        if len(rows):
            pq.write_table(arrow_table(table, rows), self.new_part(table), store_schema=False)

    def write_query(self, table: Table, name: str, **values: object) -> None:
        """Add the result of `sql/<name>.sql`, which gives every column, without holding it in memory."""
        text, bound = self._bound(name, values)
        rows = f"SELECT {selection(table, table.names)} FROM ({text.rstrip().rstrip(';')}\n)"
        self.db.execute(copy(rows, self.new_part(table)), bound)

    def batches(self, table: Table, rows: int = 250_000, by: Sequence[str] = ()) -> Iterator[pd.DataFrame]:
        """A large table, a piece at a time, in the order of the columns `by` and then of its key."""
        self._require_declared(table)
        order = ", ".join(map(quoted, dict.fromkeys((*by, *table.key))))
        cursor = self.db.cursor().sql(f"SELECT * FROM {self.run.source(table)} ORDER BY {order}")
        for batch in cursor.to_arrow_reader(rows):
            yield as_frame(pa.Table.from_batches([batch]))

    def report(self, *findings: Finding, check: str = FINDINGS_CHECK, asset: str | None = None) -> None:
        for finding in findings:
            waivers = (waiver.reason for waiver in self.settings.waivers if waiver.covers(finding))
            self._findings.append(
                {name: getattr(finding, name) for name in _FINDING_COLUMNS}
                | {"message": finding.message(self.settings.language), "waiver": next(waivers, None)}
                | {"message_en": finding.en, "message_es": finding.es}
                | {"asset": asset or self.step.name, "check_name": check}
            )

    def explain(self, company: str | None, subject: str, figure: Figure) -> None:
        """Store the workings of a named figure, for `cauce explain`."""
        self._workings += workings_rows(company, subject, figure)

    def gaps(self, *datasets: Table) -> Gaps:
        """What validation set aside from these datasets. A result that it reaches is incomplete."""
        names = {dataset.name for dataset in datasets}
        return Gaps(
            error for error in self._errors if error.asset in names and error.rule not in VALUE_DOUBTS
        )

    def previous(self, table: Table) -> pd.DataFrame:
        """Last month's published rows; none in a first month. For comparisons only: a balance that enters a
        figure goes through `closing_balances`, so that the fingerprint covers it."""
        if self.run.previous_revision is None:
            return empty_frame(table)
        return self.run.warehouse.read(table, month_end(self.month, -1), self.run.previous_revision)

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[R]:
        """Heavy, independent work, in the tasks' order: here, or on the cluster of the settings. `function`
        is a module-level function of the library, and tasks and results can be pickled."""
        from assets.cluster import spread

        operations = self.settings.operations
        return spread(function, tasks, operations.scheduler, operations.wait_seconds)

    @cached_property
    def financials(self) -> Financials:
        return Financials(self.read(FINANCIALS), self.month)

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.read(CURVES))

    @cached_property
    def series(self) -> Series:
        doubted = {error.location for error in self._errors if error.rule in VALUE_DOUBTS}
        return Series(self.read(SERIES), self.month, rows_lost=self.gaps(SERIES).reach(None), doubted=doubted)

    def new_part(self, table: Table) -> Path:
        """Where the step's next rows of `table` go."""
        if table not in (*self.step.writes, FINDINGS, WORKINGS):
            raise LookupError(f"{self.step.name} does not declare that it writes {table.name}")
        self._parts += 1
        self._viewed.discard(table)
        self.run.forget(table)
        (self.run.folder / table.name).mkdir(exist_ok=True)
        return self.run.folder / table.name / f"{self.step.name}.{self._parts:05}.parquet"

    def finish(self) -> None:
        self.write(FINDINGS, self._findings)
        self.write(WORKINGS, self._workings)

    @cached_property
    def _errors(self) -> list[Any]:
        found = self.run.read(FINDINGS)
        standing = (found["severity"] == "error") & ~(found["doubt"].fillna(False) & found["waiver"].notna())
        return list(
            found.loc[standing, ["asset", "rule", "location", "company", "line", "amount"]].itertuples()
        )

    def _require_declared(self, table: Table) -> None:
        if table not in (*self.step.reads, *self.step.writes):
            raise LookupError(f"{self.step.name} does not declare that it reads {table.name}")

    def _view(self, table: Table) -> None:
        self._require_declared(table)
        if table not in self._viewed:
            self.db.execute(
                f"CREATE OR REPLACE TEMP VIEW {quoted(table.name)} AS FROM {self.run.source(table)}"
            )
            self._viewed.add(table)

    def _bound(self, name: str, values: dict[str, object]) -> tuple[str, dict[str, object]]:
        text = statement(name)
        for table in (*self.step.reads, *self.step.writes):
            if table.name in text:
                self._view(table)
        bound: dict[str, object] = {"month": self.month} if "$month" in text else {}
        for key, value in values.items():
            if isinstance(value, pd.DataFrame):
                self.db.register(key, pa.Table.from_pandas(value, preserve_index=False))
            else:
                bound[key] = None if isinstance(value, float) and math.isnan(value) else value
        return text, bound


_FINDING_COLUMNS = ("severity", "rule", "dataset", "file", "location", "company", "line", "amount", "doubt")
