"""The choices of how results are presented."""

from dataclasses import dataclass, field, replace

from overbreak.checks import Checks, set_fields
from overbreak.problem import Problem
from overbreak.problem.strength import Criterion
from overbreak.results import plausibility
from overbreak.results.project import Project


@dataclass(frozen=True)
class Reporting:
    """How results are presented. None of it changes the solution.

    Attributes
    ----------
    title : str
        Heads the summary, the report and the figures.
    strength : MohrCoulomb, HoekBrown or None
        Adds strength factors and overstressed zones.
    compression_positive : bool
        The sign of stress and strain.
    reference_x : float or None
        The point of the surface that movement is measured against, in m.
    standoff : float or None
        How far inside the ground stress is read, in m.
    project : Project
        The `name`, `job`, `author` and `checker` for the report's title block.
    """

    title: str = ""
    strength: Criterion | None = None
    compression_positive: bool = False
    reference_x: float | None = None
    standoff: float | None = field(default=None, kw_only=True)
    project: Project = field(default_factory=Project, kw_only=True)

    def __post_init__(self) -> None:
        with Checks() as check:
            check.text("title", self.title)
            check.flag("compression_positive", self.compression_positive)
            if self.reference_x is not None:
                set_fields(self, reference_x=check.number("reference_x", self.reference_x))
            if self.standoff is not None:
                set_fields(self, standoff=check.positive("standoff", self.standoff))

    def with_strength_of(self, problem: Problem) -> "Reporting":
        """The same, with the ground's own strength if none was chosen.

        Parameters
        ----------
        problem : Problem
            The one to be reported on.

        Returns
        -------
        Reporting
            Its `strength` is still None if the ground has none.
        """
        return self if self.strength else replace(self, strength=problem.ground.strength)

    def warnings_for(self, problem: Problem) -> list[str]:
        """A warning for each setting that does not go with the problem.

        Parameters
        ----------
        problem : Problem
            The one to be reported on.

        Returns
        -------
        list of str
            Each names the likely slip.
        """
        found = list(plausibility.strength_warnings(problem, self.strength))
        sizes = [opening.profile.size for opening in problem.openings]
        if self.standoff and sizes and self.standoff > max(sizes):
            found.append(f"standoff is {self.standoff:g} m, more than any opening's size. Is it in mm? Give it in m.")
        return found
