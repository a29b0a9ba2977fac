"""The bootstrap, the chain ladder and Mack, beside prospicio and chainladder-python, from a long table."""

import json
import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Process, Row, best_time, peer_python, process
from benchmarks.schedule_p import known_in, meyers_keys, squares
from cauce.reserves.triangles import Forecast, Triangles, bootstrap, chain_ladder, mack
from cauce.reserves.triangles.development import Development
from cauce.reserves.triangles.selection import Selection

_CASES = Path(__file__).parent.parent / "tests" / "cases" / "reserving"
_MOST_MB = 200


@dataclass(frozen=True)
class Timed:
    """`whole` is the seconds of the peer's process, imports included."""

    seconds: float
    reserve: float
    whole: float


def peer(work: str, table: pd.DataFrame, draws: int = 0, tries: int = 3) -> Timed:
    done = _asked(work, table, draws, tries)
    seconds, reserve = map(float, done.output.split()[-2:])
    return Timed(seconds, reserve, done.seconds)


def _asked(work: str, table: pd.DataFrame, draws: int = 0, tries: int = 1) -> Process:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "triangles.csv"
        table.to_csv(file, index=False)
        # -P keeps this folder off the path, where its modules would shadow the peers' own.
        return process(
            [peer_python(), "-P", Path(__file__).with_name("triangle_peers.py"), work, file, draws, tries]
        )


def rows() -> list[Row]:
    market = known_in(squares())
    personal_auto = [company for company, line in meyers_keys() if line == "ppauto"]
    fifty = market[(market["line"] == "ppauto") & market["company"].isin(personal_auto)]
    ours, _, peak = _measured(lambda: mack(Triangles.from_frame(market)))
    theirs = peer("chainladder_mack", market).seconds
    return [
        _bootstrap("Bootstrap, 100,000 draws of Taylor-Ashe", _taylor_ashe(), 100_000),
        _bootstrap("Bootstrap, 1,000 draws of 50 triangles", fifty, 1_000),
        Row(
            "Chain ladder and Mack, 779 triangles",
            _ms(ours),
            "chainladder-python, warm",
            _ms(theirs),
            f"{theirs / ours:.1f}× faster",
            "5× faster",
            theirs / ours >= 5,
            peak,
        ),
        agreement(),
    ]


def agreement() -> Row:
    """Factors and reserves by origin, on all link ratios, on the last four, and without the highest and lowest."""
    quarters = pd.DataFrame(
        [(o, d) for o in range(20) for d in range(20 - o)], columns=["origin", "development"]
    )
    amounts = np.random.default_rng(0).gamma(20, 50 * 0.75 ** quarters["development"])
    quarters = quarters.assign(
        company="quarters", line="motor", origin=quarters["origin"] + 4 * 2014, amount=amounts
    )
    tables = {3: quarters, 12: _taylor_ashe()}
    ours = []
    for table in tables.values():
        for selection in (Selection(), Selection(last=4), Selection(without_extremes=True)):
            triangles = selection.of(Triangles.from_frame(table))
            ours += [*Development(triangles).factors[0], *chain_ladder(triangles).by_origin[0]]

    def first_day(months: "pd.Series[int]") -> "pd.Series[pd.Timestamp]":
        return pd.to_datetime({"year": months // 12, "month": months % 12 + 1, "day": 1})

    dated = pd.concat(
        table.assign(
            months=months,
            start=first_day(table["origin"] * months),
            end=first_day((table["origin"] + table["development"] + 1) * months) - pd.Timedelta(days=1),
        )
        for months, table in tables.items()
    )
    theirs = np.concatenate(json.loads(_asked("chainladder_figures", dated).output.splitlines()[-1]))
    gap = float((np.abs(ours - theirs) / np.maximum(np.abs(theirs), 1)).max())
    return Row(
        "Factors and reserves, by quarter and by year, under three selections",
        f"{len(ours)} figures",
        "chainladder-python",
        f"{len(theirs)} figures",
        f"at most {gap:.0e} apart",
        "equal to 1e-9",
        gap < 1e-9,
    )


def _bootstrap(work: str, table: pd.DataFrame, draws: int) -> Row:
    ours, reserve, peak = _measured(lambda: bootstrap(Triangles.from_frame(table), draws))
    rust, python = (
        peer("prospicio_bootstrap", table, draws, 5),
        peer("chainladder_bootstrap", table, draws, 1),
    )
    if abs(reserve / rust.reserve - 1) > 0.01:
        raise RuntimeError(f"{work}: a reserve of {reserve:,.0f} against prospicio's {rust.reserve:,.0f}")
    return Row(
        work,
        _ms(ours),
        "prospicio; chainladder-python",
        f"{_ms(rust.seconds)}; {_ms(python.seconds)}",
        f"{rust.seconds / ours:.1f}×; {python.seconds / ours:.0f}× faster",
        f"4× faster than prospicio, under {_MOST_MB} MB above the imports",
        rust.seconds / ours >= 4 and peak < _MOST_MB,
        peak,
    )


def _measured(work: Callable[[], Forecast]) -> tuple[float, float, float]:
    """Seconds, the total reserve, and the most megabytes that it allocates at once."""
    tracemalloc.start()
    reserve, peak = float(np.nansum(work().unpaid)), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return best_time(work, 5), reserve, peak / 2**20


def _taylor_ashe() -> pd.DataFrame:
    cells = pd.read_csv(_CASES / "triangles.csv").query("triangle == 'taylor_ashe'")
    amount = cells.groupby("origin")["cumulative"].diff().fillna(cells["cumulative"])
    place = {"origin": cells["origin"] + 2000, "development": cells["development"] - 1}
    return pd.DataFrame({"company": "taylor_ashe", "line": "motor", **place, "amount": amount})


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:,.0f} ms"
