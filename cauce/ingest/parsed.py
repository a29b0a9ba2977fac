"""Parsed copies of the input files. A file is parsed again only when it, its settings or the code change."""

import hashlib
import json
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

import duckdb
import pyarrow.parquet as pq

from cauce.catalog.datasets import Dataset, every_dataset
from cauce.catalog.home import Home
from cauce.catalog.settings.files import FileRule
from cauce.core.version import code_version
from cauce.ingest.archive import Arrival, intact_copy
from cauce.readers import read_file
from cauce.readers.reading import Reading


@dataclass(frozen=True, eq=False)
class Filed:
    """A file in the archive, with the settings that it is read with. It is `restored` if `inputs/` no longer
    has it, and then its `label` is not its `path`, where another file may now be."""

    path: str
    sha256: str
    rule: FileRule
    restored: bool = False
    arrival: Arrival | None = None
    """How this run takes it from `inputs/`, if it does."""

    @property
    def label(self) -> str:
        return f"{self.path} [archive {self.sha256[:8]}]" if self.restored else self.path

    @property
    def folder(self) -> Dataset:
        return every_dataset()[self.path.partition("/")[0].lower()]

    @property
    def settings(self) -> str:
        return self.rule.model_dump_json(exclude_defaults=True)

    @cached_property
    def key(self) -> str:
        named = json.dumps([self.path, self.sha256, self.settings, code_version()])
        return hashlib.sha256(named.encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Parsed:
    file: Filed
    rows: Path
    reading: Reading
    companies: dict[str, date]
    """Each name in it, with the first day on which a month could see one of its rows."""

    @property
    def dataset(self) -> Dataset:
        return every_dataset()[self.reading.dataset]

    @cached_property
    def columns(self) -> set[str]:
        return set(pq.read_schema(self.rows).names)


def parse(db: duckdb.DuckDBPyConnection, home: Home, file: Filed, cache: Path) -> Parsed:
    """From `cache`, unless the copy there is missing or damaged."""
    rows, notes = cache / f"{file.key}.parquet", cache / f"{file.key}.json"
    with suppress(OSError, ValueError):
        checksum, _, text = notes.read_bytes().partition(b"\n")
        if int(checksum) == _checksum(rows, text):
            reading_text, companies = json.loads(text)
            days = {name: date.fromisoformat(day) for name, day in companies.items()}
            return Parsed(file, rows, Reading.from_json(reading_text), days)
    source = file.arrival.source() if file.arrival else intact_copy(home, file.path, file.sha256)
    cache.mkdir(parents=True, exist_ok=True)
    reading = read_file(file.folder, source, rows, name=file.path, rules=[file.rule], folder=home.root)
    companies = _companies(db, Parsed(file, rows, reading, {}))
    text = json.dumps([reading.to_json(), companies], default=str).encode()
    if file.arrival:
        file.arrival.settle()
    notes.write_bytes(b"%d\n%s" % (_checksum(rows, text), text))
    return Parsed(file, rows, reading, companies)


def _companies(db: duckdb.DuckDBPyConnection, source: Parsed) -> dict[str, date]:
    from cauce.ingest.deliveries import Delivered

    first: dict[str, date] = {}
    if "company" in source.columns and source.dataset.name != "companies":
        for one in Delivered(db, [source], date.max).deliveries({}):
            if one.company:
                day = max(one.cut_off or one.first, one.first)
                first[one.company] = min(day, first.get(one.company, day))
    return first


def forget_all_but(cache: Path, keys: set[str]) -> None:
    for path in cache.glob("*.*"):
        if path.stem not in keys and path.is_file():
            path.unlink()


def _checksum(rows: Path, notes: bytes) -> int:
    checksum = zlib.crc32(notes)
    with rows.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
