"""The simulation of the RCS, for a market of 110 companies with 10 lines each."""

from statistics import mean, stdev

from benchmarks.measure import Row, best_time
from cauce.capital import line_block, simulate

_LINES = 10


def rows(companies: int = 110) -> list[Row]:
    blocks = [
        line_block(f"line_{n}", 1e6 * (n + 1), kind=kind, ratio=1.5 + n / 4)
        for n in range(_LINES)
        for kind in ("rrc", "sonr")
    ]

    def seconds(count: int) -> float:
        return best_time(lambda: [simulate(blocks, company=f"company_{n}") for n in range(count)], repeats=1)

    few = max(companies // 10, 1)
    seconds(1)
    part, whole = seconds(few), seconds(companies)
    points = [simulate(blocks, seed=seed).value_at_risk for seed in range(30)]
    noise = stdev(points) / mean(points)
    growth = whole / part * few / companies
    return [
        Row(
            f"RCS of {companies} companies of {_LINES} lines, 32,768 scenarios each, on one core",
            f"{whole:.1f} s",
            f"{few} such companies",
            f"{part:.1f} s",
            f"{growth:.2f}× the time for each company",
            "at most 1.25×",
            growth <= 1.25,
        ),
        Row(
            "Noise of that RCS: its standard deviation over 30 seeds",
            f"{noise:.2%}",
            "the noise that it publishes",
            f"{simulate(blocks).noise:.2%}",
            f"{(max(points) - min(points)) / mean(points):.2%} from least to most",
            "at most 0.25%",
            noise <= 0.0025,
        ),
    ]
