"""Workers that go, workers of another version, and a parent that dies. Each cluster is our own, on loopback."""

import builtins
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client, LocalCluster

import overbreak as ob
from overbreak.study import cluster as checks
from overbreak.study import executors
from overbreak.study.store import Store
from studies import circle_study, rows

SWEEP = {"ground.k0": {"start": 0.4, "stop": 1.2, "count": 60}}


@pytest.fixture
def cluster():
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **options) as started:
        yield started


def on_workers(cluster, statement):
    with Client(cluster, set_as_default=False) as client:
        client.run(builtins.exec, statement, {})


@pytest.mark.parametrize("way", ["scheduler", "executor"])
def test_a_study_whose_workers_are_gone_stops_and_keeps_its_rows(run, cluster, monkeypatch, way):
    add = Store.add

    def add_and_lose_the_workers(store, batch):
        add(store, batch)
        monkeypatch.setattr(checks, "WORKER_WAIT_SECONDS", 0)
        cluster.scale(0)

    study = circle_study({"ground.k0": {"start": 0.4, "stop": 1.2, "count": 100_000}})
    monkeypatch.setattr(Store, "add", add_and_lose_the_workers)
    with Client(cluster, set_as_default=False) as client:
        where = {"scheduler": cluster.scheduler_address, "executor": client.get_executor()}
        # Dask's own executor may notice first, with an error of its own.
        cause = "no workers" if way == "scheduler" else "worker was lost"
        with pytest.raises(ob.ConvergenceError, match=f"{cause}.*rows are kept"):
            ob.run_study(study, "out", plots=False, **{way: where[way]})
    with Store(study, Path("out")) as store:
        assert store.done == len(rows("out")) > 0


def test_workers_that_come_back_in_time_are_waited_for(monkeypatch):
    state = SimpleNamespace(now=0, workers={})
    monkeypatch.setattr(checks, "time", SimpleNamespace(monotonic=lambda: state.now))
    watch = checks.WorkerWatch(SimpleNamespace(nthreads=lambda: state.workers))
    for now, count in ((0, 0), (500, 0), (510, 1), (520, 0), (570, 0), (575, 1), (600, 0), (650, 0)):
        state.now = now
        state.workers = dict.fromkeys(range(count), 1)
        watch()
    state.now = 661
    with pytest.raises(ConnectionError, match="no workers for 60 s"):
        watch()


def test_workers_without_this_version_are_refused(run, cluster):
    for statement, words in (
        ("import overbreak; overbreak.__version__ = '9.9.9'", r"tcp://127\.0\.0\.1.* runs version 9\.9\.9"),
        ("import sys; sys.modules['overbreak'] = None", "cannot import overbreak"),
    ):
        on_workers(cluster, statement)
        with pytest.raises(ob.InputError, match=words):
            ob.run_study(circle_study(SWEEP), "out", scheduler=cluster.scheduler_address)
        assert rows("out") == []


@pytest.mark.parametrize(("version", "words"), [("9.9.9", r"version 9\.9\.9"), ("", "an earlier version")])
def test_rows_from_a_late_worker_of_another_version_are_refused(run, version, words):
    class Joined(ThreadPoolExecutor):
        def submit(self, function, jobs):
            batch, seconds = function(jobs)
            if jobs[0].number > 5:
                for row in batch:
                    row.values["version"] = version
            return super().submit(lambda: (batch, seconds))

    with Joined(1) as pool, pytest.raises(ob.InputError, match=words):
        ob.run_study(circle_study(SWEEP), "out", executor=pool, workers=1)
    assert {row["version"] for row in rows("out")} == {ob.__version__}


def test_on_windows_a_worker_waits_on_its_parents_handle(monkeypatch):
    """There getppid() gives the same id after the parent has died, so polling it would never end."""
    joined = []
    monkeypatch.setattr(os, "getppid", lambda: 4242)
    monkeypatch.setattr(executors, "time", SimpleNamespace(sleep=lambda seconds: pytest.fail("it polls")))
    monkeypatch.setattr(executors, "parent_process", lambda: SimpleNamespace(sentinel=8, join=lambda: joined.append(8)))
    executors._wait_for_end(4242)
    assert joined == [8]
