"""The straight lines of a model: the box round it, the tops of the layers, and kinks in the initial stress.

T   half the width of the free surface
H   the thickness of the ground over a base
"""

import math
from itertools import pairwise

import numpy as np
import shapely

from overbreak.arrays import Real
from overbreak.geometry.outline import Bounds
from overbreak.methods.elements.paths import Edge, Role
from overbreak.methods.elements.strips import strip_cuts
from overbreak.problem import Problem
from overbreak.problem.horizons import Horizon

# Ending the ground at a distance R changes the displacement near the tunnel by about (T / R)², so R is a few T / √tol.
REACH = 3  # of T / √tol
SLOPING_REACH = 100  # of T. The initial stress under sloping layers depends on the reach, so tol must not change it.
# Over a base all movement dies away within a few H, or a few H √(contrast) under a stiff crust.
SIDE_REACH = 30  # of H
CONTRAST_IN_REACH = 25  # the ratio of moduli that SIDE_REACH allows for
MAX_PLUMB_LINES = 12
LEAST_KINK = 0.05  # a change of slope
PLUMB_SPACING = 0.3  # of the problem's length scale
# Of the problem's length scale. Coordinates of the straight lines are rounded to this, so that those that meet do so
# exactly.
GRID = 1e-9


def model_box(problem: Problem, tol: float) -> Bounds:
    """So wide and deep that its sides and bottom do not matter."""
    tops = problem.layout.strata.tops
    x = [*_busy_range(problem), *problem.clamps]
    left, right, top = min(x), max(x), problem.surface.level
    moduli = [region.material.young for region in problem.regions if not region.is_ring and region.top]
    crust = math.sqrt(max(np.max(moduli / np.minimum.accumulate(moduli[::-1])[::-1]) / CONTRAST_IN_REACH, 1))
    if problem.ground.base is not None:
        reach = SIDE_REACH * crust * (top - problem.ground.base)
        return Bounds(left - reach, problem.ground.base, right + reach, top)
    lowest = [min(layer.y) for layer in tops] + [zone.profile.bounds[1] for zone in problem.zones]
    size = max((right - left) / 2, 2 * problem.length_scale, top - min(lowest))
    reach = size * crust * (SLOPING_REACH if problem.layout.strata.slopes else REACH / math.sqrt(tol))
    return Bounds(left - reach, top - reach, right + reach, top)


def _busy_range(problem: Problem) -> tuple[float, float]:
    """The range of x that holds the openings, the loads, the zones and every slope."""
    x = [*problem.extent, *(x for top in problem.layout.strata.tops if not top.is_level for x in top.x)]
    x += [x for zone in problem.zones for x in zone.profile.bounds[::2]]
    return min(x), max(x)


def site_edges(problem: Problem, box: Bounds) -> list[Edge]:
    """They meet each other only at their ends. The openings and zones are not yet cut into them."""
    marks = [*problem.clamps, *(x for load in problem.loads for x in load.x)]
    surface = _across(problem.surface.horizon, box, marks)
    frame = shapely.Polygon([(box.left, box.bottom), (box.right, box.bottom), *surface[::-1]])
    inner = [_across(top, box) for top in problem.layout.strata.tops[1:]]
    inner += _kink_lines(problem, box) + strip_cuts(problem, box, _busy_range(problem))
    grid = 2.0 ** math.floor(math.log2(GRID * problem.length_scale))
    lines = shapely.union_all([frame.exterior, *map(shapely.LineString, inner)], grid_size=grid)

    edges = []
    for line in shapely.get_parts(lines):
        for start, end in pairwise((shapely.get_coordinates(line) @ [1, 1j]).tolist()):
            if role := _role(problem, box, (start + end) / 2, end - start, 4 * grid):
                edges.append(Edge.between(start, end, role))
    return edges


def _across(horizon: Horizon, box: Bounds, marks: list[float] | None = None) -> Real:
    """Points from one side of the box to the other."""
    x = np.unique([box.left, box.right, *(marks or []), *([] if horizon.is_level else horizon.x)])
    return np.column_stack([x, horizon.y_at(x)])


def _kink_lines(problem: Problem, box: Bounds) -> list[Real]:
    """The initial stress is integrated over sloping ground, so elements must not straddle its kinks."""
    strata = problem.layout.strata
    if not strata.slopes:
        return []
    lines = [np.array([[x, box.bottom], [x, box.top]]) for x in _strongest_kinks(problem)]
    if problem.ground.water_table is not None:
        lines.append(_across(Horizon.of(problem.ground.water_table), box))
    return lines


def _strongest_kinks(problem: Problem) -> list[float]:
    """The x at which the weight of the ground above changes its slope most."""
    strata = problem.layout.strata
    heaviest = max(strata.unit_weights)
    kinks: list[tuple[float, float]] = []
    for top, gain in zip(strata.tops, np.diff(strata.unit_weights, prepend=0), strict=True):
        slopes = np.concatenate([[0], np.diff(top.y) / np.diff(top.x), [0]])
        kinks += zip(np.abs(gain * np.diff(slopes)).tolist(), top.x.tolist(), strict=True)
    chosen: list[float] = []
    for strength, x in sorted(kinks, reverse=True):
        is_apart = all(abs(x - other) > PLUMB_SPACING * problem.length_scale for other in chosen)
        if strength > LEAST_KINK * heaviest and is_apart and len(chosen) < MAX_PLUMB_LINES:
            chosen.append(x)
    return chosen


def _role(problem: Problem, box: Bounds, middle: complex, along: complex, slack: float) -> Role | None:
    """None for a piece of line that lies outside the ground."""
    across = 1j * slack * along / abs(along)
    sides = np.array([middle + across, middle - across])
    x, y = sides.real, sides.imag
    is_in_air, is_below, is_aside = y > problem.surface.y_at(x), y < box.bottom, (x < box.left) | (x > box.right)
    if (is_in_air | is_below | is_aside).all():
        return None
    if is_aside.any():
        return Role.SIDE
    if is_below.any():
        return Role.BOTTOM
    if is_in_air.any():
        t1, t2 = problem.free_surface
        return Role.SURFACE if t1 < middle.real < t2 else Role.CLAMP
    above, below = problem.layout.strata.layer_at(x, y)
    return Role.SEAM if above == below else Role.INTERFACE
