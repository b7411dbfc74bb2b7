"""Bending the sides of straight triangles onto the edges that they stand for. mesh.py has the words."""

from typing import Any

import ngsolve as ng
import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.legendre import gauss
from overbreak.methods.elements.mesh import Mesh
from overbreak.methods.elements.polynomials import lattice

LEAST_JACOBIAN = 0.25  # of a curved triangle's, over that of the straight one
JACOBIAN_LATTICE = 4


def curve(mesh: Mesh, pieces: Complex, spans: Real) -> Mask:
    """Says which triangles that folds. `spans` are the arc lengths at the two ends of each of the `pieces`."""
    space = ng.H1(mesh.ngsolve, order=mesh.degree)
    nodes = mesh.ngsolve.ngmesh.Coordinates() @ [1, 1j]
    sides = mesh.ngsolve.ngmesh.Elements1D().NumPy()
    piece_of_side = sides["index"] - 1
    along = np.concatenate([[0], (1 + gauss(mesh.degree + 1).nodes) / 2, [1]])
    shapes = _side_shapes(space, along[1:-1])
    moves = np.zeros(space.ndof, complex)
    for number, edge in enumerate(mesh.edges):
        if not edge.is_curved:
            continue
        own = np.flatnonzero(mesh.edge_of_piece[piece_of_side] == number)
        ends = np.sort(sides["nodes"][own, :2] - 1, axis=1)  # NGSolve's shapes run from the lower number
        straight = nodes[ends[:, :1]] + along * np.diff(nodes[ends])
        piece, span = pieces[piece_of_side[own]], spans[piece_of_side[own]]
        share = ((straight - piece[:, :1]) / np.diff(piece)).real
        move = edge.points(span[:, :1] + share * np.diff(span)) - mesh.shift - straight
        moves[ends] = move[:, [0, -1]]
        bulge = move - move[:, :1] - along * (move[:, -1:] - move[:, :1])
        side_dofs = np.array([space.GetDofNrs(ng.ElementId(ng.BND, side))[2:] for side in own.tolist()])
        moves[side_dofs] = bulge[:, 1:-1] @ np.linalg.pinv(shapes).T

    deformation = ng.GridFunction(ng.VectorH1(mesh.ngsolve, order=mesh.degree))
    deformation.vec.FV().NumPy()[:] = np.concatenate([moves.real, moves.imag])
    stretch = ng.Det(ng.Id(2) + ng.Grad(deformation))(mesh.places(lattice(JACOBIAN_LATTICE)))
    mesh.ngsolve.SetDeformation(deformation)
    return np.asarray(stretch.reshape(len(mesh.face), -1).min(axis=1) < LEAST_JACOBIAN)


def _side_shapes(space: Any, along: Real) -> Real:
    """NGSolve's shape functions that vanish at the ends of a side, by share of the way from its lower node."""
    side = ng.ElementId(ng.BND, 0)
    first, second = (vertex.nr for vertex in space.mesh[side].vertices)
    towards_first = 1 - along if first < second else along
    rule = ng.IntegrationRule([(share,) for share in towards_first.tolist()], [0.0] * len(along))
    places = space.mesh.MapToAllElements(rule, ng.BND)[: len(along)]
    # Each is read as a function of its own, since `GetFE` frees its result wrongly.
    function = ng.GridFunction(space)
    shapes = []
    for dof in space.GetDofNrs(side)[2:]:
        function.vec[:] = 0
        function.vec[dof] = 1
        shapes.append(function(places).ravel())
    return np.column_stack(shapes)
