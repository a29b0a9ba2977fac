"""The steps of a valuation as Dagster assets."""

from collections.abc import Iterator

import dagster as dg

from assets.publication import FRESH_CHECK
from assets.step import all_steps, graph
from cauce.core.errors import CauceError
from cauce.core.months import parse_month
from cauce.engine.steps import Step
from pipelines import runner, webhook
from pipelines.graph import checks, metadata, specs
from pipelines.resource import WarehouseResource


def all_assets(months: dg.PartitionsDefinition) -> list[dg.AssetsDefinition]:
    return [_asset(step, months) for step in all_steps().values()]


def _asset(step: Step, months: dg.PartitionsDefinition) -> dg.AssetsDefinition:
    @dg.multi_asset(
        name=step.name.replace("/", "_"),
        specs=specs.asset_specs(step, months),
        check_specs=checks.check_specs(step, months),
    )
    def materialise(
        context: dg.AssetExecutionContext, warehouse: WarehouseResource
    ) -> Iterator[dg.MaterializeResult[None]]:
        month = parse_month(context.partition_key)
        try:
            yield from _results(step, context, warehouse)
        except Exception as error:
            webhook.tell(warehouse.folder, "failure", month, f"{step.name}: {error}")
            if isinstance(error, CauceError):
                raise dg.Failure(str(error), allow_retries=False) from None
            raise

    return materialise


def _results(
    step: Step, context: dg.AssetExecutionContext, warehouse: WarehouseResource
) -> Iterator[dg.MaterializeResult[None]]:
    run = warehouse.run_for(parse_month(context.partition_key))
    for earlier in graph().steps_to(step.name)[:-1]:
        if earlier not in run.results:
            runner.execute(run, earlier)
    publishes = FRESH_CHECK in step.checks
    before = run.warehouse.revisions() if publishes else []
    numbers = runner.execute(run, step).metadata
    with run.connect() as db:
        findings = checks.findings_of(run, step, db)
        for part in specs.parts(step):
            described = metadata.described(run, step, part, db) | (numbers if part.whole else {})
            if publishes:
                results = [checks.staleness(context.instance, run, before)]
            else:
                results = [checks.result(part, name, findings) for name in part.checks]
            yield dg.MaterializeResult(asset_key=part.key, metadata=described, check_results=results)
    if publishes and numbers["outcome"] == "published":
        webhook.tell_new_errors(run, before)
