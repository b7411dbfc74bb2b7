"""The error estimate: what the residual on each panel may do to the ground's stress and to the rings' forces.

The residual changes sign from node to node. So over a length ℓ, the spacing of the nodes, it adds up to a force of
about (residual) ℓ, and a moment of that times ℓ or the ring's thickness.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Index, Mask, Real
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.methods.integral.composite.curves import Samples, slipping_joints
from overbreak.methods.integral.composite.stages import SolvedStage
from overbreak.methods.integral.composite.state import State
from overbreak.methods.integral.residual import ERROR_OVER_RESIDUAL
from overbreak.problem import Problem
from overbreak.results.lining import off_corners
from overbreak.results.sections import ROUND_RING_PARTS, Sections, sections_at

# The estimate above, taken as it is. bench/lining_population.py counts the cases that it misjudges.
FORCE_ERROR_OVER_RESIDUAL = 1.0
PEAK_SECTIONS = 24  # enough to find a force's peak to within a fraction of itself
# A ring in pure thrust has no shear to measure an error against. So the peak shear counts as at least this share of
# the peak thrust, and the peak moment as that times the thickness.
LEAST_SHEAR_OVER_THRUST = 1e-5
# Stress is unbounded at a corner. The share of the curves' length where it is greatest does not count as its peak.
UNBOUNDED_SHARE = 0.01


class Errors(NamedTuple):
    """The estimated error."""

    relative: Real  # for each panel
    stress_scale: float  # the stress in the ground that it is relative to, at the last stage


class ErrorEstimator:
    """For the meshes of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sections: dict[tuple[int, int], Sections] = {}
        for number, opening in enumerate(problem.openings):
            for face, ring in enumerate(opening.rings):
                s = (np.arange(PEAK_SECTIONS) + 0.5) * (ring.inner.perimeter / PEAK_SECTIONS)
                self._sections[number, face] = sections_at(ring, off_corners(ring, s), ROUND_RING_PARTS)

    def estimate(self, samples: Samples, kinks: Real, stages: Iterable[SolvedStage]) -> Errors:
        """The worst of any stage, each against its own peaks."""
        mesh = samples.mesh
        counts = _away_from_vertices(samples, slipping_joints(self._problem, mesh.walls, kinks))
        spacing = 2 * mesh.panels.half_length / mesh.order
        relative = np.zeros(len(mesh))
        stress_scale = 0.0
        for state, residual in stages:
            worst = np.zeros(len(mesh))
            np.maximum.at(worst, samples.panel[counts], residual[counts])
            stress_scale = self._peak_ground_stress(state)
            effect = np.full(len(mesh), ERROR_OVER_RESIDUAL / stress_scale if stress_scale else 0.0)
            for (opening, face), sections in self._sections.items():
                if face < state.step.rings[opening]:
                    on_opening = np.array([item.opening == opening for item in self._problem.layout.boundaries])
                    own = on_opening[mesh.wall]
                    on_forces = self._effect_on_forces(state, opening, face, sections, spacing[own])
                    effect[own] = np.maximum(effect[own], on_forces)
            relative = np.maximum(relative, worst * effect)
        return Errors(relative, stress_scale)

    def _peak_ground_stress(self, state: State) -> float:
        """Induced, on the ground's side of the walls and round the zones."""
        setting, values = state.setting, state.values
        is_in_ground = np.array([boundary.face == 0 for boundary in self._problem.layout.boundaries])
        own = is_in_ground[setting.leaf_curve]
        if not own.any():
            return 0.0
        twice_mean = 2 * values.outer_d_phi[own].real
        stress = (np.abs(twice_mean) + np.abs(twice_mean - values.outer_traction[own])).max(axis=1)
        ranks = np.argsort(stress)
        length = setting.leaves.half_length[own][ranks].cumsum()
        return float(stress[ranks[length.searchsorted((1 - UNBOUNDED_SHARE) * length[-1])]])

    def _effect_on_forces(self, state: State, opening: int, face: int, sections: Sections, spacing: Real) -> Real:
        """The relative error in a ring's forces from a unit residual."""
        region = self._problem.layout.face(opening, face).inner
        forces = sections.forces(*state.mean_and_deviator(region, sections.points))
        thrust, moment, shear = (float(np.abs(values).max()) for values in forces)
        if not thrust:
            return np.zeros(len(spacing))
        thickness = float(sections.thickness.mean())
        shear = max(shear, LEAST_SHEAR_OVER_THRUST * thrust)
        moment = max(moment, LEAST_SHEAR_OVER_THRUST * thrust * thickness)
        lever = np.maximum(spacing, thickness)
        return np.asarray(FORCE_ERROR_OVER_RESIDUAL * spacing * np.maximum(1 / min(shear, thrust), lever / moment))


def _away_from_vertices(samples: Samples, singular_joints: Index) -> Mask:
    """The points where the tolerance is promised."""
    mesh = samples.mesh
    walls = mesh.walls
    counts = samples.is_evaluated.copy()
    joints = np.append(mesh.corners, singular_joints)
    vertices = mesh.panels.start[mesh.segment.searchsorted(joints)] + walls.origin[walls.wall[joints]]
    for vertex, size in zip(vertices, walls.size[walls.wall[joints]], strict=True):
        counts &= np.abs(samples.z - vertex) > CORNER_RADIUS * size
    return counts
