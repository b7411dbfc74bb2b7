"""The entry point for solving."""

from overbreak.checks import shown
from overbreak.errors import InputError, warn_of
from overbreak.methods.integral import Integral
from overbreak.methods.series import Series
from overbreak.problem import Problem
from overbreak.results.solution import Method, Solution

METHODS: dict[str, type[Method]] = {"integral": Integral, "series": Series}
DEFAULT_METHOD = "integral"


def solve(problem: Problem, method: Method | None = None) -> Solution:
    """Solve a problem. Each doubt about the result is an AccuracyWarning, and stays in `solution.warnings`."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem is {shown(problem)}. Give a Problem.")
    if method is None:
        method = METHODS[DEFAULT_METHOD]()
    if not isinstance(method, tuple(METHODS.values())):
        known = " or ".join(f"{kind.__name__}()" for kind in METHODS.values())
        raise InputError(f"method is {shown(method)}. Give {known}.")
    solution = method.solve(problem)
    warn_of(solution.warnings)
    return solution
