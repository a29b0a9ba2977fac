import numpy as np
import pandas as pd

from cauce.reserves.triangles import Triangles
from tests.folder import CASES


def case(name):
    return pd.read_csv(CASES / "reserving" / f"{name}.csv", dtype={"origin": str})


def reference_rows():
    """The three published triangles as tidy rows, each ending in 2018."""
    rows = case("triangles").astype({"origin": int}).rename(columns={"triangle": "company"})
    rows["amount"] = rows.groupby(["company", "origin"])["cumulative"].diff().fillna(rows["cumulative"])
    rows["origin"] += 2018 - rows.groupby("company")["origin"].transform("max")
    exposure = 1.5 * rows.groupby("company")["cumulative"].transform("max")
    rows = rows.assign(line="motor", development=rows["development"] - 1, exposure=exposure)
    return rows[["company", "line", "origin", "development", "amount", "exposure"]]


def reference(name):
    rows = reference_rows()
    return Triangles.from_frame(rows[rows["company"] == name])


PATTERN = np.array([0.35, 0.3, 0.15, 0.1, 0.06, 0.04])


def simulated(companies=30, seed=1, speeding=0.0, claim=2.0):
    """Whole squares of a market, origins 2013 to 2018, with compound Poisson cells."""
    random, rows = np.random.default_rng(seed), []
    for company in range(companies):
        exposure, level = 1000 * np.exp(random.normal(0, 1)), 0.7 * np.exp(random.normal(0, 0.2))
        for age, origin in enumerate(range(2013, 2019)):
            pattern = np.diff(np.cumsum(PATTERN) ** ((1 - speeding) ** age), prepend=0)
            mean = exposure * level * np.exp(random.normal(0, 0.08)) * pattern
            amounts = random.gamma(random.poisson(mean / claim), claim)
            rows += [(f"c{company:02}", "motor", origin, j, one, exposure) for j, one in enumerate(amounts)]
    return pd.DataFrame(rows, columns=["company", "line", "origin", "development", "amount", "exposure"])


def known_in(rows, year):
    return rows[rows["origin"] + rows["development"] <= year]
