"""Policy by policy: in a sheet when there are few, and otherwise added up, with the detail in a file."""

from cauce.catalog.tables import all_tables
from cauce.reports.results import Results, Row, reserve_of
from cauce.reports.totals import fetched
from cauce.reports.workbook.book import Book, tab
from cauce.reports.workbook.sheet import Cell, Column, Live, Sheet, agree, assessed, columns, totalled

_PARTS = {"endorsement": "endorsement", "insured_item": "item", "insured_cover": "cover"}
_AMOUNTS = totalled("cents", "best_estimate", "risk_margin", "recoverable")
MOST_POLICIES = 5_000


@tab(120, detail=True)
def policies_sheet(book: Book) -> Sheet:
    results, words = book.results, book.words
    naming = columns(company="text", line="named", currency="text", reserve="named", state="named")
    if summed := _added_up(book, "policies", "policy_reserves", naming, _AMOUNTS):
        return summed
    rows = results.all("policy_reserves")
    parts = [heading for heading, name in _PARTS.items() if any(getattr(row, name) for row in rows)]
    sheet = Sheet(
        "policies",
        words,
        columns(company="text", policy="text", line="named", currency="text", state="named")
        + columns(start="plain", end="plain", amount="cents", exchange_rate="factor")
        + columns(unearned_fraction="factor", factor="factor", admin_expense="factor", accumulated="cents")
        + _AMOUNTS
        + columns(file="text", sheet="text", row="plain")
        + [Column(part, "text") for part in parts],
        frozen_columns=2,
        incomplete=_incomplete(results, "policy_reserves"),
    )
    for row in rows:
        cells = {heading: getattr(row, _PARTS[heading]) for heading in parts}
        cells |= _best_estimate(sheet, row, results.booked.get(reserve_of(row)))
        sheet.add(row, **cells, risk_margin=assessed(row.risk_margin), recoverable=assessed(row.recoverable))
    return sheet


@tab(130, detail=True)
def pensions_sheet(book: Book) -> Sheet:
    results, words, amounts = book.results, book.words, totalled("cents", "reserve", "retained")
    naming = columns(company="text", branch="named", status="named")
    if summed := _added_up(book, "pensions", "family_reserves", naming, amounts):
        return summed
    sheet = Sheet(
        "pensions",
        words,
        columns(company="text", policy="text", branch="named", pension_type="named", members="count")
        + columns(scheme="named", technical_rate="factor", rent="cents", annuity_factor="factor")
        + amounts
        + columns(capital_reserve="cents", additional_reserve="cents", longevity_loss="cents")
        + columns(status="named", reason="text", file="text", sheet="text", row="plain"),
        frozen_columns=2,
        incomplete=_incomplete(results, "family_reserves"),
    )
    for row in results.all("family_reserves"):
        reserve: Cell = assessed(row.reserve)
        if None not in (row.rent, row.annuity_factor) and agree(row.rent * row.annuity_factor, row.reserve):
            reserve = Live(f"{sheet.here('rent')}*{sheet.here('annuity_factor')}", row.reserve)
        sheet.add(row, reserve=reserve, retained=assessed(row.retained))
    return sheet


def _best_estimate(sheet: Sheet, row: Row, rates: Row | None) -> dict[str, Cell]:
    """A life policy's is a projection, and stays a value."""
    cells: dict[str, Cell] = dict.fromkeys(("unearned_fraction", "factor", "accumulated"))
    cells["best_estimate"] = assessed(row.best_estimate)
    if rates is None or row.state != "in_force":
        return cells
    terms = {
        "amount": row.amount,
        "exchange_rate": rates.exchange_rate,
        "unearned_fraction": row.unearned_fraction,
        "factor": rates.factor if row.factor is None else row.factor,
    }
    # An own method's estimate has no expense rate, since its factor holds the expenses.
    own = 0.0 if rates.admin_expense is None and rates.method == "reported" else row.own_expense
    expense = rates.admin_expense if own is None else own
    if None in terms.values():
        return cells
    amount, exchange, fraction, factor = terms.values()
    best = amount * exchange * fraction * (factor + (expense or 0)) + (row.accumulated or 0)
    if agree(best, row.best_estimate):
        formula = "{}*{}*{}*({}+N({}))+{}".format(*map(sheet.here, (*terms, "admin_expense", "accumulated")))
        del terms["amount"]
        cells = terms | {"admin_expense": assessed(expense), "accumulated": row.accumulated}
        cells["best_estimate"] = Live(formula, row.best_estimate)
    return cells


def _added_up(book: Book, key: str, table: str, naming: list[Column], amounts: list[Column]) -> Sheet | None:
    """None when they are few enough for a sheet."""
    db, (text, values) = book.results.db, book.results.selection(table)
    count = fetched(db, f"SELECT count(*) AS n {text}", values)[0].n
    if count <= MOST_POLICIES:
        return None
    listed = naming + totalled("count", "policies") + amounts
    sheet = Sheet(key, book.words, listed, incomplete=_incomplete(book.results, table))
    keys = ", ".join(one.key for one in naming)
    sums = ", ".join(f"fsum({one.key}) AS {one.key}" for one in amounts)
    query = (
        f"SELECT {keys}, count(DISTINCT hash(policy)) AS policies, {sums} {text} GROUP BY ALL ORDER BY ALL"
    )
    for row in fetched(db, query, values):
        sheet.add(row, **{one.key: assessed(getattr(row, one.key)) for one in amounts})
    book.beside.copy(sheet, all_tables()[table], count)
    sheet.note("added_up")
    return sheet


def _incomplete(results: Results, table: str) -> bool:
    kinds = ("pension",) if table == "family_reserves" else ("rrc", "bonds_in_force", "life")
    return any(row.status != "complete" and row.reserve in kinds for row in results.all("reserves"))
