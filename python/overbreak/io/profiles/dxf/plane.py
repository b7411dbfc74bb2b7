"""A plane in space, and the x and y of a section that lies in it."""

import math
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Real

EAST, NORTH, UP = np.eye(3)
# Points that keep within this share of their size of a plane lie in it.
IN_PLANE = 1e-3
# A level or vertical plane is preferred to the best one unless points scatter this many times as far from it.
SCATTER_RATIO = 2.0
# In a steeper plane the drawing's z is up, and in a flatter one its y.
STEEP = math.radians(45)


@dataclass(frozen=True, eq=False)
class Plane:
    """`anchor` is a point of the plane, and `anchor_xy` is where that lies in the section."""

    across: Real
    up: Real
    anchor: Real
    anchor_xy: complex

    @property
    def normal(self) -> Real:
        """The unit vector out of the plane."""
        return np.asarray(np.cross(self.across, self.up))

    @property
    def dip(self) -> float:
        """The angle from level, in radians."""
        return math.acos(min(abs(self.normal[2]), 1))

    def directions(self, vectors: Real) -> Complex:
        """Vectors in space as x + iy in the plane."""
        return np.asarray(vectors @ self.across + 1j * (vectors @ self.up))

    def points(self, rows: Real) -> Complex:
        """Points in space, projected to x + iy in the plane."""
        return self.anchor_xy + self.directions(rows - self.anchor)

    def depth(self, rows: Real) -> float:
        """How far the farthest point is from the plane. XY stands for all level planes."""
        if self is XY:
            return float(np.ptp(rows[:, 2])) / 2
        return float(np.abs((rows - self.anchor) @ self.normal).max())

    def level(self, rows: Real) -> float:
        """The points' mean distance from the world's origin, along the normal."""
        return float(rows[:, 2].mean() if self is XY else self.anchor @ self.normal)


XY = Plane(EAST, NORTH, np.zeros(3), 0j)


def extent(rows: Real) -> float:
    """The diagonal of the box round some points."""
    return math.hypot(*(rows.max(axis=0) - rows.min(axis=0)))


def is_level(rows: Real) -> bool:
    """Whether rows (x, y, z) all have nearly the same z."""
    heights = rows[:, 2].tolist()
    rise = max(heights) - min(heights)
    return bool(rise == 0 or rise <= IN_PLANE * extent(rows))


def principal_axes(rows: Real) -> tuple[Real, Real]:
    """The points' scatter along each principal axis, least first, and those axes as rows."""
    centred = rows - rows.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred / len(rows))
    return np.sqrt(np.abs(variances)), axes.T


def is_straight(rows: Real, share: float = IN_PLANE) -> bool:
    """Whether points are no wider than this share of their length."""
    if len(rows) < 3:
        return True
    scatter, _ = principal_axes(rows)
    return bool(scatter[1] <= share * scatter[2])


def best_plane(rows: Real) -> Plane:
    """The plane that fits some points: level or vertical if that fits about as well as any."""
    scatter, axes = principal_axes(rows)
    allowed = max(SCATTER_RATIO * scatter[0], IN_PLANE * scatter[2])
    if rows[:, 2].std() <= allowed:
        return XY
    plan_scatter, plan_axes = principal_axes(rows[:, :2])
    normal = np.append(plan_axes[0], 0) if plan_scatter[0] <= allowed else axes[0]
    return _plane_through(rows.mean(axis=0), normal)


def _plane_through(anchor: Real, normal: Real) -> Plane:
    steep = abs(normal[2]) < math.cos(STEEP)
    upward = UP if steep else NORTH
    up = upward - (upward @ normal) * normal
    up /= np.linalg.norm(up)
    across = np.cross(up, normal)
    # Eastwards, or northwards where the plane runs north and south.
    across *= math.copysign(1, across @ (EAST + 1e-6 * NORTH))
    x = anchor @ across if steep else anchor[0]
    return Plane(across, up, anchor, complex(x, anchor @ upward))
