"""What the solutions of the integral method share, with or without linings, zones and stages."""

import copy
from typing import Protocol, Self

import numpy as np

from overbreak.arrays import Real
from overbreak.methods.integral.diagnostics import IntegralDiagnostics
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.problem import Problem
from overbreak.results import sampling
from overbreak.results.solution import Method, Solution

# No smaller relative error is ever claimed.
ROUNDING = 1e-14


class IntegralSettings(Method, Protocol):
    """What a solution needs to know of `Integral`."""

    @property
    def tol(self) -> float:
        """The relative error allowed."""


class PanelSolution(Solution):
    """A solution on a mesh of panels, whose x is measured from the middle of the problem. It starts with no mesh."""

    def __init__(self, problem: Problem, method: IntegralSettings) -> None:
        super().__init__(problem, method)
        self._shift = sampling.middle(problem)
        t1, t2 = problem.free_surface
        self._plane = HalfPlane(t1 - self._shift, t2 - self._shift, problem.ground.kappa)
        self._panel_ends: dict[int, Real] = {}  # arc lengths, by opening
        self._diagnostics = IntegralDiagnostics(ROUNDING, converged=method.tol >= ROUNDING)

    @property
    def diagnostics(self) -> IntegralDiagnostics:
        """The accuracy reached, and what it took. With stages, it is that of the worst.

        Returns
        -------
        IntegralDiagnostics
            With the relative `error_estimate`, whether it has `converged`, and the size of the mesh.
        """
        return self._diagnostics

    def _at_stage(self, stage: int) -> Self:
        earlier = copy.copy(self)  # which leaves out all that is cached
        earlier.stage = stage
        return earlier

    def _wall_breaks(self, opening: int) -> Real:
        return self._panel_ends[opening]


def panel_ends(mesh: PanelMesh) -> list[Real]:
    """For each of the mesh's curves, the arc lengths at which its panels start and end."""
    lengths_by_curve = np.split(2 * mesh.panels.half_length, mesh.first_panels[1:])
    return [np.append(0, lengths.cumsum()) for lengths in lengths_by_curve]


def diagnostics_of(
    mesh: PanelMesh, error: float, tol: float, *, solves: int, solver: str, gmres_steps: int
) -> IntegralDiagnostics:
    """Those of a solve that ended on this mesh."""
    error_estimate = max(error, ROUNDING)
    return IntegralDiagnostics(
        error_estimate=error_estimate,
        converged=error_estimate <= tol,
        nodes=len(mesh) * mesh.order,
        panels=len(mesh),
        corners=len(mesh.corners),
        solves=solves,
        solver=solver,
        gmres_steps=gmres_steps,
    )
