"""Findings at the terminal: the few things to do next, or every one."""

from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from cauce.core.language import spoken, tr
from cauce.core.spanish import line_name, place_name
from cauce.core.text import printable
from cauce.reports.causes import Cause
from pipelines.output import messages, say

if TYPE_CHECKING:
    import pandas as pd

_STYLES = {"error": "bold red", "warning": "yellow", "info": "dim"}
_SPANISH = {"error": "error", "warning": "advertencia", "info": "nota"}
_MOST_ERRORS, _MOST_IN_ALL, _MOST_CASES = 10, 5, 3


def records(rows: "pd.DataFrame") -> list[Any]:
    """With None for a blank."""
    plain: Any = rows.astype(object).where(rows.notna(), None)
    return [SimpleNamespace(**row) for row in plain.to_dict("records")]


def print_findings(findings: Iterable[Any]) -> None:
    """Every row of `findings`, errors first."""
    for row in sorted(findings, key=lambda row: (list(_STYLES).index(row.severity), row.rule)):
        _print(row, f" {tr('Waived', 'Dispensado')}: {row.waiver}" if row.waiver else "")


def print_next_steps(causes: Sequence[Cause], *, one_company: bool = False) -> None:
    """Each cause once, by its largest case. An error's next cases follow, since each is a cell to mend."""
    errors = sum(cause.severity == "error" for cause in causes)
    shown = causes[: max(min(errors, _MOST_ERRORS), _MOST_IN_ALL)]
    if shown:
        say(tr("To do, the gravest first:", "Pendientes, de mayor a menor importancia:"), "bold")
    for number, cause in enumerate(shown, start=1):
        cells = cause.severity == "error" and all(case.location for case in cause.cases)
        listed = cause.cases[: _MOST_CASES if cells else 1]
        for case in listed:
            margin = f"{number:2}. " if case is listed[0] else "    "
            _print(
                case, _rest(cause, len(listed)) if case is listed[-1] else "", margin, named=not one_company
            )
    if more := [cause.rule for cause in causes[len(shown) :]]:
        rules = ", ".join(more[:8]) + ", ..." * (len(more) > 8)
        en, es = f"And {len(more)} more: [{rules}].", f"Y {len(more)} más: [{rules}]."
        say(f"    {tr(en, es)} {tr('--verbose lists them all.', 'Con --verbose se muestra todo.')}", "dim")


def _rest(cause: Cause, listed: int) -> str:
    """The cases not listed, and what is at stake in them all."""
    parts, first, others = [], cause.cases[0], cause.cases[listed:]
    if others:
        whose = [_whose(case, first) for case in others]
        names = list(dict.fromkeys(filter(None, whose)))
        where = ": " * bool(names) + ", ".join(names[:3]) + ", ..." * (len(names) > 3)
        parts.append(tr(f"{len(others):,} more like it{where}", f"{len(others):,} más así{where}"))
    if cause.stated:
        parts.append(tr(f"{cause.at_stake:,.0f} at stake", f"{cause.at_stake:,.0f} en juego"))
    elif cause.at_stake >= 1:
        parts.append(tr(f"bears on {cause.at_stake:,.0f} pesos", f"incide en {cause.at_stake:,.0f} pesos"))
    return f" ({'; '.join(parts)})" if parts else ""


def _whose(case: Any, first: Any) -> str | None:
    """What sets a case apart from the first."""
    if case.company != first.company:
        return str(case.company or "")
    if case.line and case.line != first.line:
        return tr(case.line, line_name(case.line))
    return str(case.file or "") if case.file != first.file else None


def _print(row: Any, after: str = "", margin: str = "", *, named: bool = True) -> None:
    message = getattr(row, f"message_{spoken()}") or row.message
    parts = (named and row.company, row.file, row.location and tr(row.location, place_name(row.location)))
    said = [part for part in parts if part and not message.startswith(part)]
    where = ", ".join(part for part in said if part != row.company or part not in message)
    messages().print(margin + tr(row.severity, _SPANISH[row.severity]), style=_STYLES[row.severity], end=" ")
    messages().print(printable(f"[{row.rule}] {where and where + ': '}{message}"), end="", soft_wrap=True)
    say(after, "dim")
