"""A mesh of curved triangles.

face    one of the areas that the edges cut the box into; it has one material
piece   a stretch of an edge between two breaks, which the mesher is given as a straight line
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ngsolve as ng
import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.methods.elements.paths import Edge

CORNERS = np.array([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]])


@dataclass(frozen=True, eq=False)
class Mesh:
    """NGSolve's mesh has its x measured from `shift`. Its boundaries are numbered as `edge_of_piece` is."""

    ngsolve: Any
    shift: float
    edges: list[Edge]
    edge_of_piece: Index
    face: Index  # of each triangle
    degree: int  # of the curves

    def places(self, places: Real) -> Any:
        """The same places (ξ, η) in every triangle, as NGSolve's functions take them."""
        rule = ng.IntegrationRule([tuple(row) for row in places.tolist()], [0.0] * len(places))
        return self.ngsolve.MapToAllElements(rule, ng.VOL)

    def points(self, places: Real) -> Complex:
        """x + iy, by triangle and place."""
        rows = ng.CF((ng.x, ng.y))(self.places(places))
        return np.asarray(rows.view(complex).reshape(len(self.face), -1) + self.shift)

    @cached_property
    def corners(self) -> Complex:
        """Three for each triangle."""
        return self.points(CORNERS)

    def on_faces(self, is_wanted: Mask) -> Any:
        """NGSolve's region, from a flag for each face."""
        return ng.Region(self.ngsolve, ng.VOL, ng.BitArray(is_wanted.tolist()))

    def on_edges(self, is_wanted: list[bool]) -> Any:
        """NGSolve's region, from a flag for each edge."""
        return ng.Region(self.ngsolve, ng.BND, ng.BitArray(np.array(is_wanted)[self.edge_of_piece].tolist()))
