"""100,000 pension families that all differ, through `cauce run`, beside DuckDB's bare load of a million life policies.

What the families add is the run's time less that of a run on a hundred of them. They are valued month by month
on the regulatory, offer and capital tables and under the longevity shock.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from benchmarks.measure import Process, Row, best_time, process, time_row
from cauce.sql.text import literal

_MONTH = np.datetime64("2018-12-31")
_LIFE = """
SELECT 'ficticia' AS company, 'V' || range AS policy, 'temporal_' || range % 20 AS product,
    DATE '2018-12-31' - (hash(range, 1) % 7000)::INTEGER AS start, 20 + hash(range, 2) % 45 AS issue_age,
    20 AS term_years, 20 AS premium_years, 1e5 + hash(range, 3) % 3000000 AS sum_assured,
    (hash(range, 4) % 4000000) / 100 AS premium, ['M', 'F'][1 + range % 2] AS sex, 'MXN' AS currency
FROM range(1000000)
"""


def rows(count: int = 100_000) -> list[Row]:
    with tempfile.TemporaryDirectory() as name, duckdb.connect() as db:
        folder = Path(name)
        life = literal(folder / "life.csv")
        db.execute(f"SET enable_progress_bar = false; COPY ({_LIFE}) TO {life}")
        load = best_time(lambda: db.execute(f"CREATE OR REPLACE TABLE life AS FROM read_csv({life})"))
        # The first run compiles the projection, if it never was.
        _, few, many = (_run(folder / str(n), size) for n, size in enumerate((100, 100, count)))
    added = replace(many, seconds=many.seconds - few.seconds)
    work = f"What {count:,} pension families that all differ add to `cauce run`"
    return [time_row(work, added, "DuckDB's load of a million life policies", load, 10)]


def _run(home: Path, count: int) -> Process:
    write_pensions(home, count)
    return process((sys.executable, "-m", "pipelines", "run", "2018-12", "--home", home))


def write_pensions(home: Path, count: int) -> None:
    ages, names = np.arange(111), ("new_non_disabled", "capital_non_disabled", "old_disabled", "new_disabled")
    tables = [
        pd.DataFrame({"table": name, "age": ages, "rate": np.minimum(level * 3e-4 * 1.07**ages, 1)})
        for name, level in zip(
            (*names, "capital_disabled", "offer"), (1, 0.85, 1.7, 1.6, 1.4, 0.95), strict=True
        )
    ]
    tables.append(pd.DataFrame({"table": "improvement", "age": ages, "rate": 0.01}))
    files = {"pensions": _members(count), "tables": pd.concat(tables)}
    files["series"] = pd.DataFrame({"series": ["udi", "pmg"], "date": _MONTH, "value": [6.2266, 2900]})
    for dataset, frame in files.items():
        (home / "inputs" / dataset).mkdir(parents=True)
        duckdb.from_df(frame).write_csv(
            str(home / "inputs" / dataset / f"{dataset}.csv"), timestamp_format="%Y-%m-%d"
        )


def _members(count: int) -> pd.DataFrame:
    """Two in five are death pensions, one in five retirement annuities, and over half of the new scheme."""
    random = np.random.default_rng(1)
    kind = random.choice(["invalidity", "death", "retirement"], count, p=[0.4, 0.4, 0.2])
    age = np.where(kind == "retirement", random.uniform(62, 85, count), random.uniform(30, 80, count))
    issued = _MONTH - random.integers(0, 7_000, count)
    new = issued >= np.datetime64("2009-08-01")
    terms = pd.DataFrame(
        {"company": "ficticia", "policy": np.char.add("P", np.arange(count).astype(str)), "issued": issued}
        | {
            "branch": np.where(
                kind == "retirement", kind, random.choice(["invalidity_life", "work_risk"], count)
            )
        }
        | {"pension_type": kind, "rent": random.uniform(4e4, 4e5, count).round(2), "stated_on": _MONTH}
        | {"offered_rate": np.where(new, random.uniform(0.025, 0.035, count).round(4), np.nan)}
        | {"offer_table": pd.Series("offer", range(count)).where(new)}
        | {"additional_rent": np.where(new, np.nan, random.uniform(0, 4e3, count).round(2))}
    )
    lives = [
        ("holder", "M", kind != "death", age),
        (
            "spouse",
            "F",
            (kind == "death") | (random.random(count) < 0.75),
            age - random.uniform(-3, 8, count),
        ),
        *(
            ("child", sex, (age < 58) & (random.random(count) < 0.5), random.uniform(0, 20, count))
            for sex in "MFM"
        ),
        ("parent", "F", (age < 55) & (random.random(count) < 0.1), age + random.uniform(20, 35, count)),
    ]
    members = [
        terms.assign(member=n, role=role, sex=sex, birth_date=_MONTH - (365.25 * years).astype(int))[present]
        for n, (role, sex, present, years) in enumerate(lives, 1)
    ]
    return pd.concat(members).sort_index(kind="stable")
