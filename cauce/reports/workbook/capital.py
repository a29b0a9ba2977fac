"""The general formula, the regimes side by side, and the components of each."""

from collections import defaultdict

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
    status,
)
from cauce.reports.workbook.source import Row, Source
from cauce.reports.workbook.workings import Node, Workings

_MODULES = ("rc_tyfs", "rc_pml", "rc_tyfp", "rc_tyff", "rc_oc", "rc_op")
_COVER = columns(own_funds="pesos", surplus="pesos", cover_ratio="cents", status="text", missing="prose")


def capital_sheet(source: Source, workings: Workings) -> Sheet:
    words = source.words
    modules = [Column(key, "pesos", title=words.name("component", key)) for key in _MODULES]
    sheet = Sheet(
        "capital", words, [Column("company"), *modules, *columns(floor="percent", rcs="pesos"), *_COVER]
    )
    sheet.note("capital")
    components = _components(source)
    for row in source.rows("capital"):
        if row.regime != "cusf":
            continue
        cells: dict[str, Cell] = {}
        beside: dict[Node | None, str] = {}
        for part in components[row.company, "cusf"]:
            if part.component in _MODULES:
                step = _step(workings, part)
                cells[part.component] = workings.cell(step, part.amount)
                beside[step] = sheet.here(part.component)
        root = workings.root(row.company, "capital/cusf")
        for term in root.terms.values() if root else ():
            if term.stored.name.endswith("pml_floor"):
                cells["floor"], beside[term] = workings.cell(term, term.value), sheet.here("floor")
        cells["rcs"] = workings.restated(root, row.requirement, beside)
        sheet.add(company=row.company, **cells, **_cover(source, sheet, workings, row, "rcs"))
    return sheet


def regimes_sheet(source: Source, workings: Workings) -> Sheet:
    words = source.words
    naming = columns(company="text", regime="text", standing="text", requirement="pesos")
    sheet = Sheet("regimes", words, naming + _COVER, frozen_columns=2)
    sheet.note("regimes")
    for row in _in_order(source):
        sheet.add(
            company=row.company,
            regime=words.name("regime", row.regime),
            standing=words.name("standing", row.standing),
            requirement=workings.cell(workings.root(row.company, f"capital/{row.regime}"), row.requirement),
            **_cover(source, sheet, workings, row, "requirement"),
        )
    return sheet


def components_sheet(source: Source, workings: Workings) -> Sheet:
    words = source.words
    sheet = Sheet(
        "components",
        words,
        columns(company="text", regime="text", component="text", amount="pesos", source="text")
        + columns(computed="pesos", missing="prose"),
        frozen_columns=2,
    )
    sheet.note("components")
    components = _components(source)
    for row in _in_order(source):
        parts = components[row.company, row.regime]
        steps = [_step(workings, part) for part in parts]
        whole = workings.address(workings.root(row.company, f"capital/{row.regime}"))
        others = [address for address in map(workings.address, steps) if address]
        unplaced = [part for part, step in zip(parts, steps, strict=True) if not step and part.amount]
        for part, step in zip(parts, steps, strict=True):
            amount = workings.cell(step, part.amount)
            if whole and others and row.requirement is not None and unplaced == [part]:
                # A floor or a diversification is no step of the formula: it is what the other parts leave.
                amount = Live(f"{whole}-SUM({','.join(others)})", part.amount)
            sheet.add(
                company=row.company,
                regime=words.name("regime", row.regime),
                component=words.name("component", part.component),
                amount=amount,
                source=words.name("source", part.source),
                computed=part.computed if part.source == "supplied" else None,
                missing=source.lacks(part.missing),
            )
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


def _cover(source: Source, sheet: Sheet, workings: Workings, row: Row, requirement: str) -> dict[str, Cell]:
    return cover_cells(sheet, row, requirement) | {
        "own_funds": workings.cell(workings.root(row.company, f"own_funds/{row.regime}"), row.own_funds),
        "status": status(source.words, row.status),
        "missing": source.lacks(row.missing),
    }


def _step(workings: Workings, part: Row) -> Node | None:
    return workings.find(part.company, f"capital/{part.regime}", part.component, part.amount)


def _in_order(source: Source) -> list[Row]:
    return sorted(
        source.rows("capital"), key=lambda row: (row.company, source.words.order("regime", row.regime))
    )


def _components(source: Source) -> dict[tuple[str, str], list[Row]]:
    found = defaultdict(list)
    rows = source.rows("capital_components")
    for row in sorted(rows, key=lambda row: source.words.order("component", row.component)):
        found[row.company, row.regime].append(row)
    return found
