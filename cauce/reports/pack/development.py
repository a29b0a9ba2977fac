"""Claims development, gross and retained: tables H of the RSCF, from the RRC's matrices."""

import math

from cauce.catalog.lines import overlap
from cauce.reports.results import Results, grouped
from cauce.reports.totals import Row
from cauce.reports.workbook.sheet import NOT_ASSESSED, Cell, Column, Live, Sheet, assessed, columns

_LAST = 7  # "7 ó +"


def sheets(results: Results) -> list[Sheet]:
    cells = [row for row in results.all("matrices") if row.kind == "rrc" and row.measure != "count"]
    booked = {(row.line, row.basis, row.currency) for row in cells if row.measure == "booked"}
    shown = [
        row for row in cells if row.measure == "booked" or (row.line, row.basis, row.currency) not in booked
    ]
    origins = grouped(shown, "line", "basis", "currency", "measure", "origin")
    return [_table(results, key, list(origins.values())) for key in ("rscf_h", "rscf_h_retained")]


def _table(results: Results, key: str, origins: list[list[Row]]) -> Sheet:
    basis = Column("basis", title=results.words.name("column", "exposed_by"), named=True)
    listed = [*columns(line="named", currency="text", measure="named"), basis]
    listed += columns(origin="plain", exposure="pesos")
    listed += [
        Column(f"year_{n}", "pesos", title=f"{n} ó +" if n == _LAST else str(n)) for n in range(_LAST + 1)
    ]
    sheet = Sheet(key, results.words, [*listed, Column("total", "pesos")])
    for rows in origins:
        first = rows[0]
        share = 1.0 if key == "rscf_h" else first.retention
        amounts: dict[int, float] = {}
        for row in rows:
            year = min(row.development, _LAST)
            amounts[year] = amounts.get(year, 0.0) + (math.nan if row.amount is None else row.amount)
        kept = {year: math.nan if share is None else amount * share for year, amount in amounts.items()}
        cells: dict[str, Cell] = {f"year_{year}": assessed(amount) for year, amount in kept.items()}
        whole, span = math.fsum(kept.values()), f"{sheet.here('year_0')}:{sheet.here(f'year_{_LAST}')}"
        cells["total"] = Live(f"SUM({span})", whole) if math.isfinite(whole) else NOT_ASSESSED
        cells["exposure"] = assessed(
            None if share is None or first.exposure is None else first.exposure * share
        )
        sheet.add(first, **cells)
    held = {
        row.line
        for row in results.all("reserves")
        if row.reserve in ("rrc", "sonr", "bonds_in_force", "life")
    }
    for line in sorted(one for one in held if not any(overlap(one, rows[0].line) for rows in origins)):
        sheet.add(line=results.words.name("line", line), exposure=NOT_ASSESSED, total=NOT_ASSESSED)
    return sheet
