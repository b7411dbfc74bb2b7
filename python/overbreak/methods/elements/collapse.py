"""What to say when plastic ground will take no more load."""

from overbreak.checks import place, shown
from overbreak.errors import Collapse
from overbreak.problem import Problem
from overbreak.problem.sequence import names_of
from overbreak.problem.stages import Step

# Ground that moves this many times as fast as elastic ground would has formed a mechanism.
MECHANISM = 10


def collapse_of(
    problem: Problem, before: Step, after: Step, share: float, where: complex, softening: float
) -> Collapse:
    """`share` of the stage stood. The ground then moved fastest at `where`, `softening` times as fast as if elastic."""
    relief = tuple(old + share * (new - old) for old, new in zip(before.relief, after.relief, strict=True))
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
        if softening > MECHANISM
        else "No equilibrium was found beyond that, though the ground as a whole was still stiff, so the failure may "
        "be local, such as a fall from the roof."
    )
    message = (
        f"The ground collapses in the stage {shown(after.name)}. The last state that stood had {' and '.join(stood)}. "
        f"{how} Put a lining in earlier, or add support pressure."
    )
    return Collapse(message, after.name, share, relief)
