"""Show that long work is moving, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from pipelines.output import messages

_show: ContextVar[Callable[[str], None]] = ContextVar("show", default=lambda name: None)


def announce(step: str) -> None:
    """Tell whoever is watching that a step starts."""
    _show.get()(step)


@contextmanager
def progress(title: str, steps: int) -> Iterator[None]:
    """Watch the steps: a bar at a terminal, and a line of their names in a log."""
    console = messages()
    columns = (SpinnerColumn(), TextColumn(title), BarColumn(), TimeElapsedColumn())
    bar = Progress(
        *columns,
        TextColumn("{task.description}"),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    task = bar.add_task("", total=steps + 1)
    if console.is_terminal:
        token = _show.set(lambda name: bar.update(task, description=name, advance=1))
    else:
        console.print(f"{title}:", end="")
        token = _show.set(lambda name: console.print(f" {name}", end="", soft_wrap=True))
    try:
        with bar:  # it ends the line of names as well
            yield
    finally:
        _show.reset(token)
