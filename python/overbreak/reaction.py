"""Finding an opening's ground reaction curve, and where its lining meets it."""

from dataclasses import replace

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import Checks, shown
from overbreak.errors import Collapse, InputError, warn_of
from overbreak.problem import Ground, Opening, Problem, Stage
from overbreak.problem.lookup import opening_number
from overbreak.problem.sequence import names_of
from overbreak.results.movement import wall_movement
from overbreak.results.reaction import GroundReaction, SupportLine
from overbreak.results.solution import Method, Solution
from overbreak.solver import checked_method

POINTS, MAX_POINTS = 20, 200
WALL_SAMPLES = 720
RAYS, RAY_POINTS = 72, 300
RAY_REACH = 0.002, 10  # opening sizes
NEAR_WALL = 0.1  # of the opening's size. Yielding that starts farther out is not the wall's own.
# Of the relief that stood: the curve ends this far short of it, where movement is still bounded and can be resolved.
# The margin doubles each time that the ground collapses again, on a finer mesh.
COLLAPSE_MARGIN = 0.03
MAX_TRIES = 5


def ground_reaction(
    problem: Problem, opening: int | str = 0, method: Method | None = None, *, n: int = POINTS
) -> GroundReaction:
    """Support pressure against convergence for an unlined opening, with the line of its lining if it has one.

    The opening is relieved by stages, alone in the problem's ground and zones. Other openings, surface loads and
    support pressure are left out. The line is that of the rings that go in first.

    Parameters
    ----------
    problem : Problem
        Its ground may be plastic or elastic.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    method : Integral or Elements, optional
        As for `solve`.
    n : int, default 20
        The number of steps of relief. They shorten towards the end, where plastic ground bends the curve.

    Returns
    -------
    GroundReaction
        In kPa and m. If the ground collapses, it ends just short of the last share of relief that stood.

    Raises
    ------
    Collapse
        If the ground stands no relief at all.

    Warns
    -----
    AccuracyWarning
        For a collapse, and for each doubt. They also stay in the result's `warnings`.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.4)
    >>> opening = ob.Opening(ob.Profile.circle((0, -100), 3), lining=lining)
    >>> curve = ob.ground_reaction(ob.Problem(ob.Ground(500e3, 0.3, 20, k0=1), opening))
    >>> print(f"{curve.pressure[0]:.0f} kPa, {1000 * curve.convergence[-1]:.0f} mm")
    2000 kPa, 16 mm
    """
    curve = reaction_of(problem, opening, method, n)
    warn_of(curve.warnings)
    return curve


def reaction_of(problem: Problem, opening: int | str, method: Method | None, n: int = POINTS) -> GroundReaction:
    """As `ground_reaction`, but the warnings are only left in the result."""
    if not isinstance(problem, Problem):
        raise InputError(f"problem is {shown(problem)}. Give a Problem.")
    number = opening_number(problem.openings, opening)
    with Checks() as check:
        n = check.integer("n", n, 2, MAX_POINTS)
    name = names_of(problem.openings)[number]
    first_lined = next((step for step in problem.steps if step.rings[number]), None)
    installed_at = _relief_before_lining(problem, number)
    solution, collapses = _relieved(problem, number, method, n, installed_at)

    # The first stage relieves nothing. It shows the initial traction, as the method has balanced it.
    stages = list(solution.stages)
    relief = np.array([step.relief[0] for step in solution.problem.steps])
    pressure = (1 - relief) * _mean_pressure(stages[0])
    convergence = np.array([_mean_convergence(stage) for stage in stages])
    moved = [wall_movement(stage) for stage in stages]
    warnings = [*solution.warnings, *_left_out(problem, number)]
    if collapses:
        warnings.append(
            f"Unlined, the ground round opening {name} collapses. Its curve ends just short of that, at a "
            f"relief of {relief[-1]:.3f}, which leaves a mean pressure of {pressure[-1]:.4g}."
        )
    line = None
    if first_lined and installed_at <= relief[-1]:
        stiffness = _lining_stiffness(problem, number, first_lined.rings[number], method)
        start = float(np.interp(installed_at, relief, convergence))
        line = SupportLine(installed_at, start, stiffness, *_meeting(pressure, convergence, start, stiffness))
    if first_lined and (line is None or line.pressure is None):
        warnings.append(
            f"The curve of opening {name} ends before its lining's line meets it. Put the lining in earlier."
        )
    return GroundReaction(
        name=name,
        relief=relief,
        pressure=pressure,
        convergence=convergence,
        crown=np.array([-each.crown[1] for each in moved]),
        sides=np.array([each.horizontal_convergence / 2 for each in moved]),
        plastic_depth=np.array([_plastic_depth(stage) for stage in stages]),
        collapses=collapses,
        lining=line,
        warnings=tuple(warnings),
    )


def _relief_before_lining(problem: Problem, number: int) -> float:
    return max((step.relief[number] for step in problem.steps if not step.rings[number]), default=0.0)


def _left_out(problem: Problem, number: int) -> list[str]:
    """Warnings of what bears on the opening in the problem, but not in its curve."""
    parts = {
        "the other openings": len(problem.openings) > 1,
        "the surface loads": bool(problem.loads),
        "the rings that go in later": len({step.rings[number] for step in problem.steps} - {0}) > 1,
    }
    left_out = " and ".join(part for part, is_there in parts.items() if is_there)
    name = names_of(problem.openings)[number]
    return [f"The ground reaction curve of opening {name} leaves out {left_out}."] if left_out else []


def _alone(problem: Problem, ground: Ground, opening: Opening, stages: list[Stage]) -> Problem:
    ends = problem.free_surface if problem.clamps else None
    return Problem(ground, opening, ends, zones=problem.zones, stages=stages, layers=problem.layers)


def _relieved(
    problem: Problem, number: int, method: Method | None, n: int, installed_at: float
) -> tuple[Solution, bool]:
    """The unlined opening, relieved as far as it stands; and whether it then collapses."""
    unlined = Opening(problem.openings[number].profile)
    spacing = 1 - np.linspace(1, 0, n + 1) ** 1.5
    last, tries = 1.0, 0
    while True:
        shares = last * spacing
        if 0 < installed_at < last:
            shares[1 + np.abs(shares[1:-1] - installed_at).argmin()] = installed_at
        staged = _alone(problem, problem.ground, unlined, [Stage(relief={"0": share}) for share in shares.tolist()])
        try:
            return checked_method(staged, method).solve(staged), last < 1
        except Collapse as collapse:
            last = collapse.relief[0] * (1 - COLLAPSE_MARGIN * 2**tries)
            tries += 1
            if last == 0 or tries == MAX_TRIES:
                raise


def _mean_pressure(solution: Solution) -> float:
    return -float(solution.wall(0, WALL_SAMPLES).normal.mean())


def _mean_convergence(solution: Solution) -> float:
    wall = solution.wall(0, WALL_SAMPLES)
    inwards = 1j * wall.tangent
    return float((wall.ux * inwards.real + wall.uy * inwards.imag).mean())


def _plastic_depth(solution: Solution) -> float:
    """Along normals of the wall: the farthest end of a stretch of yielded ground that starts at the wall."""
    if not solution.problem.ground.plastic:
        return 0.0
    profile = solution.problem.openings[0].profile
    wall = solution.wall(0, RAYS)
    reach = np.geomspace(*RAY_REACH, RAY_POINTS) * profile.size
    z = (wall.x + 1j * wall.y)[:, None] - 1j * wall.tangent[:, None] * reach
    has_yielded = np.asarray(solution.at(z.real, z.imag, warn=False).yielded, bool)
    is_joined = np.logical_and.accumulate(has_yielded | (reach < NEAR_WALL * profile.size), axis=1)
    own = z[has_yielded & is_joined]
    return float(profile.distance(own.real, own.imag).max()) if own.size else 0.0


def _lining_stiffness(problem: Problem, number: int, rings: int, method: Method | None) -> float:
    """Mean pressure over mean convergence, with weightless rings in elastic ground. So it counts their bending too."""
    opening = problem.openings[number]
    weightless = [replace(lining, unit_weight=0, installed_at=0) for lining in opening.lining[:rings]]
    lined = Opening(opening.profile, design=opening.design, lining=tuple(weightless))
    elastic = _alone(problem, replace(problem.ground, plastic=False), lined, [])
    solution = checked_method(elastic, method).solve(elastic)
    return _mean_pressure(solution) / _mean_convergence(solution)


def _meeting(pressure: Real, convergence: Real, start: float, stiffness: float) -> tuple[float | None, float | None]:
    """The pressure and convergence at which the lining bears all that the ground needs."""
    surplus = stiffness * (convergence - start) - pressure
    if surplus[-1] < 0:
        return None, None
    return float(np.interp(0, surplus, pressure)), float(np.interp(0, surplus, convergence))
