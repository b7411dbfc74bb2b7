"""Ground loss that is likely a slip, and troughs and buildings whose computed movement is not a street's."""

from collections.abc import Iterator

from overbreak.checks import shown
from overbreak.problem import Problem

# Tunnels lose about 0.3 to 3 % of their area. As fractions, these are all under the least.
LEAST_PERCENT, MOST_PERCENT = 0.1, 10


def heaving_openings(problem: Problem, stage: int) -> list[int]:
    """Those that have taken weight out of the ground by the end of a stage, and so lift it."""
    if not problem.ground.unit_weight:
        return []
    reliefs = problem.steps[stage].relief
    return [number for number, opening in enumerate(problem.openings) if reliefs[number] and not opening.ground_loss]


def settlement_warnings(problem: Problem, stage: int) -> Iterator[str]:
    """They hold in any units."""
    yield from _percent_warnings(problem)
    yield from _heave_warnings(problem, stage)
    yield from _clamp_warnings(problem)


def _percent_warnings(problem: Problem) -> Iterator[str]:
    for number, opening in enumerate(problem.openings):
        percent = opening.ground_loss.percent if opening.ground_loss else 0
        given = f"Opening {number}: its ground loss is {percent:g} %"
        if 0 < percent < LEAST_PERCENT:
            meant = f"{100 * percent:g}"
            yield f"{given}, next to nothing. Is it a fraction? For {meant} %, give percent = {meant}."
        elif percent > MOST_PERCENT:
            yield f"{given}, as in a collapse. Tunnels lose about 0.3 to 3 %. Give the share of the area, in per cent."


def _heave_warnings(problem: Problem, stage: int) -> Iterator[str]:
    heaving = heaving_openings(problem, stage)
    if not heaving:
        return
    numbers = ", ".join(map(str, heaving))
    cause = f"the weight taken out of opening{'s' if len(heaving) > 1 else ''} {numbers} lifts the elastic ground"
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
