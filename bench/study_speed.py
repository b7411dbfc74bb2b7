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
from timing import Row, command, duration, mean_times


def _sweep(count: int) -> ob.Study:
    axes = {"ground.k0": {"start": 0.4, "stop": 1.5, "count": count}}
    return ob.Study(tomllib.loads(bundled_cases()["case1"]) | {"study": {"sweep": axes}})


def _random(count: int) -> ob.Study:
    tables = tomllib.loads(bundled_cases()["study_random"])
    tables["study"]["random"]["samples"] = count
    return ob.Study(tables)


def _bare_loop(study: ob.Study) -> None:
    """Build, solve and sample the wall, keeping nothing."""
    for number in range(len(study)):
        study.case(number).solve().wall()


def _run(study: ob.Study, workers: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        assert not ob.run_study(study, folder, workers=workers, plots=False, progress=False).failed


def _rate(study: ob.Study, seconds: float) -> str:
    return f"{len(study) / seconds:.0f} cases/s"


def studies(options: Namespace) -> Iterator[Row]:
    for name, make, count in (("sweep of Case 1", _sweep, 1600), ("random rough walls", _random, 800)):
        # Short turns see the same machine. They also bear more of the runner's fixed cost, so they do not flatter it.
        study = make(count // 16)
        _run(study, 1)  # pays for the imports
        bare, one = mean_times(partial(_bare_loop, study), partial(_run, study, 1), rounds=10)
        against, excess = "a bare loop of solve and wall", f"{100 * (one / bare - 1):+.0f} % time"
        yield Row(f"study, {name}, {len(study)} cases", _rate(study, one), against, _rate(study, bare), excess)
        study = make(count)
        one, two = mean_times(partial(_run, study, 1), partial(_run, study, 2), rounds=4)
        work = f"{count:,} cases on two cores, starting the second included"
        yield Row(work, _rate(study, two), "one core", _rate(study, one), f"{one / two:.2f}×")


def start_up(options: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text(bundled_cases()["case1"])
        solve = command(
            [sys.executable, "-m", "overbreak", "solve", "case.toml", "-o", "out", "--no-plots"], Path(folder)
        )
        ours, theirs = mean_times(solve, command([sys.executable, "-c", "import numpy, scipy.linalg"]), rounds=20)
    yield Row(
        "`overbreak solve --no-plots`, Case 1",
        duration(ours),
        "importing NumPy and `scipy.linalg`",
        duration(theirs),
        f"{ours / theirs:.2f}× the time",
    )
    yield from worked_example()


def worked_example() -> Iterator[Row]:
    """The command of docs/worked-example.md, as a whole process, without its two exports and with them."""
    survey = Path(__file__).parents[1] / "examples" / "survey"
    imports = command([sys.executable, "-c", "import scipy.linalg, matplotlib.pyplot"])
    with tempfile.TemporaryDirectory() as folder:
        solve = [sys.executable, "-m", "overbreak", "solve", "case.toml", "-o", folder]
        exporting = command([*solve, "--export", "vtk", "--export", "dxf"], survey)
        exporting()  # fills the caches of fonts and bytecode
        theirs, *times = mean_times(imports, command(solve, survey), exporting, rounds=10)
    against = "importing `scipy.linalg` and `matplotlib.pyplot`"
    for work, ours in zip(("the worked example, with figures", "the same, with VTK and DXF"), times, strict=True):
        yield Row(work, duration(ours), against, duration(theirs), f"{ours / theirs:.2f}× the time")
