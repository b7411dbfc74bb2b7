"""The settings of the finite-element method."""

import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from overbreak import progress
from overbreak.checks import Checks, set_fields
from overbreak.methods.support import ELEMENTS, require_support
from overbreak.optional import require
from overbreak.problem import Problem

if TYPE_CHECKING:
    from overbreak.results.solution import Solution

# A tolerance that cannot be met is allowed, and the solution reports it. These bounds only catch slips.
LEAST_TOLERANCE = 1e-12
GREATEST_TOLERANCE = 0.1

_one_at_a_time = threading.RLock()  # NGSolve keeps some of its state in global variables, and there is one mesher


@dataclass(frozen=True)
class Elements:
    """Finite elements on NGSolve, which make and refine their own mesh. They need the extra `elements`.

    They take all that `Integral` takes, and also layers, a base, terrain, stiffness that grows with depth, zones that
    cross other lines, and plasticity. `solve` uses them when no method is named and `Integral` cannot take the problem.

    Parameters
    ----------
    tol : float, default 1e-3
        The error allowed in the ground's change of stress, in displacement, and in a lining's thrust, moment and
        shear, each as a share of its own peak. It can usually be met down to 1e-5. It does not apply right beside a
        point where stress is singular or jumps: a corner, the edge of a load, or a bend or end of a layer. Where the
        ground yields, ten times `tol` holds for displacement and the lining's forces.

    Raises
    ------
    InputError
        If `tol` is not between 1e-12 and 0.1.

    Examples
    --------
    Over a rigid base, the surface settles:

    >>> ground = ob.Ground(young=50e3, poisson=0.3, unit_weight=20, k0=0.6, base=-30)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3)), ob.Elements())
    >>> print(f"{1000 * solution.at(0, 0).uy:.1f} mm")
    -8.9 mm
    """

    tol: float = 1e-3

    name: ClassVar[str] = "elements"
    supports: ClassVar[frozenset[str]] = ELEMENTS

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
            If NGSolve is not installed.
        Collapse
            If plastic ground cannot carry a stage. It is a `ConvergenceError`, and says how much of the stage stood.
        ConvergenceError
            If the ground cannot be meshed.
        """
        require_support(problem, "Elements", self.supports)
        from overbreak.methods.elements.mesher import MESHER  # late, to keep `import overbreak` quick

        with _one_at_a_time, progress.shown_in_terminal():
            MESHER.start()
            require("ngsolve", "elements", "The method Elements")
            from overbreak.methods.elements.adaptive import solve_to
            from overbreak.methods.elements.solution import ElementsSolution

            return ElementsSolution(problem, self, solve_to(problem, self.tol))
