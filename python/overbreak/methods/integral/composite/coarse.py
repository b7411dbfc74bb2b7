"""A two-grid preconditioner for the equations of stiff rings: Eq. L9.

A thin ring bends almost freely, and each wave that is longer than it is thick costs GMRES a step or two. Those waves
are smooth, so a far coarser mesh holds them, and there the equation is small enough to invert.

A_c   the equation's matrix on the coarse mesh
P     interpolation from the coarse mesh to the fine one
R     projection from the fine mesh onto the coarse one's polynomials
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import set_fields
from overbreak.legendre import gauss
from overbreak.methods.integral import dense
from overbreak.methods.integral.composite.equation import StageEquation
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.mesh_transfer import MeshTransfer
from overbreak.problem import Problem

# These only set the speed. They are fitted to the cases of bench/lining_population.py.
ORDER = 10
SHAPE_DEGREE = 2  # of dt/ds. A higher one follows a rough wall with wiggles that defeat near-wall quadrature.
LENGTH_OVER_THICKNESS = 14.0  # of a panel, against its opening's rings
LEAST_PANELS = 6  # round a curve
LENGTH_OVER_DEPTH = 2.0
# Against a lining that is softer than this, the ground holds every wave, and GMRES needs no help.
LEAST_CONTRAST = 3.0
# Factoring costs like the cube of the coarse nodes, and a step like the fine ones. The stiffer a ring is, the more
# steps there are to spare. So the first is at most this many times the second, times contrast ** CONTRAST_POWER.
NODES_CUBED_PER_FINE_NODE = 30_000
CONTRAST_POWER = 0.25
MOST_NODES = 2500  # whose matrix takes 200 MB


class CoarseGrid:
    """For one solve. Its meshes are all cut from `first`, so they share a coarse mesh, and the factors on that."""

    def __init__(self, problem: Problem, first: PanelMesh) -> None:
        self._problem = problem
        self._first = first
        moduli = [region.material.young for region in problem.regions]
        self._contrast = max(moduli) / min(moduli)
        self._solvers: dict[Hashable, Callable[[Real], Real]] = {}

    @cached_property
    def mesh(self) -> PanelMesh:
        """The coarse mesh."""
        first = self._first
        nodes_cubed = NODES_CUBED_PER_FINE_NODE * len(first) * first.order * self._contrast**CONTRAST_POWER
        most_panels = nodes_cubed ** (1 / 3) / ORDER
        return _smoothed(first, _merged(first, _ring_thickness(self._problem), most_panels))

    def helps(self, equation: StageEquation) -> bool:
        """Whether it spares more than it costs."""
        if self._contrast < LEAST_CONTRAST or not equation.has_interfaces:
            return False
        return len(self.mesh) * ORDER <= min(len(equation.mesh) * equation.mesh.order / 2, MOST_NODES)

    def preconditioner(self, equation: StageEquation) -> Callable[[Real], Real]:
        """r -> r + P (A_c⁻¹ - I) R r, which is nearly the equation's inverse."""
        if equation.matrix_key not in self._solvers:
            self._solvers = {equation.matrix_key: dense.factored(equation.on(self.mesh).matrix())}
        solve = self._solvers[equation.matrix_key]
        transfer = MeshTransfer(equation.mesh, self.mesh, equation.panels)

        def precondition(residual: Real) -> Real:
            coarse = transfer.project(residual.reshape(2, -1, equation.mesh.order))
            correction = solve(coarse.ravel()).reshape(coarse.shape) - coarse
            return residual + transfer.interpolate(correction).ravel()

        return precondition


def _ring_thickness(problem: Problem) -> Real:
    """For each boundary, the mean thickness of its opening's rings together; infinite where there are none."""
    by_opening = [sum(ring.area / ring.outer.perimeter for ring in opening.rings) for opening in problem.openings]
    openings = (boundary.opening for boundary in problem.layout.boundaries)
    return np.array([math.inf if number is None else by_opening[number] or math.inf for number in openings])


def _merged(fine: PanelMesh, thickness: Real, most_panels: float) -> PanelMesh:
    """Runs of the fine mesh's panels, with no corners. None reaches past the end of its segment."""
    length = 2 * fine.panels.half_length
    perimeter = np.add.reduceat(length, fine.first_panels)
    depth = -fine.panels.nodes.imag.max(axis=1)
    longest = np.minimum((perimeter / LEAST_PANELS)[fine.wall], LENGTH_OVER_DEPTH * depth)
    for_bending = length / (LENGTH_OVER_THICKNESS * thickness[fine.wall])
    for_bending *= most_panels / max(for_bending.sum(), most_panels)
    share = np.maximum(length / longest, for_bending)  # of a coarse panel, that each fine one makes up

    # Each segment takes a whole number of panels, and a fine panel goes to the one that its middle is in.
    is_first = fine.low == 0
    by_segment = np.add.reduceat(share, np.flatnonzero(is_first))
    share *= (np.maximum(np.round(by_segment), 1) / by_segment)[fine.segment]
    parent = np.floor(share.cumsum() - share / 2)
    starts = is_first | (np.diff(parent, prepend=-1) > 0)
    return PanelMesh.from_starts(fine.walls, ORDER, np.zeros(0, np.intp), fine.segment[starts], fine.low[starts])


def _smoothed(fine: PanelMesh, coarse: PanelMesh) -> PanelMesh:
    """The coarse mesh with dt/ds projected and not sampled, so that its panels meet even on a rough wall."""
    rate = fine.panels.dt_ds / fine.span[:, None]
    real, imaginary = MeshTransfer(fine, coarse, np.arange(len(fine))).project(np.array([rate.real, rate.imag]))
    rule = gauss(ORDER)
    series = ((real + 1j * imaginary) * coarse.span[:, None]) @ rule.to_series[:, : SHAPE_DEGREE + 1]
    dt_ds = series @ np.polynomial.legendre.legvander(rule.nodes, SHAPE_DEGREE).T
    set_fields(coarse, panels=replace(coarse.panels, dt_ds=dt_ds))
    return coarse
