"""The settings of the integral method."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from overbreak.checks import Checks, set_fields
from overbreak.methods.support import INTEGRAL, require_support
from overbreak.problem import Problem
from overbreak.reuse import current_peers

if TYPE_CHECKING:
    from overbreak.methods.integral.panel_solution import PanelSolution
    from overbreak.results.solution import Solution

# A tolerance that cannot be met is allowed, and the solution reports it. These bounds only catch slips.
LEAST_TOLERANCE = 1e-20
GREATEST_TOLERANCE = 0.1


@dataclass(frozen=True)
class Integral:
    """The boundary integral method, which solves to a tolerance and chooses its own mesh.

    It takes any number of openings, smooth or with corners, strip loads on the surface, linings, zones, stages and
    ground loss. `solve` uses it when no method is named.

    Parameters
    ----------
    tol : float, default 1e-5
        The error allowed: in stress as a share of the peak wall stress, and in displacement as a share of the peak
        displacement. It can be met down to 1e-10 on smooth walls, and to 1e-8 with corners. It does not apply right
        beside a corner, the edge of a load or an end of the free surface, where the true stress is singular or jumps.
        With linings it also holds for thrust, moment and shear, each against its own peak, but reaches less far.

    Raises
    ------
    InputError
        If `tol` is not between 1e-20 and 0.1.

    Examples
    --------
    A circular tunnel of radius 2 m, 100 m deep. The stress there is 2,000 kPa all round, and the wall doubles it:

    >>> ground = ob.Ground(young=5e6, poisson=0.3, unit_weight=20, k0=1)
    >>> problem = ob.Problem(ground, ob.Profile.circle((0, -100), 2))
    >>> solution = ob.solve(problem, ob.Integral(tol=1e-6))
    >>> solution.diagnostics.converged
    True
    >>> print(f"{solution.wall().hoop.mean() / 1000:.1f} MPa")
    -4.0 MPa
    """

    tol: float = 1e-5

    name: ClassVar[str] = "integral"
    supports: ClassVar[frozenset[str]] = INTEGRAL

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(self, tol=check.number("tol", self.tol, LEAST_TOLERANCE, GREATEST_TOLERANCE))

    def solve(self, problem: Problem) -> "Solution":
        """Solve a problem. Unlike `overbreak.solve` it raises no warnings, and leaves them in the solution.

        Parameters
        ----------
        problem : Problem
            The ground, its openings and any loads.

        Returns
        -------
        Solution
            The best result reached. Its `diagnostics` say whether that is within `tol`.

        Raises
        ------
        InputError
            If the problem has a feature that the method does not take, needs too many nodes or corners, or has a
            cover, a pillar or an opening that is too thin.
        ConvergenceError
            If the wall equation gives no finite solution, as a sliver or a spike in an outline can cause.
        """
        require_support(problem, "Integral", self.supports)
        if peers := current_peers():
            from overbreak.methods.integral.superposition.solution import summed

            def solve_peer(peer: Problem, tol: float) -> "PanelSolution":
                return _solved(peer, Integral(max(tol, LEAST_TOLERANCE)))

            if solution := summed(problem, self, peers, solve_peer):
                return solution
        return _solved(problem, self)


def _solved(problem: Problem, method: Integral) -> "PanelSolution":
    """The imports are late, to keep `import overbreak` quick."""
    if problem.is_plain and not (problem.is_cut_by_water_table or problem.has_ground_loss):
        from overbreak.methods.integral.solution import IntegralSolution

        return IntegralSolution(problem, method)
    from overbreak.methods.integral.composite.solution import CompositeSolution

    return CompositeSolution(problem, method)
