"""Twenty scenarios for each of the sample's four companies, with the reverse tests and the boards' reports,
beside a monthly run. Each is a whole command in a process of its own."""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.measure import Row, process, time_row
from cauce.catalog.home import Home
from cauce.sample import write_sample
from cauce.sample.part import LIFE, NON_LIFE, PENSIONS, SURETY
from cauce.warehouse import Warehouse

_CAUCE = (sys.executable, "-m", "pipelines")
_SCENARIOS = 20


def rows() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        write_sample(home := Home(Path(folder)))
        month = process((*_CAUCE, "run", "2018-12", "--home", home.root))
        project = (*_CAUCE, "project", "2018-12", "--home", home.root)
        # Fewer of the shipped scenarios bear on some companies, so each is made up to twenty with its own.
        process(project)
        _add_scenarios(home, _counts(home))
        kept = process(project)
        if min(_counts(home).values()) < _SCENARIOS:
            raise RuntimeError(f"fewer than {_SCENARIOS} scenarios were projected: {_counts(home)}")
        shutil.rmtree(home.scratch)
        anew = process((*project, "--years", 2))
    return [
        time_row(f"Twenty scenarios for four companies, {how}", ours, "a monthly run", month.seconds, 3)
        for how, ours in (
            ("after the month's run", kept),
            ("with the month recomputed from the archive", anew),
        )
    ]


def _counts(home: Home) -> dict[str, int]:
    with Warehouse(home).reading() as db:
        counted = dict(db.sql("SELECT company, count(*) FROM scenario_results GROUP BY company").fetchall())
    return {company: counted.get(company, 0) for company in (LIFE, NON_LIFE, PENSIONS, SURETY)}


def _add_scenarios(home: Home, counts: dict[str, int]) -> None:
    own = pd.DataFrame(
        {"company": company, "scenario": f"own_{number}", "risk": risk, "size": number * step}
        for company, count in counts.items()
        for number in range(1, max(_SCENARIOS - count, 1) + 1)
        for risk, step in (("expenses", 0.02), ("rates", 0.002))
    )
    own.to_csv(home.inputs / "adverse_scenarios" / "more.csv", index=False)
