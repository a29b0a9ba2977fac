"""The graph of all the steps: those of this package, and those of plug-ins."""

from functools import cache

from cauce.core.discovery import declared
from cauce.engine.steps import Graph, Step


@cache
def graph() -> Graph:
    from assets.inputs import DATASET_STEPS

    return Graph({*DATASET_STEPS, *declared("assets", Step, plugins=True)})


def all_steps() -> dict[str, Step]:
    return graph().steps


def steps_to(*names: str) -> list[Step]:
    return graph().steps_to(*names)
