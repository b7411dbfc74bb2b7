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


def mean_time(work: Callable[[], object], seconds: float = 1.0) -> float:
    """Over as many calls as fill the given time, and at least one.

    On a shared machine the least time would favour short work on one core, which fits into a brief fast spell.
    """
    start, calls = time.perf_counter(), 0
    while not calls or time.perf_counter() - start < seconds:
        work()
        calls += 1
    return (time.perf_counter() - start) / calls


def mean_times(*works: Callable[[], object], rounds: int, seconds: float = 0.5) -> list[float]:
    """Taking turns, forwards and then backwards, so that a machine whose speed drifts treats all alike."""
    totals = [0.0] * len(works)
    for turn in range(rounds):
        for k in range(len(works))[:: -1 if turn % 2 else 1]:
            totals[k] += mean_time(works[k], seconds)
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
