"""One company's business, as the modules of the general formula see it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from assets.capital.cusf import rules
from cauce.catalog.items import Item
from cauce.catalog.items.general import EARNED_PREMIUM, WRITTEN_PREMIUM
from cauce.catalog.lines import BOND_LINES, LIFE_LINES, lineage, nearest, statistical_line, within
from cauce.core.figures import Figure, absent, given, so_far, total
from cauce.core.findings import Phrase
from cauce.engine.work import Work

REGIME = "cusf"
_NO_LINE = "unallocated"
# Reserves that absorb losses and are owed to nobody.
BUFFERS = ("catastrophe", "contingency", "special", "fluctuation", "fluctuation_additional")


@dataclass
class Module:
    """A module's figure, which names what it lacks, and the part of it that each line causes."""

    figure: Figure
    by_line: dict[str, float] = field(default_factory=dict)


class Book:
    """`reserves` are the company's rows of `best_estimates`, and `yearbook` those of the last closed year
    that show premium. Modules leave their `details` here."""

    def __init__(
        self,
        work: Work,
        company: str,
        reserves: list[Any],
        unvalued: list[Any],
        other_lines: Iterable[str],
        yearbook: list[Any],
    ) -> None:
        self.work, self.company, self.reserves = work, company, reserves
        self.unvalued = [(row.reserve, row.line) for row in unvalued]
        self.details: list[dict[str, Any]] = []
        self._refused: set[str] = set()
        self.lines = sorted({*(row.line for row in reserves), *other_lines} - {_NO_LINE})
        premiums = [
            (line, premium.value)
            for item in (EARNED_PREMIUM, WRITTEN_PREMIUM)
            for line, premium in work.financials.by_line(company, item).items()
        ]
        # This month's premiums by line say what the company writes; failing them, its yearbook does.
        written = (
            {line for line, premium in premiums if premium > 0} if premiums else {r.line for r in yearbook}
        )
        self.unlisted = sorted(line for line in written if not _valued(line, self.lines, written))
        self.lines += self.unlisted
        self._levels = {*map(statistical_line, self.lines), *(line for line, _ in premiums), "bonds", "life"}
        self.bond_lines = [line for line in self.lines if line in BOND_LINES]
        self.insurance_lines = [line for line in self.lines if line not in (*BOND_LINES, "pensions")]

    @property
    def home_of_assets(self) -> str:
        """The one module that bears the company's asset risk."""
        if self.insurance_lines or not self.lines:
            return "rc_tyfs"
        return "rc_tyff" if self.bond_lines else "rc_tyfp"

    def family(self, line: str) -> str:
        """The widest level at which premiums or reserves are given: either may be the finer."""
        return next((level for level in reversed(lineage(line)) if level in self._levels), line)

    def rows(self, reserve: str, lines: Iterable[str]) -> list[Any]:
        wanted = set(lines)
        return [row for row in self.reserves if row.reserve == reserve and row.line in wanted]

    def detail(
        self,
        component: str,
        item: str,
        amount: Figure | float | None,
        line: str | None = None,
        note: str = "",
    ) -> None:
        if isinstance(amount, Figure):
            note, amount = note or listed(amount.missing) or "", amount.value
        self.details.append(
            {"company": self.company, "regime": REGIME, "component": component, "item": item}
            | {"line": line, "amount": amount, "note": note or None}
        )

    def reported(self, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
        """An amount that cannot be negative."""
        figure = self.work.financials.get(self.company, item, line)
        if otherwise is not None and not figure.assessed:
            return given(figure.name, otherwise, note="not reported")
        return self.within(figure, math.inf, Phrase("0 or more", "0 o más"))

    def rate(self, item: Item, line: str | None = None, otherwise: float | None = None) -> Figure:
        """A share from 0 to 1: the line's, else that of `bonds`, else the company's. Never a sum of lines."""
        by_line = self.work.financials.by_line(self.company, item)
        whole = self.work.financials.get(self.company, item)
        figure = by_line.get(nearest(line or "", by_line) or "bonds") or (whole if whole.source else None)
        if figure is None:
            return (
                absent(item.name) if otherwise is None else given(item.name, otherwise, note="not reported")
            )
        return self.within(figure, 1, Phrase("from 0 to 1", "de 0 a 1"))

    def within(self, figure: Figure, most: float, allowed: Phrase) -> Figure:
        if not (figure.value < 0 or figure.value > most):
            return figure
        if figure.name not in self._refused:
            self._refused.add(figure.name)
            self.work.report(
                rules.OUT_OF_RANGE.found(
                    dataset="financials",
                    company=self.company,
                    item=figure.name,
                    value=figure.value,
                    source=figure.source or "financials",
                    allowed=allowed,
                )
            )
        return absent(figure.name)


def _valued(line: str, valued: list[str], written: set[str]) -> bool:
    """Whether a premium's line has reserves: its own, its whole's, or those of a part not reported apart."""
    whole = lineage(line)[-1] if line in (*BOND_LINES, *LIFE_LINES) else None
    return any(
        within(line, one) or (within(one, line) and one not in written) or whole == lineage(one)[-1]
        for one in valued
    )


def by_company(rows: pd.DataFrame) -> dict[str, list[Any]]:
    grouped: dict[str, list[Any]] = defaultdict(list)
    records: Any = rows.itertuples(index=False)
    for row in records:
        grouped[row.company].append(row)
    return grouped


def booked(row: Any, column: str = "best_estimate") -> Figure:
    """A column of a row of `best_estimates`, which says when the reserve is incomplete."""
    name, value = f"{row.reserve} of {row.line}", getattr(row, column)
    if math.isnan(value):
        return absent(name)
    subject = f"estimates/{row.line}/{row.currency}/{row.reserve}/{row.method}"
    figure = given(
        f"{column} of {row.reserve} ({row.line}, {row.currency})",
        value,
        source="best_estimates",
        link=subject if column == "best_estimate" else "",
    )
    return figure if row.status == "complete" else lacking(figure, [f"a complete {name}"])


def lacking(figure: Figure, names: Iterable[str]) -> Figure:
    return replace(figure, missing=tuple(dict.fromkeys((*figure.missing, *names))))


def partial_sum(name: str, parts: Iterable[Figure], provision: str = "") -> Figure:
    """The sum of the parts that were assessed; not assessed only if none of them was."""
    figures = list(parts)
    some = any(figure.assessed for figure in figures)
    return total(map(so_far, figures) if some else figures).named(name, provision)


def listed(names: Iterable[str]) -> str | None:
    return ", ".join(dict.fromkeys(names)) or None


def or_zero(value: float) -> float:
    return 0.0 if math.isnan(value) else value
