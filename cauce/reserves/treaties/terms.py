"""A company's treaties: their terms, their order, and which of them cannot be applied."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import pandas as pd

from cauce.catalog.lines import within
from cauce.core.findings import Finding, Rule
from cauce.reserves.treaties import rules
from cauce.valuation.set_aside import origin

KINDS = ("surplus", "quota_share", "risk_xl", "event_xl")
"""In their usual order."""
PROPORTIONAL = KINDS[:2]
_TERMS = [
    *("treaty", "kind", "start", "end", "attaches", "order", "cession", "retained_line", "surplus_lines"),
    *("priority", "limit", "reinstatements", "aggregate_limit", "currency"),
]
# Shares printed to two decimals of a percent may add up to a little over the whole.
_WHOLE = 1.0003


@dataclass(frozen=True, eq=False)
class Treaty:
    """Amounts are in pesos, and `end` is the first day without cover. `priority` is also a surplus's retained
    line. `aggregate` is the most that a layer pays in all, NaN if that is not known. Each of `rows` has a `line`,
    a `reinsurer` and its `share`."""

    name: str
    kind: str
    start: pd.Timestamp
    end: pd.Timestamp
    rows: tuple[Any, ...]
    order: float = math.nan
    cession: float = 1.0
    priority: float = 0.0
    limit: float = math.inf
    aggregate: float = math.inf
    by_policy_start: bool = False

    @property
    def lines(self) -> set[str | None]:
        return {line_of(row) for row in self.rows}

    @property
    def stage(self) -> tuple[str, float]:
        """Treaties of one stage that follow each other see the same loss, as the layers of a programme do. A quota
        share of a later order takes from what the earlier one leaves."""
        return self.kind, self.turn[0] if self.kind == "quota_share" else 0

    @property
    def turn(self) -> tuple[float, int, float, pd.Timestamp, str]:
        order = math.inf if math.isnan(self.order) else self.order
        return order, KINDS.index(self.kind), self.priority, self.start, self.name

    def panel(self, line: str | None) -> list[Any]:
        return [row for row in self.rows if line_of(row) is None or (line and within(line, row.line))]

    def placed(self, line: str | None) -> float:
        return math.fsum(row.share for row in self.panel(line))

    def found(self, rule: Rule, **fields: Any) -> Finding:
        row = self.rows[0]
        line = line_of(row) if len(self.lines) == 1 else None
        where: dict[str, Any] = {
            **origin("treaties", row),
            "company": row.company,
            "line": line,
            "treaty": self.name,
        }
        return rule.found(**where | fields)


def line_of(row: Any) -> str | None:
    return row.line if isinstance(row.line, str) else None


def reinstatements(text: object) -> float | None:
    """NaN if they are not stated, and None if they cannot be read.

    >>> [reinstatements(text) for text in ("2", "1 al 100%", "Ilimitadas", "ninguna", "1 gratis y 1 al 50%")]
    [2.0, 1.0, inf, 0.0, None]
    """
    if not isinstance(text, str):
        return math.nan
    words = text.strip().casefold()
    if re.match(r"ilimitad|unlimited|sin l[ií]mite", words):
        return math.inf
    if re.fullmatch(r"ninguna|none|no|sin reinstalaci\w+", words):
        return 0.0
    found = re.fullmatch(r"(\d+)(?:\.0+)?(?: ?(?:al?|at|@) ?\d+ ?%\D*| [^\W\d]+)?", words)
    return float(found[1]) if found else None


def programme(
    rows: pd.DataFrame, rate: Callable[[str], float]
) -> tuple[list[Treaty], list[tuple[Treaty, Finding]]]:
    """One company's treaties in the order in which they apply, and those left out, each with its error. Rows with
    the same terms are one treaty, whose lines share its limits."""
    treaties, faults = [], []
    for _, same in rows.sort_values(["file", "sheet", "row"]).groupby(_TERMS, dropna=False, sort=False):
        treaties.append(_treaty(tuple(same.itertuples(index=False)), rate))
    layers = Counter((one.name, one.start, one.kind) for one in treaties)
    for number, one in enumerate(treaties):
        if layers[one.name, one.start, one.kind] > 1 and one.kind not in PROPORTIONAL:
            treaties[number] = replace(one, name=f"{one.name} (xs {_priority(one.rows[0]):,.0f})")
    treaties.sort(key=lambda one: one.turn)
    for one in treaties:
        if one.kind not in PROPORTIONAL and reinstatements(text := one.rows[0].reinstatements) is None:
            faults.append((one, one.found(rules.REINSTATEMENTS, text=text)))
        elif (placed := max(map(one.placed, one.lines))) > _WHOLE:
            faults.append((one, one.found(rules.OVER_PLACED, placed=placed)))
    faults += _clashes([one for one in treaties if one not in dict(faults)])
    return [one for one in treaties if one not in dict(faults)], faults


def _priority(row: Any) -> float:
    """Programmes call either a priority or a retention."""
    own, other = (row.retained_line, row.priority)[:: 1 if row.kind == "surplus" else -1]
    return float(other if pd.isna(own) else own)


def _treaty(rows: tuple[Any, ...], rate: Callable[[str], float]) -> Treaty:
    row = rows[0]
    pesos = rate(row.currency)
    end = row.end if row.end.day == row.start.day else row.end + pd.Timedelta(days=1)
    order = math.nan if pd.isna(row.order) else float(row.order)
    attaching = row.attaches == "risks_attaching"
    treaty = Treaty(row.treaty, row.kind, row.start, end, rows, order, by_policy_start=attaching)
    if row.kind == "quota_share":
        return replace(treaty, cession=row.cession, limit=row.limit * pesos if row.limit > 0 else math.inf)
    priority = _priority(row)
    if row.kind == "surplus":
        capacity = min(one for one in (row.limit, row.surplus_lines * priority, math.inf) if one > 0)
        return replace(treaty, priority=priority * pesos, limit=capacity * pesos)
    times = reinstatements(row.reinstatements)
    caps = (row.limit * (1 + (math.nan if times is None else times)), row.aggregate_limit)
    aggregate = min((cap for cap in caps if cap > 0), default=math.nan)
    return replace(treaty, priority=priority * pesos, limit=row.limit * pesos, aggregate=aggregate * pesos)


def _clashes(treaties: list[Treaty]) -> Iterator[tuple[Treaty, Finding]]:
    """Among the treaties that meet on some line and day."""
    seen: set[Treaty] = set()
    for line in sorted({line for one in treaties for line in one.lines}, key=str):
        own = [one for one in treaties if one.panel(line)]
        for day in sorted({one.start for one in own}):
            in_force = [one for one in own if one.start <= day < one.end]
            # Policies that started in a period go on having losses after it.
            running = [
                one
                for one in own
                if one.by_policy_start and one.end <= day < one.end + pd.DateOffset(years=1)
            ]
            by_loss = [one for one in in_force if not one.by_policy_start]
            for together in (in_force, running + by_loss if running and by_loss else []):
                for group, rule, placed in _clashing(together, line):
                    for one in (one for one in group if one not in seen):
                        others = ", ".join(f"{o.name} ({o.start:%Y-%m-%d})" for o in group if o is not one)
                        yield one, one.found(rule, others=others, placed=placed)
                    seen.update(group)


def _clashing(together: list[Treaty], line: str | None) -> Iterator[tuple[list[Treaty], Rule, float]]:
    for one, other in combinations(together, 2):
        if math.isnan(one.order) != math.isnan(other.order) or (
            one.order == other.order and one.kind != other.kind
        ):
            yield [one, other], rules.NO_ORDER, math.nan
    stages = defaultdict(list)
    for one in together:
        # A second surplus starts where the first ends.
        stages[one.kind, one.turn[0] if one.kind in PROPORTIONAL else 0].append(one)
    for same in stages.values():
        for point in {one.priority for one in same}:
            # A peso above it, since amounts in another currency do not meet exactly.
            group = [one for one in same if one.priority <= point + 1 < one.priority + one.limit]
            if (placed := sum(one.cession * one.placed(line) for one in group)) > _WHOLE:
                yield group, rules.OVERLAP, placed
