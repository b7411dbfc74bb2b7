"""The problems that are timed. Each is built afresh inside the timed call."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import overbreak as ob
from overbreak.io.case import build_case
from overbreak.io.files import Files

GROUND = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
REFERENCE = Path(__file__).parent.parent / "tests" / "data" / "fem"
ROUGHNESS = [[0.25, 3, 0.4], [0.15, 7, -1.1], [0.08, 16, 2.0], [0.04, 29, 0.0]]
# The openings of the reference cases, as fem.py takes them.
FEM_CASES: dict[str, list[dict[str, Any]]] = {
    "case1_T100": [{"type": "two_half_ellipses", "centre": [0, -10], "a_left": 4, "a_right": 6, "b": 5}],
    "twin": [
        {"type": "circle", "centre": [-4.5, -12], "radius": 3},
        {"type": "circle", "centre": [4, -14], "radius": 3.5},
    ],
    "rough": [{"type": "polar_cosines", "centre": [1, -11], "r0": 5, "terms": ROUGHNESS}],
    "box": [{"type": "polygon", "vertices": [[-5, -12], [5, -12], [5, -6], [-5, -6]]}],
    "dshape": [{"type": "dshape", "centre": [0, -10], "radius": 4, "floor_y": -14}],
}


def case1(reach: float = 100) -> ob.Problem:
    return ob.Problem(GROUND, ob.Profile.half_ellipses((0, -10), 4, 6, 5), (-reach, reach))


def million_points() -> tuple[np.ndarray, ...]:
    return np.meshgrid(np.linspace(-30, 30, 1000), np.linspace(-40, 0, 1000))


@cache
def _tables(name: str) -> dict[str, Any]:
    return tomllib.loads((REFERENCE / f"{name}.toml").read_text())


def reference_problem(name: str) -> ob.Problem:
    return build_case(_tables(name), Files(REFERENCE)).problem


@cache
def reference_wall(name: str) -> np.ndarray:
    table = np.genfromtxt(REFERENCE / f"{name}.csv", delimiter=",", names=True, dtype=None)
    return table[table["kind"] == "wall"]


def fem_input(name: str) -> dict[str, Any]:
    ground, openings = _tables(name)["ground"], _tables(name)["opening"]
    return {
        "E": ground["young"],
        "nu": ground["poisson"],
        "gamma": ground["unit_weight"],
        "k0": ground["k0"],
        "T": ground["free_surface"],
        "p": openings[0].get("support_pressure", 0.0),
        "cavities": FEM_CASES[name],
    }
