"""How the surface and the walls move."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Mask, Real
from overbreak.checks import Checks
from overbreak.problem import Problem
from overbreak.results import sampling
from overbreak.results.solution import Solution

# Differences span this share of the distance to the nearest wall or singular point.
STEP = 0.03
CURVES = ("uy", "ux", "relative_uy", "relative_ux", "slope", "strain", "curvature")


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceMovement:
    """slope is duy/dx; strain is dux/dx, so extension is positive; curvature is d²uy/dx², so sagging is positive."""

    x: Real
    ux: Real
    uy: Real
    slope: Real
    strain: Real
    curvature: Real
    reference_x: float
    relative_ux: Real
    relative_uy: Real
    regular: Mask  # clear of load edges, T1 and T2, where slope and curvature are unbounded

    def extremes(self) -> dict[str, dict[str, dict[str, float]]]:
        """For each curve, its "min" and "max", each with its "value" and "x". Derivatives count where regular."""
        found = {}
        for name in CURVES:
            counted = self.regular if name in CURVES[4:] and self.regular.any() else np.ones(len(self.x), bool)
            x, values = self.x[counted], getattr(self, name)[counted]
            ends = {"min": np.nanargmin(values), "max": np.nanargmax(values)}
            found[name] = {end: {"value": float(values[k]), "x": float(x[k])} for end, k in ends.items()}
        return found

    def __repr__(self) -> str:
        return f"<SurfaceMovement: {len(self.x)} points, relative to x = {self.reference_x:.4g}>"


def _singular_distance(problem: Problem, x: Real) -> tuple[Real, Mask]:
    ends = [problem.free_surface, *(load.x for load in problem.loads)]
    widths = [
        min(np.ptp(problem.free_surface), 5 * problem.length_scale),
        *(np.ptp(pair) for pair in ends[1:]),
    ]
    distance = np.abs(x[:, None] - np.ravel(ends))
    return distance.min(axis=1), (distance >= 0.05 * np.repeat(widths, 2)).all(axis=1)


def surface_movement(
    solution: Solution, x: ArrayLike | None = None, reference_x: float | None = None
) -> SurfaceMovement:
    """At increasing x. The default reference point lies well to the right of the openings and loads."""
    problem = solution.problem
    with Checks() as check:
        reference = (
            sampling.reference_point(problem) if reference_x is None else check.number("reference_x", reference_x)
        )
    surface = solution.surface(sampling.surface_points(problem) if x is None else x, warn=False)
    fixed = solution.at(reference, 0.0, warn=False)
    room, regular = _singular_distance(problem, surface.x)
    for opening in problem.openings:
        room = np.minimum(room, opening.profile.distance(surface.x, 0.0))
    step = np.where(room > 0, STEP * room, np.nan)
    stencil = surface.x[:, None] + step[:, None] * np.arange(-2, 3)
    far_left, left, here, right, far_right = solution.at(stencil, 0.0, warn=False).uy.T
    slope = (8 * (right - left) - (far_right - far_left)) / (12 * step)
    curvature = (16 * (right + left) - (far_right + far_left) - 30 * here) / (12 * step**2)
    relative = surface.ux - fixed.ux, surface.uy - fixed.uy
    return SurfaceMovement(
        surface.x, surface.ux, surface.uy, slope, surface.exx, curvature, reference, *relative, regular
    )


@dataclass(frozen=True)
class WallMovement:
    """The first four are (ux, uy) at the `targets`. Convergence and loss are positive as it closes."""

    crown: tuple[float, float]
    invert: tuple[float, float]
    left: tuple[float, float]
    right: tuple[float, float]
    vertical_convergence: float
    horizontal_convergence: float
    area_loss: float  # to first order in the displacement
    area_loss_percent: float
    # The "x" and "y" of "crown", "invert", "left" and "right".
    targets: dict[str, dict[str, float]] = field(default_factory=dict, kw_only=True, compare=False)


def wall_movement(solution: Solution, opening: int = 0) -> WallMovement:
    """Crown and invert are on the centre line, and the sides at the widest level or halfway up plumb walls."""
    ring = solution.wall(opening, 1000)
    profile = solution.problem.openings[opening].profile
    targets = {name: profile.origin + point for name, point in profile.outline.targets.items()}
    z = np.array(list(targets.values()))
    ends = solution.at(z.real, z.imag, warn=False)
    crown, invert, left, right = zip(ends.ux.tolist(), ends.uy.tolist(), strict=True)
    # The change in the shoelace formula, which a rigid movement leaves at exactly zero.
    points = ring.x + 1j * ring.y
    loss = float(((ring.ux + 1j * ring.uy) * (np.roll(points, -1) - np.roll(points, 1)).conj()).imag.sum() / 2)
    return WallMovement(
        crown,
        invert,
        left,
        right,
        vertical_convergence=invert[1] - crown[1],
        horizontal_convergence=left[0] - right[0],
        area_loss=loss,
        area_loss_percent=100 * loss / profile.area,
        targets={name: {"x": point.real, "y": point.imag} for name, point in targets.items()},
    )
