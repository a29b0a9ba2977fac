"""Statutory factors for the Schedule P triangles: the exact engine beside plain NumPy scenarios.

Both start from each line's matrices and end with every company's mean and 99.5% point, for unexpired risk and
for claims not yet reported.
"""

import time
import tracemalloc

import numpy as np
import pandas as pd

from benchmarks.measure import Row, best_time, outside
from cauce.catalog.parameters import Parameters
from cauce.market.convolution import STEPS
from cauce.market.engines import ExactEngine, Origins
from cauce.market.pool import Floats, Matrix, Pool

_LAST_YEAR, _SCENARIOS, _FINER = 1997, 100_000, 32
_PARAMETERS = Parameters()
_LEVEL, _SUFFICIENT = _PARAMETERS["market.confidence"], _PARAMETERS["market.sufficient_origins"]


def markets() -> list[list[Matrix]]:
    """Each line's matrices of paid claims, over the origins that a valuation uses by default."""
    first, found = _LAST_YEAR + 1 - _PARAMETERS["market.origin_years.premium"], []
    for path in sorted(outside("schedule-p").glob("*.csv")):
        cells = pd.read_csv(path).query(
            f"DevelopmentYear <= {_LAST_YEAR} and AccidentYear >= {first} and EarnedPremNet > 0"
        )
        matrices = []
        for _, company in cells.groupby("GRCODE"):
            paid = company.pivot_table("CumPaidLoss", "AccidentYear", "DevelopmentLag").to_numpy(float)
            premium = company.groupby("AccidentYear")["EarnedPremNet"].first().to_numpy(float)
            matrices.append(Matrix(np.diff(paid, prepend=0), premium))
        found.append(matrices)
    return found


def exact(market: list[Matrix], steps: int = STEPS) -> Floats:
    """A row for each company: mean, p995, sonr_mean, sonr_p995."""
    market = [Matrix(matrix.claims, matrix.exposure) for matrix in market]  # nothing cached by an earlier try
    engine = ExactEngine(Pool.of([m for m in market if len(m.exposure) >= _SUFFICIENT]), steps)
    groups = [Origins.of([matrix], first) for matrix in market for first in (0, 1)]
    return np.array([(index.mean, index.p995) for index in engine.indices(groups, _LEVEL)]).reshape(-1, 4)


def drawn(market: list[Matrix]) -> Floats:
    """The same from scenarios. One set of draws serves a company's two kinds of index."""
    random, results = np.random.default_rng(0), []
    pool = Pool.of([m for m in market if len(m.exposure) >= _SUFFICIENT]).indices
    for matrix in market:
        tails = np.zeros((len(matrix.ages), _SCENARIOS))
        for tail, age in zip(tails, matrix.ages, strict=True):
            for indices in pool[age + 1 :]:
                tail += indices[random.integers(len(indices), size=_SCENARIOS)]
        for first in (0, 1):
            ultimate = tails + matrix.observed(first)[:, None]
            results.append((ultimate.mean(), np.quantile(ultimate, _LEVEL, method="inverted_cdf")))
    return np.array(results).reshape(-1, 4)


def rows() -> list[Row]:
    lines = markets()
    ours = best_time(lambda: [exact(market) for market in lines], repeats=5)
    tracemalloc.start()
    found = np.concatenate([exact(market) for market in lines])
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    finer = np.concatenate([exact(market, _FINER * STEPS) for market in lines])
    error = float((np.abs(found - finer) / np.where(finer, np.abs(finer), 1))[:, 1::2].max())
    start = time.perf_counter()
    for market in lines:
        drawn(market)
    peer = time.perf_counter() - start
    return [
        Row(
            f"Statutory factors of {len(found)} Schedule P triangles with premium, exact engine",
            f"{ours:.3f} s",
            f"NumPy drawing {_SCENARIOS:,} scenarios a company",
            f"{peer:.1f} s",
            f"{peer / ours:.0f}× faster; percentiles within {error:.3%} of a grid {_FINER} times finer",
            "50× faster, within 0.1%",
            peer / ours >= 50 and error <= 0.001,
            peak,
        )
    ]
