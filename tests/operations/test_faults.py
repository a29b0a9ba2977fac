"""Each fault is really caused: a killed process, a held file, a size limit, a file being written."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading

import pytest

from assets.step import all_steps
from cauce.core.errors import CauceError
from pipelines.instance import open_instance
from tests import small
from tests.folder import Folder, environment

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals and limits")]

VIEWS = ("reserves", "policy_reserves", "capital", "capital_components", "findings", "input_files")
KILLED_WHILE_PUBLISHING = """
import os, signal
from cauce.warehouse import Warehouse
from pipelines.cli import main

publish = Warehouse.publish
def dying(self, month, record, source):
    def until_reserves(table):
        if table.name == "reserves":
            os.kill(os.getpid(), signal.SIGKILL)
        return source(table)
    return publish(self, month, record, until_reserves)
Warehouse.publish = dying
main()
"""


@pytest.fixture(scope="module")
def published_once(tmp_path_factory):
    folder = small.fill(Folder(tmp_path_factory.mktemp("published")))
    folder.cli("run", "2018-12")
    return folder


@pytest.fixture
def corrected(published_once, tmp_path):
    """One revision published, and an input changed since."""
    return small.doubled(Folder(shutil.copytree(published_once.root, tmp_path / "home")))


def revision_shown(folder):
    """The one revision that every view shows, with the figure that belongs to it."""
    shown = {folder.value(f"SELECT DISTINCT revision FROM {view}") for view in VIEWS}
    assert shown == {folder.value("SELECT max(revision) FROM valuations")}
    revision = shown.pop()
    assert folder.value(small.RRC) == pytest.approx(revision * small.BEST_ESTIMATE)
    return revision


def run_until_killed(root, last):
    from datetime import date

    from cauce.engine.work import Work
    from pipelines import runner

    finish = Work.finish
    Work.finish = lambda work: (
        os.kill(os.getpid(), signal.SIGKILL) if work.step.name == last else finish(work)
    )
    home = Folder(root).home
    shutil.rmtree(home.scratch / "work/2018-12" / last.replace("/", "."), ignore_errors=True)
    with runner.turn(home):
        runner.execute_all(runner.begin(home, date(2018, 12, 31)), all_steps().values())


def test_killed_at_each_step_in_turn(corrected):
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["pipelines.runner", "great_expectations", "pandera.pandas"])
    expected = 1
    for step in (name for name in all_steps() if "/" not in name or name == "validated/policies"):
        process = processes.Process(target=run_until_killed, args=(corrected.root, step))
        process.start()
        process.join()
        assert process.exitcode == -signal.SIGKILL, step
        expected += step == "valuation"
        assert revision_shown(corrected) == expected, step
    corrected.cli("run", "2018-12")
    assert revision_shown(corrected) == 2
    assert (corrected.root / "exports/2018-12/revision-2/reserves.parquet").exists()


def test_killed_inside_the_publishing_transaction(corrected):
    command = [sys.executable, "-c", KILLED_WHILE_PUBLISHING, "run", "2018-12", "--home", corrected.root]
    assert subprocess.run(command, env=environment(), capture_output=True).returncode == -signal.SIGKILL
    assert revision_shown(corrected) == 1
    assert corrected.value("SELECT max(revision) FROM history.capital") == 1
    corrected.cli("run", "2018-12")
    assert revision_shown(corrected) == 2
    with open_instance(corrected.home) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS", "FAILURE", "SUCCESS"]


def test_runs_started_at_once_queue_and_all_finish(folder):
    small.fill(folder)
    runs = [
        subprocess.Popen(
            folder.command("run", month), env=environment(), stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        for month in ("2018-12", "2018-12", "2019-06")
    ]
    outputs = [run.communicate()[0].decode() for run in runs]
    assert [run.returncode for run in runs] == [0, 0, 0], outputs
    assert folder.query("FROM valuations").revision.tolist() == [1, 1]


def holder(folder):
    script = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    process = subprocess.Popen(
        [sys.executable, "-c", script, folder.home.warehouse], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    process.stdout.readline()
    return process


def test_a_held_warehouse_is_named_and_then_given_up_on(corrected):
    corrected.settings("[operations]\nwait_seconds = 1")
    with holder(corrected) as process:
        said = corrected.cli("run", "2018-12", expect=1).stderr
    assert f"PID {process.pid}" in said
    assert "gave up" in said
    assert revision_shown(corrected) == 1


def test_a_run_waits_for_the_warehouse_to_be_let_go(corrected):
    with holder(corrected):
        run = subprocess.Popen(
            corrected.command("run", "2018-12"),
            env=environment(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        assert any("Waiting" in line for line in run.stderr)
    run.communicate()
    assert (run.returncode, revision_shown(corrected)) == (0, 2)


@pytest.mark.parametrize("room", [0, 20_000, 1_000_000])
def test_no_room_to_write(corrected, room):
    import resource

    rows = "".join(f"big,motor,{n * 7919 % 10**9:x},2018-10-01,2019-10-01,{n}.37\n" for n in range(40_000))
    big = corrected.put("policies/big.csv", small.POLICIES.splitlines()[0] + "\n" + rows)
    done = subprocess.run(
        corrected.command("run", "2018-12"),
        env=environment(),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1
    assert "The disk is full" in done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    assert revision_shown(corrected) == 1
    big.unlink()
    corrected.cli("run", "2018-12")
    assert revision_shown(corrected) == 2


def test_an_input_that_changes_while_it_is_read(corrected):
    path, stop = corrected.put("policies/growing.csv", small.POLICIES + "\n" * 30_000_000), threading.Event()

    def keep_writing():
        with path.open("ab", buffering=0) as file:
            while not stop.wait(0.0005):
                file.write(b"\n")

    writer = threading.Thread(target=keep_writing)
    writer.start()
    try:
        with pytest.raises(CauceError, match=r"growing\.csv changed while it was being read"):
            corrected.run()
    finally:
        stop.set()
        writer.join()
    assert revision_shown(corrected) == 1
