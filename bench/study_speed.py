"""The study runner, and the command line's start-up."""

import sys
import tempfile
import tomllib
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import overbreak as ob
from overbreak.cli.example import bundled_cases
from timing import Row, best_times, command, duration


def _studies() -> Iterator[tuple[str, ob.Study]]:
    sweep, random = (tomllib.loads(bundled_cases()[name]) for name in ("case1", "study_random"))
    sweep["study"] = {"sweep": {"ground.k0": {"start": 0.4, "stop": 1.5, "count": 800}}}
    random["study"]["random"]["samples"] = 500
    yield "sweep of Case 1", ob.Study(sweep)
    yield "random rough walls", ob.Study(random)


def _bare_loop(study: ob.Study) -> None:
    """Build, solve and sample the wall, keeping nothing."""
    for number in range(len(study)):
        study.case(number).solve().wall()


def _run(study: ob.Study, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        assert not ob.run_study(study, folder, workers=workers, plots=False, progress=False).failed


def studies(options: Namespace) -> Iterator[Row]:
    for name, study in _studies():
        bare, one, two = best_times(
            partial(_bare_loop, study), partial(_run, study, 1), partial(_run, study, 2), rounds=2
        )
        rates = [f"{len(study) / seconds:.0f} cases/s" for seconds in (bare, one, two)]
        yield Row(
            f"study, {name}, {len(study):,} cases",
            rates[1],
            "a bare loop of solve and wall",
            rates[0],
            f"{100 * (one / bare - 1):+.0f} % time",
        )
        yield Row("the same on two cores, starting them included", rates[2], "one core", rates[1], f"{one / two:.2f}×")


def start_up(options: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(bundled_cases()["case1"])
        solve = command(
            [sys.executable, "-m", "overbreak", "solve", "case.toml", "-o", "out", "--no-plots"], Path(folder)
        )
        ours, theirs = best_times(solve, command([sys.executable, "-c", "import numpy, scipy.linalg"]), rounds=10)
    yield Row(
        "`overbreak solve --no-plots`, Case 1",
        duration(ours),
        "importing NumPy and `scipy.linalg`",
        duration(theirs),
        f"{ours / theirs:.2f}× the time",
    )
