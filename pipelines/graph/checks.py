"""Asset checks, month by month. A check fails on any error or warning of its own that is not waived."""

from typing import NamedTuple

import dagster as dg
import duckdb

from assets.publication import FRESH_CHECK
from cauce.catalog.tables.run import FINDINGS
from cauce.engine.run import Run
from cauce.engine.steps import CONTRACT_CHECK, Step
from cauce.sql.text import parquet
from cauce.valuation import FINDINGS_CHECK
from cauce.warehouse import Revision
from pipelines.graph.metadata import plain_table
from pipelines.graph.specs import Part, parts

_LISTED = 50
_DESCRIPTIONS = {
    CONTRACT_CHECK: "Every row can be read, keeps the dataset's pandera contract and has a key of its own.",
    FINDINGS_CHECK: "The step found nothing that needs the actuary's attention.",
    FRESH_CHECK: "The month opened with the balances that the month before now closes with. If not, it is "
    "stale: value it again.",
}


class Found(NamedTuple):
    asset: str
    check_name: str
    severity: str
    rule: str
    company: str | None
    file: str | None
    location: str | None
    message: str
    waiver: str | None


def check_specs(step: Step, months: dg.PartitionsDefinition) -> list[dg.AssetCheckSpec]:
    return [
        dg.AssetCheckSpec(
            name,
            asset=part.key,
            description=_DESCRIPTIONS.get(name, f"Nothing to report on {name.replace('_', ' ')}."),
            partitions_def=months,
        )
        for part in parts(step)
        for name in part.checks
    ]


def findings_of(run: Run, step: Step, db: duckdb.DuckDBPyConnection) -> list[Found]:
    """The step's own findings, the gravest first."""
    own = list(run.results[step].parts(FINDINGS.name))
    order = "waiver IS NOT NULL, severity = 'info', severity, rule, company, file, location"
    query = f"SELECT {', '.join(Found._fields)} FROM {parquet(own)} ORDER BY {order}"
    return [Found(*row) for row in db.sql(query).fetchall()] if own else []


def result(part: Part, name: str, findings: list[Found]) -> dg.AssetCheckResult:
    own = [one for one in findings if one.check_name == name]
    standing = [one.severity for one in own if one.waiver is None]
    errors, warnings = standing.count("error"), standing.count("warning")
    shown: dict[str, int | dg.TableMetadataValue] = {"errors": errors, "warnings": warnings}
    if own:
        shown["findings"] = plain_table(Found._fields[2:], [one[2:] for one in own[:_LISTED]])
    return dg.AssetCheckResult(
        asset_key=part.key,
        check_name=name,
        passed=not (errors or warnings),
        severity=dg.AssetCheckSeverity.ERROR if errors else dg.AssetCheckSeverity.WARN,
        metadata=shown,
    )


def staleness(instance: dg.DagsterInstance, run: Run, before: list[Revision]) -> dg.AssetCheckResult:
    """This month's result. Later months that the publication made stale, or current, are marked too."""
    was, now = (
        {one.month for one in revisions if one.stale} for revisions in (before, run.warehouse.revisions())
    )
    for month in sorted((was ^ now) - {run.month}):
        instance.report_runless_asset_event(
            dg.AssetCheckEvaluation(
                dg.AssetKey("valuation"),
                FRESH_CHECK,
                passed=month not in now,
                metadata={"after_valuing": f"{run.month:%Y-%m}"},
                severity=dg.AssetCheckSeverity.WARN,
                partition=f"{month:%Y-%m}",
            )
        )
    return dg.AssetCheckResult(
        check_name=FRESH_CHECK, passed=run.month not in now, severity=dg.AssetCheckSeverity.WARN
    )
