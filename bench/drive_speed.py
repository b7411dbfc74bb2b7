"""Drives of blasted, cluttered sections, from the survey file to the rows, against the release.

The release takes much of the clutter for rock, so it solves other walls, and refuses some. Its time has a long tail:
a few sections can take most of a drive's time. The second drive has no such section.
"""

import csv
import itertools
import shlex
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterable, Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import overbreak as ob
import surveys
from timing import ONE_THREAD, Row, duration, speedup

DRIVES = 15, 15, 60  # sections in each. Imports weigh on a short one.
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


def _write_drive(folder: Path, sections: Iterable[surveys.Survey]) -> None:
    lines = ["chainage,x,y"]
    for number, made in enumerate(sections):
        lines += [f"{100 + 5 * number},{x:.3f},{y:.3f}" for x, y in made.points]
    (folder / "drive.csv").write_text("\n".join(lines))
    (folder / "case.toml").write_text(CASE)


def _run(python: list[str], folder: Path, output: str) -> tuple[float, int]:
    """Seconds for each section, and how many sections were solved."""
    words = [*python, "-c", SCRIPT, output]
    printed = subprocess.run(words, cwd=folder, env=ONE_THREAD, check=True, capture_output=True).stdout
    with (folder / output / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        is_solved = [not row["error"] for row in csv.DictReader(file)]
    return float(printed) / len(is_solved), sum(is_solved)


def _row(name: str, sections: list[surveys.Survey], release: str | None) -> Row:
    with tempfile.TemporaryDirectory() as path:
        folder = Path(path)
        _write_drive(folder, sections)
        ours, solved = _run([sys.executable], folder, "ours")
        work = f"{name}: {len(sections)} blasted, cluttered sections of {POINTS} points ({solved} solved), per section"
        if not release:
            return Row(work, duration(ours), "the release", "needs --release", "")
        theirs, solved = _run(shlex.split(release), folder, "release")
    return speedup(work, ours, f"the release ({solved} solved)", theirs)


def drives(options: Namespace) -> Iterator[Row]:
    sections = surveys.blasted_drive(ob.Profile.d_shape((0, 0), RADIUS, WALL_HEIGHT), POINTS)
    for number, count in enumerate(DRIVES):
        yield _row(f"drive {number + 1}", list(itertools.islice(sections, count)), options.release)
