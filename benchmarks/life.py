"""A million life policies that all differ, monthly, under the base and every shock.

python -m benchmarks.life [POLICIES]

A policy-step is one policy carried through one month of one scenario. Ours are counted by the kernel as it computes
them, and stop when a policy ends. Those of lifelib's `BasicTerm_M` count every cell that it computes, including those
after a policy has ended. Both are timed from rows in memory to a row of results for each policy. The peer has one
thread and we have one a core, so the ratio is given by the clock and by CPU seconds.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.listings import added
from benchmarks.measure import Row, peer_python, process

_TARGET, _MEMORY_MB, _LOADS = 100, 2048, 10
_GENERATIONS = 4
_RATES = {"MXN": (0.08, 1.0), "USD": (0.03, 19.7), "UDI": (0.035, 6.2)}
# In the kernel's two loops over months, each on one number or on eight lanes. A policy year's set-up is not counted.
_OPERATIONS = 37

_PEER = """
import json, pathlib, time
import lifelib, modelx

model = modelx.read_model(pathlib.Path(lifelib.__file__).parent / "libraries/basiclife/BasicTerm_M")
times = []
for _ in range(3):
    model.clear_all()
    start = time.process_time()
    model.Projection.result_pv()
    times.append(time.process_time() - start)
steps = len(model.Projection.model_point()) * int(model.Projection.max_proj_len())
print(json.dumps({"steps": steps, "seconds": min(times)}))
"""


def rows(count: int = 1_000_000) -> list[Row]:
    peer = json.loads(process([peer_python(), "-c", _PEER]).output.splitlines()[-1])
    run = process([sys.executable, "-m", "benchmarks.life", "--measure", count])
    ours = json.loads(run.output)
    speed, peer_speed = ours["steps"] / ours["seconds"], peer["steps"] / peer["seconds"]
    months, per_cpu = ours["steps"] / 8 / ours["kernel_seconds"], ours["steps"] / ours["cpu"] / peer_speed
    return [
        Row(
            work=f"{count:,} different life policies, monthly, base and shocks",
            ours=f"{speed / 1e6:.0f}M policy-steps/s ({ours['seconds']:.1f} s)",
            beside="lifelib BasicTerm_M",
            peer=f"{peer_speed / 1e6:.1f}M policy-steps/s",
            ratio=f"{speed / peer_speed:.0f}× the steps a second; {per_cpu:.0f}× a CPU second",
            target=f"{_TARGET}×, under 2 GB",
            met=speed >= _TARGET * peer_speed and run.peak_mb < _MEMORY_MB,
            peak_mb=run.peak_mb,
        ),
        Row(
            work="The life kernel alone, on one core",
            ours=f"{months * _OPERATIONS / 1e9:.1f}G operations/s ({1e9 / months:.1f} ns a month of a policy)",
            beside="Independent additions and multiplications in registers",
            peer=f"{ours['peak'] / 1e9:.1f}G operations/s",
            ratio=f"{months * _OPERATIONS / ours['peak']:.0%} of the processor's limit",
            target="none",
            met=True,
        ),
        added("life policies", write_book, count, most=_LOADS, most_mb=2000),
    ]


def book(count: int) -> dict[str, pd.DataFrame]:
    """The sample's covers, ages and currencies, in four generations of each product. Each policy has its own start,
    premium, mode of payment and retention, and one in ten is impaired."""
    from cauce.life.calendar import elapsed_years
    from cauce.sample import life
    from cauce.sample.part import MONTHS

    random, month = np.random.default_rng(1), MONTHS[0]
    drawn = life.policies(random, count * 6 // 5 + 100)
    elapsed = elapsed_years(drawn["start"], month)
    drawn = drawn[(elapsed >= 0) & ~(elapsed >= drawn["term_years"].to_numpy(float))].head(count)
    policies = drawn.assign(
        product=drawn["product"]
        + pd.Series(random.integers(0, _GENERATIONS, count), drawn.index).astype(str),
        premium=(drawn["premium"] * random.lognormal(0, 0.2, count)).round(2),
        retention=np.minimum(1, 1.5e6 / drawn["sum_assured"]).round(4),
        premium_mode=random.choice(["Anual", "Semestral", "Trimestral", "Mensual"], count),
        extra_mortality=np.where(random.random(count) < 0.1, random.integers(1, 9, count) / 4, 0),
    )
    first = life.products().drop(columns="loaded_table")
    products = pd.concat(
        first.assign(product=first["product"] + str(n), mortality_factor=0.7 + 0.3 * n / _GENERATIONS)
        for n in range(_GENERATIONS)
    )
    curves = pd.DataFrame(
        {"month": month, "currency": currency, "term": term, "rate": rate + term / 5000}
        for currency, (rate, _) in _RATES.items()
        for term in range(1, 31)
    )
    series = pd.DataFrame(
        {"series": code.lower(), "date": month, "value": _RATES[code][1]} for code in ("USD", "UDI")
    )
    return {
        "life_policies": policies,
        "life_products": products,
        "tables": life.tables(),
        "curves": curves,
        "series": series,
    }


def write_book(home: Path, count: int) -> Path:
    import duckdb

    for name, frame in book(count).items():
        (folder := home / "inputs" / name).mkdir(parents=True)
        dated = "* REPLACE (start::DATE AS start)" if "start" in frame else "*"
        duckdb.from_df(frame).select(dated).write_csv(str(folder / f"{name}.csv"))
    return home / "inputs" / "life_policies" / "life_policies.csv"


def _measure(count: int) -> dict[str, float]:
    from cauce.catalog.parameters import Parameters
    from cauce.life import kernel
    from cauce.life.batches import POLICIES_PER_TASK
    from cauce.life.policy_rows import alike_together
    from cauce.life.products import read_products
    from cauce.life.shocks import Shocks
    from cauce.life.statutory import Statute
    from cauce.life.valuation import Task, value_task
    from cauce.sample.part import MONTHS
    from cauce.valuation.mortality import RateTables
    from cauce.valuation.rates import Curves

    inputs, project, inside = book(count), kernel.project, []
    bases = read_products(inputs["life_products"]), RateTables(inputs["tables"]), Curves(inputs["curves"])
    pesos, shocks = {code: rate for code, (_, rate) in _RATES.items()}, Shocks.of(Parameters(MONTHS[0]))

    def timed(*arguments: Any) -> int:
        start, steps = time.thread_time(), project(*arguments)
        inside.append(time.thread_time() - start)
        return int(steps)

    def steps(at: int, size: int) -> int:
        policies = alike_together(inputs["life_policies"].iloc[at : at + size])
        valued = value_task(Task(policies, *bases, pesos, MONTHS[0], shocks, Statute()))
        assert len(valued.policies) == len(policies)
        return valued.steps

    steps(0, 10)
    kernel.project, start, cpu = timed, time.perf_counter(), time.process_time()
    total = sum(steps(at, POLICIES_PER_TASK) for at in range(0, count, POLICIES_PER_TASK))
    return {
        "seconds": time.perf_counter() - start,
        "cpu": time.process_time() - cpu,
        "kernel_seconds": sum(inside),
        "steps": total,
        "peak": _peak(),
    }


def _peak(turns: int = 50_000_000) -> float:
    """Operations a second when none waits for another or for memory."""
    import numba

    from cauce.life.lanes import lane, pack

    def busy(turns: int, x: float) -> Any:
        a = pack((x, x + 1, x + 2, x + 3, x + 4, x + 5, x + 6, x + 7))
        b, c, d, e, f, g = a + 1.0, a + 2.0, a + 3.0, a + 4.0, a + 5.0, a + 6.0
        h, i, j, k, m = a + 7.0, a + 8.0, a + 9.0, a + 10.0, a + 11.0
        for _ in range(turns):
            a, b, c, d, e, f = a * x, b * x, c * x, d * x, e * x, f * x
            g, h, i, j, k, m = g + x, h + x, i + x, j + x, k + x, m + x
        return lane(a + b + c + d + e + f + g + h + i + j + k + m, turns % 8)

    compiled = numba.njit(busy)
    compiled(1, 1.0)
    start = time.process_time()
    compiled(turns, 1.0)
    return 12 * turns / (time.process_time() - start)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(_measure(int(sys.argv[2]))))
    else:
        for row in rows(*map(int, sys.argv[1:])):
            print(
                f"{row.work}: {row.ours}; {row.beside}: {row.peer}; {row.ratio}; {row.peak_mb or 0:,.0f} MB"
            )
