"""What the catastrophe and contingency reserves share: their opening balances and their interest."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from cauce.catalog.items import Item
from cauce.catalog.tables.run import OPENING_BALANCES
from cauce.core.figures import Figure, absent, total
from cauce.core.gaps import Gap
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate, Key
from cauce.reserves.estimates import Estimates
from cauce.valuation import Valuation
from cauce.valuation.financials import unreported
from cauce.valuation.rates import effective_rate

_QUOTED_DAYS = {"cetes28": 28, "usd30": 30}
_NOTICEABLE = 0.001


class Balances:
    """Last month's balances, and those that next month opens with. One that was incomplete passes that on,
    until the company reports its own."""

    def __init__(self, valuation: Valuation, estimates: Estimates) -> None:
        self._estimates, self.closing = estimates, list[dict[str, Any]]()
        self._rows: dict[tuple[str, str], dict[str | None, Any]] = defaultdict(dict)
        rows: Any = valuation.read(OPENING_BALANCES).itertuples()
        for row in rows:
            self._rows[row.company, row.item][row.line if isinstance(row.line, str) else None] = row

    def held(self, item: Item) -> set[tuple[str, str | None]]:
        return {(c, line) for (c, name), rows in self._rows.items() if name == item.name for line in rows}

    def get(self, company: str, item: str, line: str, name: str = "opening_balance") -> Figure:
        row = self._rows.get((company, item), {}).get(line)
        return _unknown(item, line) if row is None else _figure(name, row)

    def whole(self, company: str, item: Item) -> Figure:
        """The company's balance: as reported, whole or by line; else as computed."""
        rows = self._rows.get((company, item.name), {})
        rows = {line: row for line, row in rows.items() if row.source != "computed"} or rows
        if None in rows:
            return _figure("opening_balance", rows[None])
        parts = [_figure(f"{item.name} ({line})", row) for line, row in rows.items()]
        return total(parts).named("opening_balance") if parts else _unknown(item.name)

    def carry(
        self, company: str, item: str, line: str | None, balance: Figure, gaps: Sequence[Gap] = ()
    ) -> None:
        status = "incomplete" if gaps or balance.missing else "complete"
        self.closing.append(
            {"company": company, "item": item, "line": line, "amount": balance.value, "status": status}
        )

    def add(
        self, key: Key, reported: Figure, rolled: Figure | None, gaps: list[Gap], needs: Gap, **columns: Any
    ) -> None:
        """A reserve's estimates. That `rolled` forward, which has these `gaps`, prevails and is carried on."""
        estimates, item = self._estimates, f"{key.reserve}_reserve"
        line = None if key.reserve == "contingency" else key.line
        if reported.assessed:
            estimate = Estimate(reported.named("balance", note="as the company reported it"))
            estimates.add(key, "reported", estimate, is_default=rolled is None, **columns)
        if rolled is not None:
            estimates.add(key, "rolled_forward", Estimate(rolled), gaps=gaps, **columns)
            self.carry(key.company, item, line, rolled, gaps)
            amounts: Any = {"computed": rolled.value, "reported": reported.value}
            if abs(rolled.value - reported.value) > _NOTICEABLE * max(map(abs, amounts.values())):
                estimates.report(rules.BALANCE_DIFFERS.found(**key._asdict(), **amounts))
        elif reported.assessed:
            self.carry(key.company, item, line, reported)
        else:
            estimates.unvalued(key.company, key.line, key.reserve, needs)


def _figure(name: str, row: Any) -> Figure:
    en, es = "{name} of last month, which was incomplete", "{name} del mes anterior sin faltantes"
    missing = () if row.status == "complete" else (Gap("item", row.item, en=en, es=es),)
    source = "last month's valuation" if row.source == "computed" else row.source
    return Figure(row.amount, name, source=source, missing=missing)


def _unknown(item: str, line: str | None = None) -> Figure:
    en, es = "{what} of last month", "{what} del mes anterior"
    return absent(Gap("item", item, line=line, en=en, es=es, what=unreported(item, line)))


def monthly_yield(valuation: Valuation, series: str) -> Figure:
    return effective_rate(valuation.series.at(series), _QUOTED_DAYS[series], 1 / 12).named("monthly_rate")
