"""Show that long work is moving, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from cauce.core.language import tr
from pipelines.output import messages

_show: ContextVar[Callable[[str], None]] = ContextVar("show", default=lambda name: None)


def announce(step: str) -> None:
    """Tell whoever is watching that a step starts."""
    _show.get()(step)


@contextmanager
def progress(title: str, steps: int | None) -> Iterator[None]:
    """Watch the steps: a bar at a terminal, and a line of dots in a log."""
    with _bar(title, steps) if messages().is_terminal else _line(title) as show:
        token = _show.set(show)
        try:
            yield
        finally:
            _show.reset(token)


@contextmanager
def _bar(title: str, steps: int | None) -> Iterator[Callable[[str], None]]:
    columns = (
        SpinnerColumn(),
        TextColumn(title),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn(tr("{task.description}", "")),  # a step's name is a key
    )
    with Progress(*columns, console=messages(), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=steps and steps + 1)
        yield lambda name: bar.update(task, description=name, advance=1)


@contextmanager
def _line(title: str) -> Iterator[Callable[[str], None]]:
    messages().print(f"{title}: ", end="")
    try:
        yield lambda name: messages().print(".", end="", soft_wrap=True)
    finally:
        messages().print()
