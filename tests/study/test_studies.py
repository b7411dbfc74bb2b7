import json
import os
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from filelock import FileLock
from scipy import stats

import overbreak as ob
from overbreak.study import executors
from overbreak.study.rows import Row, run_batch

BASE = """
[ground]
young = 20000.0
poisson = 0.3
unit_weight = 20.0
k0 = 0.8
[strength]
cohesion = 150
friction_angle = 30
[[opening]]
"""
CIRCLE = BASE + 'shape = "circle"\ncenter = [0, -10]\nradius = 3\n'
SWEEP = CIRCLE + '[study.sweep]\n"ground.k0" = [0.4, 0.8]\nopening.0.center.1 = { start = -2, stop = -14, step = -6 }\n'
LONG = CIRCLE + '[study.sweep]\n"ground.k0" = { start = 0.3, stop = 1.5, count = 500 }\n'
RANDOM = (
    CIRCLE
    + """[study.random]
samples = 24
seed = 3
overbreak = { mean = 0.1, std = 0.04, correlation_length = 1.5 }
vary."ground.k0" = { distribution = "uniform", loc = 0.5, scale = 0.5 }
"""
)
DRIVE = (
    BASE
    + """file = "rings.csv"
design = { shape = "circle", center = [0, 0], radius = 3 }
[study.drive]
cover = [[100, 5], [130, 8]]
"""
)
COMMAND = [sys.executable, "-m", "overbreak", "study", "case.toml", "-o", "out", "--no-plots"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def write(case):
    Path("case.toml").write_text(case)
    rings = {"K0+100": 3.1, "K0+110": 3.2, "K0+120": 900, "K0+130": 3.1}
    rows = [f"{at},{x},{y}" for at, radius in rings.items() for x, y in ob.Profile.circle((0, 0), radius).points(8)]
    Path("rings.csv").write_text("\n".join(["chainage,x,y", *rows]))
    return "case.toml"


def results(folder="out"):
    return pd.read_csv(
        Path(folder, "results.csv"), keep_default_na=False, na_values={"hoop_min_kPa": [""], "heave_m": [""]}
    )


def wait_for_rows(count, process):
    deadline = time.monotonic() + 90
    while not (Path("out/results.csv").exists() and Path("out/results.csv").read_bytes().count(b"\n") > count):
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.02)


def test_sweep_runs_every_combination_and_reports_failures(run):
    assert "6 cases: 2 failed" in run("study", write(SWEEP), "-o", "out", "-j", 1, status=1).stdout
    table = results()
    assert table[["ground.k0", "opening.0.center.1"]].values.tolist() == [
        [k, y] for k in (0.4, 0.8) for y in (-2, -8, -14)
    ]
    assert ["reaches the surface" in error for error in table.error] == [True, False, False] * 2
    assert table.error[1] == "" and Path("out/sweep.png").exists()
    summary = ob.summarize(ob.solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.8), ob.Profile.circle((0, -8), 3))))
    assert table.hoop_min_kPa[4] == pytest.approx(summary["openings"][0]["hoop_min"]["value"], rel=1e-4)
    assert table.heave_m[4] == pytest.approx(summary["surface"]["heave"], rel=1e-6)
    assert ob.read_study("case.toml").case(4).problem.openings[0].profile.bounds[3] == pytest.approx(-5)


@pytest.mark.parametrize("name", ["study_x0", "study_n0"])
def test_the_papers_studies(run, name):
    Path("case.toml").write_text(run("example", name).stdout)
    run("study", "case.toml", "-o", "out", "-j", 1, "--no-plots")
    assert results().hoop_min_kPa.iloc[-1] == pytest.approx(-509, abs=1) and any(results().warnings)


def test_drive_totals_the_volume_and_lists_the_worst(run):
    printed = run("study", write(DRIVE), "-o", "out", "-j", 1, status=1).stdout
    table, summary = results(), json.loads(Path("out/summary.json").read_text())
    assert table.chainage_m.tolist() == [100, 110, 120, 130] and "implausible" in table.error[2]
    assert float(table.cover_m[1]) == pytest.approx(6)
    assert summary["volume"]["overbreak_m3"] == pytest.approx(30 * np.pi * (0.61 + 1.24) / 2, rel=1e-4)
    assert summary["worst"]["overbreak_area_m2"][0]["section"] == "K0+110" and "K0+110" in printed
    assert Path("out/drive.png").exists()


def test_random_study_gives_bands_and_a_probability(run):
    run("study", write(RANDOM), "-o", "out", "-j", 1)
    table, summary, bands = results(), json.loads(Path("out/summary.json").read_text()), pd.read_csv("out/bands.csv")
    hits = int((table.strength_factor_min < 1).sum())
    assert 0 < hits < 24 and summary["overstress"]["probability"] == hits / 24
    assert summary["overstress"]["interval_95"] == pytest.approx(
        stats.beta.ppf([0.025, 0.975], [hits, hits + 1], [25 - hits, 24 - hits])
    )
    smooth = ob.solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.75), ob.Profile.circle((0, -10), 3.1))).wall(n=180).hoop
    assert ((bands.hoop_kPa_p5 < smooth) & (smooth < bands.hoop_kPa_p95)).mean() > 0.95
    assert Path("out/bands.png").exists() and Path("out/histograms.png").exists()
    source = ob.read_study("case.toml").source
    assert (
        stats.kstest([source.draw(k).inputs["ground.k0"] for k in range(500)], stats.uniform(0.5, 0.5).cdf).pvalue
        > 0.01
    )


def test_bands_leave_out_failed_cases_and_corners(run):
    box = RANDOM.replace('"circle"', '"rectangle"').replace("radius = 3", "width = 6\nheight = 4").replace("24", "8")
    result = ob.run_study(write(box.replace("loc = 0.5", "loc = -0.2")), "out", workers=1, plots=False)
    hoop = pd.DataFrame(np.fromfile("out/stations.f32", "<f4").reshape(8, 360)[:, :180])
    assert 0 < result.failed < 7 and hoop.isna().all().any() and hoop.count().nunique() > 2
    assert pd.read_csv("out/bands.csv").hoop_kPa_p25.values == pytest.approx(
        hoop.quantile(0.25).values, rel=1e-5, abs=1e-4, nan_ok=True
    )


@pytest.mark.parametrize("case", [SWEEP, RANDOM], ids=["sweep", "random"])
def test_results_do_not_depend_on_the_workers(run, case):
    ob.run_study(write(case), "one", workers=1, plots=False)
    ob.run_study("case.toml", "two", workers=2, plots=False)
    with executors.local(3) as pool:  # so few cases would otherwise be done before another process had started
        ob.run_study("case.toml", "processes", executor=pool.executor, plots=False)
    with ThreadPoolExecutor(3) as pool:
        ob.run_study("case.toml", "threads", executor=pool, plots=False)
    for name in ("results.csv", "summary.json"):
        assert len({Path(folder, name).read_bytes() for folder in ("one", "two", "processes", "threads")}) == 1


@pytest.mark.parametrize("seconds", [0.001, 10.0], ids=["quick", "slow"])
def test_the_caller_takes_back_only_quick_cases_from_a_late_worker(run, monkeypatch, seconds):
    solved_here, handed_out = [], []

    def solve(jobs, log):
        log.extend(job.number for job in jobs)
        return run_batch(jobs)[0], seconds * len(jobs)

    class Late:
        def submit(self, function, jobs):
            future, result = Future(), solve(jobs, handed_out)
            if seconds > 1:  # otherwise it never answers
                threading.Timer(0.3, future.set_result, [result]).start()
            return future

    monkeypatch.setattr("overbreak.study.dispatch.run_batch", lambda jobs: solve(jobs, solved_here))
    monkeypatch.setattr(
        executors, "local", lambda workers: nullcontext(executors.WorkerPool(Late(), 2, with_caller=True))
    )
    ob.run_study(write(SWEEP), "out", workers=2, plots=False)
    assert results().case.tolist() == list(range(6)) and handed_out
    assert sorted(solved_here + handed_out * (seconds > 1)) == list(range(6))


def test_a_broken_pool_is_reported_and_the_study_resumes(run):
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.raises(ob.ConvergenceError, match="worker was lost"):
        ob.run_study(write(SWEEP), "out", executor=closed)
    assert ob.run_study("case.toml", "out", workers=1, plots=False).cases == len(results()) == 6


@posix_only
def test_workers_are_deaf_to_ctrl_c_from_their_start(run):
    """In a new process, because the first pool there also starts the helpers that track its semaphores."""
    script = (
        "import signal; from overbreak.study.executors import local\n"
        "with local(2) as pool:\n"
        "    print(signal.SIGINT in pool.executor.submit(signal.pthread_sigmask, signal.SIG_BLOCK, []).result())\n"
        "print(signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, []))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"True", b"False"]


@posix_only
def test_ctrl_c_and_a_kill_lose_and_double_nothing(run):
    write(LONG)
    for number, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        before = Path("out/results.csv").read_bytes().count(b"\n") if Path("out").exists() else 0
        process = subprocess.Popen(
            [*COMMAND, "-j", "2"],
            stderr=subprocess.PIPE,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(2, signal.SIG_DFL),
        )
        wait_for_rows(before + 10, process)
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        assert b"Traceback" not in process.communicate(timeout=30)[1]  # also waits for the workers to go
        assert process.returncode == status
    with Path("out/results.csv").open("a") as file:
        file.write("499,1.5,28.2")  # a row cut short
    resumed = ob.run_study("case.toml", "out", workers=1, plots=False)
    ob.run_study("case.toml", "whole", workers=1, plots=False)
    assert 20 <= resumed.resumed < 500
    assert Path("out/results.csv").read_bytes() == Path("whole/results.csv").read_bytes()


def test_changes_are_noticed_and_not_mixed_in(run):
    ob.run_study(write(DRIVE), "out", workers=1, plots=False)
    before = Path("out/results.csv").read_bytes()
    assert ob.run_study(write("# a comment\n" + DRIVE), "out", plots=False).resumed == 4
    with FileLock("out/.lock"):
        assert "Another study is running" in subprocess.run(COMMAND, capture_output=True, text=True).stderr
    assert "has changed" in run("study", write(DRIVE.replace("0.8", "0.9")), "-o", "out", status=2).stderr
    write(DRIVE)
    Path("rings.csv").write_text(Path("rings.csv").read_text().replace("-3.1", "-3.15"))
    assert "has changed" in run("study", "case.toml", "-o", "out", status=2).stderr
    assert Path("out/results.csv").read_bytes() == before


def test_memory_does_not_grow_with_the_rows(run, monkeypatch):
    """The solves are replaced, so that this measures the runner alone."""
    values = {"hoop_min_kPa": -500.0, "heave_m": 0.1, "notes": "n" * 1000}
    monkeypatch.setattr("overbreak.study.rows.run_job", lambda job: Row(job.number, values, None))
    study = ob.read_study(write(LONG.replace("500", "10000")))
    tracemalloc.start()
    result = ob.run_study(study, "out", workers=1, plots=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.cases == 10_000 and 5 * peak < Path("out/results.csv").stat().st_size


@posix_only
def test_dask_survives_a_killed_worker(run):
    def dask(*arguments):
        words = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        return subprocess.Popen([*words, "--scheduler-file", "scheduler.json"], stderr=subprocess.DEVNULL)

    write(LONG)
    started = [dask("scheduler", "--port", "0"), *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))]
    try:
        from distributed import Client

        with Client(scheduler_file="scheduler.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            started.append(study := subprocess.Popen([*COMMAND, "--scheduler", client.scheduler.address]))
        wait_for_rows(40, study)
        started[1].kill()
        assert len(Path("out/results.csv").read_bytes().splitlines()) < 500
        assert study.wait(120) == 0
    finally:
        for process in started:
            process.kill()
            process.wait()
    ob.run_study("case.toml", "here", workers=1, plots=False)
    assert Path("out/results.csv").read_bytes() == Path("here/results.csv").read_bytes()


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (CIRCLE, "exactly one of"),
        (SWEEP.replace("ground.k0", "ground.ko"), "Did you mean 'k0'"),
        (SWEEP.replace("ground.k0", "grund.k0"), "Did you mean 'ground'"),
        (SWEEP.replace("opening.0", "opening.1"), "leads nowhere"),
        (SWEEP.replace("step = -6", "step = 6"), "step must lead"),
        (SWEEP.replace("[0.4, 0.8]", "[]"), "Give a list"),
        (LONG + '"ground.young" = { start = 1, stop = 2, count = 90000 }', "combinations"),
        (RANDOM.replace(", correlation_length = 1.5", ""), "correlation_length is missing"),
        (RANDOM.replace("uniform", "uniforn"), "Did you mean 'uniform'"),
        (RANDOM.replace("loc =", "mean ="), "loc and scale"),
        (DRIVE.replace("rings.csv", "none.csv"), "does not exist"),
        (DRIVE.replace("cover = [[100, 5], [130, 8]]", ""), "where the surface is"),
    ],
    ids=range(12),
)
def test_a_bad_study_is_refused_before_it_starts(run, case, message):
    assert message in run("study", write(case), "-o", "out", status=2).stderr
    assert not Path("out").exists()
