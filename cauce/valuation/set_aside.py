"""Which results an input error reaches."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from cauce.catalog.lines import overlap
from cauce.core.findings import place


def origin(dataset: str, row: Any) -> dict[str, Any]:
    """Where a validated record stands, as the fields of a finding."""
    return {"dataset": dataset, "file": row.file, "location": place(row.sheet, row.row)}


def broken_groups(groups: pd.DataFrame, dataset: str, company: str) -> pd.DataFrame:
    """The rows of `broken_groups` that are, or may be, this company's."""
    return groups[(groups["dataset"] == dataset) & (groups["company"].fillna(company) == company)]


class Gaps:
    """The rows set aside from some datasets, by company and line.

    A row whose line could not be read reaches all its company's lines. Rows that belong to no company, as a
    curve's do, reach everybody. One of a ramo reaches its subramos, and the reverse.
    """

    def __init__(self, errors: Iterable[Any]) -> None:
        self._gaps: dict[str | None, list[tuple[str | None, float]]] = defaultdict(list)
        for row in errors:
            company, line = (value if isinstance(value, str) else None for value in (row.company, row.line))
            self._gaps[company].append((line, 0.0 if pd.isna(row.amount) else row.amount))

    def reach(self, company: str | None, line: str | None = None) -> bool:
        return any(line is None or where is None or overlap(where, line) for where, _ in self._of(company))

    def status(self, company: str | None, line: str | None = None) -> str:
        return "incomplete" if self.reach(company, line) else "complete"

    def left_out(self, company: str | None, line: str | None = None) -> float:
        """A row is counted under its own line, and not again under its whole or its parts."""
        return sum(
            (amount for where, amount in self._of(company) if line is None or where in (None, line)), 0.0
        )

    def companies(self) -> set[str]:
        """The companies that lost rows."""
        return {company for company in self._gaps if company}

    def businesses(self) -> list[tuple[str, str]]:
        """The companies and lines that lost rows, so that one that lost them all still gets a result."""
        return sorted(
            {(company, line) for company, gaps in self._gaps.items() for line, _ in gaps if company and line}
        )

    def _of(self, company: str | None) -> list[tuple[str | None, float]]:
        return self._gaps.get(None, []) + (self._gaps.get(company, []) if company else [])
