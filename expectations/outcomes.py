"""From an expectation's outcome to findings that name the offending rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from cauce.core.findings import Finding, Severity, place
from expectations import rules
from expectations.suites import Suite

_WHERE = ("dataset", "file", "location", "company", "line")


@dataclass(frozen=True)
class Outcome:
    """One expectation's result. `rows` are the labels of the offending rows; `fault` says why it could not be
    evaluated."""

    position: int
    expectation: dict[str, Any]
    kwargs: dict[str, Any]
    severity: Severity
    success: bool
    result: dict[str, Any]
    rows: list[int]
    fault: str | None = None


def evaluated(suite: Suite, frame: pd.DataFrame, limits: Mapping[str, float]) -> list[Outcome]:
    """A shipped suite's outcomes, as Great Expectations would give them, without the seconds that it takes to
    import. Those suites only bound a column from above, or list its values. A blank breaks neither."""
    outcomes = []
    for position, one in enumerate(suite.expectations, 1):
        kwargs: dict[str, Any] = {
            k: limits[v["$PARAMETER"]] if isinstance(v, dict) else v for k, v in one["kwargs"].items()
        }
        values = frame[kwargs["column"]].dropna()
        sound = values.isin(kwargs["value_set"]) if "value_set" in kwargs else values <= kwargs["max_value"]
        rows = values.index[~sound.to_numpy(bool)].tolist()
        result = {"element_count": len(frame), "unexpected_count": len(rows)}
        outcomes.append(Outcome(position, one, kwargs, one["severity"], not rows, result, rows))
    return outcomes


def findings_of(suite: Suite, outcome: Outcome, frame: pd.DataFrame) -> list[Finding]:
    if outcome.fault:
        cause = f"{outcome.position}, {outcome.expectation['type']}: {outcome.fault}"
        return [rules.BROKEN_EXPECTATION.found(file=suite.name, cause=cause)]
    if outcome.success:
        return []
    found = _own(suite, outcome, frame) if suite.own else _shipped(outcome, frame)
    return [
        replace(one, rule=outcome.expectation["meta"]["rule"], severity=outcome.severity) for one in found
    ]


def described(outcome: Outcome) -> str:
    """The expectation's description, or else its type and arguments."""
    hidden = ("batch_id", "condition_parser")
    arguments = ", ".join(f"{k} = {v}" for k, v in outcome.kwargs.items() if k not in hidden)
    return str(outcome.expectation["description"] or f"{outcome.expectation['type']}({arguments})")


def observed(outcome: Outcome) -> str | None:
    return str(outcome.result["observed_value"])[:200] if "observed_value" in outcome.result else None


def _shipped(outcome: Outcome, frame: pd.DataFrame) -> Iterator[Finding]:
    """A finding for each row; with `once_per`, for the worst row of each group."""
    meta, column = outcome.expectation["meta"], str(outcome.kwargs["column"])
    rows = frame.loc[outcome.rows].sort_values(column, ascending=False, kind="stable")
    if group := meta.get("once_per"):
        cases = rows.groupby(group, dropna=False)[column].transform("size")
        rows = rows.assign(cases=cases).drop_duplicates(group)
    for row in _records(rows):
        subject = ", ".join(row[name] for name in ("company", "line") if row.get(name)) or row.get("file")
        yield rules.SHIPPED[meta["rule"]].found(**row, subject=subject)


def _own(suite: Suite, outcome: Outcome, frame: pd.DataFrame) -> Iterator[Finding]:
    told: dict[str, Any] = {"dataset": suite.table, "suite": suite.name, "expected": described(outcome)}
    if not outcome.rows:
        yield rules.OWN_TABLE.found(**told, observed=observed(outcome) or "-")
        return
    named = [v for key, v in outcome.kwargs.items() if key in ("column", "column_A", "column_B")]
    columns = named or outcome.kwargs.get("column_list", [])
    for row in _records(frame.loc[outcome.rows]):
        row.setdefault("location", place(row.get("sheet"), int(row["row"])) if row.get("row") else None)
        values = ", ".join(f"{name} = {'-' if row.get(name) is None else row[name]}" for name in columns)
        yield rules.OWN_ROW.found(**{name: row.get(name) for name in _WHERE} | told, values=values)
    if more := outcome.result["unexpected_count"] - len(outcome.rows):
        yield rules.OWN_MORE.found(**told, more=more)


def _records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {str(name): None if pd.isna(value) else value for name, value in row.items()}
        for row in rows.to_dict("records")
    ]
