"""at() on a million points, and solves with many nodes."""

import json
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import overbreak as ob
from overbreak.parallel import single_threaded
from problems import GROUND, case1, million_points
from timing import ONE_THREAD, Row, duration, mean_time, mean_times, speedup

POLES = -10j + 4 * np.exp(2j * np.pi * np.arange(128) / 128)


def cauchy_sum(z: np.ndarray) -> None:
    """In chunks that stay in the cache, which is NumPy's fastest way."""
    for part in np.array_split(z, len(z) // 60):
        (1 / (part[:, None] - POLES)) @ POLES


def grids(options: Namespace) -> Iterator[Row]:
    x, y = million_points()

    def field(method: ob.Series | ob.Integral, workers: int) -> None:
        method.solve(case1()).at(x, y, workers)

    def two_apart(method: ob.Series | ob.Integral) -> None:
        """They share nothing, so this shows what the machine's second core is worth."""
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(field, [method] * 2, [1, 1]))

    works = [
        work
        for method in (ob.Integral(), ob.Series())
        for work in (partial(field, method, 1), partial(field, method, 2), partial(two_apart, method))
    ]
    mean_times(*works, rounds=1, seconds=0)  # pays for the imports
    theirs, *times = mean_times(partial(cauchy_sum, (x + 1j * y).ravel()), *works, rounds=16)
    for name, (one, two, apart) in (("Integral", times[:3]), ("Series", times[3:])):
        yield speedup(f"{name}: solve and at(), 1000 × 1000 points", one, "a NumPy sum of 128 poles", theirs)
        yield speedup("the same on two cores", two, "one core", one)
        yield speedup("control: two such one-core calls at once, per call", apart / 2, "one core", one)


def large_problem(kind: str, size: int) -> ob.Problem:
    if kind == "row of openings":
        return ob.Problem(GROUND, [ob.Profile.ellipse((10 * k, -12), (3, 2.6), 20 * k) for k in range(size)])
    harmonics = [[size * k // 7 + 1, 0.6 / (size * k // 7 + 1), 50 * k] for k in (2, 3, 5, 7)]
    return ob.Problem(GROUND, ob.Profile.polar((0, -12), 5, harmonics))


def measure_large(kind: str, size: int) -> dict[str, float]:
    """In a process of its own, so that the peak memory is this solve's."""
    with single_threaded():
        nodes = ob.solve(large_problem(kind, size)).diagnostics["nodes"]
        seconds = mean_time(lambda: ob.solve(large_problem(kind, size)), 6)
    status = Path("/proc/self/status")  # getrusage would count the parent's peak too
    kilobytes = float(status.read_text().split("VmHWM:")[1].split()[0]) if status.exists() else float("nan")
    return {"nodes": nodes, "seconds": seconds, "megabytes": kilobytes / 1024}


def large_solves(options: Namespace) -> Iterator[Row]:
    for kind, sizes in (("rough wall", (101, 999)), ("row of openings", (42, 420))):
        words = ([sys.executable, __file__, kind, str(size)] for size in sizes)
        small, large = (json.loads(subprocess.check_output(line, env=ONE_THREAD)) for line in words)
        yield Row(
            f"Integral, {kind}, {large['nodes']:,} nodes, {large['megabytes']:.0f} MB",
            duration(large["seconds"]),
            f"{small['nodes']:,} nodes",
            duration(small["seconds"]),
            f"{large['seconds'] / small['seconds']:.1f}× the time",
        )


if __name__ == "__main__":
    print(json.dumps(measure_large(sys.argv[1], int(sys.argv[2]))))
