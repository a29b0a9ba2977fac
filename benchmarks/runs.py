"""Whole commands, each in a process of its own: the sample, large portfolios, a market, and a long history."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path

from benchmarks.measure import Process, Row, process, time_row
from benchmarks.portfolios import write_caucion, write_market
from cauce.catalog.home import Home
from cauce.sample import write_sample
from cauce.sample.part import SURETY

_CAUCE = (sys.executable, "-m", "pipelines")
_TRIES = 3


def rows(*names: str) -> list[Row]:
    found: list[Row] = []
    measures = {"sample": _sample, "growth": _growth, "market": _market, "history": _history}
    for measure in (measures[name] for name in names or measures):
        with tempfile.TemporaryDirectory() as folder:
            found += measure(Path(folder))
    return found


def _sample(folder: Path) -> Iterator[Row]:
    homes = [folder / str(attempt) for attempt in range(_TRIES)]
    for home in homes:
        write_sample(Home(home))
    month = _median(*((*_CAUCE, "run", "2018-12", "--home", home) for home in homes))
    heavy = _median(*[(sys.executable, "-c", "import dagster, pandera.pandas, great_expectations")] * _TRIES)
    yield time_row(
        "One month of the sample, reports included",
        month,
        "importing dagster, pandera and great_expectations",
        heavy.seconds,
        2.5,
    )
    light = _median(*[(sys.executable, "-c", "import duckdb, pandas")] * 5)
    for arguments in (("query", "FROM capital"), ("explain", "2018-12", SURETY, "cusf"), ("--help",)):
        ours = _median(*[(*_CAUCE, *arguments, "--home", homes[0])] * 5)
        yield time_row(f"`cauce {arguments[0]}`", ours, "importing duckdb and pandas", light.seconds, 1.5)


def _growth(folder: Path) -> Iterator[Row]:
    runs = []
    for count in (2_000_000, 20_000_000):
        write_caucion(folder / str(count), count)
        runs.append(_run(folder / str(count)))
        shutil.rmtree(folder / str(count))
    yield time_row("20 million caución policies", runs[1], "2 million", runs[0].seconds, 12, 4000)


def _market(folder: Path) -> Iterator[Row]:
    write_market(folder / "small", 11, 500_000)
    write_market(folder / "large", 110, 5_000_000)
    small, large = _run(folder / "small"), _run(folder / "large")
    yield time_row(
        "110 companies × 10 lines, 5 million policies, all regimes",
        large,
        "11 companies, 500,000",
        small.seconds,
        10,
    )


def _history(folder: Path) -> Iterator[Row]:
    write_market(folder / "long", 2, 20_000, monthly=True)
    first = _run(folder / "long")
    _run(folder / "long", "2019-01..2020-10")
    # The first month parsed the files; so must the last, to be like it.
    shutil.rmtree(folder / "long/.cauce/parsed")
    yield time_row(
        "The 24th month in a warehouse", _run(folder / "long", "2020-11"), "the first", first.seconds, 1.3
    )


def _run(home: Path, months: str = "2018-12") -> Process:
    return process((*_CAUCE, "run", months, "--home", home))


def _median(*commands: tuple[object, ...]) -> Process:
    return sorted(map(process, commands), key=attrgetter("seconds"))[len(commands) // 2]
