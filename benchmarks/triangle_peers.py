"""Time a peer on a tidy CSV of triangles: `python triangle_peers.py WORK FILE DRAWS TRIES`.

It runs under the peers' interpreter, so it imports nothing of Cauce. It prints its least seconds and
its total reserve. The work `chainladder_figures` prints its figures instead.
"""

import json
import sys
import time
import warnings
from typing import Any

import pandas as pd


def _triangle(rows: pd.DataFrame) -> Any:
    import chainladder

    dated = rows.assign(valuation=rows["origin"] + rows["development"])
    return chainladder.Triangle(
        dated, "origin", "valuation", columns="amount", index=["company", "line"], cumulative=False
    ).incr_to_cum()


def chainladder_mack(rows: pd.DataFrame, _: int) -> float:
    import chainladder

    fit = chainladder.MackChainladder().fit(_triangle(rows))
    fit.total_mack_std_err_  # noqa: B018 (it is computed on demand)
    return float(fit.ibnr_.sum().sum())


def chainladder_bootstrap(rows: pd.DataFrame, draws: int) -> float:
    import chainladder

    triangles, total = _triangle(rows), 0.0
    for index in range(triangles.shape[0]):
        sample = chainladder.BootstrapODPSample(n_sims=draws, random_state=1).fit_transform(
            triangles.iloc[index]
        )
        total += float(chainladder.Chainladder().fit(sample).ibnr_.sum().sum()) / draws
    return total


def prospicio_bootstrap(rows: pd.DataFrame, draws: int) -> float:
    from prospicio.reserving import OdpBootstrap, Triangle

    keys = {name: rows[name].tolist() for name in ("company", "line")}
    ages = 12 * (rows["development"].to_numpy() + 1)
    triangles = Triangle.from_long(
        rows["origin"].to_numpy(), ages, rows["amount"].to_numpy(), keys, cumulative=False
    )
    return float(OdpBootstrap(n_sims=draws, seed=1).fit(triangles, "values").reserves.mean())


def chainladder_figures(rows: pd.DataFrame) -> list[list[float]]:
    """For each grain and selection, the factors and then each origin's reserve."""
    import chainladder

    figures = []
    for _, cells in rows.groupby("months"):
        triangle = chainladder.Triangle(
            cells, "start", "end", columns="amount", cumulative=False
        ).incr_to_cum()
        for selection in ({}, {"n_periods": 4}, {"drop_high": True, "drop_low": True}):
            developed = chainladder.Development(**selection).fit_transform(triangle)
            reserves = chainladder.Chainladder().fit(developed).ibnr_.to_frame().fillna(0).to_numpy()
            figures.append([*developed.ldf_.values.ravel().tolist(), *reserves.ravel().tolist()])
    return figures


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] == "chainladder_figures":
        print(json.dumps(chainladder_figures(pd.read_csv(sys.argv[2], parse_dates=["start", "end"]))))
        sys.exit()
    work, table, times = globals()[sys.argv[1]], pd.read_csv(sys.argv[2], dtype={"company": str}), []
    for _ in range(int(sys.argv[4])):
        start = time.perf_counter()
        reserve = work(table, int(sys.argv[3]))
        times.append(time.perf_counter() - start)
    print(min(times), reserve)
