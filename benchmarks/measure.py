"""What a benchmark reports, and how it takes a time and a peak of memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    """One target. `ours` and `peer` are as measured in this run, with their units; `ratio` compares them."""

    work: str
    ours: str
    beside: str
    peer: str
    ratio: str
    target: str
    met: bool
    peak_mb: float | None = None


class UnavailableError(Exception):
    """A benchmark's data or peer is absent. It is skipped, saying so."""


def outside(name: str) -> Path:
    """A folder of public data that the project does not ship, under `CAUCE_OUTSIDE`."""
    folder = Path(os.environ.get("CAUCE_OUTSIDE", "")) / name
    if "CAUCE_OUTSIDE" not in os.environ or not folder.is_dir():
        raise UnavailableError(f"set CAUCE_OUTSIDE to a folder that holds {name}/")
    return folder


def peer_python() -> str:
    """The interpreter that has the peers, whose pins need not agree with ours."""
    return os.environ.get("CAUCE_PEER_PYTHON", sys.executable)


def best_time(work: Callable[[], object], repeats: int = 3) -> float:
    """Seconds, the least of several tries."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass(frozen=True)
class Process:
    seconds: float
    peak_mb: float
    output: str


def process(command: Sequence[object]) -> Process:
    """Run a command to its end, for its whole time and the peak of its resident memory."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        child = subprocess.Popen([str(part) for part in command], stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode:
            complaint = errors.read()[-2000:]
            raise (UnavailableError if "ModuleNotFoundError" in complaint else RuntimeError)(complaint)
        return Process(
            seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()
        )
