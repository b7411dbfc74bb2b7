"""The shapes of a mesh's corners: how deep each one's curvature counts, and which are alike."""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral.corner_levels import level_derivatives
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import PANELS_PER_CORNER

# Curvature fades like h and a level's effect like √h, so each curved level gains this many bits.
BITS_PER_CURVED_LEVEL = 1.5
# The effect of a bend goes like the inverse square of the corner's angle, on whichever side that is less.
SHARP_ANGLE = 0.8  # rad; here a bend counts as it is
# Corners are alike if they differ by under this share of the accuracy, or by rounding. Beside a vertex, a difference
# shows some hundreds of times over.
ALIKE_SHARE = 1e-3
ALIKE_ROUNDING = 1e-14


class Shape(NamedTuple):
    """All that the compression of a corner depends on, apart from the equation and the accuracy."""

    turn: float
    order: int
    bent_levels: bytes = b""  # dt/ds on the levels whose curvature counts, and on the next; none for a wedge

    @property
    def wedge(self) -> "Shape":
        """What the corner is deep down."""
        return Shape(self.turn, self.order)

    @property
    def dt_ds(self) -> Complex:
        """By level, panel and node."""
        return np.frombuffer(self.bent_levels, complex).reshape(-1, PANELS_PER_CORNER, self.order).copy()


def shapes_of(mesh: PanelMesh, accuracy: float) -> list[Shape]:
    """Those of the mesh's corners. The less a corner's panels bend, the sooner its levels pass for a wedge's."""
    gap = max(ALIKE_SHARE * accuracy, ALIKE_ROUNDING)
    turns = mesh.walls.turn[mesh.corners]
    turns = turns[_first_alike(turns[:, None], gap)]
    shapes = [Shape(turn, mesh.order) for turn in turns.tolist()]
    curved = np.flatnonzero(~mesh.walls.between_lines[mesh.corners])
    if not len(curved):
        return shapes
    dt_ds = level_derivatives(mesh, curved, curved_levels(1.0, accuracy) + 1)
    sides = dt_ds[:, 0].reshape(len(curved), 2, -1)
    bends = np.abs(sides / sides[..., :1] - 1).max(axis=(1, 2))
    angles = np.pi - np.abs(turns[curved])
    bends = np.minimum(bends * (SHARP_ANGLE / angles) ** 2, 1)
    for number, bend, own in zip(curved.tolist(), bends.tolist(), dt_ds, strict=True):
        if levels := curved_levels(bend, accuracy):
            shapes[number] = shapes[number]._replace(bent_levels=own[: levels + 1].tobytes())

    # The compression is the same however a corner is turned or scaled, as along a row of ribs.
    on_level_zero = dt_ds[:, 0].reshape(len(curved), -1)
    firsts = curved[_first_alike(on_level_zero / on_level_zero[:, :1], gap)]
    for number, first in zip(curved.tolist(), firsts.tolist(), strict=True):
        shapes[number] = shapes[first]
    return shapes


def curved_levels(bend: float, accuracy: float) -> int:
    """`bend` is the relative change in dt/ds along a side of level 0, weighted by its effect."""
    return math.ceil(math.log2(max(bend / accuracy, 1)) / BITS_PER_CURVED_LEVEL)


def _first_alike(features: Real | Complex, gap: float) -> Index:
    """For each row, the first that is within `gap` of it in every column, and that stands for itself."""
    first = np.full(len(features), -1)
    for row in range(len(features)):
        if first[row] < 0:
            first[(first < 0) & (np.abs(features - features[row]).max(axis=1) <= gap)] = row
    return first
