"""A solved density as a field that can be evaluated anywhere: Φ by Eq. 6, and φ by Eqs. 10 and 11.

Ω     the density, whose strength at a node is q = Ω dt / 2πi
ω     its integral along the wall, with the strengths r = ω dt / 2πi and e = 2 Re(ω conj dt) / 2πi
A, B  the strengths of the force and of the centre of dilatation at an opening's centre z_c
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.checks import set_fields
from overbreak.legendre import gauss
from overbreak.methods.integral.corner_levels import with_corner_levels
from overbreak.methods.integral.equation import WallEquation
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.panels import (
    INNER_AFTER,
    INNER_BEFORE,
    OUTER_AFTER,
    OUTER_BEFORE,
    PANELS_PER_CORNER,
    Panels,
    running_integral,
)
from overbreak.methods.integral.records import FORCE, Records, as_bytes
from overbreak.methods.integral.sources import WallSources


@dataclass(frozen=True, eq=False)
class Potential:
    """The walls' part of the solution. It pickles without its compiled sums, and rebuilds them when they are needed."""

    plane: HalfPlane
    accuracy: float  # of the multipole sums
    panels: Panels  # the mesh's panels, and then each corner's finer levels
    density: Complex  # Ω, by panel and node
    wall: Index  # of the mesh's panels only
    corner_panels: Index
    centers: Complex  # z_c
    forces: Complex  # A
    dilatations: Real  # B

    @cached_property
    def sources(self) -> WallSources:
        """The poles of both potentials, ready to be summed."""
        sources = WallSources.in_half_plane(self.panels, self.wall, self.centers, self.plane, self.accuracy)
        self.load_onto(sources)
        return sources

    def load_onto(self, sources: WallSources) -> None:
        """Give this potential's strengths to sources that are made of its panels."""
        nodes = slice(None, sources.n_nodes)
        centers = slice(sources.n_nodes, None)
        omega = self._integrated_density().ravel()
        dt_over_2pi_i = self.panels.dt_over_2pi_i.ravel()
        dt_over_2pi = 1j * dt_over_2pi_i
        r = omega * dt_over_2pi_i
        e = -2j * (omega * dt_over_2pi.conj()).real
        node_to_image = -2j * sources.points[nodes].imag

        pole, image, dipole = np.zeros((3, len(sources.points)), complex)
        pole[nodes] = r
        image[nodes] = (r - e).conj()
        dipole[nodes] = node_to_image * r.conj()
        image[centers] = -self.dilatations
        sources.sums.load_stress_and_displacement(
            q=sources.strengths_of(self.density),
            dilatations=self.dilatations,
            forces=as_bytes(force_records(self.plane, self.centers, sources.terms[centers], self.forces)),
            pole=pole,
            image=image,
            dipole=dipole,
        )

    def _integrated_density(self) -> Complex:
        """ω at every node. It is the exact integral of each panel's polynomial, or large terms would not cancel."""
        panels = self.panels
        weights = gauss(panels.order).weights
        coarse = slice(None, len(self.wall))
        fine = slice(len(self.wall), None)
        first_panels = self.wall.searchsorted(np.arange(len(self.centers)))
        length = 2 * panels.half_length[coarse]
        perimeter = np.add.reduceat(length, first_panels)

        def per_length_of_wall(by_panel: Complex) -> Complex:
            return np.asarray(np.add.reduceat(by_panel, first_panels) / perimeter, complex)

        # Force balance closes ω only to within the solve's error, so the gap is spread along the wall.
        d_omega_ds = self.density * panels.dt_ds
        gap_per_length = per_length_of_wall((d_omega_ds @ weights)[coarse])
        d_omega_ds -= gap_per_length[self._wall_of_all_panels(), None] * panels.speed

        gain = d_omega_ds @ weights
        at_start: Complex = np.empty_like(gain)
        at_start[coarse] = gain[coarse].cumsum() - gain[coarse]
        # A constant in ω has no effect, and the sums round least without one.
        at_start[coarse] -= per_length_of_wall(at_start[coarse] * length)[self.wall]
        if len(self.corner_panels):
            at_start[fine] = _starts_on_levels(at_start[self.corner_panels], gain[fine])
        return np.asarray(at_start[:, None] + d_omega_ds @ running_integral(panels.order), complex)

    def _wall_of_all_panels(self) -> Index:
        if not len(self.corner_panels):
            return self.wall
        wall_of_corner = self.wall[self.corner_panels[:, INNER_AFTER]]
        per_corner = (len(self.panels) - len(self.wall)) // len(self.corner_panels)
        return np.concatenate([self.wall, np.repeat(wall_of_corner, per_corner)])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "sources"}


def force_records(plane: HalfPlane, centers: Complex, at_centers: Records, forces: Complex) -> Records:
    """The terms in A. In φ they are logarithms, and no poles, so the kernels take them apart from the rest."""
    records = np.empty(len(centers), FORCE)
    records["center"] = centers
    records["log_map"] = at_centers["log_map"]
    records["strength"] = forces
    records["pole"] = forces / at_centers["X"]["value"]
    records["image"] = plane.kappa * forces / at_centers["X"]["mirrored"]
    return records


def _starts_on_levels(on_level_zero: Complex, gain: Complex) -> Complex:
    """ω at the starts of the finer levels' panels, from that on each corner's own panels and each fine panel's gain."""
    gain = gain.reshape(len(on_level_zero), -1, PANELS_PER_CORNER)
    at_start = np.empty_like(gain)
    at_start[..., INNER_BEFORE] = on_level_zero[:, INNER_BEFORE, None] + gain[..., OUTER_BEFORE].cumsum(axis=1)
    at_start[..., OUTER_BEFORE] = at_start[..., INNER_BEFORE] - gain[..., OUTER_BEFORE]
    at_start[..., INNER_AFTER] = on_level_zero[:, INNER_AFTER, None]
    at_start[..., OUTER_AFTER] = at_start[..., INNER_AFTER] + gain[..., INNER_AFTER]
    return at_start.ravel()


def potential_of(equation: WallEquation, unknowns: Real, forces: Complex, levels: int) -> Potential:
    """The solved equation's potential, with the density rebuilt on `levels` finer levels at each corner.

    The equation is spent: the potential may take over its sources.
    """
    mesh = equation.mesh
    panels = mesh.panels
    density, dilatations = equation.density_of(unknowns)
    if equation.corners:
        panels = with_corner_levels(mesh, levels)
        fine = equation.corners.fine_density(unknowns, np.zeros_like(unknowns), levels)
        density = np.concatenate([density, fine.reshape(-1, mesh.order)])
    potential = Potential(
        plane=equation.plane,
        accuracy=equation.accuracy,
        panels=panels,
        density=density,
        wall=mesh.wall,
        corner_panels=mesh.corner_panels,
        centers=mesh.walls.center,
        forces=forces,
        dilatations=dilatations,
    )
    if not equation.corners:  # the panels are the same, so there is no need to build sources again
        potential.load_onto(equation.sources)
        set_fields(potential, sources=equation.sources)
    return potential
