"""One valuation of one month: what its steps share."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from cauce.home import Home
from cauce.parameters import Parameters
from cauce.settings import Settings
from cauce.tables import Table
from cauce.warehouse import Warehouse
from cauce.warehouse.sqltext import parquet, selection


@dataclass(frozen=True)
class Run:
    """`folder` holds the work tables. `previous_revision` is last month's, fixed at the start. `archived`
    names the files and hashes of a past revision, to read in place of `inputs/`."""

    home: Home
    month: date
    folder: Path
    settings: Settings
    previous_revision: int | None
    strict: bool = False
    reason: str | None = None
    archived: dict[str, str] | None = None

    @cached_property
    def parameters(self) -> Parameters:
        return Parameters(self.month, self.settings.parameters)

    @property
    def warehouse(self) -> Warehouse:
        return Warehouse(self.home, self.settings.operations.wait_seconds)

    def parts(self, table: Table) -> list[Path]:
        return sorted((self.folder / table.name).glob("*.parquet"))

    def source(self, table: Table) -> str:
        """SQL for all the rows written to `table` so far."""
        parts = self.parts(table)
        return parquet(parts) if parts else f"(SELECT {selection(table, ())} WHERE false)"
