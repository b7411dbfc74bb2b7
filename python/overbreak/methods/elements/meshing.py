"""From edges and sizes to a mesh, by NGSolve's mesher, Netgen. mesh.py has the words."""

from itertools import pairwise
from typing import Any

import ngsolve as ng
import numpy as np
import shapely
from netgen import meshing as netgen

from overbreak.arrays import Complex, Index, as_rows
from overbreak.checks import place
from overbreak.errors import ConvergenceError
from overbreak.methods.elements.curving import curve
from overbreak.methods.elements.mesh import Mesh
from overbreak.methods.elements.mesher import MESHER, MesherFailed, Triangulation
from overbreak.methods.elements.paths import Edge
from overbreak.methods.elements.polynomials import areas
from overbreak.methods.elements.sizes import Sizes
from overbreak.methods.elements.strips import are_strips, with_strips

# Netgen's settings, in the order in which they are tried. `grading` is how fast its triangles grow with distance.
SETTINGS = [
    {"delaunay2d": is_delaunay, "grading": grading}
    for is_delaunay, grading in ((False, 0.7), (True, 0.4), (False, 0.4), (True, 0.3))
]
OVERSIZE = 1.8  # a triangle whose longest side is this many times the size allowed is cut in two
MAX_BISECTIONS = 4
MAX_ATTEMPTS = 8
MAX_PIECES = 20_000
AREA_SLACK = 1e-9


class _TooCoarse(Exception):
    """Straight pieces cross, or curving folds a triangle. The sides from `start` to `end` must be shorter."""

    def __init__(self, start: Complex, end: Complex) -> None:
        self.finer = Sizes((start + end) / 2, np.abs(end - start) / 3)


def make_mesh(edges: list[Edge], sizes: Sizes, refined: Sizes, shift: float, degree: int) -> Mesh:
    """The `refined` sizes are insisted on. Where a mesh is too coarse to follow the curves, it is made again."""
    sizes = sizes.plus(refined)
    for _ in range(MAX_ATTEMPTS):
        try:
            return _attempt(edges, sizes, refined, shift, degree)
        except _TooCoarse as fault:
            sizes = sizes.plus(fault.finer)
            where = complex(fault.finer.points[0])
    raise _failure(f"lines lie too close together, or turn too sharply, near {place(where)}")


def _failure(reason: str) -> ConvergenceError:
    return ConvergenceError(
        f"The ground could not be meshed: {reason}. Look for a sliver or a spike in an outline, or for a layer or zone "
        "that just grazes another line, and move or smooth it."
    )


def _attempt(edges: list[Edge], sizes: Sizes, refined: Sizes, shift: float, degree: int) -> Mesh:
    breaks = [sizes.breaks(edge) for edge in edges]
    chains = [
        np.concatenate([[edge.start], edge.points(s[1:-1]), [edge.end]]) for edge, s in zip(edges, breaks, strict=True)
    ]
    pieces = np.concatenate([np.column_stack([chain[:-1], chain[1:]]) for chain in chains]) - shift
    spans = np.concatenate([np.column_stack([s[:-1], s[1:]]) for s in breaks])
    edge_of_piece = np.repeat(np.arange(len(edges)), [len(s) - 1 for s in breaks])
    if len(pieces) > MAX_PIECES:
        raise _failure(f"its lines would need {len(pieces):,} elements, and the limit is {MAX_PIECES:,}")

    _check_none_cross(pieces, shift)
    triangles = _as_ngsolve(_triangulate(pieces, Sizes(sizes.points - shift, sizes.sizes)))
    if len(refined.points):
        _bisect(triangles, Sizes(refined.points - shift, refined.sizes))
    face = triangles.ngmesh.Elements2D().NumPy()["index"].astype(np.intp) - 1
    mesh = Mesh(triangles, shift, edges, edge_of_piece, face, degree)
    if (is_folded := curve(mesh, pieces, spans)).any():
        corners = mesh.corners[is_folded]
        raise _TooCoarse(corners.ravel(), np.roll(corners, 1, axis=1).ravel())
    return mesh


def _bisect(mesh: Any, sizes: Sizes) -> None:
    """Netgen follows the sizes on the edges, but may step over a source that lies inside a face."""
    for _ in range(MAX_BISECTIONS):
        triangles = mesh.ngmesh.Elements2D().NumPy()
        corners = (mesh.ngmesh.Coordinates() @ [1, 1j])[triangles["nodes"] - 1]
        longest = np.abs(corners - np.roll(corners, 1, axis=1)).max(axis=1)
        triangles["refine"] = longest > OVERSIZE * sizes.at(corners.mean(axis=1))
        if not triangles["refine"].any():
            return
        mesh.Refine(onlyonce=True)


def _lines(pieces: Complex) -> Any:
    return shapely.linestrings(np.stack([pieces.real, pieces.imag], axis=-1))


def _check_none_cross(pieces: Complex, shift: float) -> None:
    lines = _lines(pieces)
    one, other = shapely.STRtree(lines).query(lines, "intersects")
    shared_ends = (pieces[one][:, :, None] == pieces[other][:, None, :]).sum(axis=(1, 2))
    crossing = np.unique(one[(one != other) & (shared_ends != 1)])
    if len(crossing):
        raise _TooCoarse(*(pieces[crossing].T + shift))


def _triangulate(pieces: Complex, sizes: Sizes) -> Triangulation:
    """Straight triangles, by the first of Netgen's settings that works."""
    faces = shapely.get_parts(shapely.polygonize(_lines(pieces)))
    beside = _faces_beside(pieces, faces)
    is_strip = are_strips(faces)
    for_netgen = np.flatnonzero(~is_strip)
    domain = np.zeros(len(faces) + 1, int)  # Netgen's number for each face. 0 is the outside, and what it must leave.
    domain[for_netgen] = 1 + np.arange(len(for_netgen))
    given = np.flatnonzero(domain[beside].any(axis=1))
    nodes, ends = np.unique(pieces[given].ravel(), return_inverse=True)
    described = np.hstack([ends.reshape(-1, 2), domain[beside[given]]]).tolist()
    sources = np.column_stack([as_rows(sizes.points), sizes.sizes]).tolist()
    for settings in SETTINGS:
        try:
            mesh = MESHER.triangulate(as_rows(nodes).tolist(), described, sources, settings)
        except MesherFailed as failure:
            reason = str(failure)
            continue
        mesh = mesh._replace(face=for_netgen[mesh.face], piece=given[mesh.piece])
        if is_strip.any():
            mesh = with_strips(mesh, pieces, beside, is_strip)
        if _fills(mesh, faces):
            return mesh
        reason = "the mesher left a gap"
    raise _failure(reason)


def _faces_beside(pieces: Complex, faces: Any) -> Index:
    """To the left and the right of each piece. -1 is the outside."""
    to_the_left: dict[tuple[complex, complex], int] = {}
    for number, face in enumerate(shapely.orient_polygons(faces)):
        for ring in shapely.get_rings(face):
            to_the_left |= dict.fromkeys(pairwise((shapely.get_coordinates(ring) @ [1, 1j]).tolist()), number)
    return np.array([(to_the_left.get((a, b), -1), to_the_left.get((b, a), -1)) for a, b in pieces.tolist()])


def _as_ngsolve(straight: Triangulation) -> Any:
    mesh = netgen.Mesh(dim=2)
    mesh.AddPoints(np.ascontiguousarray(straight.nodes))
    for dimension, cells, numbers in ((2, straight.triangles, straight.face), (1, straight.sides, straight.piece)):
        in_order = cells[numbers.argsort(kind="stable")].astype(np.int32)
        for own in np.split(in_order, np.bincount(numbers).cumsum()[:-1]):
            mesh.AddElements(dim=dimension, index=mesh.AddRegion("", dim=dimension), data=own, base=0)
    return ng.Mesh(mesh)


def _fills(mesh: Triangulation, faces: Any) -> bool:
    """Whether the triangles cover each face once."""
    own = areas(np.asarray(mesh.nodes @ [1, 1j], complex)[mesh.triangles])
    covered = np.bincount(mesh.face, own, len(faces))
    return bool(own.all() and np.allclose(covered, shapely.area(faces), rtol=AREA_SLACK, atol=0))
