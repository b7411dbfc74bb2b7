"""Clocks, and the table that the benchmarks print."""

import os
import platform
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ONE_THREAD = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    against: str
    theirs: str
    ratio: str


def best_time(work: Callable[[], object], budget: float = 1.0, at_least: int = 3) -> float:
    """The least of repeated timings. Noise only ever adds time, and the first call pays for imports."""
    times: list[float] = []
    while len(times) < at_least or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def best_times(*works: Callable[[], object], rounds: int = 5, slice_seconds: float = 0.5) -> list[float]:
    """As best_time, but taking turns, so that a machine whose speed drifts treats all alike."""
    turns = [[best_time(work, slice_seconds, 1) for work in works] for _ in range(rounds)]
    return [min(times) for times in zip(*turns, strict=True)]


def mean_times(*works: Callable[[], object], rounds: int) -> list[float]:
    """For work that takes seconds, whose best time only says which turn met the machine at its fastest.

    The turns run forwards and then backwards, which cancels a steady drift.
    """
    totals = [0.0] * len(works)
    for turn in range(rounds):
        for k in range(len(works))[:: -1 if turn % 2 else 1]:
            totals[k] += best_time(works[k], 0, 1)
    return [total / rounds for total in totals]


def command(words: list[str], folder: Path | None = None) -> Callable[[], object]:

    return lambda: subprocess.run(words, cwd=folder, env=ONE_THREAD, check=True, capture_output=True)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def speedup(work: str, ours: float, against: str, theirs: float) -> Row:
    ratio = theirs / ours
    return Row(work, duration(ours), against, duration(theirs), f"{ratio:.0f}×" if ratio >= 20 else f"{ratio:.2f}×")


def print_row(row: Row) -> None:
    print("| " + " | ".join(vars(row).values()) + " |", flush=True)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.processor())
