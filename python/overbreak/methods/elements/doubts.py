"""The warnings of a solve by finite elements."""

from overbreak.methods.elements.diagnostics import ElementsDiagnostics
from overbreak.problem import Problem


def doubts(
    problem: Problem, diagnostics: ElementsDiagnostics, target: float, *, yields_at_first: bool
) -> tuple[str, ...]:
    """`target` is the error that was aimed at."""
    found = []
    error = diagnostics.error_estimate
    if not diagnostics.converged and problem.ground.plastic:
        found.append(
            f"The tolerance for plastic ground, {target:g}, was not met: the error in displacement or in a lining's "
            f"forces is about {error:.2g}. Ground that is near to collapse, or that dilates far less than its "
            "friction angle, forms shear bands that no mesh resolves."
        )
    elif not diagnostics.converged:
        found.append(
            f"The tolerance {target:g} was not met: the error is about {error:.2g}, with {diagnostics.elements:,} "
            "elements. Raise tol, or simplify the outlines."
        )
    if yields_at_first:
        found.append(
            "The initial stress is beyond the ground's strength in places, so it was let yield before anything was "
            "dug. That movement is left out. Check k0 against the strength."
        )
    if problem.layout.strata.slopes and problem.ground.base is None:
        found.append(
            "A layer's top slopes and there is no base, so the initial stress was balanced down to a very great "
            "depth, which it depends on. Give a base."
        )
    if problem.ground.plastic and problem.earthquake:
        found.append("The earthquake's racking is solved as elastic, on top of the plastic state that the works leave.")
    return tuple(found)
