"""The settings of the integral method."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from overbreak.checks import Checks, set_fields
from overbreak.methods.support import INTEGRAL, require_support
from overbreak.problem import Problem

if TYPE_CHECKING:
    from overbreak.methods.integral.solution import IntegralSolution


@dataclass(frozen=True)
class Integral:
    """Solves any problem to a tolerance, relative to the peak wall stress and to the peak displacement."""

    tol: float = 1e-5

    name: ClassVar[str] = "integral"
    supports: ClassVar[frozenset[str]] = INTEGRAL

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(self, tol=check.number("tol", self.tol, 1e-20, 0.1))

    def solve(self, problem: Problem) -> "IntegralSolution":
        from overbreak.methods.integral.solution import IntegralSolution

        require_support(problem, "Integral", self.supports)
        return IntegralSolution(problem, self)
