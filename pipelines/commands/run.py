"""`cauce run`: the monthly job, through Dagster, in this process."""

from collections.abc import Sequence
from datetime import date

import dagster as dg

from assets.step import all_steps
from cauce.catalog.home import Home
from cauce.catalog.tables.run import FINDINGS
from cauce.core.errors import CauceError
from cauce.reports.totals import company_totals
from cauce.warehouse import Warehouse
from pipelines.instance import open_instance
from pipelines.jobs import command_job
from pipelines.output import INCOMPLETE_COVER, print_findings, print_table, say
from pipelines.periods import require_ended
from pipelines.progress import progress
from pipelines.resource import WarehouseResource
from pipelines.watchdog import fail_dead_runs

_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
_HEADINGS = ("company", "reserves", "reserves are", "capital required", "own funds", "cover", "capital is")
_STATUS = {True: "incomplete", False: "complete"}


def run(home: Home, months: Sequence[date], *, strict: bool = False, reason: str | None = None) -> None:
    require_ended(max(months))
    warehouse = Warehouse(home, home.settings().operations.wait_seconds)
    job = command_job(WarehouseResource(home=str(home.root), strict=strict, reason=reason))
    with open_instance(home) as instance:
        fail_dead_runs(home, instance)
        for month in months:
            with progress(f"{month:%Y-%m}", len(all_steps())):
                result = job.execute_in_process(
                    _QUIET, instance, tags={"dagster/partition": f"{month:%Y-%m}"}, raise_on_error=False
                )
            _raise_any_failure(result)
            recorded = result.asset_materializations_for_node("month")
            outcome = next(one.metadata for one in recorded if one.asset_key.path == ["valuation"])
            revision = int(str(outcome["revision"].value))
            if month == months[-1]:
                print_findings(warehouse.read(FINDINGS, month, revision).itertuples())
            _print_results(warehouse, month, revision, unchanged=outcome["outcome"].value == "unchanged")
    if stale := [f"{one.month:%Y-%m}" for one in warehouse.revisions() if one.stale]:
        span = stale[0] if len(stale) == 1 else f"{stale[0]}..{stale[-1]}"
        say(
            f"Stale, since their opening balances have changed: {', '.join(stale)}. Run `cauce run {span}`.",
            "yellow",
        )
    if (report := home.reports(months[-1]) / "report.html").exists():
        print(f"Report: {report}")


def _raise_any_failure(result: dg.ExecuteInProcessResult) -> None:
    if result.success:
        return
    for event in result.get_step_failure_events():
        failure = event.step_failure_data
        if failure.user_failure_data:
            raise CauceError(failure.user_failure_data.description)
        raise RuntimeError(f"A fault in Cauce stopped the run:\n{failure.error}")
    raise RuntimeError(
        "\n".join(str(event.event_specific_data) for event in result.all_events if event.is_failure)
    )


def _print_results(warehouse: Warehouse, month: date, revision: int, *, unchanged: bool) -> None:
    with warehouse.reading() as db:
        totals = sorted(company_totals(db, [(month, revision)]), key=lambda row: row.cover_ratio is None)
    rows = [
        (
            row.company,
            row.reserves,
            _STATUS.get(row.reserves_incomplete),
            row.requirement,
            row.own_funds,
            _cover(row.cover_ratio),
            row.status,
        )
        for row in totals
    ]
    outcome = "nothing has changed since revision" if unchanged else "published revision"
    title = f"{month:%Y-%m}: {outcome} {revision}"
    if rows:
        print_table(_HEADINGS, rows, f"{title}. Pesos; capital under the CUSF, estimated.")
        if any(cover is not None and status != "complete" for *_, cover, status in rows):
            print(INCOMPLETE_COVER)
    else:
        print(f"{title}. The inputs give no company a reserve or a requirement.")


def _cover(ratio: float | None) -> float | None:
    """A cover just short of 1 must not read as 1."""
    if ratio is None:
        return None
    return round(min(ratio, 0.99) if ratio < 1 else ratio, 2)
