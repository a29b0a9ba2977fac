"""The one builder of rows of `estimates`, with their workings, findings and gaps."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from cauce.catalog.settings import Settings
from cauce.catalog.settings.reserves import BOOKABLE
from cauce.catalog.tables import Table
from cauce.catalog.tables.reserves import ESTIMATE_GAPS, ESTIMATES
from cauce.core.findings import Finding
from cauce.core.gaps import Gap, as_gap, set_aside, worded
from cauce.reserves import rules
from cauce.reserves.estimate import LAW_SINCE, Estimate, Key, discounted
from cauce.reserves.recoverables import Reinsurers
from cauce.valuation import Valuation

ESTIMATE_TABLES = (ESTIMATES, ESTIMATE_GAPS)
"""What a step that uses `Estimates` declares that it writes."""
EXPENSE_RATE = Gap("factor", "admin_expense")


def asked_method(settings: Settings, company: str, line: str, reserve: str) -> str | None:
    """The method that [[booking]] asks for. A later entry prevails."""
    return next(
        (one.method for one in reversed(settings.booking) if one.covers(company, line, reserve)), None
    )


def is_discounted(valuation: Valuation, reserve: str, method: str) -> bool:
    """A company's own method is. The statutory formulas are not, and a reported figure comes as it is booked."""
    return reserve in ("rrc", "sonr") and method not in BOOKABLE[reserve] and valuation.month >= LAW_SINCE


class Estimates:
    """An estimate is incomplete if, and only if, it has gaps. Those of the booked one reach `missing_inputs`.

    With `reinsurers`, the recoverable is worked out here, and else on booking. With `warns`, a default
    estimate whose figures lack something says so in a finding.

    >>> from datetime import date
    >>> from cauce.core.figures import given
    >>> estimates = Estimates(valuation := Valuation(date(2018, 12, 31)))
    >>> key, estimate = Key("acme", "motor", "MXN", "sonr"), Estimate(given("best_estimate", 5))
    >>> estimates.add(key, "mine", estimate, gaps=[Gap("dataset", "triangles")])["status"]
    'incomplete'
    >>> estimates.close()
    """

    def __init__(
        self, valuation: Valuation, reinsurers: Reinsurers | None = None, *, warns: bool = False
    ) -> None:
        self._valuation, self._reinsurers, self._warns = valuation, reinsurers, warns
        self._set_aside = cache(valuation.gaps)
        self._rows: list[dict[str, Any]] = []
        self._gaps: list[dict[str, Any]] = []
        self._short: list[tuple[Key, dict[str, Any], list[str]]] = []
        self._findings: dict[Finding, None] = {}

    def add(
        self,
        key: Key,
        method: str,
        estimate: Estimate,
        *,
        gaps: Iterable[str] = (),
        is_default: bool = True,
        brief: bool = False,
        **columns: Any,
    ) -> dict[str, Any]:
        """`gaps` are any beyond what the estimate's figures lack. `columns` are the row's others, and prevail.
        If `brief`, only the best estimate's workings are kept.

        An own method gives its estimate undiscounted, with its `flows`, and its step reads `curves`. Without
        `flows` the estimate stands as given."""
        if columns.get("flows") is not None and is_discounted(self._valuation, key.reserve, method):
            estimate = discounted(estimate, columns["flows"], self._valuation.curves, key.currency)
        subject, best = f"estimates/{key.path}/{method}", estimate.best_estimate
        self._valuation.explain(key.company, subject, best)
        row: dict[str, Any] = key._asdict() | {
            "method": method,
            "is_default": is_default,
            "best_estimate": best.value,
        }
        row |= {"expenses": estimate.expenses.value if estimate.expenses else 0.0, "ceded": 0.0}
        missing = [*best.missing]
        for name in ("deviation", "duration", "ceded", "recoverable"):
            if figure := getattr(estimate, name):
                row[name] = figure.value
                missing += figure.missing
                if not brief:
                    self._valuation.explain(key.company, f"{subject}/{name}", figure)
        if self._reinsurers and not estimate.recoverable:
            ceded = row["ceded"]
            row["recoverable"] = ceded and self._reinsurers.recoverable(key.company, key.line, ceded).value
        lacks = [*missing, *gaps] or ([] if best.assessed else [Gap("value", "best_estimate")])
        self._note(key._asdict() | {"method": method}, lacks)
        self._rows.append(row := row | columns | {"status": "incomplete" if lacks else "complete"})
        if self._warns and missing:
            self._short.append((key, row, missing))
        return row

    def defaults(self, company: str, reserve: str) -> list[dict[str, Any]]:
        """The rows added so far that would be booked. Whoever adds another default clears theirs."""
        return [
            row
            for row in self._rows
            if (row["company"], row["reserve"]) == (company, reserve) and row["is_default"]
        ]

    def lost(self, company: str, line: str | None, *datasets: Table) -> list[Gap]:
        """A gap for each of these datasets whose rows, set aside or in doubt, reach the line."""
        return [
            set_aside(dataset.name, line, self._set_aside(dataset).left_out(company, line) or None)
            for dataset in datasets
            if self._set_aside(dataset).reach(company, line)
        ]

    def unvalued(self, company: str, line: str, reserve: str, gap: Gap) -> None:
        """A reserve that applies, and for which nothing at all was given."""
        self._note({"company": company, "line": line, "reserve": reserve}, [gap])

    def report(self, finding: Finding) -> None:
        """Once, although several currencies or methods come upon it."""
        self._findings[finding] = None

    def close(self) -> None:
        """Write all that was added."""
        for key, row, missing in self._short:
            if row["is_default"]:
                self._warn(key, missing)
        self._valuation.write(ESTIMATES, self._rows)
        self._valuation.write(ESTIMATE_GAPS, self._gaps)
        self._valuation.report(*self._findings)
        self._valuation.metadata["estimates"] = len(self._rows)

    def _note(self, whose: dict[str, Any], missing: list[str]) -> None:
        self._gaps += [whose | gap.columns for gap in map(as_gap, dict.fromkeys(missing))]

    def _warn(self, key: Key, missing: list[str]) -> None:
        where: dict[str, Any] = {"company": key.company, "line": key.line}
        if EXPENSE_RATE in missing:
            self.report(rules.NO_EXPENSES.found(**where))
        if others := [gap for gap in missing if gap != EXPENSE_RATE]:
            self.report(rules.INCOMPLETE.found(**where, reserve=key.reserve, missing=worded(others, "; ")))
