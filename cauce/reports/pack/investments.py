"""The portfolio: tables E of the RSCF."""

from cauce.reports.pack.shared import holdings, remark, table, total_of, whole
from cauce.reports.results import Results, grouped
from cauce.reports.totals import Row
from cauce.reports.workbook.sheet import Marked, Sheet, assessed
from cauce.solvency.limits import gain_of

_LARGE = 0.03


def sheets(results: Results) -> list[Sheet]:
    return [_portfolio(results), _listed(results)]


def _cost(row: Row) -> float | None:
    """At the month's exchange rate. Some custodians print the cost of one title."""
    if row.acquisition_cost is None or row.pesos is None or not row.value:
        return None
    return float(row.pesos - gain_of(Row(**vars(row) | {"quantity": row.quantity or 1})))


def _share(amount: float | None, results: Results) -> float | None:
    every = whole(row.pesos for row in holdings(results))
    return amount / every if every and amount is not None else None


def _portfolio(results: Results) -> Sheet:
    words = results.words
    sheet = table(results, "rscf_e1", "asset currency value share cost")
    groups, first = grouped(holdings(results), "asset_class", "currency"), sheet.next_row
    for kind, currency in sorted(groups, key=lambda key: (words.order("filed_asset", key[0]), key[1])):
        rows = groups[kind, currency]
        value = whole(row.pesos for row in rows)
        sheet.add(
            asset=words.name("filed_asset", kind),
            currency=currency,
            value=assessed(value),
            share=assessed(_share(value, results)),
            cost=assessed(whole(map(_cost, rows))),
        )
    if groups:
        every, numbers = holdings(results), range(first, sheet.next_row)
        known = {"value": whole(row.pesos for row in every), "cost": whole(map(_cost, every))}
        totals = {
            key: assessed(None) if known[key] is None else total_of(sheet, key, numbers) for key in known
        }
        sheet.add(asset=Marked(words.name("column", "total"), "strong"), **totals)
    _note_lost(results, sheet)
    return sheet


def _listed(results: Results) -> Sheet:
    words, every = results.words, holdings(results)
    sheet = table(results, "rscf_e2", "table holding asset issuer rating maturity value share cost")
    whole_value = whole(row.pesos for row in every)
    lots = grouped(every, "holding")
    tables = {
        "E2": [
            one
            for one in lots.values()
            if not whole_value or sum(r.pesos for r in one) >= _LARGE * whole_value
        ],
        "E4": [one for one in lots.values() if any(row.related_party for row in one)],
        "E5": [one for one in lots.values() if one[0].asset_class == "property"],
        "E6": [one for one in lots.values() if one[0].asset_class == "loan"],
    }
    for number, found in tables.items() if every else ():
        title = words.name("filed_text", number)
        for rows in found:
            value = whole(row.pesos for row in rows)
            sheet.add(
                rows[0],
                table=title,
                asset=words.name("filed_asset", rows[0].asset_class),
                rating=rows[0].rating and words.name("filed_text", rows[0].rating),
                value=assessed(value),
                share=assessed(value / whole_value if value is not None and whole_value else None),
                cost=assessed(whole(map(_cost, rows))),
            )
        if not found:
            sheet.add(table=title, holding=remark(results, "none_listed"))
    _note_lost(results, sheet)
    return sheet


def _note_lost(results: Results, sheet: Sheet) -> None:
    if any((gap.kind, gap.name) == ("rows", "holdings") for gap in results.all("missing_inputs")):
        sheet.notes.append(results.words.name("filed_text", "rows_lost"))
