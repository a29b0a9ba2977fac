"""What the catastrophe and contingency reserves share: their opening balances and their interest."""

from collections import defaultdict
from typing import Any

from assets.reserves.ledger import Key, Ledger
from cauce.catalog.items import Item
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.core.figures import Figure, absent, total
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate
from cauce.valuation.rates import effective_rate

_QUOTED_DAYS = {"cetes28": 28, "usd30": 30}
_NOTICEABLE = 0.001


class Openings:
    """Last month's balances. One that was incomplete passes that on, until the company reports its own."""

    def __init__(self, work: Work) -> None:
        self._rows: dict[tuple[str, str], dict[str | None, Any]] = defaultdict(dict)
        rows: Any = work.read(OPENING_BALANCES).itertuples()
        for row in rows:
            self._rows[row.company, row.item][row.line if isinstance(row.line, str) else None] = row

    def held(self, item: Item) -> set[tuple[str, str | None]]:
        return {(c, line) for (c, name), rows in self._rows.items() if name == item.name for line in rows}

    def get(self, company: str, item: str, line: str, name: str = "opening_balance") -> Figure:
        row = self._rows.get((company, item), {}).get(line)
        return absent(f"{item} ({line}) of last month") if row is None else _figure(name, row)

    def whole(self, company: str, item: Item) -> Figure:
        """The company's balance: as reported, whole or by line; else as computed."""
        rows = self._rows.get((company, item.name), {})
        rows = {line: row for line, row in rows.items() if row.source != "computed"} or rows
        if None in rows:
            return _figure("opening_balance", rows[None])
        parts = [_figure(f"{item.name} ({line})", row) for line, row in rows.items()]
        return total(parts).named("opening_balance") if parts else absent(f"{item.name} of last month")


def _figure(name: str, row: Any) -> Figure:
    missing = () if row.status == "complete" else (f"{row.item} of last month, which was incomplete",)
    source = "last month's valuation" if row.source == "computed" else row.source
    return Figure(row.amount, name, source=source, missing=missing)


def monthly_yield(work: Work, series: str) -> Figure:
    return effective_rate(work.series.at(series), _QUOTED_DAYS[series], 1 / 12).named("monthly_rate")


def add_reported(ledger: Ledger, key: Key, balance: Figure, *, is_default: bool, **columns: Any) -> None:
    estimate = Estimate(balance.named("balance", note="as the company reported it"))
    ledger.add(key, "reported", estimate, complete=True, is_default=is_default, **columns)


def compare(ledger: Ledger, key: Key, computed: float, reported: float) -> None:
    if abs(computed - reported) > _NOTICEABLE * max(abs(computed), abs(reported)):
        where: dict[str, Any] = {"company": key.company, "line": key.line, "reserve": key.reserve}
        ledger.report(rules.BALANCE_DIFFERS.found(**where, computed=computed, reported=reported))


def closing(
    company: str, item: str, line: str | None, balance: Figure, complete: bool = True
) -> dict[str, Any]:
    status = "complete" if complete and not balance.missing else "incomplete"
    return {"company": company, "item": item, "line": line, "amount": balance.value, "status": status}
