"""The default number of workers, on a mock of a machine with 16 cores."""

import builtins
import io
import os
import sys
import threading

import pytest

import overbreak as ob
from overbreak.parallel import core_count, in_chunks
from overbreak.study import executors
from studies import circle_study

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="cgroups are Linux's")
CGROUP = "/sys/fs/cgroup/"


def version_1(quota):
    return {"cpu/cpu.cfs_quota_us": f"{quota}\n", "cpu/cpu.cfs_period_us": "100000\n"}


def confine(monkeypatch, files, affinity=16):
    files = {CGROUP + name: text for name, text in files.items()}
    exists, real_open = os.path.exists, builtins.open

    def mock_exists(path):
        return path in files if str(path).startswith(CGROUP) else exists(path)

    def mock_open(path, *arguments, **options):
        return io.StringIO(files[path]) if path in files else real_open(path, *arguments, **options)

    monkeypatch.delenv("LOKY_MAX_CPU_COUNT", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(affinity)))
    monkeypatch.setattr(os.path, "exists", mock_exists)
    monkeypatch.setattr(builtins, "open", mock_open)


@pytest.mark.parametrize(
    ("files", "affinity", "cores"),
    [
        ({}, 16, 16),
        ({}, 5, 5),
        ({"cpu.max": "max 100000\n"}, 16, 16),
        ({"cpu.max": "250000 100000\n"}, 16, 3),
        ({"cpu.max": "20000 100000\n"}, 16, 1),
        ({"cpu.max": "800000 100000\n"}, 4, 4),
        (version_1(200000), 16, 2),
        (version_1(-1), 16, 16),
        (version_1(""), 6, 6),
    ],
)
def test_cores_are_the_least_of_quota_and_affinity(monkeypatch, files, affinity, cores):
    confine(monkeypatch, files, affinity)
    assert core_count() == cores


def test_threads_and_processes_keep_to_the_quota(run, monkeypatch):
    confine(monkeypatch, {"cpu.max": "300000 100000\n"})
    threads, start = [], threading.Thread.start
    with monkeypatch.context() as patch:
        patch.setattr(threading.Thread, "start", lambda thread: threads.append(start(thread)))
        in_chunks(lambda part: None, 100, None, chunk=1)
    assert len(threads) == 2  # the caller is the third

    asked, local = [], executors.local
    monkeypatch.setattr(executors, "local", lambda workers: asked.append(workers) or local(1))
    ob.run_study(circle_study({"ground.k0": [0.4, 0.6, 0.8, 1]}), "out", plots=False)
    assert asked == [3]
