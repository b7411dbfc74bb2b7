"""The key figures of the ground's surface."""

from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from overbreak.problem import Problem
from overbreak.results import sampling
from overbreak.results.movement import CurveRange, surface_movement
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Solution


class Heave(NamedTuple):
    """The rise of the surface over the middle of the problem, in m: as it is, and against the reference point."""

    middle_x: float
    heave: float
    reference_x: float
    relative_heave: float


class SurfaceSummary(NamedTuple):
    """`extremes` has the range of each curve of SurfaceMovement, with strain in the sign that was asked for."""

    middle: Heave
    extremes: dict[str, CurveRange]

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return self.middle._asdict() | {"extremes": {name: asdict(ends) for name, ends in self.extremes.items()}}


def heave_at_middle(solution: Solution, reporting: Reporting, as_built: Problem) -> Heave:
    """`as_built` sets the points looked at, so that its design is read alike."""
    middle_x = sampling.middle(as_built)
    reference_x = sampling.reference_point(as_built) if reporting.reference_x is None else reporting.reference_x
    x = [middle_x, reference_x]
    heave, at_reference = solution.at(x, as_built.surface.y_at(x), warn=False).uy.tolist()
    return Heave(middle_x, heave, reference_x, relative_heave=heave - at_reference)


def relative_heave_range(solution: Solution, middle: Heave) -> tuple[float, float]:
    """The least and greatest `relative_uy`, without the cost of slopes and curvatures."""
    at_reference = middle.heave - middle.relative_heave
    relative = solution.surface(sampling.surface_points(solution.problem), warn=False).uy - at_reference
    return float(np.nanmin(relative)), float(np.nanmax(relative))


def summarize_surface(solution: Solution, reporting: Reporting, as_built: Problem) -> SurfaceSummary:
    """`as_built` sets the points looked at, so that its design is read alike."""
    middle = heave_at_middle(solution, reporting, as_built)
    x = None if solution.problem is as_built else sampling.surface_points(as_built)
    extremes = surface_movement(solution, x, middle.reference_x).ranges()
    if reporting.compression_positive:
        extremes["strain"] = extremes["strain"].negated()
    return SurfaceSummary(middle, extremes)
