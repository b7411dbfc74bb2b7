"""How the walls and the surface have moved by the end of each stage."""

from dataclasses import dataclass

from overbreak.results.movement import wall_movement
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Solution
from overbreak.results.surface_summary import heave_at_middle


@dataclass(frozen=True)
class Convergence:
    """Of one wall since the works began, in m. Closure is positive."""

    vertical: float
    horizontal: float


@dataclass(frozen=True)
class StageMovement:
    """`relative_heave` is that over the middle of the problem, in m. An opening not yet dug has no convergence."""

    stage: str
    relative_heave: float
    convergence: list[Convergence | None]


def movement_history(solution: Solution, reporting: Reporting) -> tuple[StageMovement, ...]:
    """Up to the solution's own stage. A problem with one stage has no history."""
    if len(solution.problem.steps) == 1:
        return ()
    return tuple(_movement(solution.stages[stage], reporting) for stage in range(solution.stage + 1))


def _movement(solution: Solution, reporting: Reporting) -> StageMovement:
    dug = solution.problem.steps[solution.stage].dug
    return StageMovement(
        stage=solution.stage_name,
        relative_heave=heave_at_middle(solution, reporting, solution.problem).relative_heave,
        convergence=[_convergence(solution, number) if is_dug else None for number, is_dug in enumerate(dug)],
    )


def _convergence(solution: Solution, opening: int) -> Convergence:
    moved = wall_movement(solution, opening)
    return Convergence(moved.vertical_convergence, moved.horizontal_convergence)
