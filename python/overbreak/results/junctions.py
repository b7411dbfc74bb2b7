"""Where the top of a layer or the outline of a zone meets a wall. Stress jumps there, and may be unbounded."""

from functools import lru_cache

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.problem import Problem
from overbreak.problem.sequence import before_the_works
from overbreak.results.extremes import CLEARANCE_OVER_SIDE, clear_of_corners

SAMPLES = 2000  # round a wall, and so the thinnest layer that is seen
CLEARANCE_OVER_SIZE = 0.025
JUNCTIONS_KEPT = 8


def junctions(problem: Problem, opening: int) -> tuple[float, ...]:
    """Their arc lengths from the invert. Two materials of one stiffness make none."""
    return _found(problem, opening) if problem.layers or problem.layout.crossings else ()


@lru_cache(maxsize=JUNCTIONS_KEPT)
def _found(problem: Problem, opening: int) -> tuple[float, ...]:
    profile = problem.openings[opening].profile
    step = profile.perimeter / SAMPLES
    s = (np.arange(SAMPLES) + 0.5) * step
    z = profile.origin + profile.outline.along(s)[0]
    intact = before_the_works(problem.openings, problem.loads)
    regions = problem.layout.region_at(z.real.copy(), z.imag.copy(), np.ones(SAMPLES, np.uint8), intact)
    following = np.roll(regions, -1)
    return tuple(
        float(s[k] + step / 2)
        for k in np.flatnonzero(regions != following)
        if problem.regions[regions[k]].material != problem.regions[following[k]].material
    )


def junction_clearance(problem: Problem, opening: int) -> float:
    """How far along the wall a reported stress keeps from them; 0 if there are none."""
    places = junctions(problem, opening)
    if not places:
        return 0.0
    profile = problem.openings[opening].profile
    longest_stretch = float(np.diff(places, append=places[0] + profile.perimeter).max())
    return min(CLEARANCE_OVER_SIZE * profile.size, CLEARANCE_OVER_SIDE * longest_stretch)


def counted_on_wall(problem: Problem, opening: int, s: Real) -> Mask:
    """Which of the arc lengths keep clear of both sharp corners and junctions."""
    profile = problem.openings[opening].profile
    places = junctions(problem, opening)
    if not places:
        return clear_of_corners(profile, s)
    ahead = (s[:, None] - np.array(places)) % profile.perimeter
    distance = np.minimum(ahead, profile.perimeter - ahead)
    return np.asarray(clear_of_corners(profile, s) & (distance >= junction_clearance(problem, opening)).all(axis=1))
