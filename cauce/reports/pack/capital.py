"""The RCS (RR-4, and table B1 of the RSCF), the three parameters (A1) and own funds by tier (C1)."""

from cauce.reports.results import Results
from cauce.reports.workbook.sheet import Marked, Sheet, assessed, columns, status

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
            missing=status(words, row.status),
        )
    return sheet


def _parameters(results: Results) -> Sheet:
    amounts = ("requirement", "cover", "surplus", "cover_ratio")
    listed = columns(
        parameter="named", requirement="cents", cover="cents", surplus="cents", cover_ratio="factor"
    )
    sheet = Sheet(
        "rscf_a1", results.words, listed + columns(verdict="named", status="named", missing="prose")
    )
    rows = results.all("solvency_parameters")
    for row in sorted(rows, key=lambda row: results.words.order("parameter", row.parameter)):
        figures = {name: assessed(getattr(row, name)) for name in amounts}
        sheet.add(row, missing=results.lacks(row, row.parameter), **figures)
    return sheet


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
