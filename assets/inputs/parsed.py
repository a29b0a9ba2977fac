"""Parsed copies of the input files. A file is parsed again only when it, its settings or the code change."""

import hashlib
import json
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from cauce.archive import intact_copy
from cauce.datasets import Dataset
from cauce.findings import Finding
from cauce.home import Home
from cauce.readers import read_file, rules_for
from cauce.readers.reading import Reading
from cauce.settings import Settings
from cauce.version import code_version


@dataclass(frozen=True)
class Parsed:
    home: Home
    key: str

    @property
    def rows(self) -> Path:
        return self.home.scratch / "parsed" / f"{self.key}.parquet"

    @property
    def notes(self) -> Path:
        """Written last, so that its presence says that the copy is whole."""
        return self.rows.with_suffix(".json")

    @cached_property
    def reading(self) -> Reading:
        notes = json.loads(self.notes.read_text("utf-8"))
        return Reading(
            notes["rows"],
            [Finding(**one) for one in notes["findings"]],
            pd.DataFrame(notes["totals"]),
            notes["dataset"],
        )


def parse(home: Home, settings: Settings, dataset: Dataset, name: str, digest: str) -> Parsed:
    rules = [rule.model_dump(mode="json") for rule in rules_for(name, settings.files)]
    parsed = Parsed(
        home, hashlib.sha256(json.dumps([name, digest, rules, code_version()]).encode()).hexdigest()[:32]
    )
    if not (parsed.notes.exists() and parsed.rows.exists()):
        source = intact_copy(home, name, digest)
        parsed.rows.parent.mkdir(parents=True, exist_ok=True)
        reading = read_file(dataset, source, parsed.rows, name=name, rules=settings.files, folder=home.root)
        notes = {
            "dataset": reading.dataset,
            "rows": reading.rows,
            "findings": [asdict(finding) for finding in reading.findings],
            "totals": reading.totals.astype(object).where(reading.totals.notna(), None).to_dict("records"),
        }
        partial = parsed.notes.with_suffix(".partial")
        partial.write_text(json.dumps(notes), "utf-8")
        partial.replace(parsed.notes)
    return parsed


def forget_all_but(home: Home, keys: set[str]) -> None:
    for path in (home.scratch / "parsed").glob("*.*"):
        if path.stem not in keys and path.is_file():
            path.unlink()
