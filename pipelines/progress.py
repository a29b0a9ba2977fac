"""Show that long work is moving, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from pipelines.output import messages


@contextmanager
def progress(title: str, steps: int) -> Iterator[Callable[[str], None]]:
    """Gives the function to call as each step starts: a bar at a terminal, and a line of steps in a log."""
    console = messages()
    if not console.is_terminal:
        console.print(f"{title}:", end="")
        try:
            yield lambda name: console.print(f" {name}", end="", soft_wrap=True)
        finally:
            console.print()
        return
    columns = (
        SpinnerColumn(),
        TextColumn(title),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}"),
    )
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=steps + 1)
        yield lambda name: bar.update(task, description=name, advance=1)
