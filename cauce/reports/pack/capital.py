"""The RCS (RR-4, and table B1 of the RSCF), the three parameters (A1) and own funds by tier (C1)."""

from datetime import date

from cauce.reports.results import Results
from cauce.reports.workbook.sheet import Column, Marked, Sheet, assessed, columns, status

_TIERS = ("tier_1", "eligible_tier_2", "eligible_tier_3")


def sheets(results: Results) -> list[Sheet]:
    return [_requirement(results), _parameters(results), _own_funds(results)]


def _requirement(results: Results) -> Sheet:
    words = results.words
    listed = columns(component="named", amount="cents", source="named", computed="cents", missing="prose")
    sheet = Sheet("rr4", words, listed)
    parts = [row for row in results.all("capital_components") if row.regime == "cusf"]
    for row in sorted(parts, key=lambda row: words.order("component", row.component)):
        lacks = row.missing and results.lacks(row, "cusf", part=row.component)
        sheet.add(row, amount=assessed(row.amount), computed=assessed(row.computed), missing=lacks)
    for row in (row for row in results.all("capital") if row.regime == "cusf"):
        sheet.add(
            component=Marked(words.name("column", "rcs"), "strong"),
            amount=Marked(assessed(row.requirement), "total"),
            source=words.name("standing", row.standing),
            missing=None if row.status == "complete" else status(words, row.status),
        )
    return sheet


def _parameters(results: Results) -> Sheet:
    amounts = ("requirement", "cover", "surplus", "cover_ratio")
    listed = columns(
        parameter="named", requirement="cents", cover="cents", surplus="cents", cover_ratio="factor"
    )
    earlier = {year: _indices(results, year) for year in (results.revision.month.year - n for n in (1, 2))}
    title = results.words.name("filed", "index_of")
    listed += [Column(f"index_{year}", "factor", title=title.format(year=year)) for year in earlier]
    listed += columns(verdict="named", status="named", missing="prose")
    sheet, rows = Sheet("rscf_a1", results.words, listed), results.all("solvency_parameters")
    for row in sorted(rows, key=lambda row: results.words.order("parameter", row.parameter)):
        figures = {name: assessed(getattr(row, name)) for name in amounts}
        figures |= {f"index_{year}": assessed(of.get(row.parameter)) for year, of in earlier.items()}
        lacks = results.lacks(row, row.parameter)
        if row.parameter == "investment_base":
            lacks = lacks or _liquidity(results)
        sheet.add(row, missing=lacks, **figures)
    return sheet


def _liquidity(results: Results) -> str | None:
    """Why a base with a surplus may be short, or not assessed."""
    short = [row.breach for row in results.all("investment_limits") if row.rule == "liquidity" and row.breach]
    lacks = results.words.lacks(gap for gap in results.all("missing_inputs") if gap.result == "liquidity")
    return lacks or next(
        (results.words("pack_liquidity", amount=results.words.number(one)) for one in short), None
    )


def _indices(results: Results, year: int) -> dict[str, float]:
    """The complete ones of that December, as it stood when this revision was published."""
    query = """SELECT parameter, cover_ratio FROM history.solvency_parameters
        WHERE month = $1 AND company = $2 AND status = 'complete'
        AND revision = (SELECT max(revision) FROM valuations WHERE month = $1 AND published_at <= $3)"""
    values = [date(year, 12, 31), results.only, results.revision.published_at]
    return dict(results.db.execute(query, values).fetchall())


def _own_funds(results: Results) -> Sheet:
    words = results.words
    sheet = Sheet("rscf_c1", words, columns(concept="text", amount="cents", status="named"))
    details = (row for row in results.all("capital_details") if row.regime == "cusf")
    tiers = {row.item: row.amount for row in details if row.component == "own_funds"}
    for row in (row for row in results.all("capital") if row.regime == "cusf"):
        for name in _TIERS:
            sheet.add(concept=words.name("tier", name), amount=assessed(tiers.get(name)))
        sheet.add(
            concept=Marked(words.name("column", "own_funds"), "strong"),
            amount=Marked(assessed(row.own_funds), "total"),
            status=status(words, row.status),
        )
    return sheet
