"""All that a ring has had to carry: its forces at each stage, and under both signs of an earthquake."""

from dataclasses import replace
from typing import NamedTuple

from overbreak.results.lining import LiningForces
from overbreak.results.solution import Solution

FORCES = ("thrust", "moment", "shear")


class LoadCase(NamedTuple):
    """A ring's forces at the end of a stage."""

    stage: str
    is_reversed: bool  # the earthquake's shear strain has the other sign
    forces: LiningForces

    @property
    def label(self) -> str:
        """What tables call it."""
        return case_label(self.stage, self.is_reversed)


def case_label(stage: str, is_reversed: bool) -> str:
    """What tables call a load case."""
    return f"{stage}, reversed" if is_reversed else stage


def load_cases(solution: Solution, opening: int, ring: int, n: int | None = None) -> list[LoadCase]:
    """In order, from the stage at which the ring goes in to the solution's own. All have the same sections."""
    latest = solution.lining(opening, ring, n)  # refuses a ring that is not there
    steps = solution.problem.steps
    cases = [
        LoadCase(step.name, False, solution.stages[stage].lining(opening, ring, n))
        for stage, step in enumerate(steps[: solution.stage])
        if step.rings[int(opening)] > ring
    ]
    cases.append(LoadCase(solution.stage_name, False, latest))
    if steps[solution.stage].shear_strain:
        at_rest = cases[-2].forces
        opposite = {name: 2 * getattr(at_rest, name) - getattr(latest, name) for name in FORCES}
        cases.append(LoadCase(solution.stage_name, True, replace(latest, **opposite)))
    return cases
