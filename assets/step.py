"""How a step of the valuation is declared. Its Dagster asset, edges and checks follow from this."""

import graphlib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from cauce._discovery import declared
from cauce.tables import Table

if TYPE_CHECKING:
    from assets.work import Work

FINDINGS_CHECK = "findings"
CONTRACT_CHECK = "contract"


@dataclass(frozen=True, eq=False)
class Step:
    """Several steps may write the same table: whoever reads it gets all their rows, and waits for them all."""

    name: str
    description: str
    group: str
    reads: tuple[Table, ...]
    writes: tuple[Table, ...]
    checks: tuple[str, ...]
    after: tuple[str, ...]
    compute: Callable[["Work"], None]


def step(
    group: str,
    *,
    reads: Iterable[Table] = (),
    writes: Iterable[Table] = (),
    checks: Iterable[str] = (FINDINGS_CHECK,),
    after: Iterable[str] = (),
) -> Callable[[Callable[["Work"], None]], Step]:
    """Declare a step. The function's name and docstring are the asset's; the first table written is the one
    that the UI previews. `after` names steps to wait for although none of their tables is read."""

    def declare(compute: Callable[["Work"], None]) -> Step:
        description = " ".join((inspect.getdoc(compute) or "").split())
        return Step(
            compute.__name__,
            description,
            group,
            tuple(reads),
            tuple(writes),
            tuple(checks),
            tuple(after),
            compute,
        )

    return declare


@cache
def _declared() -> dict[str, Step]:
    return {one.name: one for one in sorted(declared("assets", Step), key=lambda one: one.name)}


def writers(table: Table) -> list[Step]:
    return [one for one in _declared().values() if table in one.writes]


@cache
def upstream(one: Step) -> tuple[Step, ...]:
    """The steps that `one` waits for directly."""
    before = {writer.name for table in one.reads for writer in writers(table)} | set(one.after)
    return tuple(_declared()[name] for name in sorted(before - {one.name}))


@cache
def ancestors(one: Step) -> frozenset[Step]:
    return frozenset(upstream(one)).union(*map(ancestors, upstream(one)))


@cache
def all_steps() -> dict[str, Step]:
    """Every step by name, each after those that it waits for."""
    order = graphlib.TopologicalSorter({one: upstream(one) for one in _declared().values()}).static_order()
    return {one.name: one for one in order}


def steps_to(*names: str) -> list[Step]:
    """The named steps and all that they rest on, in running order."""
    wanted = {all_steps()[name] for name in names}
    wanted = wanted.union(*map(ancestors, wanted))
    return [one for one in all_steps().values() if one in wanted]
