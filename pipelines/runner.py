"""Run steps. Dagster's assets do it through `execute`; so do the commands that publish nothing."""

import json
import logging
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path

from filelock import FileLock, Timeout

from assets.run import Run
from assets.step import Step, all_steps, ancestors, steps_to, upstream
from assets.work import Work
from cauce.errors import CauceError
from cauce.home import Home
from cauce.months import month_end
from cauce.settings import Settings, settings_from
from cauce.version import code_version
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
        log.warning("Another run is at work in this folder. Waiting for it to finish.")
        lock.acquire(poll_interval=0.1)
    try:
        yield
    finally:
        lock.release()


def work_folder(home: Home, month: date) -> Path:
    return home.scratch / "work" / f"{month:%Y-%m}"


def begin(home: Home, month: date, *, strict: bool = False, reason: str | None = None) -> Run:
    """Start the month afresh. Its settings are fixed here, for all of its steps."""
    settings, folder = home.settings(), work_folder(home, month)
    shutil.rmtree(folder, ignore_errors=True)
    # Work tables are as large as the inputs. Those of months that were published are no longer needed.
    for published in folder.parent.glob("*/valuation.done"):
        shutil.rmtree(published.parent)
    run = Run(home, month, folder, settings, _previous_revision(home, month, settings), strict, reason)
    folder.mkdir(parents=True)
    record = {
        "settings": settings.model_dump(mode="json"),
        "previous": run.previous_revision,
        "code": code_version(),
    }
    (folder / "run.json").write_text(json.dumps(record), "utf-8")
    return run


def resume(home: Home, month: date, *, strict: bool = False, reason: str | None = None) -> Run:
    """Go on with the month as `begin` left it, as when one asset is materialised by itself."""
    folder = work_folder(home, month)
    record = json.loads((folder / "run.json").read_text("utf-8")) if (folder / "inputs.done").exists() else {}
    if record.get("code") == code_version():
        settings = settings_from(record["settings"])
        if record["previous"] == _previous_revision(home, month, settings):
            return Run(home, month, folder, settings, record["previous"], strict, reason)
    raise CauceError(
        f"The work tables of {month:%Y-%m} are gone or out of date. Run the month from `inputs` on."
    )


@contextmanager
def trial(home: Home, month: date, settings: Settings | None = None) -> Iterator[Run]:
    """A run in a folder of its own that is deleted afterwards, for the commands that publish nothing."""
    with turn(home):
        for abandoned in home.scratch.glob("trial-*"):
            shutil.rmtree(abandoned)
        with tempfile.TemporaryDirectory(prefix="trial-", dir=home.scratch) as folder:
            settings = settings or home.settings()
            yield Run(home, month, Path(folder), settings, _previous_revision(home, month, settings))


@contextmanager
def replay(home: Home, revision: Revision, settings: Settings | None = None) -> Iterator[Run]:
    """A trial on what a published revision rested on: its archived files, settings and opening balances."""
    settings = settings or stored_settings(home, revision)
    with trial(home, revision.month, settings) as run:
        archived = basis_of(run.warehouse, revision).read
        yield replace(run, previous_revision=revision.previous_revision, archived=archived)


def stored_settings(home: Home, revision: Revision) -> Settings:
    return settings_from(json.loads(revision.settings) | {"operations": home.operations()})


def execute(run: Run, step: Step) -> dict[str, float | int | str]:
    """Run one step in place of any earlier attempt, and return its metadata."""
    announce(step.name)
    for before in upstream(step):
        if not (run.folder / f"{before.name}.done").exists():
            raise CauceError(f"`{step.name}` needs `{before.name}`, which has not run for {run.month:%Y-%m}.")
    if (run.folder / f"{step.name}.begun").exists():
        for outdated in (one for one in all_steps().values() if one is step or step in ancestors(one)):
            for path in (*run.folder.glob(f"{outdated.name}.done"), *run.folder.glob(f"*/{outdated.name}.*")):
                path.unlink()
    with room_to_write(run.home), run.connect() as db:
        (run.folder / f"{step.name}.begun").touch()
        work = Work(run, step, db)
        step.compute(work)
        work.finish()
        (run.folder / f"{step.name}.done").touch()
    return work.metadata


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


def _previous_revision(home: Home, month: date, settings: Settings) -> int | None:
    previous = Warehouse(home, settings.operations.wait_seconds).latest(month_end(month, -1))
    return previous.revision if previous else None
