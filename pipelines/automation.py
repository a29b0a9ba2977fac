"""What starts a run with nobody there: the calendar, and a change in the input files."""

import json
import time
from contextlib import suppress
from datetime import date

import dagster as dg

from cauce.catalog.home import Home
from cauce.catalog.settings.operations import OperationSettings
from cauce.catalog.tables.run import INPUT_FILES
from cauce.core.errors import CauceError
from cauce.engine.store import digest_of
from cauce.ingest.archive import input_files, sha256
from cauce.warehouse import Warehouse
from pipelines.graph import staleness
from pipelines.jobs import MARK_STALE, MONTHLY
from pipelines.periods import TIME_ZONE, open_month, previous_month, require_ended
from pipelines.watchdog import fail_dead_runs

_EVERY_SECONDS = 15
_TRIES = 3
_FILES_TAG = "cauce/files"


def monthly_schedule(operations: OperationSettings, last: date | None) -> dg.ScheduleDefinition:
    @dg.schedule(
        operations.schedule,
        job_name=MONTHLY,
        description="Values and publishes the month before the one in which it fires, on Mexico City time: "
        "in February, January.",
        execution_timezone=TIME_ZONE,
        default_status=dg.DefaultScheduleStatus["RUNNING" if operations.unattended else "STOPPED"],
    )
    def value_previous_month(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        if last:
            return dg.SkipReason(
                f"The folder's months end at {last:%Y-%m}. Set operations.unattended, and restart."
            )
        return dg.RunRequest(partition_key=f"{previous_month(context.scheduled_execution_time):%Y-%m}")

    return value_previous_month


def input_sensor(home: Home, operations: OperationSettings) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=MONTHLY,
        description="Values and publishes the open month (the latest one valued or, once that is closed, the next) "
        f"when inputs, suites or settings have changed and then stayed still. It tries up to {_TRIES} times. "
        "Each tick names the month.",
        minimum_interval_seconds=_EVERY_SECONDS,
        default_status=dg.DefaultSensorStatus["RUNNING" if operations.unattended else "STOPPED"],
    )
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        state, now = json.loads(context.cursor or "{}"), staleness.state_of_files(home)
        if moving := now != state.get("seen"):
            context.update_cursor(json.dumps(state | {"seen": now, "since": time.time(), "tries": 0}))
        warehouse = Warehouse(home, wait_seconds=5)
        try:
            month = open_month(warehouse)
            require_ended(month)
            if moving or time.time() - state["since"] < home.operations().settle_seconds:
                return dg.SkipReason(f"Waiting for the files to stay still. The open month is {month:%Y-%m}.")
            if "valued" not in state and _as_published(warehouse):
                context.update_cursor(json.dumps(state := state | {"valued": now}))
        except CauceError as error:
            return dg.SkipReason(str(error))
        if not input_files(home) or (now == state.get("valued") and not _failed(context, now)):
            return dg.SkipReason(f"No file has changed. A change would value {month:%Y-%m}.")
        if (tries := state.get("tries", 0)) >= _TRIES:
            return dg.SkipReason(
                f"{month:%Y-%m} failed {tries} times. It is tried again when a file changes."
            )
        context.update_cursor(json.dumps(state | {"valued": now, "since": time.time(), "tries": tries + 1}))
        return dg.RunRequest(partition_key=f"{month:%Y-%m}", tags={_FILES_TAG: now})

    return inputs_changed


def stale_sensor(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=MARK_STALE,
        description="Fails the checks of `valuation` in the months whose files, settings or code have changed, "
        "and when a month is overdue. Values no month.",
        minimum_interval_seconds=_EVERY_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def stale_months(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        latest = context.instance.get_runs(limit=1)
        if latest and not latest[0].is_finished:
            return dg.SkipReason("A run is under way.")
        try:
            news = [(one.month, now) for one, now in staleness.changes(context.instance, Warehouse(home, 0))]
        except CauceError as error:
            return dg.SkipReason(str(error))
        asked, seen = digest_of(news), context.cursor
        context.update_cursor(asked)
        return (
            dg.RunRequest() if news and asked != seen else dg.SkipReason("Every month's checks are current.")
        )

    return stale_months


def watchdog_sensor(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        description="Fails any run of this folder whose process has died, so that it does not hold up the queue. "
        "Values no month.",
        minimum_interval_seconds=_EVERY_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def killed_runs(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        return dg.SkipReason(f"Killed runs found: {fail_dead_runs(home, context.instance)}.")

    return killed_runs


def _failed(context: dg.SensorEvaluationContext, files: str) -> bool:
    """Whether the last run on these files did."""
    with suppress(dg.DagsterInvariantViolationError):  # a sensor can be tried out with no instance
        runs = context.instance.get_runs(dg.RunsFilter(tags={_FILES_TAG: files}), limit=1)
        return bool(runs) and runs[0].status == dg.DagsterRunStatus.FAILURE
    return False


def _as_published(warehouse: Warehouse) -> bool:
    """On its first look the sensor has nothing but the latest revision to compare the files with."""
    revisions = warehouse.revisions()
    if not revisions:
        return False
    read = warehouse.read(INPUT_FILES, revisions[-1].month, revisions[-1].revision)
    now = {name: sha256(path) for name, path in input_files(warehouse.home).items()}
    read = read[~read["from_archive"].fillna(False)]
    return now == dict(zip(read["file"], read["sha256"], strict=True))
