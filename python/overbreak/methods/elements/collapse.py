"""What to say when plastic ground will take no more load."""

from overbreak.arrays import Real
from overbreak.checks import place, shown
from overbreak.errors import Collapse
from overbreak.problem import Problem
from overbreak.problem.sequence import names_of, stage_phrase
from overbreak.problem.stages import Step

NOTABLE_FALL = 0.005


class GaveWay(Exception):
    """A collapse on one mesh. `straining` is each triangle's share of the mechanism's strain."""

    def __init__(self, collapse: Collapse, straining: Real) -> None:
        self.collapse = collapse
        self.straining = straining


def with_precision(collapse: Collapse, on_coarser_mesh: Collapse) -> Collapse:
    """Finite elements overestimate a limit load, so say if refining was still lowering it."""
    fall = on_coarser_mesh.share - collapse.share
    if collapse.stage != on_coarser_mesh.stage or fall < NOTABLE_FALL:
        return collapse
    caution = f"A coarser mesh carried {fall:.1%} more of the stage, so the true limit may be lower by about as much."
    return Collapse(f"{collapse} {caution}", collapse.stage, collapse.share, collapse.relief)


def collapse_of(
    problem: Problem, before: Step, after: Step, share: float, where: complex, *, is_flowing: bool
) -> Collapse:
    """`share` of the stage stood. The ground moved fastest at `where`. `is_flowing` if it was seen not to rest."""
    relief = tuple(old + share * (new - old) for old, new in zip(before.relief, after.relief, strict=True))
    where = complex(round(where.real, 2), round(where.imag, 2))
    if not any(after.dug) and not any(after.loads):
        message = (
            f"The ground collapses under its own weight, before anything is dug. It gives way near {place(where)}. "
            "Check the strength against the slope and the water table."
        )
        return Collapse(message, after.name, share, relief)
    stood = [
        f"a relief of {reached:.3f} in opening {name if name.isdigit() else shown(name)}"
        for name, reached, old, new in zip(names_of(problem.openings), relief, before.relief, after.relief, strict=True)
        if new > old
    ]
    if before.loads != after.loads or not stood:
        stood.append(f"{share:.1%} of the stage's loads")
    how = (
        f"It gives way near {place(where)}."
        if is_flowing
        else "No equilibrium was found beyond that, though no mechanism formed, so the failure may be local, such as a "
        f"fall of ground near {place(where)}."
    )
    message = (
        f"The ground collapses in {stage_phrase(after.name)}. The last state that stood had {' and '.join(stood)}. "
        f"{how} {_advice(problem, before, after)}"
    )
    return Collapse(message, after.name, share, relief)


def _advice(problem: Problem, before: Step, after: Step) -> str:
    if before.relief == after.relief:
        return "Check the loads against the ground's strength."
    advice = "Put a lining in earlier, or add support pressure."
    table = problem.ground.water_table
    unlined = [
        opening
        for opening, is_dug, rings in zip(problem.openings, after.dug, after.rings, strict=True)
        if is_dug and not rings and not opening.ground_loss
    ]
    if table is not None and any(opening.profile.bounds[1] < table for opening in unlined):
        advice += (
            " The water does not drain, so an unlined wall below the water table must be held against its pressure."
        )
    return advice
