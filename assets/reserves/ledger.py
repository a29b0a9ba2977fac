"""Collect a step's estimates, with their workings and what they lack."""

from functools import cached_property
from typing import Any, NamedTuple

from assets.reserves.basis import EXPENSE_RATE
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.catalog.tables.reserves import ESTIMATES, UNVALUED_RESERVES
from cauce.core.figures import Figure, given
from cauce.core.findings import Finding, Phrase
from cauce.core.missing import in_both_languages
from cauce.engine.work import Work
from cauce.reserves import rules
from cauce.reserves.estimate import Estimate, times
from cauce.reserves.recoverables import Reinsurers


class Key(NamedTuple):
    company: str
    line: str
    currency: str
    reserve: str

    @property
    def path(self) -> str:
        return f"{self.line}/{self.currency}/{self.reserve}"


class Ledger:
    def __init__(self, work: Work) -> None:
        self._work = work
        self._estimates: list[dict[str, Any]] = []
        self._unvalued: list[dict[str, Any]] = []
        self._findings: dict[Finding, None] = {}

    def add(
        self,
        key: Key,
        method: str,
        estimate: Estimate,
        *,
        complete: bool,
        is_default: bool = True,
        duration: Figure | None = None,
        **columns: Any,
    ) -> None:
        subject, best = f"estimates/{key.path}/{method}", estimate.best_estimate
        row = (
            key._asdict()
            | columns
            | {"method": method, "is_default": is_default, "best_estimate": best.value}
        )
        self._work.explain(key.company, subject, best)
        missing = dict.fromkeys(best.missing)
        for name, figure in (
            ("deviation", estimate.deviation),
            ("duration", duration),
            ("ceded", estimate.ceded),
        ):
            if figure is not None:
                row[name] = figure.value
                missing |= dict.fromkeys(figure.missing)
                self._work.explain(key.company, f"{subject}/{name}", figure)
        row["expenses"] = estimate.expenses.value if estimate.expenses else 0.0
        row["ceded"] = ceded = estimate.ceded.value if estimate.ceded else 0.0
        row["recoverable"] = ceded and self._reinsurers.recoverable(key.company, key.line, ceded).value
        row["status"] = "complete" if complete and not missing else "incomplete"
        self._estimates.append(row)
        if is_default:
            self._report_missing(key, list(missing))

    def unvalued(self, company: str, line: str, reserve: str, missing: Phrase) -> None:
        """A reserve that applies, and for which nothing at all was given."""
        row: dict[str, Any] = {"company": company, "line": line, "reserve": reserve}
        self._unvalued.append(row | {"missing": missing.en})
        self.report(rules.UNVALUED.found(**row, missing=missing))

    def report(self, finding: Finding) -> None:
        """Once, although several currencies or methods come upon it."""
        self._findings[finding] = None

    def close(self) -> None:
        self._work.write(ESTIMATES, self._estimates)
        self._work.write(UNVALUED_RESERVES, self._unvalued)
        self._work.report(*self._findings)
        self._work.metadata["estimates"] = len(self._estimates)

    @cached_property
    def _reinsurers(self) -> Reinsurers:
        return Reinsurers(self._work.read(REINSURANCE), self._work.parameters)

    def _report_missing(self, key: Key, missing: list[str]) -> None:
        where: dict[str, Any] = {"company": key.company, "line": key.line}
        if EXPENSE_RATE in missing:
            self.report(rules.NO_EXPENSES.found(**where))
        if others := [name for name in missing if name != EXPENSE_RATE]:
            self.report(
                rules.INCOMPLETE.found(**where, reserve=key.reserve, missing=in_both_languages(others, "; "))
            )


def in_pesos(name: str, amount: float, currency: str, rate: Figure, source: str, note: str = "") -> Figure:
    if currency == "MXN":
        return given(name, amount, source, note)
    return times(given(f"{name} ({currency})", amount, source, note), rate).named(name)
