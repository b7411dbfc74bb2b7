"""Triangles through rings of lining, for contours and export."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Mask
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.problem.linings import Ring
from overbreak.results.grid import doubled_areas, wall_points

LAYERS = 8  # through a ring: bending is nearly linear, and a pocket of over-break needs a few
# Of the least thickness. A point on a face belongs to the material outside it, so the grid keeps this far within.
FACE_GAP = 1e-4
CORNER_REACH = 1.0  # least thicknesses: the stress this near a corner of either face is not regular
FLAT = 1e-12  # of the least thickness squared: a triangle with less area has none


class RingGrid(NamedTuple):
    """Points `z` in some rings, and triangles between them. No triangle joins two rings."""

    z: Complex
    triangles: Index  # counter-clockwise
    regular: Mask  # clear of corners


def ring_grid(rings: Sequence[Ring]) -> RingGrid:
    """Over one ring or more."""
    grids = [_one_ring(ring) for ring in rings]
    starts = np.cumsum([0] + [len(grid.z) for grid in grids[:-1]])
    return RingGrid(
        np.concatenate([grid.z for grid in grids]),
        np.concatenate([start + grid.triangles for start, grid in zip(starts, grids, strict=True)]),
        np.concatenate([grid.regular for grid in grids]),
    )


def nearest_on(profile: Profile, z: Complex) -> Complex:
    """The nearest point of an outline to each of some points."""
    outline = profile.outline
    s = outline.from_invert(outline.curve.project(z - profile.origin).places)
    return profile.origin + outline.along(s)[0]


def _one_ring(ring: Ring) -> RingGrid:
    from scipy.spatial import Delaunay

    gap = FACE_GAP * ring.least_thickness
    count = max(wall_points(ring.outer), wall_points(ring.inner))
    outer = _beside(ring.outer, count, inwards=gap)
    inner = _beside(ring.inner, count, inwards=-gap)
    shares = np.arange(1, LAYERS)[:, None] / LAYERS
    between = outer + shares * (nearest_on(ring.inner, outer) - outer)
    z = np.concatenate([outer, inner, between.ravel()])
    z = z[_is_within(ring, z, gap / 4)]

    local = z - ring.outer.origin
    triangles = Delaunay(np.column_stack([local.real, local.imag])).simplices.astype(np.intp)
    has_area = doubled_areas(local[triangles]) > FLAT * ring.least_thickness**2
    triangles = triangles[has_area & _is_within(ring, z[triangles].mean(axis=1), 2 * gap)]
    corners = np.append(_corners(ring.outer), _corners(ring.inner))
    regular = np.ones(len(z), bool)
    for corner in corners:
        regular &= np.abs(z - corner) > CORNER_REACH * ring.least_thickness
    return RingGrid(z, triangles, regular)


def _beside(face: Profile, count: int, inwards: float) -> Complex:
    """Points round a face, corners included, moved a little way towards the opening."""
    outline = face.outline
    is_corner = np.abs(outline.joints.turns) > CORNER_ANGLE
    corners = outline.from_invert(outline.first_piece[:-1][is_corner].astype(float))
    before, tangent_before = outline.along(corners - abs(inwards))
    after, tangent_after = outline.along(corners + abs(inwards))
    mitred = (before + after) / 2 + 1j * inwards * (tangent_before + tangent_after)
    z, tangent = outline.along((np.arange(count) + 0.5) * (face.perimeter / count))
    return face.origin + np.append(z + 1j * tangent * inwards, mitred)


def _corners(face: Profile) -> Complex:
    joints, turns, _ = face.outline.joints
    return np.asarray(face.origin + joints[np.abs(turns) > CORNER_ANGLE])


def _is_within(ring: Ring, z: Complex, gap: float) -> Mask:
    return np.asarray((ring.outer.distance(z.real, z.imag) < -gap) & (ring.inner.distance(z.real, z.imag) > gap))
