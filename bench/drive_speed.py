"""A drive of blasted, cluttered sections, from the survey file to the rows, against the release."""

import csv
import itertools
import shlex
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import overbreak as ob
import surveys
from timing import ONE_THREAD, Row, duration, speedup

SECTIONS = 15
POINTS = 200
RADIUS, WALL_HEIGHT = 4, 3

CASE = f"""
ground = {{ young = 5e6, poisson = 0.25, unit_weight = 26, k0 = 0.7 }}
strength = {{ criterion = "mohr_coulomb", cohesion = 1000, friction_angle = 40 }}
study.drive.surface_level = 30

[[opening]]
file = "drive.csv"
design = {{ shape = "d_shape", center = [0, 0], radius = {RADIUS}, wall_height = {WALL_HEIGHT} }}
"""

# One run in a new process, so that no cache is warm. The time includes the imports that the run itself causes.
SCRIPT = """
import sys, time
import overbreak as ob

start = time.process_time()
ob.run_study("case.toml", sys.argv[1], workers=1, plots=False, progress=False)
print(time.process_time() - start)
"""


def _write_drive(folder: Path) -> None:
    design = ob.Profile.d_shape((0, 0), RADIUS, WALL_HEIGHT)
    lines = ["chainage,x,y"]
    for number, made in enumerate(itertools.islice(surveys.blasted_drive(design, POINTS), SECTIONS)):
        lines += [f"{100 + 5 * number},{x:.3f},{y:.3f}" for x, y in made.points]
    (folder / "drive.csv").write_text("\n".join(lines))
    (folder / "case.toml").write_text(CASE)


def _run(python: list[str], folder: Path, output: str) -> tuple[float, int]:
    """Seconds for each section, and how many sections were solved."""
    words = [*python, "-c", SCRIPT, output]
    printed = subprocess.run(words, cwd=folder, env=ONE_THREAD, check=True, capture_output=True).stdout
    with (folder / output / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        solved = sum(not row["error"] for row in csv.DictReader(file))
    return float(printed) / SECTIONS, solved


def drives(options: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_drive(folder)
        ours, solved = _run([sys.executable], folder, "ours")
        work = f"a drive of {SECTIONS} blasted, cluttered sections of {POINTS} points ({solved} solved), per section"
        if not options.release:
            yield Row(work, duration(ours), "the release", "needs --release", "")
            return
        theirs, solved = _run(shlex.split(options.release), folder, "release")
    yield speedup(work, ours, f"the release ({solved} solved)", theirs)
