"""What starts a run with nobody there: the calendar, and a change in the input files."""

import hashlib
import json
import time
from contextlib import suppress

import dagster as dg

from cauce.catalog.home import Home
from cauce.catalog.settings.operations import OperationSettings
from cauce.catalog.tables.run import INPUT_FILES
from cauce.core.errors import CauceError
from cauce.ingest.archive import input_files, sha256, signature
from cauce.warehouse import Warehouse
from pipelines.jobs import MONTHLY
from pipelines.periods import TIME_ZONE, open_month, previous_month
from pipelines.watchdog import fail_dead_runs

_EVERY_SECONDS = 15


def monthly_schedule(operations: OperationSettings) -> dg.ScheduleDefinition:
    @dg.schedule(
        operations.schedule,
        job_name=MONTHLY,
        execution_timezone=TIME_ZONE,
        default_status=dg.DefaultScheduleStatus["RUNNING" if operations.unattended else "STOPPED"],
    )
    def value_previous_month(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        """Value the month that has just ended, on Mexico City time."""
        return dg.RunRequest(partition_key=f"{previous_month(context.scheduled_execution_time):%Y-%m}")

    return value_previous_month


def input_sensor(home: Home, operations: OperationSettings) -> dg.SensorDefinition:
    @dg.sensor(
        job_name=MONTHLY,
        minimum_interval_seconds=_EVERY_SECONDS,
        default_status=dg.DefaultSensorStatus["RUNNING" if operations.unattended else "STOPPED"],
    )
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Value the open month again when its input files or settings have changed and then stayed still."""
        state, now = json.loads(context.cursor or "{}"), _state_of_files(home)
        if now != state.get("seen"):
            context.update_cursor(json.dumps(state | {"seen": now, "since": time.time()}))
            return dg.SkipReason("Files have changed. Waiting for them to stay still.")
        if now == state.get("valued") or not input_files(home):
            return dg.SkipReason("No input file has changed.")
        if time.time() - state["since"] < home.operations().settle_seconds:
            return dg.SkipReason("Waiting for the files to stay still.")
        warehouse = Warehouse(home, wait_seconds=5)
        try:
            month = open_month(warehouse)
            as_published = "valued" not in state and _as_published(warehouse)
        except CauceError as error:
            return dg.SkipReason(str(error))
        if month > previous_month():
            return dg.SkipReason(f"The open month, {month:%Y-%m}, has not ended.")
        context.update_cursor(json.dumps(state | {"valued": now}))
        if as_published:
            return dg.SkipReason("The files are those of the latest revision.")
        return dg.RunRequest(partition_key=f"{month:%Y-%m}")

    return inputs_changed


def watchdog_sensor(home: Home) -> dg.SensorDefinition:
    @dg.sensor(minimum_interval_seconds=_EVERY_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING)
    def killed_runs(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        """Mark as failed any run whose process has died, so that it does not hold up the queue."""
        return dg.SkipReason(f"Killed runs found: {fail_dead_runs(home, context.instance)}.")

    return killed_runs


def _state_of_files(home: Home) -> str:
    signatures = {}
    for name, path in (input_files(home) | {"/settings": home.root / "cauce.toml"}).items():
        with suppress(FileNotFoundError):
            signatures[name] = signature(path)
    return hashlib.sha256(json.dumps(signatures).encode()).hexdigest()


def _as_published(warehouse: Warehouse) -> bool:
    """On its first look the sensor has nothing but the latest revision to compare the files with."""
    revisions = warehouse.revisions()
    if not revisions:
        return False
    read = warehouse.read(INPUT_FILES, revisions[-1].month, revisions[-1].revision)
    now = {name: sha256(path) for name, path in input_files(warehouse.home).items()}
    read = read[~read["from_archive"].fillna(False)]
    return now == dict(zip(read["file"], read["sha256"], strict=True))
