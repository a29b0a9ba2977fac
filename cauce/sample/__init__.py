"""The sample: real published statistics, and fictional companies generated from a seed."""

from importlib.resources import files
from pathlib import Path

import pandas as pd

from cauce.catalog.home import Home
from cauce.core.discovery import declared
from cauce.core.distributions import generator
from cauce.sample.part import Part

_SEED = 2018


def write_sample(home: Home) -> None:
    published = Path(str(files(__name__).joinpath("published")))
    for path in published.rglob("*.*"):
        _write(home.root / path.relative_to(published), path.read_bytes())
    settings = (published / "cauce.toml").read_text("utf-8")
    parts, tables = sorted(declared(__name__, Part), key=lambda part: part.name), dict[str, pd.DataFrame]()
    for part in parts:
        tables |= part.files(generator(_SEED, part.name))
        settings += f"\n{part.settings.strip()}\n" if part.settings else ""
    for made in (tables, *(part.derived(tables) for part in parts)):
        for name, rows in made.items():
            _write(home.inputs / name, rows.to_csv(index=False, lineterminator="\n").encode())
    _write(home.root / "cauce.toml", settings.encode())


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
