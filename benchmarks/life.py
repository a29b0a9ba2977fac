"""A million life policies under the base and every shock, beside lifelib's `BasicTerm_M`.

A policy-step is one policy carried through one period of one scenario. Ours are years, and count the base and
six shocks once, although each policy is valued at two anniversaries. The peer's are months, and count every
cell that it computes, including those after a policy has ended. Both are timed in CPU seconds, from rows in
memory to a row of results for each policy; ours are ordered and cut into tasks as `cauce run` does.
"""

import json
import sys
import time
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from benchmarks.measure import Row, peer_python, process

if TYPE_CHECKING:
    from cauce.life.valuation import Task

_SCENARIOS = ("base", "mortality", "longevity", "lapse_up", "lapse_down", "expense", "catastrophe")
_TARGET, _MEMORY_MB = 20, 2048
_GENERATIONS = 4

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
    peer_speed, found = peer["steps"] / peer["seconds"], []
    for size, unlike in ((count, False), (count // 20, True)):
        run = process([sys.executable, "-m", "benchmarks.life", size, int(unlike)])
        ours = json.loads(run.output)
        speed, target = ours["steps"] / ours["seconds"], 1 if unlike else _TARGET
        found.append(
            Row(
                work=f"{size:,} life policies with {ours['terms']:,} sets of terms, base and shocks",
                ours=f"{speed / 1e6:.0f}M policy-steps/s ({ours['seconds']:.1f} s)",
                beside="lifelib BasicTerm_M",
                peer=f"{peer_speed / 1e6:.1f}M policy-steps/s",
                ratio=f"{speed / peer_speed:.1f}× the steps a second",
                target=f"{target}×, under 2 GB",
                met=speed >= target * peer_speed and run.peak_mb < _MEMORY_MB,
                peak_mb=run.peak_mb,
            )
        )
    return found


def tasks(count: int, *, unlike: bool = False) -> "list[Task]":
    """The sample's covers, ages and currencies, in four generations of each product, and with each policy's
    own premium rate and retention. With `unlike`, nearly every policy has terms of its own."""
    from cauce.catalog.parameters import Parameters
    from cauce.life.batches import ALIKE, POLICIES_PER_TASK
    from cauce.life.book import elapsed_years
    from cauce.life.products import read_products
    from cauce.life.shocks import Shocks
    from cauce.life.valuation import Task
    from cauce.sample import life
    from cauce.sample.part import MONTHS
    from cauce.valuation.mortality import RateTables
    from cauce.valuation.rates import Curves

    random, month, generations = np.random.default_rng(1), MONTHS[-1], 100 if unlike else _GENERATIONS
    drawn = life.policies(random, count * 6 // 5)
    drawn = drawn[~(elapsed_years(drawn["start"], month) >= drawn["term_years"].to_numpy(float))].head(count)
    policies = drawn.assign(
        product=drawn["product"] + pd.Series(random.integers(0, generations, count), drawn.index).astype(str),
        premium=drawn["premium"] * random.lognormal(0, 0.2, count),
        retention=np.minimum(1, 1.5e6 / drawn["sum_assured"]),
    ).sort_values([*ALIKE, "policy"], ignore_index=True)
    first = life.products()
    products = read_products(
        pd.concat(
            first.assign(product=first["product"] + str(n), mortality_factor=0.7 + 0.3 * n / generations)
            for n in range(generations)
        )
    )
    curves = pd.DataFrame(
        {"month": month, "currency": currency, "term": term, "rate": rate + term / 5000}
        for currency, rate in (("MXN", 0.08), ("USD", 0.03), ("UDI", 0.035))
        for term in range(1, 31)
    )
    market = RateTables(life.tables()), Curves(curves), {"MXN": 1.0, "USD": 19.7, "UDI": 6.2}
    return [
        Task(
            policies.iloc[at : at + POLICIES_PER_TASK], products, *market, month, Shocks.of(Parameters(month))
        )
        for at in range(0, count, POLICIES_PER_TASK)
    ]


def _measure(count: int, unlike: bool) -> dict[str, float]:
    from cauce.life.book import screen, with_defaults
    from cauce.life.portfolio import terms_key
    from cauce.life.valuation import value_task

    seconds, years, terms = 0.0, 0, 0
    for task in tasks(count, unlike=unlike):
        times = []
        for _ in range(3):
            start = time.process_time()
            projected = value_task(task).policies["projected_years"].sum()
            times.append(time.process_time() - start)
        seconds, years = seconds + min(times), years + int(projected)
        policies = with_defaults(task.policies)
        screened = screen(policies, task.products, task.tables, task.month, task.curves, task.exchange_rates)
        keyed = policies[["line", "currency"]].assign(key=terms_key(screened.book, screened.bases))
        terms += len(keyed.drop_duplicates())
    return {"seconds": seconds, "steps": years * len(_SCENARIOS), "terms": terms}


if __name__ == "__main__":
    print(json.dumps(_measure(int(sys.argv[1]), bool(int(sys.argv[2])))))
