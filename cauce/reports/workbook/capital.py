"""The general formula, the regimes side by side, and the components of each."""

from cauce.reports.results import Results, Row
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import (
    Cell,
    Column,
    Live,
    Marked,
    Sheet,
    assessed,
    columns,
    if_assessed,
    quoted_text,
)
from cauce.reports.workbook.workings import Node, Workings

_MODULES = ("rc_tyfs", "rc_pml", "rc_tyfp", "rc_tyff", "rc_oc", "rc_op")
_COVER = columns(own_funds="pesos", surplus="pesos", cover_ratio="cents", status="named", missing="prose")


@tab(20)
def capital_sheet(book: Book) -> Sheet:
    results, words, workings = book.results, book.words, book.workings
    modules = [Column(key, "pesos", title=words.name("component", key)) for key in _MODULES]
    sheet = Sheet(
        "capital", words, [Column("company"), *modules, *columns(floor="percent", rcs="pesos"), *_COVER]
    )
    for row in results.all("capital"):
        if row.regime != "cusf":
            continue
        cells: dict[str, Cell] = {}
        beside: dict[Node | None, str] = {}
        for part in _components(results, row):
            if part.component in _MODULES:
                step = _step(workings, part)
                cells[part.component] = workings.cell(step, part.amount)
                beside[step] = sheet.here(part.component)
        root = workings.root(row.company, "capital/cusf")
        for term in root.terms.values() if root else ():
            if term.stored.name.endswith("pml_floor"):
                cells["floor"], beside[term] = workings.cell(term, term.value), sheet.here("floor")
        cells["rcs"] = workings.restated(root, row.requirement, beside)
        sheet.add(row, **cells, **_cover(book, sheet, row, "rcs"))
    return sheet


@tab(30)
def regimes_sheet(book: Book) -> Sheet:
    naming = columns(company="text", regime="named", standing="named", requirement="pesos")
    sheet, workings = Sheet("regimes", book.words, naming + _COVER, frozen_columns=2), book.workings
    for row in _in_order(book.results):
        requirement = workings.cell(workings.root(row.company, f"capital/{row.regime}"), row.requirement)
        sheet.add(row, requirement=requirement, **_cover(book, sheet, row, "requirement"))
    return sheet


@tab(40)
def components_sheet(book: Book) -> Sheet:
    results, workings = book.results, book.workings
    listed = columns(company="text", regime="named", component="named", amount="pesos", source="named")
    sheet = Sheet(
        "components", book.words, listed + columns(computed="pesos", missing="prose"), frozen_columns=2
    )
    for row in _in_order(results):
        parts = _components(results, row)
        steps = [_step(workings, part) for part in parts]
        whole = workings.address(workings.root(row.company, f"capital/{row.regime}"))
        others = [address for address in map(workings.address, steps) if address]
        unplaced = [part for part, step in zip(parts, steps, strict=True) if not step and part.amount]
        for part, step in zip(parts, steps, strict=True):
            amount = workings.cell(step, part.amount)
            if whole and others and row.requirement is not None and unplaced == [part]:
                # A floor or a diversification is no step of the formula: it is what the other parts leave.
                amount = Live(f"{whole}-SUM({','.join(others)})", part.amount)
            computed = part.computed if part.source == "supplied" else None
            missing = part.missing and results.lacks(part, row.regime, part=part.component)
            sheet.add(part, amount=amount, computed=computed, missing=missing)
    return sheet


def cover_cells(sheet: Sheet, row: Row, requirement: str) -> dict[str, Cell]:
    """From the row's own cells. A requirement of 0 has no ratio."""
    words, terms = sheet.words, [sheet.here("own_funds"), sheet.here(requirement)]
    known = row.own_funds is not None and row.requirement is not None
    no_ratio = words.name("workbook", "no_ratio")
    ratio = f"IF({terms[1]}>0,{terms[0]}/{terms[1]},{quoted_text(no_ratio)})"
    cover = Live(
        if_assessed(words, terms, ratio),
        no_ratio if known and row.requirement <= 0 else assessed(row.cover_ratio),
    )
    surplus = assessed(row.own_funds - row.requirement if known else None)
    return {
        "surplus": Live(if_assessed(words, terms, "-".join(terms)), surplus),
        "cover_ratio": Marked(cover, "strong"),
    }


def _cover(book: Book, sheet: Sheet, row: Row, requirement: str) -> dict[str, Cell]:
    funds = book.workings.cell(book.workings.root(row.company, f"own_funds/{row.regime}"), row.own_funds)
    return cover_cells(sheet, row, requirement) | {
        "own_funds": funds,
        "missing": book.results.lacks(row, row.regime),
    }


def _step(workings: Workings, part: Row) -> Node | None:
    return workings.find(part.company, f"capital/{part.regime}", part.component, part.amount)


def _in_order(results: Results) -> list[Row]:
    return sorted(
        results.all("capital"), key=lambda row: (row.company, results.words.order("regime", row.regime))
    )


def _components(results: Results, whole: Row) -> list[Row]:
    rows = [row for row in results.of("capital_components", whole.company) if row.regime == whole.regime]
    return sorted(rows, key=lambda row: results.words.order("component", row.component))
