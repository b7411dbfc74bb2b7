"""The field in one region, from Φ and the traction f on its own boundary: Eqs. L6 and L7.

The field that is the true one in the region, and zero outside it, jumps by Φ and f across the boundary. So it is the
sum of the poles P(t; Φ q, (f - Φ) q), with each curve run so that the region lies on its right.

A      a hole's net pole, ∮ Φ q, which stands for the force on it
z_c    a point inside the hole
α, μ   the integrals along a curve of its poles and of their images, once a pole A at z_c has been taken out
"""

import math
import threading
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from overbreak._core.integral import WallSums
from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.panels import Panels, running_integral
from overbreak.methods.integral.potential import force_records
from overbreak.methods.integral.records import as_bytes
from overbreak.methods.integral.sources import Poles, WallSources
from overbreak.methods.integral.stress import Stress
from overbreak.results.components import Components


class Edge(NamedTuple):
    """One curve of a region's boundary, with the values on the region's side, by panel and node."""

    panels: Panels
    d_phi: Complex
    traction: Complex

    def reversed(self) -> "Edge":
        """Run the other way."""
        return Edge(self.panels.reversed(), self.d_phi[::-1, ::-1], self.traction[::-1, ::-1])


class RegionSums:
    """`holes` and `rim` run counter-clockwise, and only the ground has no rim. `plane` has the region's own κ.

    Any surface conditions serve a region with a rim, since its poles give nothing outside that.
    Stress alone is far cheaper than with displacement, so each has sums of its own, loaded when first asked for.
    """

    def __init__(
        self, plane: HalfPlane, accuracy: float, holes: Sequence[Edge], centers: Complex, rim: Edge | None
    ) -> None:
        self._plane = plane
        self._has_rim = rim is not None
        self._centers = centers
        edges = [*holes, rim.reversed()] if rim else list(holes)
        panels = edges[0].panels
        for edge in edges[1:]:
            panels = panels.joined(edge.panels)
        counts = [len(edge.panels) for edge in edges]
        self._edge: Index = np.repeat(np.arange(len(edges)), counts)
        self._first_panels = np.cumsum([0, *counts[:-1]])
        self._d_phi = np.concatenate([edge.d_phi for edge in edges])
        self._image = np.concatenate([edge.traction for edge in edges]) - self._d_phi
        # The sums need a centre. A zone with no hole is given one far below it, which carries nothing.
        points = centers if len(centers) else np.array([2j * panels.nodes.imag.min()])
        self._sources = WallSources.in_half_plane(panels, self._edge, points, plane, accuracy)
        self._stress_poles = self._sources.layer(self._d_phi * panels.dt_over_2pi_i, self._image * panels.dt_over_2pi_i)
        self._loading = threading.Lock()
        self._has_stress = False
        self._with_displacement: WallSums | None = None

    def stress_at(self, z: Complex) -> Stress:
        """At points of the region."""
        with self._loading:
            if not self._has_stress:
                self._sources.sums.load_poles(self._stress_poles, None, None)
                self._has_stress = True
        return self._sources.stress_at(z)

    def _load_displacement(self) -> WallSums:
        sources = self._sources
        at_centers = sources.terms[sources.n_nodes :]
        forces = (
            None if self._has_rim else as_bytes(force_records(self._plane, self._centers, at_centers, self._forces))
        )
        sums = sources.other_sums(self._edge)
        sums.load_poles(self._stress_poles, self._displacement_poles(), forces)
        return sums

    def fill(self, x: Real, y: Real, shift: float, compliance: float, out: Components) -> None:
        """Write the field at (x - shift, y). With a rim, the displacement is right only up to a translation."""
        with self._loading:
            if self._with_displacement is None:
                self._with_displacement = self._load_displacement()
        self._with_displacement.fill(x, y, shift, np.ones(len(x), np.uint8), compliance, out)
        if not self._has_rim:
            return
        # The rim's poles cancel all that the surface adds to a hole's force, and leave Kelvin's solution.
        for center, force in zip(self._centers, self._forces, strict=True):
            from_center = x - shift + 1j * y - center
            moved = 2 * self._plane.kappa * force * np.log(np.abs(from_center)) - 2j * y * np.conj(force / from_center)
            out.ux += compliance * moved.real
            out.uy += compliance * moved.imag

    def _net(self, density: Complex) -> Complex:
        """∮ density q round each hole."""
        by_panel = (density * self._sources.panels.dt_over_2pi_i).sum(axis=1)
        return np.add.reduceat(by_panel, self._first_panels)[: len(self._centers)]

    @cached_property
    def _forces(self) -> Complex:
        """A for each hole."""
        return self._net(self._d_phi)

    def _spread(self, nets: Complex) -> Complex:
        """The density that gives each hole's pole in the region: on that hole, and on the rim."""
        panels = self._sources.panels
        density = np.zeros(panels.nodes.shape, complex)
        for hole, (center, net) in enumerate(zip(self._centers, nets, strict=True)):
            own = (self._edge == hole) | (self._edge == len(self._centers))
            density[own] += net / (panels.nodes[own] - center)
        return density

    def _displacement_poles(self) -> Poles:
        sources = self._sources
        panels = sources.panels
        dq_ds = panels.dt_ds / (2j * math.pi)
        of_forces = self._spread(self._forces) * dq_ds
        of_images = np.conj(self._spread(self._net(self._image).conj()) * dq_ds)
        alpha = self._integrated(self._d_phi * dq_ds - of_forces)
        mu = self._integrated(self._image * dq_ds - of_images)

        weights = gauss(panels.order).weights
        dt = panels.dt_ds * weights
        node_to_image = -2j * panels.nodes.imag
        image = mu * dt.conj() + alpha.conj() * (dt.conj() - dt) - node_to_image * np.conj(of_forces * weights)
        return sources.layer(alpha * dt, image)

    def _integrated(self, rate: Complex) -> Complex:
        """The integral along each curve. It closes only to within the solve's error, so the gap is spread out."""
        panels = self._sources.panels
        weights = gauss(panels.order).weights
        length = 2 * panels.half_length
        perimeter = np.add.reduceat(length, self._first_panels)

        def per_length(by_panel: Complex) -> Complex:
            return np.asarray((np.add.reduceat(by_panel, self._first_panels) / perimeter)[self._edge])

        rate = rate - per_length(rate @ weights)[:, None] * panels.speed
        gain = rate @ weights
        at_start = gain.cumsum() - gain
        at_start -= per_length(at_start * length)
        return np.asarray(at_start[:, None] + rate @ running_integral(panels.order))
