"""Tension across a slipping contact. The model lets no gap open, so there it holds a ring that would come away."""

from dataclasses import dataclass

import numpy as np

from overbreak.results.extremes import clear_of_corners
from overbreak.results.load_cases import case_label
from overbreak.results.solution import Solution

SAMPLES = 360
# Of the ring's least thickness. The ground's side of a wall also bears what is not yet relieved, so stress is read this
# far inside the ring.
INSIDE = 1e-4
NEGLIGIBLE = 1e-3  # of the greatest stress across the contact


@dataclass(frozen=True)
class ContactTension:
    """The greatest, in kPa, with its place and the label of its load case."""

    value: float
    x: float
    y: float
    stage: str


def contact_tension(solution: Solution, opening: int, ring: int) -> ContactTension | None:
    """On a ring's outer face, over the stages so far and both signs of an earthquake. None if there is none."""
    placed = solution.problem.openings[opening].rings[ring]
    face = placed.outer
    s = (np.arange(SAMPLES) + 0.5) * (face.perimeter / SAMPLES)
    s = s[clear_of_corners(face, s)]
    on_face, tangent = face.outline.along(s)
    z = face.origin + on_face + 1j * tangent * INSIDE * placed.least_thickness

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
