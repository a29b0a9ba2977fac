"""The plan and the scenarios as they are now, read and validated as a month's datasets are, but apart from them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb
import pandas as pd

from cauce.catalog.datasets import Dataset
from cauce.catalog.frames import as_frame, empty_frame
from cauce.catalog.home import Home
from cauce.catalog.settings import Settings
from cauce.core.findings import Finding
from cauce.ingest.archive import Arrival, input_files
from cauce.ingest.bad_rows import ContractOf
from cauce.ingest.companies import keys_of
from cauce.ingest.deliveries import Delivered
from cauce.ingest.files import rule_of
from cauce.ingest.parsed import Filed, parse
from cauce.ingest.validation import validate
from cauce.sql.parts import rows_in
from cauce.sql.text import row_order


def plan_files(home: Home, settings: Settings) -> list[Filed]:
    """Each is archived, so that a projection can say what it read."""
    files = []
    with ThreadPoolExecutor(1) as porter:
        for name, path in input_files(home, monthly=False).items():
            if (rule := rule_of(name, settings.files)).delivery != "withdrawn":
                (arrival := Arrival(home, name, path, porter)).settle()
                files.append(Filed(name, arrival.sha256, rule))
    return files


@dataclass(frozen=True)
class PlanReader:
    """`listed` are the rows of `companies`, and `valued` the month's keys. `folder` is for its work."""

    home: Home
    month: date
    settings: Settings
    files: Sequence[Filed]
    listed: pd.DataFrame
    valued: set[str]
    folder: Path

    def read(
        self, dataset: Dataset, db: duckdb.DuckDBPyConnection, contract: ContractOf
    ) -> tuple[pd.DataFrame, list[Finding]]:
        sources = [parse(db, self.home, file, self.folder) for file in self.files if file.folder is dataset]
        if not sources:
            return empty_frame(dataset), []
        keys = pd.DataFrame(
            keys_of(self.listed, sources, self.valued, self.month), columns=["written", "company", "seen"]
        )
        path = self.folder / f"{dataset.name}.parquet"
        names = keys.astype({"seen": bool})
        done = validate(Delivered(db, sources, self.month), names, contract, path, self.settings.companies)
        rows = as_frame(db.sql(f"FROM {rows_in(dataset, [path])} ORDER BY {row_order(dataset)}"))
        return rows, [
            one
            for one in done.findings
            if not (one.doubt and any(w.covers(one) for w in self.settings.waivers))
        ]
