"""Where heavy, independent tasks run."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def spread(function: Callable[[T], R], tasks: Iterable[T], scheduler: str | None) -> Iterator[R]:
    """Results in the tasks' order."""
    return map(function, tasks)
