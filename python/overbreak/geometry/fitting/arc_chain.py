"""A closed chain of tangent arcs, fitted to points by nonlinear least squares.

The unknowns are one vector: x, y and heading at the start, each arc's length, each arc's curvature, and each
corner's turn. Where `unknowns` is a matrix, each column is such a vector.
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.segments import Segment, closed_sides

AT_START = 3  # unknowns: x, y and heading
CLOSURE_WEIGHT = 1e4  # against a point's residual, so that the chain closes far within the noise
NUDGE = 1e-6  # for central differences
# The first guess is close, so a few steps do. A chain that needs more is not the wall.
MAX_EVALUATIONS = 12
LEAST_PROGRESS = 1e-3  # of the sum of squares


class Layout(NamedTuple):
    """Where the arcs lie. Vertices and headings have one more entry, for the end of the last arc."""

    vertices: Complex
    headings: Real  # on leaving each vertex
    lengths: Real
    curvatures: Real
    sweeps: Real

    def sides(self) -> list[Segment]:
        """The arcs, with the last one ending exactly where the first starts."""
        return closed_sides(self.vertices[:-1], np.tan(self.sweeps / 4))


def packed(start: complex, heading: float, lengths: Real, curvatures: Real, turns: Real) -> Real:
    """The vector of unknowns."""
    return np.concatenate([[start.real, start.imag, heading], lengths, curvatures, turns])


class ArcChain:
    """`corners` are the arcs that start at a corner, apart from the first. `perimeter` turns angles into lengths."""

    def __init__(self, n_arcs: int, corners: Index, starts_at_corner: bool, perimeter: float) -> None:
        self._corners = corners
        self._starts_at_corner = starts_at_corner
        self._perimeter = perimeter
        self._lengths = slice(AT_START, AT_START + n_arcs)
        self._curvatures = slice(AT_START + n_arcs, AT_START + 2 * n_arcs)
        self._turns = slice(AT_START + 2 * n_arcs, None)

    def layout(self, unknowns: Real) -> Layout:
        """Each arc in turn, from the start."""
        x, y, first_heading = unknowns[:AT_START]
        lengths = unknowns[self._lengths]
        curvatures = unknowns[self._curvatures]
        sweeps = lengths * curvatures
        turns = np.concatenate([[first_heading], sweeps])
        turns[self._corners] += unknowns[self._turns]
        headings = turns.cumsum(axis=0)
        chords = lengths * np.sinc(sweeps / math.tau) * np.exp(1j * (headings[:-1] + sweeps / 2))
        vertices = np.concatenate([[x + 1j * y], chords]).cumsum(axis=0)
        return Layout(vertices, headings, lengths, curvatures, sweeps)

    def fitted(self, unknowns: Real, z: Complex, arc: Index) -> Real:
        """Better unknowns, for points z that each lie on a given arc."""
        from scipy.optimize import least_squares

        return least_squares(
            self._residuals,
            unknowns,
            self._jacobian,
            method="lm",
            ftol=LEAST_PROGRESS,
            max_nfev=MAX_EVALUATIONS,
            args=(z, arc),
        ).x

    def _closure(self, vertices: Complex, excess_turn: Real) -> Real:
        """The gap between the chain's two ends, and the kink there unless that is a corner."""
        gap = vertices[-1] - vertices[0]
        kink_length = 0 if self._starts_at_corner else self._perimeter
        return np.asarray(CLOSURE_WEIGHT * np.array([gap.real, gap.imag, kink_length * excess_turn]))

    def _residuals(self, unknowns: Real, z: Complex, arc: Index) -> Real:
        """Each point's distance from its arc, and then how far the chain is from closing."""
        chain = self.layout(unknowns)
        local = (z - chain.vertices[arc]) * np.exp(-1j * chain.headings)[arc]
        offsets = local.imag - chain.curvatures[arc] * np.abs(local) ** 2 / 2
        excess_turn = chain.headings[-1] - chain.headings[0] - math.tau
        return np.append(offsets, self._closure(chain.vertices, excess_turn))

    def _jacobian(self, unknowns: Real, z: Complex, arc: Index) -> Real:
        """By differences for the few arcs, and by the chain rule for the many points. d_ has a column an unknown."""
        nudges = NUDGE * np.eye(len(unknowns))
        more = self.layout(unknowns[:, None] + nudges)
        less = self.layout(unknowns[:, None] - nudges)
        d_vertices: Complex = (more.vertices - less.vertices) / (2 * NUDGE)
        d_headings = (more.headings - less.headings) / (2 * NUDGE)
        d_curvatures = (more.curvatures - less.curvatures) / (2 * NUDGE)

        chain = self.layout(unknowns)
        to_local = np.exp(-1j * chain.headings)
        local = ((z - chain.vertices[arc]) * to_local[arc])[:, None]
        d_local = -(d_vertices * to_local[:, None])[arc] - 1j * local * d_headings[arc]
        d_offsets = d_local.imag - chain.curvatures[arc, None] * (local.conj() * d_local).real
        d_offsets -= d_curvatures[arc] * np.abs(local) ** 2 / 2
        return np.vstack([d_offsets, self._closure(d_vertices, d_headings[-1] - d_headings[0])])
