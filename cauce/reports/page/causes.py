"""Why own funds and the cover moved since last month, and what is now worked out in another way."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

from cauce.reports.page.steps import Movement, between
from cauce.reports.results import Results, Row, grouped

_BALANCE = {"holdings": 1, "recoverables": 1, "other_assets": 1, "reserves": -1, "other_liabilities": -1}
_DEDUCTED = ("deductions", "never_count")
_ROOT = "own_funds/cusf"


class Causes:
    """Each table is read once for both months, and gives a company its own rows alone."""

    def __init__(self, results: Results) -> None:
        self._results, self._words = results, results.words
        self._read: dict[str, dict[tuple[str, bool], list[Row]]] = {}

    def funds(self, company: str) -> Movement | None:
        """What the balance sheet and the deductions do not explain is the limits on tiers 2 and 3."""
        was, now = self._capital(company)
        if not (was and now) or was.own_funds is None or now.own_funds is None:
            return None
        (source, old), (same, new) = (self._funds(company, now=one) for one in (False, True))
        amounts = {name: new[name] - old[name] for name in new if name in old and source == same}
        rest = "tiers" if amounts else "reported" if source == same else "source"
        amounts[rest] = now.own_funds - was.own_funds - math.fsum(amounts.values())
        named = {self._words.name("funds_part", name): amount for name, amount in amounts.items()}
        return between(was.own_funds, now.own_funds, named, _partial(was, now))

    def cover(self, company: str, components: list[Row]) -> Movement | None:
        """Own funds move first, over last month's RCS. Each module then takes its share of the RCS's change."""
        was, now = self._capital(company)
        if not (was and now) or was.cover_ratio is None or now.cover_ratio is None:
            return None
        amounts = {self._words("own_funds"): (now.own_funds - was.own_funds) / was.requirement}
        if any(row.component == "supplied_less_estimate" for row in components):
            # Our estimates of its modules did not move a figure that the company gave whole.
            whole = f"RCS · {self._words.name('source', 'supplied')}"
            amounts[whole] = -now.cover_ratio * (now.requirement - was.requirement) / was.requirement
            components = []
        for row in sorted(components, key=lambda row: self._words.order("component", row.component)):
            name = f"RCS · {self._words.name('component', row.component)}"
            amounts[name] = -now.cover_ratio * row.change / was.requirement
        return between(was.cover_ratio, now.cover_ratio, amounts, _partial(was, now), least=5e-4)

    def changes(self, company: str) -> list[str]:
        """Each figure that has another method or source than last month's, in words."""
        return [
            self._words("changed_from", what=what, was=was, now=now)
            for what, was, now in self._compared(company)
            if was != now
        ]

    def _compared(self, company: str) -> Iterator[tuple[str, str, str]]:
        words = self._words
        for was, now in self._paired(company, "reserves", "line, reserve, currency", "method"):
            what = f"{words.name('line', now.line)}, {words.name('reserve', now.reserve)}"
            what += f" ({now.currency})" * (now.currency != "MXN")
            yield what, words.name("method", was.method), words.name("method", now.method)
        for was, now in self._paired(company, "loss_factors", "line, basis", "source, factors_of"):
            if was.source and now.source:
                # A revision from before `factors_of` does not say whose they were.
                one, other = (self._factor(row, whose=bool(was.factors_of)) for row in (was, now))
                yield words("factors_of_line", line=words.name("line", now.line)), one, other
        for was, now in self._paired(company, "capital_components", "regime, component", "source"):
            if now.regime == "cusf" and {was.source, now.source} == {"computed", "supplied"}:
                what = f"RCS · {words.name('component', now.component)}"
                yield what, words.name("source", was.source), words.name("source", now.source)
        if all(row and row.own_funds is not None for row in self._capital(company)):
            one, other = (words.name("funds_source", self._funds(company, now=n)[0]) for n in (False, True))
            yield words("own_funds"), one, other
        if all(row and row.requirement is not None for row in self._capital(company)):
            given = ("rcs" in self._given(company, now=n) for n in (False, True))
            one, other = (words.name("source", "supplied" if own else "computed") for own in given)
            yield "RCS", one, other

    def _factor(self, row: Row, *, whose: bool) -> str:
        lenders = row.factors_of.split(", ") if whose and row.factors_of not in (None, row.line) else []
        named = ", ".join(self._words.name("line", line) for line in lenders)
        return self._words.name("source", row.source) + f" ({named})" * bool(named)

    def _funds(self, company: str, *, now: bool) -> tuple[str, Mapping[str, float]]:
        """Where they come from, and the signed amounts that they are made of before any limit."""
        given = self._given(company, now=now)
        if "own_funds" in given:
            return "reported", {}
        if "tier_1" in given:
            return "tiers", {"tier_1": given["tier_1"]}
        signs = _BALANCE | dict.fromkeys(_DEDUCTED, -1)
        nodes = {row.name: row.value for row in self._nodes.get((company, now), ())}
        amounts = {name: sign * (nodes.get(name) or 0.0) for name, sign in signs.items()}
        amounts["deductions"] += amounts.pop("never_count")
        return "balances", amounts

    def _given(self, company: str, *, now: bool) -> dict[str, float]:
        items = "WHERE data_month = month AND item IN ('own_funds', 'tier_1', 'rcs') GROUP BY ALL"
        rows = self._rows("financials", "item, sum(amount) AS amount", items).get((company, now), ())
        return {row.item: row.amount for row in rows}

    @cached_property
    def _nodes(self) -> dict[tuple[str, bool], list[Row]]:
        names = ", ".join(f"'{name}'" for name in (*_BALANCE, *_DEDUCTED))
        rest = f"WHERE subject = '{_ROOT}' AND name IN ({names}) ORDER BY node DESC"
        return self._rows("workings", "name, value", rest)

    def _capital(self, company: str) -> list[Row | None]:
        rows = self._rows("capital", "requirement, own_funds, cover_ratio, status", "WHERE regime = 'cusf'")
        return [next(iter(rows.get((company, now), ())), None) for now in (False, True)]

    def _paired(self, company: str, table: str, key: str, columns: str) -> list[tuple[Row, Row]]:
        rows = self._rows(table, f"{key}, {columns}", "ORDER BY ALL")
        was, now = (grouped(rows.get((company, one), ()), *key.split(", ")) for one in (False, True))
        return [(was[one][0], now[one][0]) for one in now if one in was]

    def _rows(self, table: str, columns: str, rest: str) -> dict[tuple[str, bool], list[Row]]:
        """By company, and whether they are this month's."""
        results = self._results
        if table not in self._read:
            both = [results.previous, results.revision]
            rows = results.across(both, table, f"company, {columns}", rest) if results.previous else []
            self._read[table] = {
                (company, month == results.revision.month): own
                for (company, month), own in grouped(rows, "company", "month").items()
            }
        return self._read[table]


def _partial(was: Row, now: Row) -> tuple[bool, bool]:
    return was.status != "complete", now.status != "complete"
