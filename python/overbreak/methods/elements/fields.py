"""A solution as polynomials on triangles. It needs no NGSolve, so it pickles, and threads may share it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from overbreak._core.elements import Triangles, evaluate_polynomials
from overbreak.arrays import Complex, Flags, Index, Mask, Real
from overbreak.geometry.outline import Bounds
from overbreak.methods.elements.polynomials import lattice, values_at
from overbreak.problem.layout import GROUND, VOID

BOX_LATTICE = 4
BOX_MARGIN = 0.02  # of a triangle's width and height: more than a side bulges between the points of the lattice
STRAIGHT = 1e-12  # of a triangle's size


class Places(NamedTuple):
    """Where some points are: the triangle, or -1, and ξ and η in it."""

    triangle: Index
    xi: Real
    eta: Real

    def read(self, coefficients: Real) -> Real:
        """A row for each quantity. The coefficients are by triangle, quantity and term."""
        return evaluate_polynomials(coefficients, *self)


@dataclass(frozen=True, eq=False)
class Shapes:
    """The triangles. `shapes` are polynomials for x + iy, measured from each one's last corner."""

    corners: Complex
    shapes: Complex
    box: Bounds
    touching: float  # how far the drawing may have moved an interface

    def points(self, places: Real) -> Complex:
        """x + iy, by triangle and place."""
        return np.asarray(self.corners[:, 2:] + values_at(self.shapes, places))

    @cached_property
    def tree(self) -> Triangles:
        """For finding points."""
        places = lattice(BOX_LATTICE)
        z = self.points(places)
        straight = self.corners @ np.column_stack([places, 1 - places.sum(axis=1)]).T
        size = np.abs(self.corners - self.corners[:, :1]).max(axis=1)
        is_curved = np.abs(z - straight).max(axis=1) > STRAIGHT * size
        xy = np.stack([z.real, z.imag], axis=-1)
        low, high = xy.min(axis=1), xy.max(axis=1)
        margin = BOX_MARGIN * np.where(is_curved[:, None], size[:, None], high - low) + 2 * self.touching
        boxes, leaves = _tree_of(low - margin, high + margin)
        return Triangles(self.corners, self.shapes, is_curved.astype(np.uint8), boxes, leaves)

    def locate(self, z: Complex, wanted: Index, regions: Index, is_ring: Mask) -> Places:
        """Points of known regions, among triangles of known regions. Beyond the box, they are read on it.

        A point of the ground that is in no triangle of its own region is read in whichever ground is there.
        """
        z = np.clip(z.real, self.box.left, self.box.right) + 1j * np.maximum(z.imag, self.box.bottom)
        z[wanted == VOID] = np.nan
        triangle, xi, eta, is_inside = self.tree.locate(z, wanted, regions)
        again = np.flatnonzero((is_inside == 0) & (wanted != VOID) & ~is_ring[wanted])
        if len(again):
            any_ground = np.where(is_ring[regions] | (regions == VOID), VOID, GROUND)
            triangle[again], xi[again], eta[again], _ = self.tree.locate(
                z[again], np.full(len(again), GROUND), any_ground
            )
        return Places(triangle, xi, eta)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "tree"}


def _tree_of(low: Real, high: Real) -> tuple[Real, Index]:
    """The boxes and leaves that `Triangles` takes. Each level halves its nodes across x or y in turn."""
    levels = max(len(low) - 1, 1).bit_length()
    empty = np.full((2**levels - len(low), 2), np.inf)
    middles = np.vstack([(low + high) / 2, empty])
    leaves = np.arange(2**levels)
    for level in range(levels):
        nodes = leaves.reshape(2**level, -1)
        leaves = np.take_along_axis(nodes, middles[nodes, level % 2].argsort(axis=1), axis=1).ravel()
    boxes = [np.hstack([np.vstack([low, empty]), np.vstack([high, -empty])])[leaves]]
    for _ in range(levels):
        pairs = boxes[0].reshape(-1, 2, 4)
        boxes.insert(0, np.hstack([pairs[:, :, :2].min(axis=1), pairs[:, :, 2:].max(axis=1)]))
    return np.vstack([boxes[0], *boxes]), np.where(leaves < len(low), leaves, -1)


@dataclass(frozen=True, eq=False)
class StageFields:
    """At the end of one stage. Polynomials are by triangle, quantity and term."""

    regions: Index  # of each triangle
    displacement: Real  # ux and uy; in a ring, since it went in
    stress: Real  # xx, yy, xy and zz, less the initial stress
    strain: Real | None = None  # εxx, εyy and γxy of plastic ground
    yielded: Flags | None = None  # by triangle and quadrature point, as `Field.yielded` has it
