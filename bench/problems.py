"""The problems that are timed. Each is built afresh inside the timed call."""

import numpy as np

import overbreak as ob

GROUND = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)


def case1(reach: float = 100) -> ob.Problem:
    return ob.Problem(GROUND, ob.Profile.half_ellipses((0, -10), 4, 6, 5), (-reach, reach))


def million_points() -> tuple[np.ndarray, ...]:
    return np.meshgrid(np.linspace(-30, 30, 1000), np.linspace(-40, 0, 1000))
