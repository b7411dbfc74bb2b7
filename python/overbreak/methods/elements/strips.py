"""The far ends of layers, where a triangle is thousands of times as long as the layer is thick.

Netgen fails on those. So they are cut off as faces of their own, which GEOS fills with one row of triangles.
"""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex, Index, Mask, Real, as_rows
from overbreak.geometry.outline import Bounds
from overbreak.methods.elements.mesher import Triangulation
from overbreak.problem import Problem

# Of a layer's thickness: this far from anything else, stress hardly changes through it.
FAR = 20
LEAST_LENGTH = 100  # likewise, of a strip that is worth cutting off


def strip_cuts(problem: Problem, box: Bounds, busy: tuple[float, float]) -> list[Real]:
    """Short plumb lines that end each strip. `busy` is the range of x that holds all but the clamps."""
    strata = problem.layout.strata
    cuts = []
    for side, start, end in ((-1, busy[0], box.left), (1, busy[1], box.right)):
        levels = [box.bottom, *strata.levels(np.array([end])).ravel()]
        if strata.slopes and problem.ground.water_table is not None:
            levels.append(problem.ground.water_table)
        stops = [side * x for x in (start, *problem.clamps, end) if side * x >= side * start]
        for bottom, top in pairwise(np.unique(np.maximum(levels, box.bottom)).tolist()):
            thickness = top - bottom
            for near, far in pairwise(sorted(stops)):
                if far - near > (LEAST_LENGTH + 2 * FAR) * thickness:
                    places = [near + FAR * thickness]
                    if far != side * end:
                        places.append(far - FAR * thickness)
                    cuts += [np.array([[side * x, bottom], [side * x, top]]) for x in places]
    return cuts


def are_strips(faces: Any) -> Mask:
    """Which faces are long, level rectangles whose pieces are mostly far longer than they are thick."""
    left, bottom, right, top = shapely.bounds(faces).T
    width, height = right - left, top - bottom
    is_rectangle = np.isclose(shapely.area(faces), width * height, rtol=1e-9, atol=0)
    return np.asarray(
        is_rectangle & (width > LEAST_LENGTH * height) & (width > shapely.get_num_coordinates(faces) * height)
    )


def with_strips(rest: Triangulation, pieces: Complex, beside: Index, is_strip: Mask) -> Triangulation:
    """The whole mesh, from that of the other faces. `beside` holds the two faces of each piece, or -1."""
    unmeshed = np.setdiff1d(np.arange(len(pieces)), rest.piece)
    rest_nodes = rest.nodes @ [1, 1j]
    sides = np.vstack([rest_nodes[rest.sides], pieces[unmeshed]])
    piece = np.append(rest.piece, unmeshed)
    corners, face = [rest_nodes[rest.triangles]], [rest.face]
    for strip in np.flatnonzero(is_strip):
        own = sides[(beside[piece] == strip).any(axis=1)]
        outline = shapely.polygonize([shapely.LineString(as_rows(side)) for side in own])
        filled = shapely.orient_polygons(shapely.constrained_delaunay_triangles(outline))
        corners.append((shapely.get_coordinates(filled) @ [1, 1j]).reshape(-1, 4)[:, :3])
        face.append(np.full(len(corners[-1]), strip))
    nodes, triangles = np.unique(np.vstack(corners).ravel(), return_inverse=True)
    return Triangulation(
        as_rows(nodes.astype(complex)), triangles.reshape(-1, 3), np.concatenate(face), nodes.searchsorted(sides), piece
    )
