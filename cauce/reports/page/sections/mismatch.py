"""A pension company's assets against its liabilities, tranche by tranche."""

from markupsafe import Markup

from cauce.reports.page.charts import Plot, Scale
from cauce.reports.page.units import Unit
from cauce.reports.results import Results, Row, grouped
from cauce.reports.words import Words

_SIZE = (560, 210)


def block(results: Results, company: str) -> Row | None:
    words = results.words
    summary = next(iter(results.of("mismatch_capital", company)), None)
    if summary is None:
        return None
    rows = [
        row for row in results.of("mismatch_tranches", company) if None not in (row.assets, row.liabilities)
    ]
    cases = results.of("mismatch_sensitivity", company)
    unit = Unit.fitting(words, [summary.mismatch, *(row.mismatch for row in cases)])
    balances = Unit.fitting(words, (amount for row in rows for amount in (row.assets, row.liabilities)))
    return Row(
        summary=summary,
        unit=unit,
        balances=balances,
        projection=_projection(rows, balances, words) if rows else None,
        charges=_charges(rows, unit, words) if any(row.weighted_value for row in rows) else None,
        rates=sorted({row.reinvestment_rate for row in cases}),
        cases={
            horizon: {row.reinvestment_rate: row for row in found}
            for horizon, found in grouped(cases, "horizon").items()
        },
    )


def _projection(rows: list[Row], unit: Unit, words: Words) -> Markup:
    assets = [(row.tranche, row.assets) for row in rows]
    owed = [(row.tranche, row.liabilities + (row.accumulated_payroll or 0)) for row in rows]
    plot = _by_tranche(words("projection"), rows, [amount for _, amount in assets + owed], unit, words)
    plot.line(assets, "series")
    plot.line(owed, "owed")
    return plot.drawn()


def _charges(rows: list[Row], unit: Unit, words: Words) -> Markup:
    plot = _by_tranche(words("charges"), rows, [row.weighted_value for row in rows], unit, words)
    for row in rows:
        if row.weighted_value:
            kind = "up" if row.weighted_value > 0 else "down"
            plot.column(
                row.tranche, row.weighted_value, 0.7, kind, f"{row.tranche}: {unit(row.weighted_value)}"
            )
    return plot.drawn()


def _by_tranche(title: str, rows: list[Row], amounts: list[float], unit: Unit, words: Words) -> Plot:
    last = max(rows[-1].tranche, 1)
    plot = Plot(title, Scale(0, last + 0.5, 1), Scale.over(amounts), _SIZE, left=54)
    plot.y_ticks(words.number, unit.size)
    plot.x_ticks(
        (year, str(year)) for year in range(0, last + 1, 1 if last <= 12 else 5 if last <= 60 else 10)
    )
    return plot
