"""Sweeps of the loading, which reuse the geometry's work, against the same cases solved afresh."""

import tomllib
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import overbreak as ob
from overbreak.methods.integral.corners import MEMORY
from overbreak.reuse import forget
from overbreak.study.rows import Job, run_batch
from timing import Row, mean_times, speedup

DATA = Path(__file__).parent.parent / "tests" / "data"
CASES = "fem/twin", "fem/rough", "fem/dshape", "lined/circle", "lined/dshape"
COUNT = 40
FRESH_EVERY = 8


def _sweep(name: str, k0: list[float]) -> list[Job]:
    tables = tomllib.loads((DATA / f"{name}.toml").read_text())
    study = ob.Study(tables | {"study": {"sweep": {"ground.k0": k0}}})
    return [study.job(number) for number in range(len(study))]


def _run(*sweeps: list[Job]) -> None:
    for jobs in sweeps:
        forget()
        MEMORY.clear()
        rows, _ = run_batch(jobs)
        assert not any("error" in row.values for row in rows)


def sweeps(options: Namespace) -> Iterator[Row]:
    k0 = [0.4 + number / COUNT for number in range(COUNT)]
    for name in CASES:
        alone = [_sweep(name, [value]) for value in k0[FRESH_EVERY // 2 :: FRESH_EVERY]]
        _run(alone[0])  # pays for the imports
        shared, afresh = mean_times(partial(_run, _sweep(name, k0)), partial(_run, *alone), rounds=2, seconds=0.2)
        work = f"sweep of k0, {name}, {COUNT} cases: each from tables to row"
        yield speedup(work, shared / COUNT, "each afresh", afresh / len(alone))
