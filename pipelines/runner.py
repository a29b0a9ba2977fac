"""Run steps. Dagster's assets do it through `execute`; so do the commands that publish nothing."""

import json
import logging
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from filelock import FileLock, Timeout

from assets.step import all_steps, graph, steps_to
from cauce.catalog.home import Home
from cauce.catalog.settings import Settings, settings_from
from cauce.core.months import month_end
from cauce.engine.run import Run
from cauce.engine.steps import Step
from cauce.engine.store import Result
from cauce.engine.work import bring_up_to_date
from cauce.reserves.triangles.method import check_bookings
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.bases import basis_of
from pipelines.disk import room_to_write
from pipelines.progress import announce, progress

log = logging.getLogger("cauce")


@contextmanager
def turn(home: Home) -> Iterator[None]:
    """Queue behind any other run in this folder. The system frees the lock of a process that is killed."""
    home.make_scratch()
    lock = FileLock(home.scratch / "run.lock", thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        log.warning(
            "Another run is at work in this folder. Waiting for it to finish.",
            extra={"es": "Hay otra valuación en curso en esta carpeta. Se espera a que termine."},
        )
        lock.acquire(poll_interval=0.1)
    try:
        yield
    finally:
        shutil.rmtree(home.scratch / "run", ignore_errors=True)
        lock.release()


def begin(
    home: Home,
    month: date,
    settings: Settings | None = None,
    *,
    strict: bool = False,
    reason: str | None = None,
) -> Run:
    """Start on a month, within a `turn`. Its settings are fixed here, for all of its steps."""
    settings, folder = settings or home.settings(), home.scratch / "run"
    check_bookings(settings.booking)
    previous = Warehouse(home, settings.operations.wait_seconds).latest(month_end(month, -1))
    run = Run(home, graph(), month, folder, settings, previous, strict, reason)
    with room_to_write(home):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        run.store.trim(month, settings.operations.cache_megabytes)
    return run


@contextmanager
def trial(home: Home, month: date, settings: Settings | None = None) -> Iterator[Run]:
    """A run for the commands that publish nothing."""
    with turn(home):
        yield begin(home, month, settings)


@contextmanager
def replay(home: Home, revision: Revision, settings: Settings | None = None) -> Iterator[Run]:
    """A trial on what a published revision rested on: its archived files, settings and opening balances."""
    with turn(home):
        yield begin_replay(home, revision, settings)


def begin_replay(home: Home, revision: Revision, settings: Settings | None = None) -> Run:
    """The same, within a `turn`."""
    run, number = (
        begin(home, revision.month, settings or stored_settings(home, revision)),
        revision.previous_revision,
    )
    previous = run.warehouse.revision(month_end(revision.month, -1), number) if number else None
    return replace(
        run,
        previous=previous,
        published_at=revision.published_at,
        archived=basis_of(run.warehouse, revision).read,
    )


def stored_settings(home: Home, revision: Revision) -> Settings:
    return settings_from(json.loads(revision.settings) | {"operations": home.operations()})


def execute(run: Run, step: Step) -> Result:
    """Bring one step up to date, after those that it waits for."""
    announce(step.name)
    with room_to_write(run.home):
        return bring_up_to_date(run, step)


def execute_all(run: Run, steps: Iterable[Step]) -> None:
    """Run steps one after another, outside Dagster."""
    steps = list(steps)
    with progress(f"{run.month:%Y-%m}", len(steps)):
        for step in steps:
            execute(run, step)


def calculation() -> list[Step]:
    """Every step that comes before publishing."""
    return steps_to("valuation")[:-1]


def validation() -> list[Step]:
    """The steps that judge the inputs. Matrices are judged when they are pooled."""
    return steps_to(
        *(one.name for one in all_steps().values() if one.group in ("quality", "market")), "validated"
    )
