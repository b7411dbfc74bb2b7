"""Ground loss that is likely a slip, and troughs and buildings whose computed movement is not a street's."""

from collections.abc import Iterator

from overbreak.checks import shown
from overbreak.problem import Problem
from overbreak.results.solution import Solution

# Tunnels lose about 0.3 to 3 % of their area. As fractions, these are all under the least.
LEAST_PERCENT, MOST_PERCENT = 0.1, 10


def settles_over_base(solution: Solution) -> bool:
    """Whether there is a base, and the surface's greatest vertical movement is downwards."""
    if solution.problem.ground.base is None:
        return False
    uy = solution.surface().uy
    return bool(-uy.min() > uy.max())


def heaving_openings(solution: Solution) -> list[int]:
    """Those that have taken weight out of the ground by the solution's stage, and so lift it."""
    if not any(solution.problem.layout.strata.unit_weights) or settles_over_base(solution):
        return []
    return _relieved_openings(solution)


def _relieved_openings(solution: Solution) -> list[int]:
    problem = solution.problem
    reliefs = problem.steps[solution.stage].relief
    return [number for number, opening in enumerate(problem.openings) if reliefs[number] and not opening.ground_loss]


def settlement_warnings(solution: Solution) -> Iterator[str]:
    """They hold in any units."""
    yield from _percent_warnings(solution.problem)
    yield from _heave_warnings(solution)
    yield from _clamp_warnings(solution.problem)


def _percent_warnings(problem: Problem) -> Iterator[str]:
    for number, opening in enumerate(problem.openings):
        percent = opening.ground_loss.percent if opening.ground_loss else 0
        given = f"Opening {number}: its ground loss is {percent:g} %"
        if 0 < percent < LEAST_PERCENT:
            meant = f"{100 * percent:g}"
            yield f"{given}, next to nothing. Is it a fraction? For {meant} %, give percent = {meant}."
        elif percent > MOST_PERCENT:
            yield f"{given}, as in a collapse. Tunnels lose about 0.3 to 3 %. Give the share of the area, in per cent."


def _heave_warnings(solution: Solution) -> Iterator[str]:
    problem = solution.problem
    heaving = heaving_openings(solution)
    if problem.has_ground_loss and not heaving and settles_over_base(solution):
        for number in _relieved_openings(solution):
            yield f"Opening {number} has no ground loss, so it is in the computed trough and not in the Gaussian one."
    if not heaving:
        return
    numbers = ", ".join(map(str, heaving))
    kind = "" if problem.ground.plastic else "elastic "
    cause = f"the weight taken out of opening{'s' if len(heaving) > 1 else ''} {numbers} lifts the {kind}ground"
    if problem.has_ground_loss:
        yield (
            f"The computed trough includes heave, and the Gaussian one leaves its cause out: {cause}. "
            "For settlement, give every opening an [opening.ground_loss]."
        )
    elif problem.buildings:
        yield (
            f"Buildings are rated on heave: {cause}, where a real street settles. "
            "For settlement, give each opening an [opening.ground_loss]."
        )


def _clamp_warnings(problem: Problem) -> Iterator[str]:
    t1, t2 = problem.free_surface
    for building in problem.buildings:
        left, right = building.x
        if left <= t1 or right >= t2:
            yield (
                f"Building {shown(building.name)} reaches the clamped surface, which cannot move, so its rating on the "
                f"computed trough is wrong. Widen free_surface, now {t1:g} to {t2:g}, to well beyond it."
            )
