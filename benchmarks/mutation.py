"""How many wrong formulas the tests catch: `nice -n 19 python -m benchmarks.mutation`. It needs `fork`, so not Windows.

Each test file is first run unchanged, once and only when a mutant needs it, to learn which of its tests pass and which
mutants each reaches. A mutant then faces only those, the cheapest file first, until one fails. Tests that are slow or
take the whole sample are left out. Every verdict is kept as it is reached, so a run can be stopped and resumed; a
survivor is tried again against the test files that have changed.

mutmut and Cosmic Ray work through the whole tree on disk, and neither draws a seeded sample of it.
"""

import argparse
import hashlib
import importlib
import json
import multiprocessing
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import pytest

from benchmarks.mutants import ROOT, Mutant, install, sample

TARGET = 0.95
_HEAVY = "pandas pyarrow.parquet duckdb pandera.pandas great_expectations scipy.stats numba hypothesis pydantic jinja2"
# The folders of tests that are a package's own, besides that of its name, and those that serve them all.
_OWN = {"reserves": ("triangles", "treaties"), "capital": ("regimes", "whatif")}
_SHARED = ("law", "capital", "reserves", "regimes", "solvency", "movements", "explain", "pensions", "market")
_OPTIONS = (
    "-q",
    "-m",
    "not slow",
    "--doctest-modules",
    "-p",
    "no:cacheprovider",
    "-p",
    "no:xdist",
    "--assert=plain",
)
Traced = dict[str, dict[str, Any]]


class Tracer:
    """A pytest plug-in that notes each passing test's mutants and CPU seconds, with those of its fixtures."""

    def __init__(self) -> None:
        self.tests: Traced = {}
        self._now: set[str] = set()
        self._of_fixture: dict[str, set[str]] = defaultdict(set)
        self._setup: dict[str, float] = {}

    def reached(self, *names: str) -> None:
        self._now.update(names)

    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        items[:] = [item for item in items if not {"valued_sample", "outside"} & {*item.fixturenames}]

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, Any]:
        outer, self._now, start = self._now, self._of_fixture[fixturedef.argname], time.process_time()
        try:
            return (yield)
        finally:
            self._now, self._setup[fixturedef.argname] = outer, time.process_time() - start

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: Any) -> Generator[None, Any, None]:
        self._now, start = set(), time.process_time()
        yield
        names = self._now.union(*(self._of_fixture[name] for name in item.fixturenames))
        seconds = time.process_time() - start + sum(self._setup.get(name, 0) for name in item.fixturenames)
        self.tests[item.nodeid] = {"reaches": sorted(names), "seconds": seconds}


def trace(file: str, mutants: list[Mutant], out: Path) -> int:
    tracer = Tracer()
    install([one for one in mutants if one.traceable], tracer.reached)
    pytest.main([*_OPTIONS, file], [tracer])
    out.write_text(json.dumps(tracer.tests))
    return 0


def attempt(mutant: Mutant, tests: list[str], seconds: float) -> int:
    """A mutant that never ends is stopped, and counts as caught."""
    import resource

    resource.setrlimit(resource.RLIMIT_CPU, (round(60 + 5 * seconds),) * 2)
    if not mutant.traceable:
        importlib.import_module("numba").config.CACHE_DIR = tempfile.mkdtemp()
    install([mutant])
    result = pytest.main([*_OPTIONS, "-x", "--tb=no", *tests])
    # Only a mutant that runs on import can be why the tests were not collected.
    return int(result == pytest.ExitCode.TESTS_FAILED if mutant.traceable else result != pytest.ExitCode.OK)


def forked(function: Callable[..., int], *arguments: Any) -> int | None:
    """Its result, from a silent copy of this process, which has imported all but Cauce."""
    with tempfile.TemporaryDirectory() as scratch:

        def child() -> None:
            tempfile.tempdir = scratch
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            os._exit(function(*arguments))

        process = multiprocessing.get_context("fork").Process(target=child)
        process.start()
        process.join()
        return process.exitcode


class Run:
    def __init__(self, mutants: list[Mutant], state: Path) -> None:
        self._mutants, self._state = mutants, state
        self._sample = " ".join(one.name for one in mutants).encode()
        state.mkdir(parents=True, exist_ok=True)

    def killer(self, mutant: Mutant) -> str | None:
        """The test file that catches it."""
        record = self._state / f"{mutant.name}.json"
        known = json.loads(record.read_text()) if record.exists() else {"caught": None, "faced": []}
        left = [file for file in _files_for(mutant) if self._trace_of(file).stem not in known["faced"]]
        while left and not known["caught"]:
            left.remove(file := min(left, key=lambda file: self._cost(mutant, file)))
            if not self._trace_of(file).exists():
                forked(trace, file, self._mutants, self._trace_of(file))
            tests = self._reaching(mutant, file)
            if tests and forked(attempt, mutant, sorted(tests, key=tests.__getitem__), sum(tests.values())):
                known["caught"] = file
            known["faced"].append(self._trace_of(file).stem)
            record.write_text(json.dumps(known))
        caught: str | None = known["caught"]
        return caught

    def _trace_of(self, file: str) -> Path:
        digest = hashlib.sha256(self._sample + (ROOT / file).read_bytes()).hexdigest()[:10]
        return self._state / f"{Path(file).stem}-{digest}.json"

    def _reaching(self, mutant: Mutant, file: str) -> dict[str, float]:
        tests: Traced = json.loads(self._trace_of(file).read_text())
        return {
            name: one["seconds"]
            for name, one in tests.items()
            if mutant.name in one["reaches"] or not mutant.traceable
        }

    def _cost(self, mutant: Mutant, file: str) -> float:
        """Its quickest test's seconds, or a guess; more for one far from the mutant, which seldom checks it."""
        source, module = (ROOT / file).read_text("utf-8"), mutant.path.removesuffix(".py").replace("/", ".")
        near = file == mutant.path or module in source or Path(mutant.path).stem in Path(file).stem
        far = 1 if near else 4 if Path(file).parent.name in _own_folders(mutant) else 100
        if self._trace_of(file).exists():
            return far * min((1 + seconds for seconds in self._reaching(mutant, file).values()), default=0)
        return far * (20 if "folder" in source else 4)


def _own_folders(mutant: Mutant) -> tuple[str, ...]:
    package = mutant.path.split("/")[1]
    return (package, *_OWN.get(package, ()), "law")


def _files_for(mutant: Mutant) -> list[str]:
    folders = dict.fromkeys((*_own_folders(mutant), *_SHARED * mutant.traceable))
    files = [path for folder in folders for path in sorted((ROOT / "tests" / folder).glob("test_*.py"))]
    doctests = [mutant.path] * (">>>" in (ROOT / mutant.path).read_text("utf-8"))
    return doctests + [path.relative_to(ROOT).as_posix() for path in files]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=300)
    parser.add_argument("--seed", type=int, default=2018)
    parser.add_argument(
        "--only",
        nargs="+",
        default=[""],
        help="just the sample's mutants under these paths, as cauce/capital",
    )
    parser.add_argument("--minutes", type=float, default=float("inf"), help="begin no mutant after so long")
    parser.add_argument(
        "--state", type=Path, default=ROOT / "build" / "mutation", help="delete it to start again"
    )
    options = parser.parse_args()
    os.chdir(ROOT)
    for name in _HEAVY.split():
        importlib.import_module(name)
    mutants, end = sample(options.size, options.seed), time.monotonic() + 60 * options.minutes
    run, verdicts = Run(mutants, options.state), []
    for mutant in (
        one for one in mutants if one.path.startswith(tuple(options.only)) and time.monotonic() < end
    ):
        verdicts.append(file := run.killer(mutant))
        verdict = f"caught by {file}" if file else f"SURVIVED: {mutant.before} -> {mutant.after}"
        print(f"{mutant.path}:{mutant.line} {verdict}", flush=True)
    caught = sum(map(bool, verdicts))
    print(
        f"{caught} caught of {len(verdicts)} tried, in a sample of {len(mutants)}; the target is {TARGET:.0%}."
    )
    return int(caught < TARGET * len(verdicts))


if __name__ == "__main__":
    raise SystemExit(main())
