"""Bring a selection of a month up to date, and tell Dagster of it and of whatever else has changed."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

import dagster as dg
from duckdb import DuckDBPyConnection as Connection

from assets.step import all_steps, graph
from cauce.core.errors import CauceError
from cauce.core.months import parse_month
from cauce.engine.run import Run
from cauce.engine.steps import Step
from cauce.engine.store import digest_of
from pipelines import runner, webhook
from pipelines.graph import checks, metadata, staleness
from pipelines.graph.history import Event, History
from pipelines.graph.nodes import VALUATION, Node, all_nodes
from pipelines.periods import require_ended
from pipelines.resource import WarehouseResource


def materialise(
    instance: dg.DagsterInstance, warehouse: WarehouseResource, month: str, selected: Collection[str] | None
) -> Iterator[Event]:
    """With no selection, the whole month, recording only what has changed."""
    home, history = warehouse.folder, History.load(instance, month)
    history.forget_what_is_not_shown(instance)
    files = staleness.state_of_files(home)
    run, step, failure = None, all_steps()["inputs"], None
    try:
        require_ended(parse_month(month))
        run = runner.begin(home, parse_month(month), strict=warehouse.strict, reason=warehouse.reason)
        for step in _steps_for([VALUATION] if selected is None else selected):
            outcome = runner.execute(run, step).metadata.get("outcome")
            if step.name == VALUATION and outcome == "published":
                webhook.tell_new_errors(run)
    except Exception as error:
        failure = error
        webhook.tell(home, "failure", parse_month(month), f"{step.name}: {error}")
    valued = run is not None and all_steps()[VALUATION] in run.results
    db = run and run.connect()
    for node in all_nodes().values():
        asked = node.name in (selected or ())
        if run and db and node.sources <= run.results.keys():
            yield from _events(instance, history, run, node, db, always=asked or node.name == VALUATION)
        elif asked and node.step is not step:
            yield from _as_it_was(instance, history, node, step)
    if valued or VALUATION in (selected or ()):
        history.files, history.standing = files if valued else history.files, {}
    history.save(instance)
    if valued or not failure:
        with suppress(CauceError):  # the warehouse is held, and the sensor will see to it
            yield from staleness.evaluations(instance, home)
    if isinstance(failure, CauceError):
        raise dg.Failure(str(failure), allow_retries=False) from None
    if failure:
        raise failure


def _steps_for(names: Collection[str]) -> list[Step]:
    """The exports and reports follow every valuation, so that they are always of the latest revision."""
    steps = graph().steps_to(*(step.name for name in names for step in all_nodes()[name].sources))
    return list(all_steps().values()) if all_steps()[VALUATION] in steps else steps


def _events(
    instance: dg.DagsterInstance, history: History, run: Run, node: Node, db: Connection, *, always: bool
) -> Iterator[Event]:
    version, published = _version(run, node), metadata.publication(run, node)
    upstream = [history.nodes.get(name, [None])[0] for name in sorted(node.deps)]
    said = digest_of(version, node.code_version, upstream, published)
    if not always and history.nodes.get(node.name, [None, None])[1] == said:
        return
    tags = {"dagster/data_version": version, "dagster/code_version": node.code_version}
    shown = published | metadata.described(run, node, db)
    event = dg.AssetMaterialization(
        node.name.split("/"), None, shown, history.month, tags | history.provenance(node.deps)
    )
    yield from history.record(instance, event, said)
    for name, verdict in checks.verdicts(run, node, db).items():
        yield history.evaluation(node.name, name, verdict)


def _version(run: Run, node: Node) -> str:
    covered: list[Any] = list(run.parts(node.view).values()) if node.view else []
    if node.step:
        result = run.results[node.step]
        covered += [result.files, result.metadata | {"outcome": None}]
    return digest_of(*covered)


def _as_it_was(instance: dg.DagsterInstance, history: History, node: Node, stopped: Step) -> Iterator[Event]:
    """Dagster paints red all that a failed run did not reach. Only the step that stopped it has failed."""
    stored = history.latest(instance, dg.AssetKey(node.name.split("/")))
    if stored and (last := stored.asset_materialization):
        note = f"As it was before: the run stopped at {stopped.name}."
        again = dg.AssetMaterialization(last.asset_key, note, last.metadata, history.month, last.tags)
        yield from history.record(instance, again, "")
        for name in checks.checks_of(node) if node.name != VALUATION else ():
            key = dg.AssetCheckKey(last.asset_key, name)
            past = instance.event_log_storage.get_asset_check_execution_history(key, limit=200)
            for one in (record.evaluation for record in past):
                if isinstance(one, dg.AssetCheckEvaluation) and one.partition == history.month:
                    wrong = "" if one.passed else one.description or "It failed."
                    shown = {**one.metadata, "errors": getattr(one.metadata.get("errors"), "value", 0)}
                    yield history.evaluation(node.name, name, (wrong, shown))
                    break
