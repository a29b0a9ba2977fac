"""A company's decisions from the untouched estimate to its own, and the link ratios that they are made on."""

from markupsafe import Markup

from cauce.catalog.datasets.judgements import AMOUNTS
from cauce.reports.page.charts import Plot, Scale
from cauce.reports.page.units import Unit
from cauce.reports.results import Results, Row, grouped
from cauce.reports.words import Words

_TRIANGLE = ("line", "currency", "measure", "basis")
_SIZE = (440, 170)
_MOST_STEPS, _MOST_DIAGONALS = 12, 24
"""A monthly triangle has thousands of ratios. The workbook has them all."""


def decided(results: Results, company: str) -> list[Row]:
    words, blocks = results.words, []
    for rows in grouped(results.of("judgement_effects", company), *_TRIANGLE).values():
        unit = Unit.fitting(words, [rows[0].untouched, *(row.unpaid for row in rows)])
        blocks.append(
            Row(rows=[(row, _given(row, words)) for row in rows], first=rows[0], last=rows[-1], unit=unit)
        )
    return sorted(blocks, key=lambda block: words.order("line", block.first.line))


def _given(row: Row, words: Words) -> str:
    parts = [row.choice, row.claim and words("decision_claim", claim=row.claim)]
    if row.value is not None:
        parts.append(words.number(row.value) if row.decision in AMOUNTS else f"{row.value:g}")
    if row.expenses is not None:
        parts.append(words("decision_expenses", amount=words.number(row.expenses)))
    return ", ".join(filter(None, parts))


def plotted(results: Results, company: str) -> list[Row]:
    """The triangles that the company has decided on, or whose SONR it books by a triangle method."""
    words, blocks = results.words, []
    methods = {row.method for row in results.of("unpaid_claims", company)}
    lines = {row.line for row in results.of("judgement_effects", company)}
    lines |= {row.line for row in results.of("reserves", company) if row.method in methods}
    for (line, currency, *_), rows in grouped(
        results.of("link_ratios", company) if lines else [], *_TRIANGLE
    ).items():
        latest = sorted({row.diagonal for row in rows})[-_MOST_DIAGONALS:]
        shown = [
            r for r in rows if r.ratio is not None and r.development < _MOST_STEPS and r.diagonal in latest
        ]
        if line in lines and len(shown) > 2:
            plots = {"ratios": _ratios(shown, words), "residuals": _residuals(shown, latest, words)}
            blocks.append(Row(line=line, currency=currency, **plots))
    return sorted(blocks, key=lambda block: words.order("line", block.line))


def _ratios(rows: list[Row], words: Words) -> Markup:
    factors = sorted({row.development: row.factor for row in rows}.items())
    heights = Scale.over([1.0, *(row.ratio for row in rows), *(factor for _, factor in factors)], zero=False)
    plot = Plot(words("ratios_plot"), Scale(-0.5, factors[-1][0] + 0.5, 1), heights, _SIZE)
    plot.y_ticks(words.number)
    plot.x_ticks((step, str(step)) for step, _ in factors)
    plot.line(factors, "series")
    for row in rows:
        plot.dot(row.development, row.ratio, _kind(row), f"{row.origin}: {words.number(row.ratio, 3)}")
    return plot.drawn()


def _residuals(rows: list[Row], diagonals: list[str], words: Words) -> Markup:
    rows, end = [row for row in rows if row.residual is not None], len(diagonals) - 0.5
    heights = Scale.over([-2, 2, *(row.residual for row in rows)])
    plot = Plot(words("residuals_plot"), Scale(-0.5, end, 1), heights, _SIZE)
    plot.y_ticks(words.number)
    plot.x_ticks(list(enumerate(diagonals))[:: -1 - len(diagonals) // 7])
    plot.line([(-0.5, 0), (end, 0)], "centre")
    for row in rows:
        plot.dot(diagonals.index(row.diagonal), row.residual, _kind(row), f"{row.origin}, {row.development}")
    return plot.drawn()


def _kind(row: Row) -> str:
    return "year" if row.used else "hollow"
