"""A solved density as a field that can be evaluated anywhere.

Ω    the density, whose strength at a node is q = Ω dt / 2πi
ω    its integral along the wall, with the strengths r = ω dt / 2πi and e = 2 Re(ω conj dt) / 2πi
A    an opening's net force, over 2π (1 + κ)
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.checks import set_fields
from overbreak.legendre import gauss
from overbreak.methods.integral.corners import level_panels, level_slopes, rebuild
from overbreak.methods.integral.half_plane import DISPLACEMENT, STRESS, HalfPlane
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import Panels, WallSources, running_integral
from overbreak.methods.integral.system import Solved, System


@dataclass(frozen=True, eq=False)
class Potential:
    """The mesh's panels come first. Then, corner by corner, come `levels` finer levels of four panels."""

    plane: HalfPlane
    accuracy: float
    panels: Panels
    wall: Index  # of the mesh's panels
    corner_panels: Index
    density: Complex
    centers: Complex
    forces: Complex  # A
    couples: Real  # b

    @cached_property
    def sources(self) -> WallSources:
        sources = WallSources(self.panels, self.centers, self.plane.compiled(self.accuracy))
        sources.layers.build_tree(self.wall)
        return self.loaded_on(sources)

    def loaded_on(self, sources: WallSources) -> WallSources:
        """Give a sources of these panels, whose tree is built, this potential's strengths."""
        kappa, nodes = self.plane.kappa, sources.count
        stress = sources.stress_strengths(self.density, self.couples, self.forces, kappa)
        omega, steps = self._integrated().ravel(), self.panels.steps.ravel()
        r, e = omega * steps, -2j * (omega * (1j * steps).conj()).real
        poles = np.zeros((3, len(sources.points)), complex)
        poles[:, :nodes] = r, (r - e).conj(), -2j * sources.points[:nodes].imag * r.conj()
        poles[1, nodes:] = -self.couples
        x, level = sources.weight(STRESS), sources.weights[0, nodes:]
        forces = [
            self.centers,
            level,
            self.forces,
            self.forces / x.value[nodes:],
            kappa * self.forces / x.mirrored[nodes:],
        ]
        sources.layers.load(
            np.array([stress, sources.strengths(DISPLACEMENT, *poles)]), np.array(forces).T.copy().view(float)
        )
        return sources

    def _integrated(self) -> Complex:
        panels, count, weights = self.panels, len(self.wall), gauss(self.panels.order).weights
        first = self.wall.searchsorted(np.arange(len(self.centers)))
        per_corner = (len(panels) - count) // max(len(self.corner_panels), 1)
        wall = np.concatenate([self.wall, np.repeat(self.wall[self.corner_panels[:, 0]], per_corner)])

        def wall_mean(totals: Complex) -> Complex:
            perimeters = np.add.reduceat(2 * panels.half_length[:count], first)
            return np.asarray(np.add.reduceat(totals[:count], first) / perimeters, complex)

        # Force balance closes ω only to within the solve's error, so the gap is spread along the wall.
        rate = self.density * panels.slope
        rate -= wall_mean(rate @ weights)[wall, None] * panels.speed
        gain = rate @ weights
        start: Complex = np.empty_like(gain)
        start[:count] = gain[:count].cumsum() - gain[:count]
        start[:count] -= wall_mean(2 * start[:count] * panels.half_length[:count])[self.wall]  # smaller sums round less
        if len(self.corner_panels):
            fine, fine_start = (
                gain[count:].reshape(len(self.corner_panels), -1, 4),
                start[count:].reshape(len(self.corner_panels), -1, 4),
            )
            fine_start[..., 1] = start[self.corner_panels[:, 1], None] + fine[..., 0].cumsum(axis=1)
            fine_start[..., 0] = fine_start[..., 1] - fine[..., 0]
            fine_start[..., 2] = start[self.corner_panels[:, 2], None]
            fine_start[..., 3] = fine_start[..., 2] + fine[..., 2]
        return np.asarray(start[:, None] + rate @ running_integral(panels.order), complex)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "sources"}


def _with_corner_levels(mesh: PanelMesh, levels: int) -> Panels:
    """Each projected panel has the next level's two panels on its side as children."""
    coarse, zones = mesh.panels, mesh.corner_panels
    slopes = level_slopes(mesh, np.arange(len(zones)), levels + 1)[:, 1:]
    fine = level_panels(slopes, coarse.start[zones[:, 2]], coarse.origin[zones[:, 2]])
    number = np.arange(len(fine)).reshape(-1, levels, 4)
    arriving, leaving = number[:, 0, 0], number[:, 0, 3]
    for rest in (fine.start_rest, fine.end_rest):
        rest += np.repeat(coarse.start_rest[zones[:, 2]], 4 * levels)
    for part in ("", "_rest", "_floor"):  # the outermost ends are shared with the mesh's panels
        getattr(fine, "start" + part)[arriving] = getattr(coarse, "start" + part)[zones[:, 1]]
        getattr(fine, "end" + part)[leaving] = getattr(coarse, "end" + part)[zones[:, 2]]
    panels = coarse.joined(fine)
    number += len(coarse)
    panels.child[zones[:, 1:3]] = number[:, 0, ::2]
    panels.child[number[:, :-1, 1:3]] = number[:, 1:, ::2]
    return panels


def potential_of(system: System, solved: Solved, forces: Complex, accuracy: float, levels: int) -> Potential:
    mesh = system.mesh
    panels, density = mesh.panels, solved.density
    if system.corners:
        panels = _with_corner_levels(mesh, levels)
        zones = zip(system.corners, solved.unknowns[system.corner_rows], strict=True)
        fine = np.array([rebuild(corner, asked, levels) for corner, asked in zones])
        density = np.concatenate([density, fine.reshape(-1, mesh.order)])
    potential = Potential(
        system.plane,
        accuracy,
        panels,
        mesh.wall,
        mesh.corner_panels,
        density,
        mesh.walls.center,
        forces,
        solved.couples,
    )
    if not system.corners:  # the panels are the system's, which has done with its sources
        set_fields(potential, sources=potential.loaded_on(system.sources))
    return potential
