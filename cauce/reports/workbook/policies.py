"""Policy by policy: in a sheet when there are few, and otherwise added up, with the detail in a file."""

from cauce.catalog.tables import all_tables
from cauce.reports.workbook.beside import Beside
from cauce.reports.workbook.sheet import Cell, Column, Live, Sheet, agree, assessed, columns, status
from cauce.reports.workbook.source import Row, Source

_PARTS = {"endorsement": "endorsement", "insured_item": "item", "insured_cover": "cover"}
_AMOUNTS = [Column(key, "cents", totalled=True) for key in ("best_estimate", "risk_margin")]


def policies_sheet(source: Source, beside: Beside, most: int) -> Sheet:
    words, count = source.words, source.count("policy_reserves")
    if count > most:
        naming = ("company", "line", "currency", "reserve", "state")
        sheet = _added_up(source, "policies", "policy_reserves", naming, _AMOUNTS)
        beside.copy(sheet, all_tables()["policy_reserves"], count)
        sheet.note("added_up")
        return sheet
    rows = source.rows("policy_reserves")
    parts = [heading for heading, name in _PARTS.items() if any(getattr(row, name) for row in rows)]
    sheet = Sheet(
        "policies",
        words,
        columns(company="text", policy="text", line="text", currency="text", state="text")
        + columns(start="plain", end="plain", amount="cents", exchange_rate="factor")
        + columns(unearned_fraction="factor", factor="factor", admin_expense="factor", accumulated="cents")
        + _AMOUNTS
        + columns(file="text", sheet="text", row="plain")
        + [Column(part, "text") for part in parts],
        frozen_columns=2,
        incomplete=_incomplete(source, "policy_reserves"),
    )
    sheet.note("policies")
    booked = {(*_key(row), row.method) for row in source.rows("reserves")}
    rates = {_key(row): row for row in source.rows("estimates") if (*_key(row), row.method) in booked}
    for row in rows:
        sheet.add(
            **{heading: source.text(getattr(row, _PARTS[heading])) for heading in parts},
            **{key: getattr(row, key) for key in ("company", "policy", "currency", "start", "end", "amount")},
            **_best_estimate(sheet, row, rates.get(_key(row))),
            **_origin(source, row),
            line=words.name("line", row.line),
            state=words.name("state", row.state),
            risk_margin=assessed(row.risk_margin),
        )
    return sheet


def pensions_sheet(source: Source, beside: Beside, most: int) -> Sheet:
    words, count = source.words, source.count("family_reserves")
    amounts = [Column(key, "cents", totalled=True) for key in ("reserve", "retained")]
    if count > most:
        sheet = _added_up(source, "pensions", "family_reserves", ("company", "branch", "status"), amounts)
        beside.copy(sheet, all_tables()["family_reserves"], count)
        sheet.note("added_up")
        return sheet
    sheet = Sheet(
        "pensions",
        words,
        columns(company="text", policy="text", branch="text", pension_type="text", members="count")
        + columns(rent="cents", annuity_factor="factor")
        + amounts
        + columns(status="text", reason="text", file="text", sheet="text", row="plain"),
        frozen_columns=2,
        incomplete=_incomplete(source, "family_reserves"),
    )
    sheet.note("pensions")
    for row in source.rows("family_reserves"):
        reserve: Cell = assessed(row.reserve)
        if None not in (row.rent, row.annuity_factor) and agree(row.rent * row.annuity_factor, row.reserve):
            reserve = Live(f"{sheet.here('rent')}*{sheet.here('annuity_factor')}", row.reserve)
        sheet.add(
            **{key: getattr(row, key) for key in ("company", "policy", "members", "rent", "annuity_factor")},
            **{key: words.name(key, getattr(row, key)) for key in ("branch", "pension_type")},
            **_origin(source, row),
            reserve=reserve,
            retained=assessed(row.retained),
            status=status(words, row.status),
            reason=source.text(row.reason),
        )
    return sheet


def _best_estimate(sheet: Sheet, row: Row, rates: Row | None) -> dict[str, Cell]:
    """A life policy's is a projection, and stays a value."""
    cells: dict[str, Cell] = {"best_estimate": assessed(row.best_estimate)}
    if rates is None or row.state != "in_force":
        return cells
    terms = {
        "amount": row.amount,
        "exchange_rate": rates.exchange_rate,
        "unearned_fraction": row.unearned_fraction,
        "factor": rates.factor if row.factor is None else row.factor,
    }
    if None in terms.values():
        return cells
    amount, exchange, fraction, factor = terms.values()
    best = amount * exchange * fraction * (factor + (rates.admin_expense or 0)) + (row.accumulated or 0)
    if agree(best, row.best_estimate):
        formula = "{}*{}*{}*({}+N({}))+{}".format(*map(sheet.here, (*terms, "admin_expense", "accumulated")))
        del terms["amount"]
        cells = terms | {"admin_expense": assessed(rates.admin_expense), "accumulated": row.accumulated}
        cells["best_estimate"] = Live(formula, row.best_estimate)
    return cells


def _added_up(source: Source, key: str, table: str, naming: tuple[str, ...], amounts: list[Column]) -> Sheet:
    counted = Column("policies", "count", totalled=True)
    sheet = Sheet(key, source.words, [*map(Column, naming), counted, *amounts])
    sheet.incomplete = _incomplete(source, table)
    text, values = source.selection(table)
    sums = ", ".join(f"fsum({column.key}) AS {column.key}" for column in amounts)
    query = f"SELECT {', '.join(naming)}, count(DISTINCT policy) AS policies, {sums} {text} GROUP BY ALL ORDER BY ALL"
    for row in source.query(query, values):
        cells: dict[str, Cell] = {column.key: assessed(getattr(row, column.key)) for column in amounts}
        for name in naming:
            given = getattr(row, name)
            cells[name] = given if name in ("company", "currency") else source.words.name(name, given)
        sheet.add(policies=row.policies, **cells)
    return sheet


def _incomplete(source: Source, table: str) -> bool:
    kinds = ("pension",) if table == "family_reserves" else ("rrc", "bonds_in_force", "life")
    return any(row.status != "complete" and row.reserve in kinds for row in source.rows("reserves"))


def _origin(source: Source, row: Row) -> dict[str, Cell]:
    return {name: source.text(getattr(row, name), path=True) for name in ("file", "sheet")} | {"row": row.row}


def _key(row: Row) -> tuple[str, ...]:
    return row.company, row.line, row.currency, row.reserve
