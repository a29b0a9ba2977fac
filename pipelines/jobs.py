"""The jobs: the whole month, validation alone, the market's recalibration, and the marking of stale months."""

from collections.abc import Iterable, Iterator
from typing import Any

import dagster as dg

from assets.step import all_steps, steps_to
from cauce.catalog.home import Home
from cauce.engine.steps import Step
from pipelines import runner
from pipelines.graph import staleness
from pipelines.graph.nodes import all_nodes
from pipelines.graph.record import materialise
from pipelines.resource import WarehouseResource
from pipelines.watchdog import FOLDER_TAG

MONTHLY, MARK_STALE = "monthly_valuation", "mark_stale_months"


def all_jobs(home: Home) -> list[Any]:
    def job(name: str, description: str, steps: Iterable[Step]) -> Any:
        run = set(steps)
        keys = [node.name.split("/") for node in all_nodes().values() if node.sources <= run]
        return dg.define_asset_job(
            name, dg.AssetSelection.assets(*keys), description=description, run_tags=tags
        )

    tags = {FOLDER_TAG: str(home.root)}
    market = [step.name for step in all_steps().values() if step.group == "market"]
    return [
        job(MONTHLY, "Value a month, publish it, and write its reports.", all_steps().values()),
        job("validation", "Read and validate a month's inputs, publishing nothing.", runner.validation()),
        job(
            "recalibration",
            "Work out the market's pools, factors and credibility when a new yearbook or year of matrices "
            "arrives, to review them before they enter a valuation. Publishes nothing.",
            steps_to("validated", *market),
        ),
        dg.GraphDefinition(MARK_STALE, node_defs=[_mark_stale]).to_job(
            description="Bring the checks of `valuation` up to date in every month. Values nothing.",
            run_tags=tags,
        ),
    ]


def command_job(warehouse: WarehouseResource) -> dg.JobDefinition:
    """The monthly job as `cauce run` starts it. It declares no assets, because Dagster would store a plan for
    each of them and of their checks, which takes longer than a month in which little has changed."""
    return dg.GraphDefinition(MONTHLY, node_defs=[_month]).to_job(
        resource_defs={"warehouse": warehouse}, run_tags={FOLDER_TAG: warehouse.home}
    )


@dg.op(name="month", out={})
def _month(context: dg.OpExecutionContext, warehouse: WarehouseResource) -> Iterator[Any]:
    yield from materialise(context.instance, warehouse, context.run.tags["dagster/partition"], None)


@dg.op(name="mark_stale", out={})
def _mark_stale(context: dg.OpExecutionContext, warehouse: WarehouseResource) -> Iterator[Any]:
    yield from staleness.evaluations(context.instance, warehouse.folder)
