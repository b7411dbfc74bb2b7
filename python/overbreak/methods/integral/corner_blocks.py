"""Among a corner's own panels the sums use the plain Gauss rule. These blocks mend that, for Eq. 18.

They take the whole plane's kernel out again, as the compression has dealt with it, and put in the smooth part of each
node's effect on itself. The kernel is formed on the very nodes of the sums, so that the two cancel.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral.corners import Corners
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.sources import WallSources
from overbreak.methods.integral.whole_plane import FREE_FACE, Operator, WholePlane


class CornerBlocks:
    """For corners that have one operator each."""

    def __init__(self, corners: Corners, operators: Sequence[Operator], sources: WallSources, plane: HalfPlane) -> None:
        self._corners = corners
        self._of_density: list[tuple[Index, Real]] = []  # the rows of some corners, and a stack of their blocks
        self._of_known_jump: list[tuple[Index, Real]] = []
        if not corners:
            return
        in_whole_plane = WallSources.in_whole_plane(sources.panels)
        for operator in dict.fromkeys(operators):
            places = [place for place, own in enumerate(operators) if own == operator]
            rows, panels = corners.rows[places], corners.panels[places]
            own = _own_pole_terms(sources, plane, corners.nodes[places])
            kernel = WholePlane(in_whole_plane, operator)
            linear = operator.phi * own.phi + operator.traction * (own.phi + operator.image * own.image)
            antilinear = operator.traction * own.conjugate
            self._of_density.append((rows, _diagonal_less(kernel.of_density(panels), linear, antilinear)))
            if operator != FREE_FACE:
                of_image = operator.traction * own.image
                self._of_known_jump.append((rows, _diagonal_less(kernel.of_known_jump(panels), of_image, 0.0)))

    def add_to(self, left_side: Real, density: Real, known_jump: Real | None = None) -> None:
        """Add their part, from Ω^ and g as real vectors."""
        for rows, blocks in self._of_density:
            left_side[rows] += (blocks @ density[rows][..., None])[..., 0]
        if known_jump is not None:
            for rows, blocks in self._of_known_jump:
                left_side[rows] += (blocks @ known_jump[rows][..., None])[..., 0]

    def complete(self, matrix: Real) -> None:
        """Make the sums' matrix, which acts on Ω^, into that of Eq. 18."""
        for all_rows, blocks in self._of_density:
            for rows, block in zip(all_rows, blocks, strict=True):
                matrix[rows[:, None], rows] += block
        self._corners.compress_columns(matrix)
        matrix[self._corners.rows, self._corners.rows] += 1


def _diagonal_less(blocks: Real, linear: Complex, antilinear: Complex | float) -> Real:
    """The matrices of x -> linear x + antilinear conj x, less the blocks, which they overwrite.

    The factors are by corner, panel and node.
    """
    count, panels, order = linear.shape
    of_real_part = (linear + antilinear).reshape(count, -1)
    of_imaginary_part = 1j * (linear - antilinear).reshape(count, -1)
    real = (2 * order * np.arange(panels)[:, None] + np.arange(order)).ravel()
    imaginary = real + order

    blocks *= -1
    blocks[:, real, real] += of_real_part.real
    blocks[:, imaginary, real] += of_real_part.imag
    blocks[:, real, imaginary] += of_imaginary_part.real
    blocks[:, imaginary, imaginary] += of_imaginary_part.imag
    return blocks


class _OwnPoleTerms(NamedTuple):
    """What a node's own poles P(t; ρ q, m q) add there: phi ρ to Φ, and phi ρ + image m + conjugate conj ρ to f."""

    phi: Complex
    image: Complex
    conjugate: Complex


def _own_pole_terms(sources: WallSources, plane: HalfPlane, nodes: Index) -> _OwnPoleTerms:
    """They come from the poles' regular parts.

    Those are q X'/X in Φ(t), q X''/2X in Φ'(t), and q X'/X + (conj t - t) conj q (X''/2X - (X'/X)²), taken at conj t,
    in Φ(conj t).
    """
    t = sources.points[nodes]
    q = sources.panels.dt_over_2pi_i.ravel()[nodes]
    conj_tangent_sq = sources.panels.conj_tangent_sq.ravel()[nodes]
    x = sources.terms["X"]
    first = x["log_derivative"][nodes]
    mirrored_first = x["mirrored_log_derivative"][nodes]
    second = plane.d2x_over_x(t, first)
    mirrored_second = plane.d2x_over_x(t.conj(), mirrored_first)

    image_to_node = 2j * t.imag
    of_dipoles = mirrored_second / 2 - mirrored_first**2 + second.conj() / 2
    conjugate = (q * first).conj() * (1 - conj_tangent_sq)
    conjugate += conj_tangent_sq * image_to_node * q.conj() * of_dipoles
    return _OwnPoleTerms(phi=q * first, image=-q * conj_tangent_sq * mirrored_first, conjugate=conjugate)
