"""The entry point for solving."""

from __future__ import annotations

from typing import TYPE_CHECKING

from overbreak.checks import shown
from overbreak.errors import InputError, warn_of
from overbreak.methods.elements import Elements
from overbreak.methods.integral import Integral
from overbreak.methods.series import Series
from overbreak.methods.support import INTEGRAL, features_beyond
from overbreak.problem import Problem
from overbreak.results.solution import Method, Solution

if TYPE_CHECKING:
    from overbreak.results.agreement import CrossCheck

METHODS: dict[str, type[Method]] = {"integral": Integral, "elements": Elements, "series": Series}
DEFAULT_METHOD = "integral"
# Of `tol`, in a check by the same method. A plastic solve is far dearer to refine.
TIGHTENING = 10
PLASTIC_TIGHTENING = 4
# What only Elements takes, in words
FEATURE_NAMES = {
    "ground.base": "a rigid base",
    "ground.plastic": "plastic ground",
    "ground.terrain": "terrain",
    "ground.young_gradient": "stiffness that rises with depth",
    "layer": "layers",
}
SERIES_ERROR = 0.01  # it has no tol, and is this near for a well-buried opening


def default_method(problem: Problem) -> str:
    """The key in METHODS of the one that solves a problem when none is named: the quickest that takes it."""
    return DEFAULT_METHOD if problem.features <= INTEGRAL else "elements"


def reason_for_default(problem: Problem) -> str:
    """A sentence on why `default_method` chooses as it does."""
    if beyond := features_beyond(problem, INTEGRAL):
        words = dict.fromkeys(FEATURE_NAMES.get(feature, feature) for feature in beyond)
        return f"Elements was chosen, since Integral does not take: {'; '.join(words)}."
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


def cross_check(solution: Solution) -> CrossCheck:
    """Solve a solution's problem again by the other of `Integral` and `Elements`, and compare the two.

    They share no numerics, so each checks the other. If only `Elements` takes the problem, it is solved again with a
    tighter `tol`. A solution by `Series` is set against `Integral`, and allowed 1 %.

    Parameters
    ----------
    solution : Solution
        The solved problem, or one of its `stages`.

    Returns
    -------
    CrossCheck
        The greatest difference in stress, displacement and each lining force, as a share of its peak. Stress and
        forces are read 2 % of the opening's size or more from corners.

    Warns
    -----
    AccuracyWarning
        For each difference that is more than the two tolerances together.

    Examples
    --------
    >>> ground = ob.Ground(young=50e3, poisson=0.3, unit_weight=20, k0=0.6)
    >>> check = ob.cross_check(ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3))))
    >>> check.method.name, check.agrees, list(check.differences)
    ('elements', True, ['stress', 'displacement'])
    """
    check = cross_check_quietly(solution)
    warn_of(check.warnings)
    return check


def cross_check_quietly(solution: Solution) -> CrossCheck:
    """As `cross_check`, but the warnings are only left in the result."""
    from overbreak.results.agreement import CrossCheck, differences_between

    if not isinstance(solution, Solution):
        raise InputError(f"solution is {shown(solution)}. Give a Solution.")
    problem = solution.problem
    own_tol = getattr(solution.method, "tol", SERIES_ERROR)
    is_independent = problem.features <= INTEGRAL
    method: Integral | Elements
    if not is_independent:
        method = Elements(own_tol / (PLASTIC_TIGHTENING if problem.ground.plastic else TIGHTENING))
    else:
        method = Elements() if isinstance(solution.method, Integral) else Integral()
    second = method.solve(problem).stages[solution.stage]
    differences = differences_between(solution, second)
    return CrossCheck(method, is_independent, own_tol + method.tol, differences, tuple(second.method_warnings))
