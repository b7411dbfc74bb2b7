"""The entry point for solving."""

from overbreak.checks import shown
from overbreak.errors import InputError, warn_of
from overbreak.methods.elements import Elements
from overbreak.methods.integral import Integral
from overbreak.methods.series import Series
from overbreak.methods.support import INTEGRAL, features_beyond
from overbreak.problem import Problem
from overbreak.results.solution import Method, Solution

METHODS: dict[str, type[Method]] = {"integral": Integral, "elements": Elements, "series": Series}
DEFAULT_METHOD = "integral"


def default_method(problem: Problem) -> str:
    """The key in METHODS of the one that solves a problem when none is named: the quickest that takes it."""
    return DEFAULT_METHOD if problem.features <= INTEGRAL else "elements"


def reason_for_default(problem: Problem) -> str:
    """A sentence on why `default_method` chooses as it does."""
    if beyond := features_beyond(problem, INTEGRAL):
        return f"Elements was chosen, since Integral does not take: {'; '.join(beyond)}."
    return "Integral was chosen, as the quickest method that takes this case."


def checked_method(problem: Problem, method: Method | None) -> Method:
    """The one that was given, or else the default."""
    if method is None:
        method = METHODS[default_method(problem)]()
    if not isinstance(method, tuple(METHODS.values())):
        known = " or ".join(f"{kind.__name__}()" for kind in METHODS.values())
        raise InputError(f"method is {shown(method)}. Give {known}.")
    return method


def solve(problem: Problem, method: Method | None = None) -> Solution:
    """Find the stress and displacement that digging and the loads cause. Threads may solve at once.

    Parameters
    ----------
    problem : Problem
        The ground, its openings and its loads.
    method : Integral, Elements or Series, optional
        The default is `Integral()` if that takes the problem, and otherwise `Elements()`.

    Returns
    -------
    Solution
        To be sampled anywhere, in the problem's units. Stress is tension positive.

    Raises
    ------
    InputError
        If the method does not take something in the problem. The message names it, and a method that does.
    ConvergenceError
        If the solve gives no usable answer. It is a `Collapse` if plastic ground does not stand.

    Warns
    -----
    AccuracyWarning
        For each doubt about the result. They also stay in `solution.warnings`.

    Examples
    --------
    The paper's Case 1:

    >>> ground = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
    >>> profile = ob.Profile.half_ellipses(center=(0, -10), left=4, right=6, half_height=5)
    >>> solution = ob.solve(ob.Problem(ground, profile, free_surface=(-100, 100)))
    >>> round(1000 * float(solution.at(0, 0).uy))  # heave in mm
    65
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem is {shown(problem)}. Give a Problem.")
    solution = checked_method(problem, method).solve(problem)
    warn_of(solution.warnings)
    return solution
