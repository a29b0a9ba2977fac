"""The simulation of the RCS, for a market of 110 companies with 10 lines each."""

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
    growth = whole / part * few / companies
    return [
        Row(
            f"RCS of {companies} companies of {_LINES} lines, 100,000 scenarios each, on one core",
            f"{whole:.1f} s",
            f"{few} such companies",
            f"{part:.1f} s",
            f"{growth:.2f}× the time for each company",
            "at most 1.25×",
            growth <= 1.25,
        )
    ]
