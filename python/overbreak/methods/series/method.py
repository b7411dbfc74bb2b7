"""The settings of the series method, and what it refuses."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from overbreak.checks import Checks, set_fields
from overbreak.methods.support import SERIES, require_support
from overbreak.problem import Problem

if TYPE_CHECKING:
    from overbreak.methods.series.solution import SeriesSolution

SPACINGS = ("auto", "paper")
MAX_TERMS = 500
MAX_HARMONICS = 10_000
MIN_COLLOCATION, MAX_COLLOCATION = 8, 1000


@dataclass(frozen=True)
class Series:
    """The paper's method, for one smooth opening.

    terms, harmonics, collocation and assignment are its N0, M, 2N and k2. collocation may instead be rows
    (x, y) of points on the wall, in order. lanczos applies the filter of Eq. 7.1. spacing="paper" places any number
    of collocation points by Eq. 7.3, as the authors do.
    """

    terms: int = 80
    harmonics: int = 360
    collocation: Any = 60
    assignment: float = 1.2
    lanczos: bool = True
    spacing: str = field(default="auto", kw_only=True)

    name: ClassVar[str] = "series"
    supports: ClassVar[frozenset[str]] = SERIES

    def __post_init__(self) -> None:
        with Checks() as check:
            terms = check.integer("terms", self.terms, 2, MAX_TERMS)
            harmonics = check.integer("harmonics", self.harmonics, 5, MAX_HARMONICS)
            if not check.faults and harmonics < 2 * terms + 1:
                check.fail(
                    f"harmonics (M) is {harmonics}, but terms (N0) = {terms} needs M >= 2 N0 + 1 = {2 * terms + 1}. "
                    "Raise harmonics or lower terms."
                )
            set_fields(
                self,
                terms=terms,
                harmonics=harmonics,
                collocation=checked_collocation(check, self.collocation),
                assignment=check.number("assignment", self.assignment, 0.05, 20),
                lanczos=check.flag("lanczos", self.lanczos),
                spacing=check.choice("spacing", self.spacing, SPACINGS),
            )

    def solve(self, problem: Problem) -> "SeriesSolution":
        from overbreak.methods.series.solution import SeriesSolution

        require_support(problem, "Series", self.supports)
        return SeriesSolution(problem, self)


def checked_collocation(check: Checks, value: Any) -> int | tuple[tuple[float, ...], ...]:
    if isinstance(value, int) or (not isinstance(value, list | tuple) and np.ndim(value) == 0):
        return check.integer("collocation", value, MIN_COLLOCATION, MAX_COLLOCATION)
    points = check.array("collocation", value, 2, at_least=MIN_COLLOCATION)
    if len(points) > MAX_COLLOCATION:
        check.fail(f"collocation has {len(points):,} points. Give at most {MAX_COLLOCATION:,}.")
    return tuple(map(tuple, points.tolist()))
