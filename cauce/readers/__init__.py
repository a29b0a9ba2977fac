"""Read the files that users bring."""

from collections.abc import Iterable
from fnmatch import fnmatch
from pathlib import Path

import pandas as pd

from cauce.datasets import Dataset
from cauce.readers.reading import Reading
from cauce.settings.files import FileRule
from cauce.warehouse.frames import arrow_table


def rules_for(name: str, rules: Iterable[FileRule]) -> list[FileRule]:
    return [rule for rule in rules if fnmatch(name, rule.pattern)]


def read_file(
    dataset: Dataset,
    path: Path,
    into: Path,
    *,
    name: str,
    rules: Iterable[FileRule] = (),
    folder: Path | None = None,
) -> Reading:
    """Tidy CSV."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    texts = {field.name: "str" for field in dataset.fields if field.type == "text"}
    rows = pd.read_csv(path, dtype=texts)
    for field in dataset.fields:
        if field.name in rows and field.type in ("date", "month"):
            days = pd.to_datetime(rows[field.name])
            rows[field.name] = days + pd.offsets.MonthEnd(0) if field.type == "month" else days
    rows["row"] = rows.index + 2
    table = arrow_table(dataset, rows).select([*rows.columns, "sheet"])
    pq.write_table(table.append_column("fault", pa.nulls(len(rows), pa.int64())), into)
    return Reading(len(rows), [], pd.DataFrame())
