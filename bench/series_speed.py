"""Series against the authors' program and against plain NumPy."""

import shlex
import sys
import tempfile
import tracemalloc
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import overbreak as ob
import plain_numpy
from problems import GROUND, case1, million_points
from timing import Row, command, duration, mean_time, mean_times, speedup

CASE_FILE = Path(__file__).parent.parent / "tests" / "data" / "original" / "case1_T5000.toml"


def solve_case1() -> None:
    solution = ob.Series().solve(case1(5000))
    solution.wall()
    solution.surface()


def against_original(options: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "overbreak", "solve", str(CASE_FILE), "-o", folder, "--no-plots", "--legacy"]
        original = [command(shlex.split(options.original))] if options.original else []
        solve_case1()  # pays for the imports
        libraries = command([sys.executable, "-c", "import click, numpy, scipy"])
        whole, inside, floor, *theirs = mean_times(command(words), solve_case1, libraries, *original, rounds=12)
    for name, seconds in (
        ("Series, Case 1: solve, wall and surface, in process", inside),
        ("the same as a whole process, with files", whole),
        ("a process that only imports NumPy, click and SciPy's top level", floor),
    ):
        if theirs:
            yield speedup(name, seconds, "the authors' program", theirs[0])
        else:
            yield Row(name, duration(seconds), "pass --original to compare", "", "")


def extra_memory(work: Callable[[], object]) -> str:
    tracemalloc.start()
    result = work()
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    arrays = vars(result).values() if isinstance(result, ob.Field) else [result]
    return f"{(max(kept, peak) - sum(getattr(array, 'nbytes', 0) for array in arrays)) / 1e6:.0f} MB extra"


def against_numpy(options: Namespace) -> Iterator[Row]:
    x, y = million_points()
    solution = ob.Series().solve(case1())
    mapping, z = solution.mapping, (x + 1j * y).ravel()
    ground = z[case1().openings[0].profile.distance(z.real, z.imag) > 0]
    assert np.allclose(plain_numpy.forward(mapping, ground[::997]), mapping.w_of_z(ground[::997]), rtol=1e-12)

    def forward() -> object:
        return mapping.w_of_z(z, workers=1)

    def field() -> ob.Field:
        return ob.Series().solve(case1()).at(x, y, workers=1)

    theirs = mean_time(lambda: plain_numpy.forward(mapping, z))
    yield speedup(f"CSM forward map, 10⁶ points, {extra_memory(forward)}", mean_time(forward), "plain NumPy", theirs)

    series = (mapping, *solution._sums.potential.coefficients(1.0), GROUND.kappa)
    far = ground[:100_000:997]  # far from the wall, where the filter changes little
    sxy = solution.at(far.real, far.imag).sxy
    assert np.abs(plain_numpy.pointwise_field(*series, far)[4] - sxy).max() < 0.05 * np.abs(sxy).max()
    theirs = mean_time(lambda: plain_numpy.pointwise_field(*series, ground))
    yield speedup(f"Series at(), 10⁶ points, {extra_memory(field)}", mean_time(field), "plain NumPy", theirs)
