"""The results of steps, kept with the digests of all that they read. Deleting or damaging one only costs time."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from cauce.ingest.archive import sha256
from cauce.valuation import Error

Probe = tuple[str, ...]
"""Something that a step can read: its kind, and what names it."""

_RECORD = "result.json"
# The one in use and the one before it, so that undoing a correction costs nothing.
_RESULTS_OF_A_STEP = 2
_MONTHS = 13


@dataclass(frozen=True)
class Result:
    """`files` has the digest of each Parquet file in `folder`, and `trace` that of each thing that was read."""

    folder: Path
    trace: dict[Probe, str]
    files: dict[str, str]
    metadata: dict[str, Any]
    errors: list[Error]

    def parts(self, table: str) -> dict[Path, str]:
        return self.tables.get(table, {})

    @cached_property
    def tables(self) -> dict[str, dict[Path, str]]:
        tables: dict[str, dict[Path, str]] = {}
        for name, digest in self.files.items():
            tables.setdefault(name.partition(".")[0], {})[self.folder / name] = digest
        return tables


def digest_of(*things: object) -> str:
    return hashlib.sha256(json.dumps(things, default=str).encode()).hexdigest()[:32]


def file_digest(path: Path) -> str:
    try:
        return sha256(path)[:32]
    except OSError:
        return ""


@dataclass(frozen=True)
class Store:
    root: Path

    def find(self, month: date, step: str, holds: Callable[[dict[Probe, str]], bool]) -> Result | None:
        """A whole result whose trace still `holds`."""
        for result in self._results(month, step):
            if holds(result.trace) and all(
                file_digest(result.folder / n) == d for n, d in result.files.items()
            ):
                (result.folder / _RECORD).touch()
                return result
        return None

    def blank(self, month: date, step: str) -> Path:
        """Where a step writes until it has finished."""
        folder = self._of(month, step) / "partial"
        _remove(folder)
        try:
            folder.mkdir(parents=True)
        except (FileExistsError, NotADirectoryError):
            _remove(self.root)
            folder.mkdir(parents=True)
        return folder

    def keep(
        self, partial: Path, trace: dict[Probe, str], metadata: dict[str, Any], errors: list[Error]
    ) -> Result:
        files = {path.name: file_digest(path) for path in sorted(partial.iterdir())}
        record = json.dumps([list(trace.items()), files, metadata, errors]).encode()
        (partial / _RECORD).write_bytes(b"%d\n%s" % (zlib.crc32(record), record))
        folder = partial.with_name(digest_of(list(trace.items())))
        _remove(folder)
        for old in sorted(partial.parent.glob("[0-9a-f]*"), key=_used, reverse=True)[
            _RESULTS_OF_A_STEP - 1 :
        ]:
            _remove(old)
        partial.replace(folder)
        return Result(folder, trace, files, metadata, errors)

    def trim(self, month: date, megabytes: float) -> None:
        """Make room before a month is valued: the months used longest ago go first."""
        self.root.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            (self.root / f"{month:%Y-%m}").mkdir(exist_ok=True)
            (self.root / f"{month:%Y-%m}" / _RECORD).touch()
        size = 0
        for count, folder in enumerate(sorted(self.root.iterdir(), key=_used, reverse=True), 1):
            size += sum(path.stat().st_size for path in folder.glob("*/*/*.parquet"))
            if count > _MONTHS or size > megabytes * 1e6 or not _used(folder):
                _remove(folder)

    def _of(self, month: date, step: str) -> Path:
        return self.root / f"{month:%Y-%m}" / step.replace("/", ".")

    def _results(self, month: date, step: str) -> Iterator[Result]:
        for path in self._of(month, step).glob(f"[0-9a-f]*/{_RECORD}"):
            with suppress(OSError, ValueError):
                checksum, _, record = path.read_bytes().partition(b"\n")
                if int(checksum) == zlib.crc32(record):
                    trace, files, metadata, errors = json.loads(record)
                    probes = {tuple(probe): digest for probe, digest in trace}
                    yield Result(path.parent, probes, files, metadata, [Error(*error) for error in errors])


def _used(folder: Path) -> int:
    with suppress(OSError):
        return (folder / _RECORD).stat().st_mtime_ns
    return 0


def _remove(path: Path) -> None:
    if path.is_file():
        path.unlink()
    shutil.rmtree(path, ignore_errors=True)
