"""Dagster's entry point: the assets, jobs, schedule and sensors of one folder."""

import warnings
from collections.abc import Sequence
from datetime import date

import dagster as dg

from cauce.catalog.home import Home
from cauce.core.months import parse_month
from pipelines.automation import input_sensor, monthly_schedule, watchdog_sensor
from pipelines.graph import all_assets
from pipelines.jobs import all_jobs
from pipelines.periods import TIME_ZONE, exported_months, previous_month
from pipelines.resource import WarehouseResource

# When the CUSF's reserves and RCS first applied.
_FIRST_MONTH = "2016-01"

# Checks by partition are a preview feature, which the upper bound on Dagster's version keeps steady.
warnings.filterwarnings("ignore", category=dg.PreviewWarning)
warnings.filterwarnings("ignore", category=dg.BetaWarning)


@dg.definitions
def defs() -> dg.Definitions:
    """The folder is `CAUCE_HOME`, else the current one."""
    return definitions(Home.find())


def definitions(
    home: Home, months: Sequence[date] = (), *, strict: bool = False, reason: str | None = None
) -> dg.Definitions:
    """The partitions run from the first month of the settings to the current one, and cover `months` too."""
    operations, ended = home.operations(), previous_month()
    offered = [parse_month(operations.first_month or _FIRST_MONTH), ended, *exported_months(home), *months]
    ahead = (max(offered).year - ended.year) * 12 + max(offered).month - ended.month
    partitions = dg.MonthlyPartitionsDefinition(
        f"{min(offered):%Y-%m}", fmt="%Y-%m", timezone=TIME_ZONE, end_offset=max(ahead, 1)
    )
    return dg.Definitions(
        assets=all_assets(partitions),
        jobs=all_jobs(),
        schedules=[monthly_schedule(operations)],
        sensors=[input_sensor(home, operations), watchdog_sensor(home)],
        resources={"warehouse": WarehouseResource(home=str(home.root), strict=strict, reason=reason)},
        executor=dg.in_process_executor,
    )
