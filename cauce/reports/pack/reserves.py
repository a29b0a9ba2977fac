"""The reserves by official line (RR-3, CUSF 38.1.4) and by operación (tables F of the RSCF)."""

from collections.abc import Sequence

from cauce.catalog.lines import nearest
from cauce.reports.pack.shared import OPERATIONS, operation_of, status_of
from cauce.reports.results import Results, grouped
from cauce.reports.totals import Row
from cauce.reports.workbook.sheet import (
    NOT_ASSESSED,
    Cell,
    Column,
    Live,
    Marked,
    Sheet,
    added,
    assessed,
    columns,
    if_assessed,
)

# The ramos of LISF 27 and 36, with the keys of the annexes of 1 April 2015.
_KEYS = {
    "life_individual": "VI",
    "life_group_collective": "VG",
    "pensions": None,
    "personal_accident": "AP",
    "medical_expenses": "GM",
    "health": "SA",
    "liability": "RC",
    "marine": "MT",
    "fire": "IN",
    "agricultural": "AA",
    "motor": "AU",
    "credit": "CR",
    "caucion": "CA",
    "mortgage": "CV",
    "financial_guarantee": "GF",
    "earthquake": "TE",
    "hurricane": "HH",
    "miscellaneous": "DV",
    "bonds_fidelity": "FP o FO",
    "bonds_drivers": "JA",
    "bonds_judicial": "JO",
    "bonds_administrative": "FA",
    "bonds_credit": "FC",
}
_AMOUNTS = ("best_estimate", "risk_margin", "total", "recoverable")
_SUMMED = columns(best_estimate="cents", risk_margin="cents", total="cents", recoverable="cents")


def by_official_line(results: Results) -> Sheet:
    words = results.words
    listed = columns(operation="text", official_line="text", official_key="text", line="named")
    listed += [*columns(currency="text", reserve="named"), *_SUMMED, Column("net_of_recoverable", "cents")]
    sheet = Sheet("rr3", words, listed + columns(method="named", status="named"))
    subtotals = []
    for operation, rows in _by_operation(results):
        name, first = words.name("operation", operation), sheet.next_row
        for row in rows:
            ramo = nearest(row.line or "", _KEYS)
            figures = {column: assessed(getattr(row, column, None)) for column in _AMOUNTS}
            sheet.add(
                row,
                operation=name,
                official_line=words.name("line", ramo) if ramo else words("not_split"),
                official_key=_KEYS.get(ramo or ""),
                net_of_recoverable=_net(sheet, [row]),
                status=status_of(results, [row]),
                **figures,
            )
        subtotals.append(sheet.next_row)
        _sum(results, sheet, words("total_of", name=name), rows, range(first, sheet.next_row))
    if subtotals:
        _sum(results, sheet, words.name("column", "total"), _rows(results), subtotals)
    return sheet


def by_operation(results: Results) -> Sheet:
    words = results.words
    listed = [*columns(operation="text", reserve="named"), *_SUMMED, *columns(status="named")]
    sheet = Sheet("rscf_f", words, listed)
    for operation, every in _by_operation(results):
        kinds = grouped(every, "reserve")
        for reserve in sorted(kinds, key=lambda kind: words.order("reserve", kind)):
            sheet.add(
                operation=words.name("operation", operation),
                reserve=words.name("reserve", reserve),
                status=status_of(results, kinds[reserve]),
                **{name: added(getattr(row, name, None) for row in kinds[reserve]) for name in _AMOUNTS},
            )
    return sheet


def _rows(results: Results) -> list[Row]:
    """What could not be valued has its row too, or a total would pass for whole."""
    return [*results.all("reserves"), *results.unvalued(results.companies[0])]


def _by_operation(results: Results) -> list[tuple[str, list[Row]]]:
    order = results.words.order
    rows = sorted(
        _rows(results), key=lambda row: (order("line", row.line or ""), order("reserve", row.reserve))
    )
    found = [(name, [row for row in rows if operation_of(row.line) == name]) for name in OPERATIONS]
    return [(name, own) for name, own in found if own]


def _net(sheet: Sheet, rows: list[Row]) -> Cell:
    total, ceded = (added(getattr(row, name, None) for row in rows) for name in ("total", "recoverable"))
    if not (isinstance(total, float) and isinstance(ceded, float)):
        return NOT_ASSESSED
    cells = [sheet.here("total"), sheet.here("recoverable")]
    return Live(if_assessed(sheet.words, cells, "-".join(cells)), total - ceded)


def _sum(results: Results, sheet: Sheet, title: str, rows: list[Row], numbers: Sequence[int]) -> None:
    cells: dict[str, Cell] = {
        "operation": Marked(title, "strong"),
        "status": status_of(results, rows),
    }
    for name in _AMOUNTS:
        value, terms = (
            added(getattr(row, name, None) for row in rows),
            [sheet.address(name, n) for n in numbers],
        )
        summed = (
            f"{terms[0]}:{terms[-1].partition('!')[2]}" if isinstance(numbers, range) else ",".join(terms)
        )
        cells[name] = Marked(Live(f"SUM({summed})", value) if isinstance(value, float) else value, "total")
    net = _net(sheet, rows)
    sheet.add(**cells, net_of_recoverable=Marked(net, "total") if isinstance(net, Live) else net)
