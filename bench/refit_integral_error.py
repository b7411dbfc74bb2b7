"""Refit the constants of the integral method's error estimate, in methods/integral/residual.py."""

import argparse
import math
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

import overbreak as ob
from overbreak.methods.integral import adaptive, residual

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import hard_cases

TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
# Far enough under those that the reference's own error does not show, and still within reach of slender ground.
REFERENCE_TOLERANCE = 1e-8
REFERENCE_MARGIN = 10
COVERED_PERCENT = 90
BLADE_DEGREES = (2, 3, 5, 9, 15, 22, 33)
BLADE_LENGTH = 4
# Past what rounding allows. Two solves that start from different vertices then differ by their rounding alone.
BLADE_TOLERANCE = 1e-11


class Measured(NamedTuple):
    """The true error of one solve, in stress or in displacement, whichever is worse."""

    over_residual: float
    over_tolerance: float


def measure(problem: ob.Problem) -> list[Measured]:
    """At each tolerance where the reference is good enough to judge."""
    reference = ob.Integral(REFERENCE_TOLERANCE).solve(problem)
    solves = []
    for tol in TOLERANCES:
        with mock.patch.object(adaptive, "rounding_in_wedges", return_value=0.0):
            solution = ob.Integral(tol).solve(problem)
        estimate = solution.diagnostics.error_estimate
        if estimate > REFERENCE_MARGIN * reference.diagnostics.error_estimate:
            error = max(hard_cases.errors_against(solution, reference))
            solves.append(Measured(error / (estimate / residual.ERROR_OVER_RESIDUAL), error / tol))
    return solves


def refit_error_over_residual() -> None:
    """The constant should cover most solves, and leave none over its tolerance.

    It does not cover a slit or a slight kink, but there the first mesh already leaves the error far under tol.
    """
    print(f"{'worst error over':18}{'residual':>10}{'tol':>8}")
    solves = []
    for name, make in (hard_cases.SMOOTH | hard_cases.CORNERED).items():
        own = measure(make())
        over_residual, over_tolerance = np.max(own, axis=0)
        print(f"{name:18}{over_residual:10.2f}{over_tolerance:8.2f}", flush=True)
        solves += own
    ratios = np.array([solve.over_residual for solve in solves])
    covered = np.count_nonzero(ratios <= residual.ERROR_OVER_RESIDUAL)
    missed = sum(solve.over_tolerance > 1 for solve in solves)
    print(f"ERROR_OVER_RESIDUAL fits as {np.percentile(ratios, COVERED_PERCENT):.1f}", end=", ")
    print(f"and is {residual.ERROR_OVER_RESIDUAL:g}, which covers {covered} of {len(solves)} solves")
    print(f"{missed} of them missed the tolerance")


def blade(angle: float, first_vertex: int) -> ob.Problem:
    """A box with a blade of ground, of the given angle in radians, hanging from its roof."""
    half_width = BLADE_LENGTH * math.tan(angle / 2)
    roof = [(4, -6), (half_width, -6), (0, -6 - BLADE_LENGTH), (-half_width, -6), (-4, -6)]
    vertices = np.roll([(-4, -12), (4, -12), *roof], -first_vertex, axis=0)
    return hard_cases.dug(ob.Profile.polygon(vertices))


def refit_wedge_rounding() -> None:
    """Fit a power of the angle to the rounding in blades, and find the factor that bounds them all."""
    angles = np.radians(BLADE_DEGREES)
    errors = []
    for degrees, angle in zip(BLADE_DEGREES, angles, strict=True):
        first, second = (ob.Integral(BLADE_TOLERANCE).solve(blade(angle, vertex)) for vertex in (0, 1))
        errors.append(max(hard_cases.errors_against(first, second)))
        estimate = first.diagnostics.error_estimate
        print(f"{degrees:3}°  error {errors[-1]:.1e}  reported {estimate:.1e}", flush=True)
    thinness = residual.THIN_WEDGE / angles
    power, _ = np.polyfit(np.log(thinness), np.log(errors), 1)
    factors = errors / thinness**residual.WEDGE_ROUNDING_POWER
    print(f"WEDGE_ROUNDING_POWER fits as {power:.1f}, and is {residual.WEDGE_ROUNDING_POWER}")
    print(
        f"WEDGE_ROUNDING fits as {np.exp(np.log(factors).mean()):.1e}, bounds every blade at {factors.max():.1e}, "
        f"and is {residual.WEDGE_ROUNDING:g}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["residual", "wedges"])
    only = parser.parse_args().only
    if only != "wedges":
        refit_error_over_residual()
    if only != "residual":
        refit_wedge_rounding()
