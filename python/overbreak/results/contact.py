"""Stress across a ring's outer face that cannot last: tension where it slips, or less than the water's pressure."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.problem.linings import Ring
from overbreak.results.extremes import clear_of_corners
from overbreak.results.load_cases import case_label
from overbreak.results.solution import Solution

SAMPLES = 360
# Of the ring's least thickness. The ground's side of a wall also bears what is not yet relieved, so stress is read this
# far inside the ring.
INSIDE = 1e-4
NEGLIGIBLE = 1e-3  # of the greatest stress across the contact
# The water's pressure is missed if the contact carries less than this share of it, on more than that share of its
# length. A notch or a pocket of over-break sheds its load over a short stretch, which the ring spans.
ENOUGH_OF_WATER, SHORT_STRETCH = 0.9, 0.1


@dataclass(frozen=True)
class ContactTension:
    """The greatest, in kPa, with its place and the label of its load case."""

    value: float
    x: float
    y: float
    stage: str


@dataclass(frozen=True)
class WaterShortfall:
    """Where the compression across the contact is furthest under the pore pressure. Both are in kPa."""

    compression: float
    pore_pressure: float
    x: float
    y: float


def _just_inside(ring: Ring) -> tuple[Real, Complex, Complex]:
    """Arc lengths, points and tangents round the outer face, clear of its corners."""
    face = ring.outer
    s = (np.arange(SAMPLES) + 0.5) * (face.perimeter / SAMPLES)
    s = s[clear_of_corners(face, s)]
    on_face, tangent = face.outline.along(s)
    return s, face.origin + on_face + 1j * tangent * INSIDE * ring.least_thickness, tangent


def water_shortfall(solution: Solution, opening: int) -> WaterShortfall | None:
    """On the outermost ring, once the works are finished and before any earthquake. None if it carries the water."""
    problem = solution.problem
    finished = len(problem.steps) - (2 if problem.earthquake else 1)
    if problem.ground.water_table is None or solution.stage < finished:
        return None
    s, z, tangent = _just_inside(problem.openings[opening].rings[0])
    pore_pressure = problem.initial.pore_pressure(z.imag)
    compression = -solution.stages[finished].at(z.real, z.imag, warn=False).along_wall(s, tangent).normal
    is_short = (pore_pressure > 0) & (compression < ENOUGH_OF_WATER * pore_pressure)
    if is_short.sum() <= SHORT_STRETCH * len(s):
        return None
    at = np.where(is_short, pore_pressure - compression, 0).argmax()
    return WaterShortfall(float(compression[at]), float(pore_pressure[at]), float(z[at].real), float(z[at].imag))


def contact_tension(solution: Solution, opening: int, ring: int) -> ContactTension | None:
    """On a ring's outer face, over the stages so far and both signs of an earthquake. None if there is none."""
    s, z, tangent = _just_inside(solution.problem.openings[opening].rings[ring])

    labels, stresses = [], []
    for stage, step in enumerate(solution.problem.steps[: solution.stage + 1]):
        if step.rings[opening] > ring:
            labels.append(step.name)
            stresses.append(solution.stages[stage].at(z.real, z.imag, warn=False).along_wall(s, tangent).normal)
        if step.shear_strain:
            labels.append(case_label(step.name, is_reversed=True))
            stresses.append(2 * stresses[-2] - stresses[-1])

    normal = np.array(stresses)
    case, at = np.unravel_index(np.nanargmax(normal), normal.shape)
    if normal[case, at] <= solution.stress_error + NEGLIGIBLE * np.nanmax(np.abs(normal)):
        return None
    return ContactTension(float(normal[case, at]), float(z[at].real), float(z[at].imag), labels[case])
