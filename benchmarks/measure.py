"""What a benchmark reports, and how it takes a time and a peak of memory."""

import os
import subprocess
import sys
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


# A child starts with its parent's peak of memory as its own, so a small process starts it and reports.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - start} {usage.ru_maxrss}", end="")
sys.exit(status != 0)
"""


def process(command: Sequence[object]) -> Process:
    """Run a command to its end, for its whole time and the peak of its resident memory."""
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    done = subprocess.run(launch, capture_output=True, text=True, check=False)
    if done.returncode:
        complaint = done.stderr[-2000:]
        raise (UnavailableError if "ModuleNotFoundError" in complaint else RuntimeError)(complaint)
    output, _, measured = done.stdout.rpartition("\n")
    seconds, peak = map(float, measured.split())
    return Process(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), output)


def time_row(
    work: str, ours: Process, beside: str, peer: float, most: float, most_mb: float | None = None
) -> Row:
    ratio = ours.seconds / peer
    target = f"at most {most:g}×" + (f", under {most_mb / 1000:g} GB" if most_mb else "")
    met = ratio <= most and (most_mb is None or ours.peak_mb < most_mb)
    return Row(
        work, f"{ours.seconds:.2f} s", beside, f"{peer:.2f} s", f"{ratio:.2f}×", target, met, ours.peak_mb
    )
