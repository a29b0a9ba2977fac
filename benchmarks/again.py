"""Valuing the sample's month again, beside its first run. Each run is a process, timed once all is imported."""

import sys
import tempfile
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks.measure import Process, Row, process, time_row
from cauce.catalog.home import Home
from cauce.sample import write_sample

_TRIES = 3
_RUN = """
import sys, time
import pandera.pandas
import cauce.reports.page, cauce.reports.workbook, pipelines.commands.run
from assets.step import graph
from pipelines.cli import main
graph()
start = time.perf_counter()
try:
    main()
finally:
    print(f"\\n{time.perf_counter() - start}")
"""


def rows() -> list[Row]:
    first, corrected, unchanged = map(median, zip(*(_three_runs() for _ in range(_TRIES)), strict=True))
    return [
        time_row(f"The sample's month again, {how}", Process(seconds, 0, ""), "its first run", first, most)
        for how, seconds, most in (
            ("one amount corrected", corrected, 0.35),
            ("nothing changed", unchanged, 0.15),
        )
    ]


def correct_liabilities(home: Home) -> None:
    for path in sorted(home.inputs.glob("financials/*.csv")):
        reported = pd.read_csv(path, dtype=str)
        chosen = reported.index[
            (reported["item"] == "other_liabilities") & reported["month"].str.startswith("2018-12")
        ]
        if len(chosen):
            reported.loc[chosen[0], "amount"] = str(float(reported["amount"][chosen[0]]) + 1000)
            reported.to_csv(path, index=False)
            return
    raise LookupError("the sample reports no other_liabilities")


def _three_runs() -> tuple[float, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        write_sample(home := Home(Path(folder)))
        first = _run(home)
        correct_liabilities(home)
        return first, _run(home), _run(home)


def _run(home: Home) -> float:
    return float(
        process((sys.executable, "-c", _RUN, "run", "2018-12", "--home", home.root)).output.split()[-1]
    )
