"""Dagster's entry point: the assets, jobs, schedule and sensors of one folder."""

import os
import warnings
from collections.abc import Sequence
from datetime import date

import dagster as dg

from cauce.catalog.home import Home
from cauce.core.months import month_end, parse_month
from pipelines.automation import input_sensor, monthly_schedule, stale_sensor, watchdog_sensor
from pipelines.graph import all_assets
from pipelines.jobs import all_jobs
from pipelines.pack import pack_asset, pack_job
from pipelines.periods import LAST_MONTH, TIME_ZONE, exported_months, previous_month
from pipelines.resource import WarehouseResource
from pipelines.yearly import projection_assets, yearly_job, yearly_schedule

# When the CUSF's reserves and RCS first applied. It stands in until a month has been valued.
_FIRST_MONTH = date(2016, 1, 31)

# Checks by partition are a preview feature, which the upper bound on Dagster's version keeps steady.
warnings.filterwarnings("ignore", category=dg.PreviewWarning)
warnings.filterwarnings("ignore", category=dg.BetaWarning)


@dg.definitions
def defs() -> dg.Definitions:
    """The folder is `CAUCE_HOME`, else the current one."""
    last = os.environ.get(LAST_MONTH)
    return definitions(Home.find(), last=parse_month(last) if last else None)


def definitions(
    home: Home,
    months: Sequence[date] = (),
    *,
    strict: bool = False,
    reason: str | None = None,
    last: date | None = None,
) -> dg.Definitions:
    """The partitions run from the folder's first month, or the first of `months`, to the `last`, or else the last
    that has ended."""
    operations = home.operations()
    known = [*exported_months(home), *map(parse_month, filter(None, [operations.first_month]))]
    first = min(previous_month(), *months, *known or [_FIRST_MONTH])
    partitions = dg.MonthlyPartitionsDefinition(
        f"{first:%Y-%m}", f"{month_end(last, 1):%Y-%m}" if last else None, fmt="%Y-%m", timezone=TIME_ZONE
    )
    return dg.Definitions(
        assets=[*all_assets(partitions), projection_assets(partitions), pack_asset(partitions)],
        jobs=[*all_jobs(home), yearly_job(str(home.root)), pack_job(str(home.root))],
        schedules=[monthly_schedule(operations, last), yearly_schedule(operations, last)],
        sensors=[input_sensor(home, operations), stale_sensor(home), watchdog_sensor(home)],
        resources={"warehouse": WarehouseResource(home=str(home.root), strict=strict, reason=reason)},
        executor=dg.in_process_executor,
    )
