"""A company's own loss factors against the market's."""

from markupsafe import Markup

from cauce.catalog.lines import usual_basis
from cauce.reports.page.charts import Scale, dot, rule, span, strip
from cauce.reports.page.units import ratio_decimals
from cauce.reports.results import Results, Row


def compared(results: Results, company: str) -> list[Row]:
    """Each strip runs from zero to the row's largest index, since lines differ a hundredfold."""
    markets = {(row.line, row.basis): row.mean for row in results.of("loss_factors")}
    rows = [row for row in results.of("loss_factors", company) if (row.mean, row.experience) != (None, None)]
    rows.sort(key=lambda row: results.words.order("line", row.line))
    for row in rows:
        row.market = markets.get((row.line, row.basis))
        shown = (row.experience, row.market, row.blended_mean)
        scale = Scale.tight(shown)
        row.unusual = row.basis != usual_basis(row.line)
        row.decimals = ratio_decimals([*shown, row.mean])
        row.strip = strip(
            rule(scale, 0),
            span(scale, row.experience, row.market, "whisker"),
            dot(scale, row.market, "market"),
            dot(scale, row.experience, "own"),
            Markup() if row.blended_mean is None else rule(scale, row.blended_mean, "blend"),
        )
    return rows
