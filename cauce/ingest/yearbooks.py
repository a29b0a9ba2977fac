"""A year's premium may be in one file and its claims in another."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from cauce.catalog.datasets.yearbooks import YEARBOOKS
from cauce.core.findings import Finding, info
from cauce.ingest.parsed import Parsed
from cauce.readers.yearbook_keys import among_files

JOINED = info(
    "files_joined",
    "Amounts from {other} were joined to {count:,} rows of this file, which is cited as their source.",
    "Se unieron montos de {other} a {count:,} renglones de este archivo, que se cita como su fuente.",
)


def join_files(rows: Path, files: Mapping[str, Parsed]) -> list[Finding]:
    """Rewrite `rows` with one row for each key whose rows complete each other."""
    table = pq.read_table(rows)
    key = [name for name in YEARBOOKS.key if name in table.column_names]
    if len(table.group_by(key).aggregate([])) == len(table):
        return []
    parts = {
        (name, *_place(record)): record.get("parts")
        for name, parsed in files.items()
        for record in pq.read_table(parsed.rows).to_pylist()
    }
    by_key = defaultdict(list)
    for record in table.sort_by([(name, "ascending") for name in ("file", "sheet", "row")]).to_pylist():
        record["parts"] = parts.get((record["file"], *_place(record)))
        known = {name: value for name, value in record.items() if value is not None}
        by_key[tuple(record[name] for name in key)].append(known)
    kept: list[dict[str, Any]] = []
    counts: dict[tuple[str, str], int] = defaultdict(int)
    for records in by_key.values():
        row = among_files(records) if len(records) > 1 else None
        kept += [row] if row else records
        for other in {record["file"] for record in records} - {records[0]["file"]} if row else ():
            counts[records[0]["file"], other] += 1
    pq.write_table(pa.Table.from_pylist(kept, table.schema), rows)
    return [
        JOINED.found(dataset=YEARBOOKS.name, file=file, other=other, count=count)
        for (file, other), count in sorted(counts.items())
    ]


def _place(record: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(record.get(name) for name in ("sheet", "row", "year", "line"))
