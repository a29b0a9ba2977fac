"""A million life policies under the base and every shock, beside lifelib's `BasicTerm_M`.

A policy-step is one policy carried through one period of one scenario. Ours are years, and count the base and
the six shocks that every policy is projected under, once, although each is valued at two anniversaries. The
peer's are months, and count every cell that it computes, including those after a policy has ended.
"""

import json
import sys

import numpy as np
import pandas as pd

from benchmarks.measure import Row, best_time, peer_python, process

_SCENARIOS = ("base", "mortality", "longevity", "lapse_up", "lapse_down", "expense", "catastrophe")
_TARGET, _MEMORY_MB = 20, 2048

_PEER = """
import json, pathlib, time
import lifelib, modelx

model = modelx.read_model(pathlib.Path(lifelib.__file__).parent / "libraries/basiclife/BasicTerm_M")
times = []
for _ in range(3):
    model.clear_all()
    start = time.perf_counter()
    model.Projection.result_pv()
    times.append(time.perf_counter() - start)
steps = len(model.Projection.model_point()) * int(model.Projection.max_proj_len())
print(json.dumps({"steps": steps, "seconds": min(times)}))
"""


def rows(count: int = 1_000_000) -> list[Row]:
    peer = json.loads(process([peer_python(), "-c", _PEER]).output.splitlines()[-1])
    run = process([sys.executable, "-m", "benchmarks.life", count])
    ours = json.loads(run.output)
    speed, peer_speed = (one["steps"] / one["seconds"] for one in (ours, peer))
    return [
        Row(
            work=f"{count:,} life policies, base and shocks",
            ours=f"{speed / 1e6:.0f}M policy-steps/s ({ours['seconds']:.1f} s)",
            beside="lifelib BasicTerm_M",
            peer=f"{peer_speed / 1e6:.1f}M policy-steps/s",
            ratio=f"{speed / peer_speed:.1f}× the steps a second",
            target=f"{_TARGET}×, under 2 GB",
            met=speed >= _TARGET * peer_speed and run.peak_mb < _MEMORY_MB,
            peak_mb=run.peak_mb,
        )
    ]


def _measure(count: int) -> dict[str, float]:
    """The sample's mix of products, ages and currencies, from rows in memory to a row of results for each."""
    from cauce.life import value_policies
    from cauce.life.book import elapsed_years
    from pipelines.sample import life
    from pipelines.sample.part import MONTHS

    drawn, products, tables = (
        life.policies(np.random.default_rng(1), count * 6 // 5),
        life.products(),
        life.tables(),
    )
    expired = elapsed_years(drawn["start"], MONTHS[-1]) >= drawn["term_years"].to_numpy(np.float64)
    policies = drawn[~expired].head(count).reset_index(drop=True)
    curves = pd.DataFrame(
        {"currency": currency, "term": term, "rate": rate + term / 5000}
        for currency, rate in (("MXN", 0.08), ("USD", 0.03), ("UDI", 0.035))
        for term in range(1, 31)
    )
    years = []

    def work() -> None:
        rates = {"USD": 19.7, "UDI": 6.2}
        valuation = value_policies(
            policies, products, curves, MONTHS[-1], tables=tables, exchange_rates=rates
        )
        years.append(int(valuation.policies["projected_years"].sum()))

    return {"seconds": best_time(work), "steps": years[0] * len(_SCENARIOS)}


if __name__ == "__main__":
    print(json.dumps(_measure(int(sys.argv[1]))))
