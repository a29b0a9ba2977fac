"""Each company among its peers, market by market."""

import statistics

from cauce.catalog.lines import within
from cauce.reports.page.charts import Scale, bar, rule, strip
from cauce.reports.page.units import ratio_decimals
from cauce.reports.results import Results, Row, grouped
from cauce.reports.totals import fetched

_FEWEST_UNNAMED = 4
"""With fewer, the quartiles would give each peer's own figure away."""
_MOST_NAMED = 15
_FIGURES = ("experience", "z", "mean", "blended_mean")


def markets(results: Results) -> list[Row]:
    """A company stands in the market of its line, of the wholes that it is part of, and of its proxy."""
    words, this = results.words, [results.revision.month, results.revision.revision]
    rows = fetched(
        results.db,
        f"SELECT company, line, basis, pool_line, status, {', '.join(_FIGURES)} FROM history.loss_factors "
        "WHERE month = ? AND revision = ? AND company IS NOT NULL AND experience IS NOT NULL "
        "ORDER BY experience, company, line",
        this,
    )
    own, found = [row for row in rows if row.company in results.companies], []
    for (line, basis), listed in grouped(rows, "line", "basis").items():
        mine = [
            row for row in own if row.basis == basis and (within(row.line, line) or row.pool_line == line)
        ]
        others = [row for row in listed if row.company not in results.companies]
        if mine and len(others) + len(mine) > 1 and (results.only is None or len(others) >= _FEWEST_UNNAMED):
            found.append(_market(results, line, basis, mine, others))
    return sorted(found, key=lambda market: words.order("line", market.line))


def _market(results: Results, line: str, basis: str, mine: list[Row], others: list[Row]) -> Row:
    words, everyone = results.words, [*mine, *others]

    def shown(row: Row, name: str, *, own: bool) -> Row:
        rank = 1 + sum(other.experience < row.experience for other in everyone)
        return Row(**vars(row), name=name, own=own, rank=rank)

    rows = [shown(row, results.name(row.company), own=True) for row in mine]
    if results.only is None and len(others) <= _MOST_NAMED:
        rows += [shown(row, results.name(row.company), own=False) for row in others]
    else:
        quartiles = statistics.quantiles([row.experience for row in others], method="inclusive")
        blank = dict.fromkeys(_FIGURES) | {"line": line, "own": False, "rank": None}
        rows += [
            Row(**blank | {"name": words(f"quartile_{number}"), "experience": value})
            for number, value in enumerate(quartiles, 1)
        ]
    rows.sort(key=lambda row: row.experience)
    scale = Scale.tight(row.experience for row in rows)
    for row in rows:
        row.strip = strip(rule(scale, 0), bar(scale, 0, row.experience, "net" if row.own else "faint"))
    decimals = ratio_decimals([statistics.median(row.experience for row in rows)])
    return Row(line=line, basis=basis, rows=rows, decimals=decimals, size=len(everyone))
