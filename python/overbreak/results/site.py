"""The lines that cross a section: the terrain and the tops of the layers."""

from itertools import pairwise

import numpy as np

from overbreak.arrays import Real
from overbreak.problem import Problem

NOTABLE_TURN = np.radians(5)  # a surveyed slope turns by less at most of its points


def breaks_between(problem: Problem, left: float, right: float) -> Real:
    """Increasing x, ends included, between which the terrain and the top of every layer are straight."""
    tops = problem.layout.strata.tops
    x = np.unique(np.concatenate([[left, right], *(top.x for top in tops if not top.is_level)]).clip(left, right))
    levels = [top.y_at(x) for top in tops]
    if problem.ground.base is not None:
        levels.append(np.full_like(x, problem.ground.base))
    crossings = [_zeros(x, upper - lower) for k, upper in enumerate(levels) for lower in levels[k + 1 :]]
    return np.unique(np.concatenate([x, *crossings]))


def _zeros(x: Real, values: Real) -> Real:
    """Where a polyline changes sign."""
    k = np.flatnonzero(values[:-1] * values[1:] < 0)
    return np.asarray(x[k] + (x[k + 1] - x[k]) * values[k] / (values[k] - values[k + 1]))


def surface_range(problem: Problem, left: float, right: float) -> tuple[float, float]:
    """The lowest and the highest y of the surface between two x."""
    y = problem.surface.y_at(np.append(problem.surface.horizon.x.clip(left, right), [left, right]))
    return float(y.min()), float(y.max())


def layer_tops(problem: Problem, x: Real) -> list[Real]:
    """y of each of `problem.layers`. It is NaN where the layer crops out, has pinched out or lies below the base."""
    surface, *tops = problem.layout.strata.levels(x)
    floor = np.full_like(x, -np.inf if problem.ground.base is None else problem.ground.base)
    return [
        np.where((top < surface) & (top > np.maximum(bottom, floor)), top, np.nan)
        for top, bottom in pairwise([*tops, floor])
    ]


def surface_kinks(problem: Problem) -> list[float]:
    """The x at which the terrain turns sharply, or the top of a layer crops out. Movement has a kink there."""
    terrain = problem.surface.horizon
    angles = np.pad(np.arctan2(np.diff(terrain.y), np.diff(terrain.x)), 1)
    kinks = [terrain.x[np.abs(np.diff(angles)) > NOTABLE_TURN]]
    for top in problem.layout.strata.tops[1:]:
        x = np.union1d(terrain.x, top.x)
        kinks.append(_zeros(x, terrain.y_at(x) - top.y_at(x)))
    return [float(x) for x in np.concatenate(kinks)]
