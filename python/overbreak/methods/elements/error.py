"""The error of a solution, from how far it is from that of elements one order lower, and where to refine.

Each quantity is measured against its own peak over all the stages, clear of singular points.
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.methods.elements.fields import Shapes, StageFields
from overbreak.methods.elements.polynomials import areas, lattice, values_at
from overbreak.methods.elements.singularities import Singularities
from overbreak.methods.elements.stages import Solved
from overbreak.problem import Problem
from overbreak.problem.layout import VOID
from overbreak.results.sections import sections_at

# The error that is left, over the last order's change. bench/elements_population.py shows how well it holds.
REMAINDER = 0.4
CHECK_LATTICE = 4
SECTIONS = 181
# A shear under this share of the thrust, or a moment under this share of thrust times thickness, does not matter.
# Such a one is measured against that, and not against its own peak.
LEAST_PEAK = 0.01
LEAST_PEAK_IF_PLASTIC = 0.05  # since ground that yields presses unevenly from one element to the next


@dataclass(frozen=True, eq=False)
class Errors:
    """Each as a share of its peak. The arrays have an entry for each triangle."""

    stress: float
    displacement: float
    forces: float
    stress_scale: float  # kPa
    local: Real  # the part of `stress` or `forces` that is found in the triangle
    in_rings: Real  # that of `forces` alone
    energy: Real  # its share of the error's energy, which is what spreads to other places


def estimate(problem: Problem, shapes: Shapes, singular: Singularities, lower: Solved, higher: Solved) -> Errors:
    """`lower` and `higher` are on the same mesh."""
    places = lattice(CHECK_LATTICE)
    z = shapes.points(places)
    is_clear = singular.are_clear(z)
    is_ring = np.array([region.is_ring for region in problem.regions])
    local_stress, in_rings, energy = np.zeros((3, len(z)))
    displacement = displacement_scale = stress_scale = 0.0
    of_balance = 0.0 if higher.balance is None else _change(lower.balance, higher.balance, places)[:, :3]
    for low, high in zip(lower.stages, higher.stages, strict=True):
        is_ground = (high.regions != VOID) & ~is_ring[high.regions]
        stress_change = _change(low.stress, high.stress, places)[:, :3]
        total_change = np.abs(stress_change + of_balance * is_ground[:, None, None]).max(axis=1)
        greatest = (np.maximum(total_change, np.abs(stress_change).max(axis=1)) * is_clear).max(axis=1)
        local_stress = np.maximum(local_stress, greatest * is_ground)
        in_rings = np.maximum(in_rings, greatest * ~is_ground)
        stress_scale = max(stress_scale, _peak(values_at(high.stress[:, :3], places), is_clear & is_ground[:, None]))
        displacement_scale = max(displacement_scale, _peak(values_at(high.displacement, places), is_clear))
        displacement = max(displacement, _peak(_change(low.displacement, high.displacement, places), is_clear))
        energy += _energy(problem, shapes, high, stress_change)

    local = REMAINDER * _share(local_stress, stress_scale)
    of_forces = np.zeros(len(z))
    for region, ring_error in _force_errors(problem, shapes, singular, lower, higher):
        own = in_rings * (higher.stages[-1].regions == region)
        of_forces += ring_error * _share(own, own.max())
    displacement = REMAINDER * float(_share(np.array(displacement), displacement_scale))
    return Errors(
        float(local.max()),
        displacement,
        float(of_forces.max()),
        stress_scale,
        np.maximum(local, of_forces),
        of_forces,
        _share(energy, energy.sum()),
    )


def _share(values: Real, scale: float) -> Real:
    return values / scale if scale else np.zeros(values.shape)


def _change(lower: Real | None, higher: Real, places: Real) -> Real:
    """By triangle, quantity and place."""
    return values_at(higher, places) - (0 if lower is None else values_at(lower, places))


def _peak(values: Real, counted: Mask) -> float:
    return float((np.abs(values).max(axis=1) * counted).max())


def _energy(problem: Problem, shapes: Shapes, stage: StageFields, stress_change: Real) -> Real:
    """Roughly, and in no particular unit."""
    centre = shapes.corners.mean(axis=1)
    young = np.full(len(centre), np.inf)
    for number, region in enumerate(problem.regions):
        own = stage.regions == number
        young[own] = region.young_at(centre.real[own], centre.imag[own])
    return np.asarray(areas(shapes.corners) * np.abs(stress_change).mean(axis=(1, 2)) ** 2 / young)


def _force_errors(
    problem: Problem, shapes: Shapes, singular: Singularities, lower: Solved, higher: Solved
) -> list[tuple[int, float]]:
    """For each ring: its region, and the worst of its thrust, moment and shear."""
    is_ring = np.array([region.is_ring for region in problem.regions])
    least_peak = LEAST_PEAK_IF_PLASTIC if problem.ground.plastic else LEAST_PEAK
    found = []
    for number, opening in enumerate(problem.openings):
        for face, ring in enumerate(opening.rings):
            region = problem.layout.face(number, face).inner
            sections = sections_at(ring, (np.arange(SECTIONS) + 0.5) * (ring.inner.perimeter / SECTIONS))
            z = sections.points
            places = shapes.locate(z.ravel(), np.full(z.size, region), higher.stages[-1].regions, is_ring)
            forces = np.zeros((2, len(higher.stages), 3, SECTIONS))
            for order, solved in enumerate((lower, higher)):
                for stage, fields in enumerate(solved.stages):
                    if problem.steps[stage].rings[number] > face:
                        sxx, syy, sxy, _ = places.read(fields.stress).reshape(4, *z.shape)
                        forces[order, stage] = sections.forces((sxx + syy) / 2, (sxx - syy) / 2 + 1j * sxy)
            forces = forces[..., singular.are_clear(z).all(axis=1)]
            peaks = np.abs(forces[1]).max(axis=(0, 2), initial=0)
            least = least_peak * peaks[0] * np.array([1, np.median(sections.thickness), 1])
            changes = np.abs(forces[1] - forces[0]).max(axis=(0, 2), initial=0)
            found.append((region, REMAINDER * float((changes / np.maximum(peaks, least)).max()) if peaks[0] else 0.0))
    return found
