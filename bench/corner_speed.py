"""A drawn outline with many corners, against the release, and how a lined wall's cost grows with its nodes."""

import cmath
import math
import shlex
import subprocess
import sys
import time
import tracemalloc
from argparse import Namespace
from collections.abc import Iterator

import overbreak as ob
from overbreak.geometry.segments import Side
from overbreak.parallel import single_threaded
from timing import ONE_THREAD, Row, duration, mean_times, speedup

RADIUS, WALL_HEIGHT = 5.0, 3.0
RIBS, RIB_DEPTH, RIB_SHARE = 19, 0.2, 0.3  # the last is of the angle from one rib to the next
# A drawing program writes all the digits, and the ribs are alike. Once they are rounded, hardly two corners agree.
DRAWINGS = {"as drawn": 15, "to 0.1 mm": 4}
ROUNDS = 2
FINER_ROUGHNESS = 17  # which takes about ten times the nodes


def corners(options: Namespace) -> Iterator[Row]:
    if options.release:
        for drawing, decimals in DRAWINGS.items():
            yield from _against_release(shlex.split(options.release), drawing, decimals)
    yield from _growth_with_nodes()


def ribbed_problem(decimals: int) -> ob.Problem:
    """A D-shape whose arch has ribs: 80 lines and arcs. Its vertices are given in metres, to so many decimals."""
    pitch = math.pi / (RIBS + 1)
    polar = [(RADIUS, 0.0)]
    for rib in range(1, RIBS + 1):
        first, last = (rib - RIB_SHARE / 2) * pitch, (rib + RIB_SHARE / 2) * pitch
        polar += [(RADIUS, first), (RADIUS + RIB_DEPTH, first), (RADIUS + RIB_DEPTH, last), (RADIUS, last)]
    polar.append((RADIUS, math.pi))
    exact = [cmath.rect(*point) + 0.123456 * (1 + 1j) for point in polar]
    arch = [complex(round(z.real, decimals), round(z.imag, decimals)) for z in exact]
    sides = [Side(arch[k], arch[k + 1], math.tan((polar[k + 1][1] - polar[k][1]) / 4)) for k in range(len(arch) - 1)]
    left, right = arch[-1] - 1j * WALL_HEIGHT, arch[0] - 1j * WALL_HEIGHT
    sides += [Side(arch[-1], left), Side(left, right), Side(right, arch[0])]
    return ob.Problem(ob.Ground(3e5, 0.25, 24, 0.7), ob.Profile.from_segments(sides, -20j, "drawn"))


def _against_release(release: list[str], drawing: str, decimals: int) -> Iterator[Row]:
    """Each run is a new process, so that it remembers no corner."""
    own, theirs = [0.0, 0.0], [0.0, 0.0]
    for _ in range(ROUNDS):
        for python, totals in ([sys.executable], own), (release, theirs):
            output = subprocess.run(
                [*python, __file__, str(decimals)], env=ONE_THREAD, check=True, capture_output=True
            ).stdout
            for k, seconds in enumerate(output.split()):
                totals[k] += float(seconds) / ROUNDS
    for k, work in enumerate(["solve", "solve and summary"]):
        yield speedup(f"80 lines and arcs, ribbed, {drawing}: {work}", own[k], "the release", theirs[k])


def _time_ribbed(decimals: int) -> None:
    problem = ribbed_problem(decimals)
    with single_threaded():
        ob.summarize(ob.solve(ob.Problem(problem.ground, ob.Profile.circle((0, -20), RADIUS))))  # for the imports
        start = time.process_time()
        solution = ob.solve(problem)
        solved = time.process_time()
        ob.summarize(solution)
        print(solved - start, time.process_time() - start)


def _rough_lined_problem(fineness: float) -> ob.Problem:
    design = ob.Profile.circle((0, -15), 5)
    wall = ob.Roughness(0.2, 0.15 / fineness, 1.2 / fineness).apply(design, 1)
    lining = ob.Lining(thickness=0.3, young=25e6, poisson=0.2, unit_weight=25, installed_at=0.4)
    return ob.Problem(ob.Ground(3e5, 0.25, 24, 0.7), ob.Opening(wall, design=design, lining=lining))


def _nodes_and_megabytes(problem: ob.Problem, method: ob.Integral) -> tuple[int, float]:
    tracemalloc.start()
    nodes = method.solve(problem).diagnostics.nodes
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return nodes, peak / 1e6


def _growth_with_nodes() -> Iterator[Row]:
    method = ob.Integral(1e-4)
    fine, coarse = _rough_lined_problem(FINER_ROUGHNESS), _rough_lined_problem(1)
    fine_time, coarse_time = mean_times(lambda: method.solve(fine), lambda: method.solve(coarse), rounds=2)
    fine_nodes, fine_memory = _nodes_and_megabytes(fine, method)
    coarse_nodes, coarse_memory = _nodes_and_megabytes(coarse, method)
    work, against = f"lined rough wall, {fine_nodes:,} nodes", f"a smoother one, {coarse_nodes:,} nodes"
    yield Row(work, duration(fine_time), against, duration(coarse_time), f"{fine_time / coarse_time:.1f}× the time")
    memory_ratio = f"{fine_memory / coarse_memory:.1f}× the memory"
    yield Row(work, f"{fine_memory:.0f} MB", against, f"{coarse_memory:.0f} MB", memory_ratio)


if __name__ == "__main__":
    _time_ribbed(int(sys.argv[1]))
