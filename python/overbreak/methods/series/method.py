"""The series method as a user chooses it: its settings, and what it takes."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from overbreak.checks import Checks, set_fields
from overbreak.methods.series.settings import SPACINGS, checked_assignment, checked_collocation
from overbreak.methods.support import SERIES, require_support
from overbreak.problem import Problem

if TYPE_CHECKING:
    from overbreak.methods.series.solution import SeriesSolution

MIN_TERMS = 2
MAX_TERMS = 500
MIN_HARMONICS = 2 * MIN_TERMS + 1
MAX_HARMONICS = 10_000


@dataclass(frozen=True)
class Series:
    """The method of Lin, Chen and Zhuang (arXiv:2404.08852), for one smooth opening.

    It maps the ground onto an annulus and solves for a power series there, which gives the numbers of the authors'
    program. It takes support pressure and partial relief. It refuses corners, several openings and surface loads,
    which `Integral` takes.

    Parameters
    ----------
    terms : int, default 80
        The paper's N0: the series keeps the powers from -N0 to N0. From 2 to 500.
    harmonics : int, default 360
        The paper's M: each circle of the annulus is sampled at 2M + 1 points. From 2 N0 + 1 to 10,000.
    collocation : int or array_like of shape (n, 2), default 60
        The paper's 2N: how many points of the wall the map is fitted to, from 8 to 1,000. Or the points themselves,
        as rows (x, y) in m, in order round the wall.
    assignment : float, default 1.2
        The paper's k2: how far inside the wall the map's charges lie, over the spacing of those points.
        From 0.05 to 20.
    lanczos : bool, default True
        Whether to damp the ripple of the cut series with the filter of Eq. 7.1.
    spacing : {"auto", "paper"}, default "auto"
        `"auto"` spreads the collocation points so that the map is well conditioned. `"paper"` places any number of
        them by Eq. 7.3, as the authors do, and takes only circles, ellipses and half ellipses.

    Raises
    ------
    InputError
        If a setting is out of its range.

    Examples
    --------
    The paper's Case 1, and the heave of the surface above it, in mm:

    >>> ground = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
    >>> profile = ob.Profile.half_ellipses(center=(0, -10), left=4, right=6, half_height=5)
    >>> solution = ob.solve(ob.Problem(ground, profile, free_surface=(-100, 100)), ob.Series())
    >>> round(1000 * float(solution.at(0, 0).uy))
    65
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
            terms = check.integer("terms", self.terms, MIN_TERMS, MAX_TERMS)
            harmonics = check.integer("harmonics", self.harmonics, MIN_HARMONICS, MAX_HARMONICS)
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
                assignment=checked_assignment(check, self.assignment),
                lanczos=check.flag("lanczos", self.lanczos),
                spacing=check.choice("spacing", self.spacing, SPACINGS),
            )

    def solve(self, problem: Problem) -> "SeriesSolution":
        """Solve a problem. Unlike `overbreak.solve`, this raises no warnings; they are left in `Solution.warnings`.

        Parameters
        ----------
        problem : Problem
            With one smooth opening and no surface load.

        Returns
        -------
        SeriesSolution
            Ready to be sampled.

        Raises
        ------
        InputError
            If the problem has something that the method does not take, or the opening cannot be mapped.
        ConvergenceError
            If the equations of the map or of the series are singular.
        """
        from overbreak.methods.series.solution import SeriesSolution  # late, for those who only name the method

        require_support(problem, "Series", self.supports)
        return SeriesSolution(problem, self)
