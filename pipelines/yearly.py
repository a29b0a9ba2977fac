"""The dynamic solvency test in Dagster: its assets, its job and its yearly schedule."""

from collections.abc import Iterator
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

import dagster as dg

from cauce.catalog.settings.operations import OperationSettings
from cauce.catalog.tables.projection import PROJECTIONS
from cauce.core.errors import CauceError
from cauce.core.months import parse_month
from cauce.reports.totals import fetched
from cauce.warehouse import Warehouse
from pipelines.graph.nodes import VALUATION
from pipelines.periods import TIME_ZONE
from pipelines.resource import WarehouseResource
from pipelines.watchdog import FOLDER_TAG

YEARLY, REPORT = "dynamic_solvency_test", "board_report"
_GROUP = "projection"


def projection_assets(months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    columns = [dg.TableColumn(one.name, one.sql_type, one.description) for one in PROJECTIONS.columns]
    about = (
        "It rests on the month's published revision, and on `inputs/plans/` and `inputs/adverse_scenarios/`."
    )
    specs = [
        dg.AssetSpec(
            PROJECTIONS.name,
            description=f"{PROJECTIONS.description} {about}",
            deps=[VALUATION],
            kinds={"duckdb"},
            metadata={
                "dagster/table_name": PROJECTIONS.name,
                "dagster/column_schema": dg.TableSchema(columns),
            },
        ),
        dg.AssetSpec(
            REPORT,
            description="Each company's test for its board, in Spanish and English.",
            deps=[PROJECTIONS.name],
        ),
    ]

    @dg.multi_asset(specs=[one.replace_attributes(group_name=_GROUP, partitions_def=months) for one in specs])
    def solvency_test(context: dg.AssetExecutionContext, warehouse: WarehouseResource) -> Iterator[Any]:
        from pipelines.projection import project_revision

        month = parse_month(context.partition_key)
        try:
            done = project_revision(warehouse.folder, month)
        except CauceError as error:
            raise dg.Failure(str(error), allow_retries=False) from None
        with Warehouse(warehouse.folder).reading() as db:
            tests = fetched(db, "FROM solvency_tests WHERE month = ? ORDER BY company", [month])
        verdicts = {f"verdict of {test.company}": test.verdict for test in tests}
        yield dg.MaterializeResult(
            asset_key=PROJECTIONS.name, metadata={"revision": done.revision.revision, **verdicts}
        )
        yield dg.MaterializeResult(
            asset_key=REPORT, metadata={path.name: dg.MetadataValue.path(path) for path in done.reports}
        )
        if done.faulty:
            refusals = (f"{test.company}: {test.missing}" for test in tests if test.verdict == "refused")
            raise dg.Failure(" ".join(refusals), allow_retries=False)

    return solvency_test


def yearly_job(folder: str) -> Any:
    return dg.define_asset_job(
        YEARLY,
        dg.AssetSelection.groups(_GROUP),
        description="Project a published month under the plan and the adverse scenarios, and write the boards' "
        "reports. Any month can be run at any time; none is valued.",
        run_tags={FOLDER_TAG: folder},
    )


def yearly_schedule(operations: OperationSettings, last: date | None) -> dg.ScheduleDefinition:
    @dg.schedule(
        operations.yearly_schedule,
        job_name=YEARLY,
        description="Projects the December before the day on which it fires, on Mexico City time.",
        execution_timezone=TIME_ZONE,
        default_status=dg.DefaultScheduleStatus["RUNNING" if operations.unattended else "STOPPED"],
    )
    def project_last_december(context: dg.ScheduleEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        december = date(context.scheduled_execution_time.astimezone(ZoneInfo(TIME_ZONE)).year - 1, 12, 31)
        if last and last < december:
            return dg.SkipReason(
                f"The folder's months end at {last:%Y-%m}. Set operations.unattended, and restart."
            )
        return dg.RunRequest(partition_key=f"{december:%Y-%m}")

    return project_last_december
