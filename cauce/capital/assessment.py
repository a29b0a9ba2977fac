"""A company's result under a regime."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from cauce.core.figures import Figure, so_far, total

BUFFERS = ("catastrophe", "contingency", "special", "fluctuation", "fluctuation_additional")
"""Reserves that build up against bad years, and are owed to nobody."""
NO_LINE = "unallocated"
"""Where known claims are booked when they are reported without a line."""


@dataclass(frozen=True)
class Detail:
    """A figure behind or beside the components. Its name is the item under which it is published."""

    component: str
    figure: Figure
    line: str | None = None
    note: str = ""


@dataclass(frozen=True)
class Assessment:
    """`components` add up to the requirement. `supplied` names those that the company gave, and `computed`
    holds our own figure beside them."""

    requirement: Figure
    components: list[Figure]
    own_funds: Figure
    details: Sequence[Detail] = ()
    computed: Mapping[str, Figure] = field(default_factory=dict)
    supplied: Collection[str] = ()

    @classmethod
    def of(
        cls, components: Sequence[Figure], own_funds: Figure, details: Sequence[Detail] = ()
    ) -> "Assessment":
        """For a requirement that is the sum of its components, each with a name of its own."""
        names = [part.name for part in components]
        if not all(names) or len(set(names)) < len(names):
            raise ValueError(f"Give each component a name of its own with .named(): they are {names}.")
        return cls(component("requirement", components), list(components), own_funds, details)


def partial_sum(figures: Iterable[Figure]) -> Figure:
    """The sum of those that were assessed, which goes on naming what the others lack."""
    return total(map(so_far, figures))


def component(name: str, parts: Sequence[Figure], provision: str = "") -> Figure:
    """The sum of the parts that were assessed; itself not assessed when one was not and the rest are 0."""
    add = partial_sum if any(part.assessed and part.value for part in parts) else total
    return add(parts).named(name, provision)


def lacking(figure: Figure, *names: str) -> Figure:
    """The same value, known to rest on less than it should."""
    return replace(figure, missing=tuple(dict.fromkeys((*figure.missing, *names))))


def steps(figure: Figure) -> dict[str, Figure]:
    """The figure and every term under it, by name; the nearest one where a name recurs."""
    found: dict[str, Figure] = {}
    queue = [figure]
    for node in queue:
        found.setdefault(node.name, node)
        queue += node.terms
    return found


def shown(component: str, figure: Figure, *names: str, line: str | None = None) -> list[Detail]:
    """Those of the named steps that the figure went through."""
    found = steps(figure)
    return [Detail(component, found[name], line) for name in names if name in found]
