"""A real Dask scheduler and two worker processes, all on the loopback address."""

import socket
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import quakerank
from quakerank.api import pushover_workers

distributed = pytest.importorskip("distributed")

HOUSES = pl.DataFrame({"storeys": 2, "total_floor_area": 128.0, "column_area": np.linspace(0.8, 1.6, 24)})


@pytest.fixture
def scheduler():
    options = {"n_workers": 0, "host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options, silence_logs=50) as cluster:
        yield cluster


@pytest.fixture
def workers(scheduler, tmp_path):
    options = ["--nthreads", "1", "--no-nanny", "--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "dask", "worker", scheduler.scheduler_address, "--no-dashboard", *options]
    processes = [subprocess.Popen([*command, "--local-directory", tmp_path], stderr=subprocess.DEVNULL) for _ in "12"]
    try:
        scheduler.wait_for_workers(2, timeout=120)
        yield processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_neither_a_killed_worker_nor_a_lost_scheduler_loses_a_building(scheduler, workers, tmp_path):
    """One cluster serves both, because starting it takes longer than the work."""
    address, expected = scheduler.scheduler_address, quakerank.pushover(HOUSES, workers=1).table

    def kill_one(stage, done, total):
        if done == 4:
            workers[0].kill()

    assert quakerank.pushover(HOUSES, scheduler=address, progress=kill_one).table.equals(expected)
    assert [process.poll() is None for process in workers] == [False, True]

    def close(stage, done, total):
        if done == 3:
            workers[1].kill()
            scheduler.close()

    with pytest.raises(quakerank.InputError, match="the same command resumes"):
        quakerank.pushover(HOUSES, scheduler=address, checkpoint=tmp_path / "c", progress=close)
    resumed = quakerank.pushover(HOUSES, checkpoint=tmp_path / "c", workers=1)
    assert "taken from the checkpoint" in resumed.summary[-1]
    assert resumed.table.equals(expected)


def test_a_scheduler_without_workers_is_named(scheduler, monkeypatch):
    monkeypatch.setattr(pushover_workers, "_WORKER_SECONDS", 0.2)
    with pytest.raises(quakerank.InputError, match="has no workers"):
        quakerank.pushover(HOUSES, scheduler=scheduler.scheduler_address)


def test_an_address_where_nothing_listens_is_named(monkeypatch):
    monkeypatch.setattr(pushover_workers, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(quakerank.InputError, match="No Dask scheduler answers"):
            quakerank.pushover(HOUSES, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
