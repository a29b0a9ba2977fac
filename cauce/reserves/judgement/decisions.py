"""Which rows of `judgements` hold at a month's end."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import pandas as pd

from cauce.catalog.datasets.judgements import DECISIONS
from cauce.core.findings import place
from cauce.reserves.judgement.rules import InapplicableError

_ORDER = list(DECISIONS)


@dataclass(frozen=True)
class Decision:
    """A row of `judgements`, with None for a blank."""

    company: str
    line: str
    decision: str
    origin: str | None = None
    development: int | None = None
    value: float | None = None
    method: str | None = None
    claim: str | None = None
    currency: str | None = None
    measure: str | None = None
    author: str = ""
    reason: str = ""
    valid_from: date | None = None
    valid_to: date | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None

    @property
    def subject(self) -> tuple[object, ...]:
        """Two decisions of one triangle are about the same thing if this is the same."""
        return self.decision, self.origin, self.development, self.claim

    @property
    def order(self) -> tuple[Any, ...]:
        """By kind, and within one from the general to the particular, which so prevails."""
        step = -1 if self.development is None else self.development
        return _ORDER.index(self.decision), self.origin or "", step, self.claim or ""

    @property
    def where(self) -> str:
        return f"{self.file}, {place(self.sheet, self.row)}"


def decisions_in(rows: pd.DataFrame) -> list[Decision]:
    """In the order of their files and rows."""
    names = [one.name for one in fields(Decision)]
    records = rows.sort_values(["file", "sheet", "row"], kind="stable")[names].to_dict("records")
    return [Decision(**{str(name): _plain(name, cell) for name, cell in row.items()}) for row in records]


def _plain(name: object, cell: Any) -> Any:
    if pd.isna(cell):
        return None
    return (
        cell.date()
        if isinstance(cell, pd.Timestamp)
        else int(cell)
        if name in ("development", "row")
        else cell
    )


def current(decisions: list[Decision], month: date) -> list[Decision]:
    """Those that have begun and not ended. A copy of a row that adds an end to it ends both."""

    def same(one: Decision) -> tuple[object, ...]:
        return one.company, one.line, one.subject, one.value, one.method, one.valid_from

    ended = [one for one in decisions if one.valid_to and one.valid_to < month]
    return [
        one
        for one in decisions
        if (one.valid_from or month) <= month
        and not any(
            same(one) == same(old)
            and all(len({getattr(one, n), getattr(old, n)} - {None}) < 2 for n in ("currency", "measure"))
            and (one is old or not one.valid_to)
            for old in ended
        )
    ]


def prevailing(decisions: list[Decision]) -> Iterator[tuple[Decision, InapplicableError | None]]:
    """Of one triangle's about the same thing, the latest, and then the lowest on its sheet. Two sheets that
    disagree on one date have no order. Large claims of one sheet that bear no number are different claims."""
    groups = defaultdict(list)
    for one in decisions:
        groups[one.subject].append(one)
    for group in sorted(groups.values(), key=lambda group: group[0].order):
        latest = max(one.valid_from or date.min for one in group)
        sheets: dict[object, list[Decision]] = defaultdict(list)
        for one in (one for one in group if (one.valid_from or date.min) == latest):
            several = one.decision in ("large_claim", "large_reserve") and not one.claim
            sheets[one.file, one.sheet] = [*sheets[one.file, one.sheet], one] if several else [one]
        first, *others = sheets.values()
        said = [[(one.value, one.method) for one in own] for own in (first, *others)]
        rival = next((own[0] for own, its in zip(others, said[1:], strict=True) if its != said[0]), None)
        yield from (
            (one, InapplicableError("disagrees", other=rival.where) if rival else None) for one in first
        )
