"""The panels' nodes and the openings' centres as sources of stress: the way in to the compiled sums of Eq. 14."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from overbreak._core.integral import NearMemory, WallSums
from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.panels import Panels
from overbreak.methods.integral.records import PANEL, SURFACE_TERMS, Records, as_bytes
from overbreak.methods.integral.stress import Stress
from overbreak.parallel import in_chunks

# Points to a thread at a time: enough work to outweigh the handing over.
THREAD_CHUNK = 2048
# Room for near-wall weights. Only what is written takes memory, and what does not fit is worked out every time.
NEAR_PANELS = 10  # for each node
BYTES_PER_WEIGHT = 32
MAX_NEAR_BYTES = 32_000_000

# A point of the true wall may lie just inside a panel's polynomial, and must still count as ground. These bound how
# far, with room to spare: by the polynomial's last two Legendre coefficients, and by the rounding of coordinates.
SHAPE_ERROR_OVER_TAIL = 4
ERROR_OVER_START = 1e-8
ERROR_OVER_ORIGIN = 1e-14
LEAST_SHAPE_ERROR = 1e-6  # in half lengths
LEVEL_ERROR = 1e-4  # the same, for the levels of a corner whose own nodes are sampled


class Poles(NamedTuple):
    """The strengths of ⟨1/(z - t)⟩, ⟨1/(z - conj t)⟩ and ⟨1/(z - conj t)²⟩ at each source point t."""

    pole: Complex
    image: Complex
    dipole: Complex


class WallSources:
    """Points that can carry poles: the nodes, panel by panel, and then the centres.

    Give them strengths with one of the `load` methods of `sums`, then ask for the stress.
    """

    def __init__(
        self, panels: Panels, points: Complex, terms: Records, plane: Records | None, first_level: int | None = None
    ) -> None:
        self.panels = panels
        self.points = points
        self.terms = terms  # SURFACE_TERMS at the points
        self.n_nodes = panels.dt_ds.size
        records, from_middle = _panel_records(panels, first_level)
        self._new_sums = partial(
            WallSums,
            half_plane=None if plane is None else as_bytes(plane),
            gauss_nodes=gauss(panels.order).nodes,
            to_weights=_moments_to_weights(panels.order),
            panels=as_bytes(records),
            points=points,
            from_middle=from_middle.ravel(),
            terms=as_bytes(terms),
        )
        self.sums = self._new_sums()

    @classmethod
    def in_half_plane(
        cls,
        panels: Panels,
        wall: Index,
        centers: Complex,
        plane: HalfPlane,
        accuracy: float,
        *,
        samples_levels: bool = False,
    ) -> "WallSources":
        """Sources that meet the surface conditions. `wall` is that of each panel, leaving out any children.

        `samples_levels` says that the field will be asked for at the nodes of those children.
        """
        points = np.concatenate([panels.nodes.ravel(), centers])
        sources = cls(
            panels, points, plane.terms_at(points), plane.record(accuracy), len(wall) if samples_levels else None
        )
        sources.sums.build_tree(wall)
        return sources

    @classmethod
    def in_whole_plane(cls, panels: Panels) -> "WallSources":
        """Sources in ground with no surface, where X = K = 1. They only serve `matrix`."""
        points = panels.nodes.ravel()
        terms = np.zeros(len(points), SURFACE_TERMS)
        terms["ratio"] = 1
        terms["X"]["value"] = 1
        terms["X"]["mirrored"] = 1
        return cls(panels, points, terms, None)

    def other_sums(self, wall: Index) -> WallSums:
        """Over the same points, for strengths of their own."""
        sums = self._new_sums()
        sums.build_tree(wall)
        return sums

    def strengths_of(self, density: Complex | complex) -> Complex:
        """q = Ω dt / 2πi at each node, as one flat array."""
        return (density * self.panels.dt_over_2pi_i).ravel()

    def load_unit_densities(self, pole: Complex, image: Complex) -> None:
        """Make ready for `matrix`, from the `layer` that a density of 1 gives."""
        self.sums.load_unit_poles(self.layer(pole, image), self.layer(1j * pole, 1j * image))

    def matrix(self, panels: Index, phi_factor: Real, traction_factor: Real) -> Real:
        """The real matrix from the density on some panels to a sum of Φ and the traction at each of their nodes.

        On both sides all the real parts come first, and then all the imaginary parts.
        """
        return self.sums.assemble(panels, self.panels.conj_tangent_sq.ravel(), phi_factor, traction_factor)

    def layer(self, pole: Complex, image: Complex) -> Poles:
        """The poles P(t; pole, image) at the nodes, whose dipole is tied to their pole. The centres get none."""
        poles = Poles(*np.zeros((3, len(self.points)), complex))
        nodes = slice(None, self.n_nodes)
        poles.pole[nodes] = pole.ravel()
        poles.image[nodes] = image.ravel()
        poles.dipole[nodes] = -2j * self.points[nodes].imag * poles.pole[nodes].conj()
        return poles

    def stress_at(self, z: Complex) -> Stress:
        """The stress of the strengths that are loaded."""
        return _in_parts(len(z), lambda part, *out: self.sums.stress(z[part], None, *out))


class NodeSums:
    """The stress at some of the sources' own nodes, for one set of strengths after another.

    It leaves out the near-wall quadrature that the corners' compression replaces, and keeps the weights of the rest.
    """

    def __init__(self, sources: WallSources, nodes: Index) -> None:
        order = sources.panels.order
        self._sums = sources.sums
        self._z = sources.points[nodes]
        self._corner = sources.panels.corner[nodes // order].astype(float)
        bytes_per_node = min(NEAR_PANELS * order * BYTES_PER_WEIGHT, MAX_NEAR_BYTES // len(nodes))
        chunk = _chunk_for(len(nodes))
        self._memories = {
            start: NearMemory(bytes_per_node * min(chunk, len(nodes) - start)) for start in range(0, len(nodes), chunk)
        }

    def stress(self) -> Stress:
        """That of the strengths that are loaded."""

        def work(part: slice, d_phi: Complex, deviator: Complex) -> None:
            self._sums.stress(self._z[part], self._corner[part], d_phi, deviator, self._memories[part.start])

        return _in_parts(len(self._z), work)


def _chunk_for(count: int) -> int:
    """How many of so many points go to a thread at a time. A few are not worth sharing."""
    return THREAD_CHUNK if count > 2 * THREAD_CHUNK else 2 * THREAD_CHUNK


def _in_parts(count: int, work: Callable[[slice, Complex, Complex], None]) -> Stress:
    """`work` writes Φ and the deviator for one chunk of the points."""
    stress = Stress(np.empty(count, complex), np.empty(count, complex))
    in_chunks(lambda part: work(part, stress.d_phi[part], stress.deviator[part]), count, None, _chunk_for(count))
    return stress


@cache
def _moments_to_weights(order: int) -> Real:
    """The matrix from a kernel's integrals against Legendre polynomials to its values for the Gauss rule."""
    rule = gauss(order)
    return np.ascontiguousarray(rule.to_series / rule.weights[:, None])


def _panel_records(panels: Panels, first_level: int | None) -> tuple[Records, Complex]:
    """The panels as the kernels read them, and each node measured from its panel's middle."""
    rule = gauss(panels.order)
    legendre_series = panels.dt_ds @ rule.to_series
    powers = legendre_series @ rule.to_integral @ rule.to_powers  # of t(s) - start
    start_to_middle = powers[:, 0]

    tail = np.abs(legendre_series[:, -2:]).sum(axis=1)
    rounding = ERROR_OVER_START * np.abs(panels.start) + ERROR_OVER_ORIGIN * np.abs(panels.origin)
    if first_level is not None:
        # Beside a vertex, a generous bound would take points of the corner's other side for points behind this one.
        tight = ERROR_OVER_ORIGIN * (np.abs(panels.start) + np.abs(panels.origin)) + LEVEL_ERROR * panels.half_length
        rounding = np.where(np.arange(len(panels)) >= first_level, np.minimum(rounding, tight), rounding)
    shape_error = (SHAPE_ERROR_OVER_TAIL * tail + rounding) / panels.half_length + LEAST_SHAPE_ERROR

    records = np.zeros(len(panels), PANEL)
    records["origin"] = panels.origin
    records["start"] = panels.start
    records["end"] = panels.end
    records["start_rounding"] = panels.start_rounding
    records["end_rounding"] = panels.end_rounding
    records["middle"] = panels.start_rounding + start_to_middle
    records["half_length"] = panels.half_length
    records["start_cutoff"] = panels.start_cutoff
    records["end_cutoff"] = panels.end_cutoff
    records["shape_error"] = shape_error
    records["corner"] = panels.corner
    records["projected"] = panels.projected
    records["child"] = panels.child
    records["shape"][:, 1 : panels.order + 1] = powers[:, 1:]  # t(s) - middle has no constant term
    return records, panels.from_start - start_to_middle[:, None]
