"""Fail the runs whose process has died, which Dagster would count as running, and queue behind, for ever."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg
from filelock import FileLock, Timeout

from cauce.catalog.home import Home
from cauce.core.months import parse_month
from pipelines import webhook

FOLDER_TAG = "cauce/folder"
_UNDER_WAY = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
# A run has no sign of life while it starts and while it ends. Neither takes this long.
_QUIET_SECONDS = 180
_DIED = "The run's process was stopped before it finished. What was already published stands."


@contextmanager
def sign_of_life(home: Home, run_id: str) -> Iterator[None]:
    """A lock that the system frees if the process is killed, beside a mark that then stays."""
    home.make_scratch()
    mark = _mark(home, run_id)
    mark.parent.mkdir(exist_ok=True)
    with FileLock(mark.with_suffix(".lock"), thread_local=False):
        mark.touch()
        try:
            yield
        finally:
            mark.unlink()
    mark.with_suffix(".lock").unlink(missing_ok=True)


def fail_dead_runs(home: Home, instance: dg.DagsterInstance) -> int:
    dead = [
        run for run in instance.get_runs(dg.RunsFilter(statuses=_UNDER_WAY)) if _is_dead(home, instance, run)
    ]
    for run in dead:
        instance.report_run_failed(run, _DIED)
        for path in _mark(home, run.run_id).parent.glob(f"{run.run_id}.*"):
            path.unlink(missing_ok=True)
        month = run.tags.get("dagster/partition")
        webhook.tell(home, "failure", parse_month(month) if month else None, _DIED)
    return len(dead)


def _is_dead(home: Home, instance: dg.DagsterInstance, run: dg.DagsterRun) -> bool:
    mark = _mark(home, run.run_id)
    if not mark.exists():
        if not _is_ours(home, run):
            return False
        last = instance.get_records_for_run(run.run_id, limit=1, ascending=False).records
        return bool(last) and time.time() - last[0].timestamp > _QUIET_SECONDS
    try:
        with FileLock(mark.with_suffix(".lock"), timeout=0):
            return mark.exists()
    except Timeout:
        return False


def _is_ours(home: Home, run: dg.DagsterRun) -> bool:
    """An instance may be shared. A selection launched in the UI has no tag, but starts in the folder."""
    pointer = run.job_code_origin and run.job_code_origin.repository_origin.code_pointer
    started_in = getattr(pointer, "working_directory", None)
    return run.tags.get(FOLDER_TAG) == str(home.root) or started_in == str(home.scratch / "dagster")


def _mark(home: Home, run_id: str) -> Path:
    return home.scratch / "runs" / f"{run_id}.started"
