"""Asset checks, month by month. A step's check fails on any error or warning of its own that is not waived."""

from collections import Counter

from duckdb import DuckDBPyConnection as Connection

from cauce.catalog.tables.run import DELIVERIES, FINDINGS
from cauce.engine.run import Run
from cauce.engine.steps import CONTRACT_CHECK
from cauce.sql.text import parquet
from cauce.valuation import FINDINGS_CHECK
from pipelines.graph import staleness
from pipelines.graph.history import Verdict
from pipelines.graph.metadata import listed
from pipelines.graph.nodes import VALUATION, Node

_ON_TIME = "on_time"
_DESCRIPTIONS = {
    CONTRACT_CHECK: "Whether every row can be read, keeps the dataset's contract and has a key of its own.",
    FINDINGS_CHECK: "Whether the step is free of errors and warnings that need the actuary's attention.",
    _ON_TIME: "Whether each company's latest snapshot of each dataset is of this month.",
}
_COLUMNS = ("severity", "rule", "company", "file", "location", "message", "waiver")
_LISTED = 50


def checks_of(node: Node) -> dict[str, str]:
    """Each one's name and description."""
    if node.name == VALUATION:
        return staleness.CHECKS
    names = (_ON_TIME,) if node.view is DELIVERIES else node.step.checks if node.step else ()
    return {
        name: _DESCRIPTIONS.get(name, f"Whether the inputs pass the tests of `{name}`.") for name in names
    }


def verdicts(run: Run, node: Node, db: Connection) -> dict[str, Verdict]:
    if node.view is DELIVERIES:
        return {_ON_TIME: _on_time(run, db)}
    if node.step is None or node.name == VALUATION:
        return {}
    found = []
    if own := list(run.results[node.step].parts(FINDINGS.name)):
        order = "waiver IS NOT NULL, severity = 'info', severity, rule, company, file, location"
        query = f"SELECT check_name, {', '.join(_COLUMNS)} FROM {parquet(own)} ORDER BY {order}"
        found = db.sql(query).fetchall()
    return {name: _verdict([row[1:] for row in found if row[0] == name]) for name in node.step.checks}


def _verdict(rows: list[tuple[str, ...]]) -> Verdict:
    standing = Counter(row[:2] for row in rows if row[0] != "info" and row[-1] is None)
    wrong = "; ".join(
        f"{n:,} {severity}{'s' * (n > 1)} of {rule}" for (severity, rule), n in standing.items()
    )
    errors = sum(n for (severity, _), n in standing.items() if severity == "error")
    shown = {"errors": errors, "warnings": standing.total() - errors}
    return wrong, shown | listed("findings", _COLUMNS, rows[:_LISTED], len(rows))


def _on_time(run: Run, db: Connection) -> Verdict:
    rows = db.sql(
        f"SELECT dataset, company, arg_max(file, cut_off), max(cut_off), min(age_days) AS age "
        f"FROM {run.source(DELIVERIES)} WHERE kind = 'snapshot' AND used > 0 AND company IS NOT NULL "
        "GROUP BY ALL HAVING max(cut_off) < date_trunc('month', ?::DATE) ORDER BY age DESC, 1, 2",
        params=[run.month],
    ).fetchall()
    late = ", ".join(dict.fromkeys(row[0] for row in rows))
    names = ("dataset", "company", "file", "cut_off", "age_days")
    return late and f"Valued on an earlier month's {late}.", listed("late", names, rows[:_LISTED], len(rows))
