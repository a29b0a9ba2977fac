"""A real Dask scheduler with two worker processes, on loopback."""

import os
import signal
import socket
import time

import pandas as pd
import pytest

from cauce.catalog.tables.capital import CAPITAL_COMPONENTS
from cauce.catalog.tables.reserves import RESERVES
from cauce.core.errors import CauceError
from cauce.engine.cluster import spread
from cauce.sample import write_sample

pytestmark = pytest.mark.slow
distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        yield cluster


def test_figures_are_those_of_the_local_run_to_the_bit(folder, cluster):
    write_sample(folder.home)
    local = [folder.compute(table) for table in (RESERVES, CAPITAL_COMPONENTS)]
    path = folder.root / "cauce.toml"
    path.write_text(
        path.read_text("utf-8").replace(
            "[operations]", f'[operations]\nscheduler = "{cluster.scheduler_address}"'
        ),
        "utf-8",
    )
    for expected, table in zip(local, (RESERVES, CAPITAL_COMPONENTS), strict=True):
        pd.testing.assert_frame_equal(folder.compute(table), expected, check_exact=True)
    assert cluster.scheduler.n_tasks > 0


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_a_worker_killed_midway_loses_nothing(cluster):
    def square(number):
        time.sleep(0.1)
        return number**2, os.getpid()

    results = spread(square, range(30), cluster.scheduler_address, 60)
    first, worker = next(results)
    os.kill(worker, signal.SIGKILL)
    assert [first, *(value for value, _ in results)] == [number**2 for number in range(30)]


def test_an_unreachable_scheduler_is_a_clear_error():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held but not listening, so nobody else can answer
        with pytest.raises(CauceError, match="cannot be reached"):
            list(spread(abs, [1], f"tcp://127.0.0.1:{ours.getsockname()[1]}", 1))


def test_a_scheduler_without_workers_is_a_clear_error():
    with (
        distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as empty,
        pytest.raises(CauceError, match="no workers"),
    ):
        list(spread(abs, [1], empty.scheduler_address, 1))
