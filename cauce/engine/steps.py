"""How a step of the valuation is declared. Its Dagster asset, edges and checks follow from this."""

import graphlib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from cauce.catalog.datasets import Dataset
from cauce.catalog.tables import Table
from cauce.valuation import FINDINGS_CHECK

CONTRACT_CHECK = "contract"
VALIDATED = "validated"


@dataclass(frozen=True, eq=False)
class Step:
    """Several steps may write the same table: whoever reads it gets all their rows, and waits for them all.
    A result is `kept`, and serves again while all that it read is the same, unless the step looks outside."""

    name: str
    description: str
    group: str
    reads: tuple[Table, ...]
    writes: tuple[Table, ...]
    checks: tuple[str, ...]
    after: tuple[str, ...]
    compute: Callable[[Any], None]
    kept: bool = True


def step(
    group: str,
    *,
    reads: Iterable[Table] = (),
    writes: Iterable[Table] = (),
    checks: Iterable[str] = (FINDINGS_CHECK,),
    after: Iterable[str] = (),
    kept: bool = True,
) -> Callable[[Callable[[Any], None]], Step]:
    """Declare a step, a function of its `Work`. Its name and docstring are the asset's. `after` names steps to
    wait for although none of their tables is read."""

    def declare(compute: Callable[[Any], None]) -> Step:
        description = " ".join((inspect.getdoc(compute) or "").split())
        declared = (tuple(reads), tuple(writes), tuple(checks), tuple(after))
        return Step(compute.__name__, description, group, *declared, compute, kept)

    return declare


class Graph:
    def __init__(self, steps: Iterable[Step]) -> None:
        self._declared = {one.name: one for one in sorted(steps, key=lambda one: one.name)}
        self._ancestors: dict[Step, frozenset[Step]] = {}

    @cached_property
    def steps(self) -> dict[str, Step]:
        """By name, each after those that it waits for."""
        return {one.name: one for one in graphlib.TopologicalSorter(self._upstream).static_order()}

    def writers(self, table: Table) -> list[Step]:
        return [one for one in self._declared.values() if table in one.writes]

    def upstream(self, one: Step) -> tuple[Step, ...]:
        """The steps that it waits for directly."""
        return self._upstream[one]

    def ancestors(self, one: Step) -> frozenset[Step]:
        if one not in self._ancestors:
            self._ancestors[one] = frozenset(self.upstream(one)).union(
                *map(self.ancestors, self.upstream(one))
            )
        return self._ancestors[one]

    def steps_to(self, *names: str) -> list[Step]:
        """The named steps and all that they rest on, in running order."""
        wanted = {self.steps[name] for name in names}
        wanted = wanted.union(*map(self.ancestors, wanted))
        return [one for one in self.steps.values() if one in wanted]

    @cached_property
    def _upstream(self) -> dict[Step, tuple[Step, ...]]:
        def before(one: Step) -> set[str]:
            names = {writer.name for table in one.reads for writer in self.writers(table)} | set(one.after)
            # Whoever computes from a dataset must know what the checks across datasets put in doubt.
            checked = one.group != "datasets" and any(isinstance(table, Dataset) for table in one.reads)
            return (names | ({VALIDATED} if checked else set())) - {one.name}

        return {
            one: tuple(self._declared[name] for name in sorted(before(one)))
            for one in self._declared.values()
        }
