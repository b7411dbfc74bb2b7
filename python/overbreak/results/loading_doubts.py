"""Initial stresses and stages that load the works with less than was likely meant, or with something else."""

from collections.abc import Iterator

from overbreak.problem import Problem
from overbreak.problem.sequence import names_of


def loading_warnings(problem: Problem) -> Iterator[str]:
    """They hold in any units."""
    yield from _unrelieved_warnings(problem)
    yield from _weightless_warnings(problem)


def _unrelieved_warnings(problem: Problem) -> Iterator[str]:
    """A stage that installs a ring is easily taken to finish the digging too, and a relief to be that stage's gain."""
    if not problem.stages:
        return
    for number, name in enumerate(names_of(problem.openings)):
        reached = problem.steps[-1].relief[number]
        if not any(name in stage.relief for stage in problem.stages):
            yield (
                f"Opening {number}: no stage gives it any relief, so the ground puts none of its weight on the lining. "
                "Give it a relief of 1 in its last stage."
            )
        elif reached < 1 and problem.openings[number].lining:
            yield (
                f"Opening {number}: the stages end with its relief at {reached:g}, so {100 * (1 - reached):.3g} % of "
                "the ground's load never comes on. Relief is the share reached in all: give 1 in its last stage."
            )


def _weightless_warnings(problem: Problem) -> Iterator[str]:
    ground = problem.ground
    strata = problem.layout.strata
    if any(strata.unit_weights) or not ground.field_stress or ground.water_table is None:
        return
    for k0 in sorted(set(strata.k0s) - {1}):
        yield (
            f"unit_weight is 0, but k0 = {k0:g} still acts on the water: it adds {1 - k0:g} times the "
            "pore pressure to the horizontal compression. Give k0 = 1 if field_stress is the whole initial stress."
        )


def unstressed_warnings(problem: Problem) -> Iterator[str]:
    """For a case file. A script may well leave the ground unstressed, to study a ring under its own weight."""
    ground = problem.ground
    strata = problem.layout.strata
    stress = ground.field_stress
    loads = (
        *strata.unit_weights,
        stress and (stress.major or stress.minor),
        ground.water_table is not None and any(k0 != 1 for k0 in strata.k0s),
        *(load.pressure for load in problem.loads),
        *(opening.support_pressure for opening in problem.openings),
        problem.has_ground_loss,
        *(step.shear_strain for step in problem.steps),
    )
    if not any(loads):
        yield (
            "The ground has no stress: unit_weight is 0, and there is no field stress, load, support pressure or "
            "earthquake. Give unit_weight or field_stress."
        )
