"""Whole commands, each in a process of its own: the sample, large portfolios, a market, and a long history."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path

from benchmarks.measure import Process, Row, process
from benchmarks.portfolios import write_caucion, write_market
from cauce.home import Home
from cauce.warehouse.sqltext import literal
from pipelines.sample import write_sample
from pipelines.sample.part import SURETY

_CAUCE = (sys.executable, "-m", "pipelines")
_TRIES = 3
_seconds = attrgetter("seconds")


def rows() -> list[Row]:
    found: list[Row] = []
    for measure in (_sample, _policies, _market, _history):
        with tempfile.TemporaryDirectory() as folder:
            found += measure(Path(folder))
    return found


def _sample(folder: Path) -> Iterator[Row]:
    homes = [folder / str(attempt) for attempt in range(_TRIES)]
    for home in homes:
        write_sample(Home(home))
    month = _best(*((*_CAUCE, "run", "2018-12", "--home", home) for home in homes))
    heavy = _best(*[(sys.executable, "-c", "import dagster, pandera.pandas, great_expectations")] * _TRIES)
    yield _row(
        "One month of the sample, reports included",
        month,
        "importing dagster, pandera and great_expectations",
        heavy.seconds,
        4,
    )
    light = _best(*[(sys.executable, "-c", "import duckdb, pandas")] * 5)
    for arguments in (("query", "FROM capital"), ("explain", "2018-12", SURETY, "cusf"), ("--help",)):
        ours = _best(*[(*_CAUCE, *arguments, "--home", homes[0])] * 5)
        yield _row(f"`cauce {arguments[0]}`", ours, "importing duckdb and pandas", light.seconds, 1.5)


def _policies(folder: Path) -> Iterator[Row]:
    runs = {}
    for count in (5, 2_000_000, 5_000_000, 20_000_000):
        home = folder / str(count)
        csv = write_caucion(home, count)
        runs[count] = min((_afresh(home) for _ in range(1 if count > 5_000_000 else _TRIES)), key=_seconds)
        if count == 5_000_000:
            load = (
                "import duckdb, sys, time; start = time.perf_counter(); db = duckdb.connect(sys.argv[1]); "
                "db.execute('SET enable_progress_bar = false; CREATE TABLE t AS FROM read_csv(' + sys.argv[2] + ')'); "
                "db.close(); print(time.perf_counter() - start)"
            )
            floor = min(
                float(process((sys.executable, "-c", load, home / f"{n}.duckdb", literal(csv))).output)
                for n in range(_TRIES)
            )
        shutil.rmtree(home)
    extra = Process(runs[5_000_000].seconds - runs[5].seconds, runs[5_000_000].peak_mb, "")
    yield _row(
        "5 million caución policies, less 5 policies", extra, "DuckDB loading the CSV to disk", floor, 6, 3000
    )
    yield _row(
        "20 million caución policies", runs[20_000_000], "2 million", runs[2_000_000].seconds, 12, 4000
    )


def _market(folder: Path) -> Iterator[Row]:
    write_market(folder / "small", 11, 500_000)
    write_market(folder / "large", 110, 5_000_000)
    small, large = _run(folder / "small"), _run(folder / "large")
    yield _row(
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
    yield _row(
        "The 24th month in a warehouse", _run(folder / "long", "2020-11"), "the first", first.seconds, 1.3
    )


def _run(home: Path, months: str = "2018-12") -> Process:
    return process((*_CAUCE, "run", months, "--home", home))


def _afresh(home: Path) -> Process:
    """A run with nothing left by an earlier one."""
    for path in home.iterdir():
        if path.name != "inputs":
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    return _run(home)


def _best(*commands: tuple[object, ...]) -> Process:
    return min(map(process, commands), key=_seconds)


def _row(
    work: str, ours: Process, beside: str, peer: float, most: float, most_mb: float | None = None
) -> Row:
    ratio = ours.seconds / peer
    target = f"at most {most:g}×" + (f", under {most_mb / 1000:g} GB" if most_mb else "")
    met = ratio <= most and (most_mb is None or ours.peak_mb < most_mb)
    return Row(
        work, f"{ours.seconds:.2f} s", beside, f"{peer:.2f} s", f"{ratio:.2f}×", target, met, ours.peak_mb
    )
