"""Clusters with no workers or the wrong ones. Each test starts its scheduler and workers on loopback."""

import contextlib
import json
import os
import subprocess
import sys
import time

import pytest

import solvers
from portapp.studies import cluster
from portapp.studies.running import run_study
from portapp.studies.study import Study, parse_values
from solvers import Cancel, InputError
from tests.app.helpers import read_csv

STUDY = Study(solvers.generate("loading", {"jobs": 20}), {"agvs": parse_values("agvs", "2..7")}, "tail")
LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class LocalCluster:
    def __init__(self, folder, stack):
        self._stack = stack
        self._file = folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0")
        deadline = time.monotonic() + 120
        while not (self._file.exists() and self._file.read_text().endswith("}")):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        self.address = json.loads(self._file.read_text())["address"]

    def add_worker(self, first_on_path=None):
        paths = filter(None, [first_on_path, os.environ.get("PYTHONPATH")])
        return self._start("dask_worker", "--nthreads", "1", "--no-nanny", PYTHONPATH=os.pathsep.join(map(str, paths)))

    def _start(self, program, *options, **variables):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, "--scheduler-file", self._file]
        process = subprocess.Popen(
            [*command, *options], cwd=self._file.parent, stderr=subprocess.DEVNULL, env=os.environ | variables
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


@pytest.fixture
def local_cluster(tmp_path):
    with contextlib.ExitStack() as stack:
        yield LocalCluster(tmp_path, stack)


def test_stop_ends_the_wait_for_workers(local_cluster, tmp_path):
    cancel = Cancel()
    outcomes = run_study(STUDY, tmp_path / "s.csv", local_cluster.address, cancel, len, lambda notice: cancel.set())
    assert outcomes == {}


def test_a_study_waits_for_the_first_worker_and_gives_up_after_the_last(local_cluster, tmp_path, monkeypatch):
    notices, workers = [], []

    def add_a_worker_once(notice):
        notices.append(notice)
        if not workers:
            workers.append(local_cluster.add_worker())

    def lose_the_worker(done):
        if done:
            workers[0].kill()
            monkeypatch.setattr(cluster, "_MINUTES_WITHOUT_WORKERS", 0.01)

    with pytest.raises(InputError, match="has had no workers"):
        run_study(STUDY, tmp_path / "s.csv", local_cluster.address, Cancel(), lose_the_worker, add_a_worker_once)
    assert ["has no workers" in notice for notice in notices] == [True, False, True, False]
    assert 0 < len(read_csv(tmp_path / "s.csv")) < 6


def test_a_worker_with_another_version_is_named(local_cluster, tmp_path):
    record = tmp_path / "site" / "portapp-0.0.1.dist-info" / "METADATA"
    record.parent.mkdir(parents=True)
    record.write_text("Metadata-Version: 2.1\nName: portapp\nVersion: 0.0.1\n")
    local_cluster.add_worker(first_on_path=tmp_path / "site")
    with pytest.raises(InputError, match=r"the worker tcp://127.0.0.1:\d+ has PortApp 0.0.1, but this is PortApp"):
        run_study(STUDY, tmp_path / "s.csv", local_cluster.address, Cancel(), len)
    assert not (tmp_path / "s.csv").exists()


def test_a_scheduler_that_leaves_ends_the_wait(local_cluster, tmp_path):
    with pytest.raises(InputError, match="finished runs are kept"):
        run_study(
            STUDY, tmp_path / "s.csv", local_cluster.address, Cancel(), len, lambda _: local_cluster.scheduler.kill()
        )
