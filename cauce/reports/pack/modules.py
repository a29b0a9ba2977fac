"""What is behind each module of the RCS: tables B2 to B9 of the RSCF."""

from collections.abc import Iterator

from cauce.capital.cusf.holdings import PRICES
from cauce.catalog.lines import within
from cauce.reports.pack.shared import holdings, remark, table, whole
from cauce.reports.results import Results, grouped
from cauce.reports.totals import Row
from cauce.reports.words import vocabulary
from cauce.reports.workbook.sheet import NOT_ASSESSED, Live, Marked, Sheet, assessed

_TABLE_OF = {"assets": "B2", "reinsurers": "B4"}
_MODULES = {"B5": "rc_pml", "B6": "rc_tyfp", "B7": "rc_tyff", "B8": "rc_oc", "B9": "rc_op"}
_Term = tuple[str, str | None, float | None]
"""A concept, its line and its amount."""


def sheets(results: Results) -> list[Sheet]:
    return [_blocks(results), _closed_formulas(results)]


def _blocks(results: Results) -> Sheet:
    name = results.words.name
    sheet = table(results, "rscf_b2", "table concept line now at_point loss allocated status")
    for row in sorted(results.all("risk_blocks"), key=lambda row: (_TABLE_OF.get(row.kind, "B3"), row.kind)):
        of_line, sign = row.kind in ("rrc", "sonr"), -1 if row.kind == "assets" else 1
        now = _exposed(results, row)
        formula = f"{sheet.here('now')}{'+' if sign > 0 else '-'}{sheet.here('loss')}"
        sheet.add(
            row,
            table=_TABLE_OF.get(row.kind, "B3"),
            concept=name("reserve", row.kind) if of_line else _risk(results, row),
            line=name("line", row.block) if of_line else None,
            now=assessed(now),
            at_point=NOT_ASSESSED
            if now is None or row.stand_alone is None
            else Live(formula, now + sign * row.stand_alone),
            loss=assessed(row.stand_alone),
            allocated=assessed(row.allocated),
        )
    return sheet


def _risk(results: Results, row: Row) -> str:
    risk, _, currency = row.block.partition("_")
    if row.kind == "assets" and risk in ("rates", "curve", "currency"):
        return f"{results.words.name('filed_risk', risk)} ({currency.upper()})"
    return results.words.name("filed_risk", row.block)


def _exposed(results: Results, row: Row) -> float | None:
    """Only where the block's loss is of one set of assets or reserves. Rates and currencies move both."""
    if row.kind in ("rrc", "sonr"):
        own = (one for one in results.all("reserves") if (one.line, one.reserve) == (row.block, row.kind))
        return whole(whole([one.best_estimate, one.recoverable and -one.recoverable]) for one in own)
    # What backs pensions is in their mismatch instead.
    held = (
        one for one in holdings(results) if one.backs != "reserves" or not results.all("pension_requirement")
    )
    priced = row.block.removesuffix("_assets") if row.kind == "assets" else ""
    return whole(one.pesos for one in held if PRICES.get(one.asset_class) == priced)


def _closed_formulas(results: Results) -> Sheet:
    words = results.words
    sheet = table(results, "rscf_b5", "table concept line amount missing")
    components = {row.component: row for row in results.all("capital_components") if row.regime == "cusf"}
    for number, module in _MODULES.items():
        if (row := components.get(module)) is None:
            continue
        terms = list(_terms(results, module))
        for concept, line, amount in terms:
            sheet.add(
                table=number, concept=concept, line=line and words.name("line", line), amount=assessed(amount)
            )
        applies = terms or row.amount != 0 or row.source != "computed" or module in ("rc_oc", "rc_op")
        sheet.add(
            table=number,
            concept=Marked(words.name("component", module), "strong"),
            amount=Marked(assessed(row.amount), "total") if applies else remark(results, "not_applicable"),
            missing=results.lacks(row, "cusf", part=module)
            if row.missing
            else words.name("source", row.source) * (row.source == "supplied") or None,
        )
    return sheet


def _terms(results: Results, module: str) -> Iterator[_Term]:
    name = results.words.name
    details = [
        row for row in results.all("capital_details") if (row.regime, row.component) == ("cusf", module)
    ]
    details = [row for row in details if f"{module}/{row.item}" in vocabulary()["detail"]]
    details.sort(key=lambda row: results.words.order("detail", f"{module}/{row.item}"))
    for row in sorted(details, key=lambda row: row.line) if module == "rc_pml" else details:
        yield name("detail", f"{module}/{row.item}"), row.line, row.amount
        if row.item == "pml":
            yield from _against_the_pml(results, row.line)
    for row in results.all("pension_requirement") if module == "rc_tyfp" else ():
        for part in ("underwriting", "mismatch", "deductions"):
            yield name("filed_term", part), None, getattr(row, part)
        yield from _asset_risk(results)
    if (
        module == "rc_tyff"
        and details
        and not any(r.kind in ("rrc", "sonr") for r in results.all("risk_blocks"))
    ):
        yield from _asset_risk(results)
    if module == "rc_oc":
        lent = (row for row in holdings(results) if row.counterparty_type or row.asset_class == "loan")
        for kind, rows in sorted(grouped(lent, "counterparty_type").items(), key=lambda one: one[0] or ""):
            yield name("filed_counterparty", kind or "untyped"), None, whole(row.pesos for row in rows)


def _against_the_pml(results: Results, line: str) -> Iterator[_Term]:
    name, month = results.words.name, results.revision.month
    held = (row for row in results.all("reserves") if row.reserve == "catastrophe" and within(row.line, line))
    yield name("filed_term", "catastrophe"), line, whole(row.total for row in held)
    for row in results.all("financials"):
        if (row.item, row.data_month) == ("excess_of_loss_cover", month) and within(row.line or "", line):
            yield name("filed_term", "cover"), row.line, row.amount


def _asset_risk(results: Results) -> Iterator[_Term]:
    if blocks := [row for row in results.all("risk_blocks") if row.kind == "assets"]:
        yield results.words.name("filed_term", "assets"), None, whole(row.allocated for row in blocks)
