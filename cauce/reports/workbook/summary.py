"""The first sheet: how each company stands, by formulas over the sheets behind it."""

from collections import Counter, defaultdict

from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.capital import capital_sheet, cover_cells
from cauce.reports.workbook.reserves import reserves_sheet
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Column,
    Live,
    Marked,
    Sheet,
    Value,
    added,
    columns,
    quoted_text,
    status,
)

_RESERVES = ("best_estimate", "risk_margin", "total", "recoverable")
_CAPITAL = ("rcs", "own_funds")


@tab(0, always=True)
def summary_sheet(book: Book) -> Sheet:
    results, words, revision = book.results, book.words, book.results.revision
    reserves, capital = book.sheet(reserves_sheet), book.sheet(capital_sheet)
    named = any(results.name(company) != company for company in results.companies)
    titles = {"total": words("reserves")}
    sheet = Sheet(
        "summary",
        words,
        [Column("company"), *[Column("name")] * named]
        + [Column(key, "pesos", totalled=True, title=titles.get(key)) for key in _RESERVES]
        + columns(reserves_status="text", rcs="pesos", own_funds="pesos", surplus="pesos")
        + columns(cover_ratio="cents", capital_status="text", errors="count", warnings="count")
        + columns(as_published="any"),
    )
    sheet.notes = []  # warnings go first
    if revision.stale:
        sheet.note("stale")
    if not revision.is_latest:
        sheet.note("replaced")
    if revision.reason:
        sheet.note("restated", reason=results.privacy.sentence(revision.reason))
    sheet.note("summary" if results.companies else "no_companies")

    amounts = {key: _by_company(reserves, key) for key in _RESERVES}
    amounts |= {key: _by_company(capital, key) for key in _CAPITAL}
    cusf = {row.company: row for row in results.all("capital") if row.regime == "cusf"}
    open_findings = Counter((row.company, row.severity) for row in results.all("findings") if not row.waiver)
    for company in results.companies:
        cells: dict[str, Cell] = {"name": results.name(company)} if named else {}
        published = {}
        for key, values in amounts.items():
            total, behind = added(values.get(company, [])), reserves if key in _RESERVES else capital
            cells[key] = NOT_ASSESSED
            if isinstance(total, float):
                cells[key] = Live(behind.sum_for(key, sheet.here("company")), total)
                published[sheet.here(key)] = total
        complete = company in amounts["total"] and company not in results.incomplete
        cells["reserves_status"] = status(words, "complete" if complete else "incomplete")
        sheet.incomplete |= not complete
        if row := cusf.get(company):
            cells |= cover_cells(sheet, row, "rcs") | {"capital_status": status(words, row.status)}
        else:
            cells |= {"surplus": NOT_ASSESSED, "cover_ratio": NOT_ASSESSED}
        errors = open_findings[company, "error"]
        sheet.add(
            company=company,
            **cells,
            errors=Marked(errors, "alert" if errors else ""),
            warnings=open_findings[company, "warning"],
            as_published=_unchanged(sheet, published),
        )
    if general := open_findings[None, "error"]:
        sheet.note("general_errors", count=general)
    return sheet


def _unchanged(sheet: Sheet, published: dict[str, float]) -> Cell:
    """Says when an edit has moved the row by a peso from the figures that were published."""
    if not published:
        return None
    yes, no = (sheet.words.name("workbook", key) for key in ("yes", "changed"))
    moved = "+".join(f"ABS({cell}-({value:.2f}))" for cell, value in published.items())
    return Live(f"IF({moved}<1,{quoted_text(yes)},{quoted_text(no)})", yes)


def _by_company(sheet: Sheet, column: str) -> dict[Value, list[Value]]:
    found = defaultdict(list)
    for company, value in zip(sheet.values("company"), sheet.values(column), strict=True):
        found[company].append(value)
    return dict(found)
