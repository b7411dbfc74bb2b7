"""Values at the nodes, carried between a mesh and one that is cut from it.

P   interpolation from the coarse mesh to the fine one
R   projection from the fine mesh onto the coarse one's polynomials
"""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.mesh import PanelMesh


class MeshTransfer:
    """P and R, between some of a mesh's panels and those of a coarser mesh that hold them.

    They act on stacks of arrays by panel and node.
    """

    def __init__(self, fine: PanelMesh, coarse: PanelMesh, panels: Index) -> None:
        parameter = fine.parameter(gauss(fine.order).nodes)[panels]
        parent = _parents(fine, coarse)[panels]
        _, self._first_children, self._parent = np.unique(parent, return_index=True, return_inverse=True)

        s = 2 * (parameter - coarse.low[parent, None]) / coarse.span[parent, None] - 1
        rule = gauss(coarse.order)
        to_fine = np.polynomial.legendre.legvander(s, coarse.order - 1) @ rule.to_series.T
        fine_weights = np.outer(fine.span[panels] / coarse.span[parent], gauss(fine.order).weights)
        self._to_fine = np.ascontiguousarray(to_fine.swapaxes(1, 2))
        self._to_coarse = to_fine * fine_weights[..., None] / rule.weights

    def interpolate(self, coarse: Real) -> Real:
        """P."""
        return np.asarray(coarse.swapaxes(0, 1)[self._parent] @ self._to_fine).swapaxes(0, 1)

    def project(self, fine: Real) -> Real:
        """R."""
        return np.asarray(np.add.reduceat(fine.swapaxes(0, 1) @ self._to_coarse, self._first_children)).swapaxes(0, 1)


def _parents(fine: PanelMesh, coarse: PanelMesh) -> Index:
    """The coarse panel that each fine one lies in."""
    starts_a_parent = np.isin(fine.segment + 1j * fine.low, coarse.segment + 1j * coarse.low)
    return np.asarray(starts_a_parent.cumsum() - 1)


class EarlierSolve(NamedTuple):
    """The unknowns on a mesh that was then refined."""

    mesh: PanelMesh
    unknowns: Real

    def guess_on(self, mesh: PanelMesh, panels: Index) -> Real:
        """A start for GMRES. `panels` are those of the finer mesh that have unknowns."""
        by_panel = self.unknowns.reshape(2, -1, self.mesh.order)
        return MeshTransfer(mesh, self.mesh, panels).interpolate(by_panel).ravel()
