"""The problems that are timed. Each is built afresh inside the timed call."""

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import overbreak as ob
from overbreak.io.case import build_case
from overbreak.io.files import Files
from overbreak.methods.integral import half_plane
from overbreak.methods.integral.corners import MEMORY

GROUND = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
DATA = Path(__file__).parent.parent / "tests" / "data"


def case1(reach: float = 100) -> ob.Problem:
    return ob.Problem(GROUND, ob.Profile.half_ellipses((0, -10), 4, 6, 5), (-reach, reach))


def million_points() -> tuple[np.ndarray, ...]:
    return np.meshgrid(np.linspace(-30, 30, 1000), np.linspace(-40, 0, 1000))


@cache
def reference_tables(name: str) -> dict[str, Any]:
    """`name` is a case in tests/data, such as "fem/twin"."""
    return tomllib.loads((DATA / f"{name}.toml").read_text())


def reference_problem(name: str) -> ob.Problem:
    return build_case(reference_tables(name), Files(DATA)).problem


def wall_error(name: str, stress_at: Callable[[np.ndarray, np.ndarray], Any]) -> float:
    """Of sxx, syy and sxy, over the peak, at the wall points of the stored values."""
    table = np.genfromtxt(DATA / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    wall = table[table["kind"] == "wall"]
    z = wall["x"] + 1j * wall["y"]
    centres = np.array([complex(*opening.profile.centroid) for opening in reference_problem(name).openings])
    z += 2e-6 * (z - centres[np.abs(z[:, None] - centres).argmin(axis=1)])  # just inside the ground
    exact = np.array([wall["sxx"], wall["syy"], wall["sxy"]])
    return float(np.abs(stress_at(z.real, z.imag) - exact).max() / np.abs(exact).max())


def solution_error(name: str, solution: ob.Solution) -> float:
    def stress_at(x: np.ndarray, y: np.ndarray) -> Any:
        field = solution.at(x, y)
        return [field.sxx, field.syy, field.sxy]

    return wall_error(name, stress_at)


def forget() -> None:
    """Drop what earlier solves have left, so that a repeated solve costs what a first one does."""
    MEMORY.clear()
    half_plane._series_of.cache_clear()
