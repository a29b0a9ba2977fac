"""The lineage: a node for each step, dataset and published view. A step and the view of its name are one node."""

import graphlib
from dataclasses import dataclass, replace
from functools import cache

from assets.step import all_steps, graph
from cauce.catalog.datasets import Dataset
from cauce.catalog.tables import Table, all_tables
from cauce.core.version import code_version, reports_version
from cauce.engine.steps import VALIDATED, Step
from cauce.valuation import ANY_STEP_WRITES

VALUATION = "valuation"


@dataclass(frozen=True)
class Node:
    """It is up to date once its `sources` have run. `deps` names the nodes that it is drawn after."""

    name: str
    group: str
    sources: frozenset[Step]
    step: Step | None = None
    view: Table | None = None
    deps: frozenset[str] = frozenset()

    @property
    def table(self) -> Table | None:
        """What it shows: its view, else the first table that its step writes."""
        return self.view or next(iter(self.step.writes if self.step else ()), None)

    @property
    def code_version(self) -> str:
        return code_version() + f".{reports_version()}" * (self.group == "publication")


@cache
def all_nodes() -> dict[str, Node]:
    """By name, each after those that it rests on."""
    nodes = {name: Node(name, one.group, frozenset([one]), one) for name, one in all_steps().items()}
    for table in all_tables().values():
        if table.published or isinstance(table, Dataset):
            view, own = _view(table), nodes.get(table.name)
            if own:
                view = replace(own, view=table, sources=own.sources | view.sources, deps=view.deps)
            nodes[table.name] = view
    for name, node in nodes.items():
        edges = _edges(node.step, nodes) if node.step and name != VALUATION else set()
        nodes[name] = replace(node, deps=(node.deps | edges) - {name})
    # It reads every view, but the last ones imply the rest, and an edge from each would hide the method.
    before = [node for node in nodes.values() if node.sources <= graph().ancestors(all_steps()[VALUATION])]
    last = frozenset(node.name for node in before).difference(*(node.deps for node in before))
    nodes[VALUATION] = replace(nodes[VALUATION], deps=last)
    order = graphlib.TopologicalSorter({name: sorted(node.deps) for name, node in nodes.items()})
    return {name: nodes[name] for name in order.static_order()}


def read_from(table: Table, reader: Step, nodes: dict[str, Node]) -> set[str]:
    """The table's node. A step that itself adds to the table reads from the writers before it."""
    node = nodes.get(table.name)
    if node and node.view is table and node.sources <= graph().ancestors(reader):
        return {node.name}
    return {one.name for one in graph().writers(table) if one in graph().ancestors(reader)}


def _view(table: Table) -> Node:
    writers = set(graph().writers(table))
    if table in ANY_STEP_WRITES:
        writers, group = _last(graph().ancestors(all_steps()[VALUATION])), "audit"
    elif len(writers) > 1 and all(one.group == "datasets" for one in writers):
        writers, group = {all_steps()[VALIDATED]}, "audit"  # one edge, in place of one from each dataset
    else:
        group = next((one.group for one in reversed(all_steps().values()) if one in writers), "audit")
    return Node(table.name, group, frozenset(writers), None, table, frozenset(one.name for one in writers))


def _edges(step: Step, nodes: dict[str, Node]) -> set[str]:
    edges = {name for table in step.reads for name in read_from(table, step, nodes)} | set(step.after)
    return edges | ({VALIDATED} & {one.name for one in _last(frozenset(graph().upstream(step)))})


def _last(steps: frozenset[Step]) -> set[Step]:
    return set(steps).difference(*map(graph().ancestors, steps))
