"""A lining on a surveyed wall."""

from argparse import Namespace
from collections.abc import Iterator

import numpy as np

import overbreak as ob
from problems import forget
from timing import Row, duration, mean_times


def linings(options: Namespace) -> Iterator[Row]:
    yield _surveyed_horseshoe()


def _surveyed_horseshoe() -> Row:
    design = ob.Profile.horseshoe((0, -15), 5)
    shots = ob.Roughness(0.2, 0.06, 0.8).apply(design, 1).points(400)
    wall = ob.Profile.from_points(shots + np.random.default_rng(0).normal(0, 0.004, shots.shape))
    ground = ob.Ground(3e5, 0.25, 24, 0.7)
    lining = ob.Lining(thickness=0.3, young=25e6, poisson=0.2, unit_weight=25, installed_at=0.4)

    def solve(opening: ob.Opening | ob.Profile) -> ob.Solution:
        forget()
        return ob.solve(ob.Problem(ground, opening))

    lined, unlined = mean_times(
        lambda: solve(ob.Opening(wall, design=design, lining=lining)).lining(),
        lambda: solve(wall).wall(),
        rounds=4,
    )
    work = "surveyed horseshoe, lined: solve and forces, tol 1e-5"
    return Row(work, duration(lined), "the same unlined", duration(unlined), f"{lined / unlined:.0f}× the time")
