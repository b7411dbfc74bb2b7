"""Triangles over the ground that follow walls, zones, layers and terrain, for contours, areas and export."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.results.extremes import corner_clearance
from overbreak.results.site import breaks_between, layer_tops, surface_range
from overbreak.reuse import reused

Window = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax

BACKGROUND_CELLS = 110  # along the window's longer side
# A wall gets this many points, doubled for each PIECES_PER_DOUBLING pieces of its outline.
WALL_POINTS = 512
PIECES_PER_DOUBLING = 128
MOST_DOUBLINGS = 2
# Copies of the wall stand ever further out, with half as many points after every few.
MOST_OFFSET_CURVES = 40
CURVES_PER_HALVING = 8
ROW_SPACING = 0.7  # of the step along a row, which makes the triangles nearly equilateral
FAN_POINTS = 24  # round a corner
CORNER_GAP = 0.3  # of a step: a wall's point nearer than this to a corner would make a sliver
FOLDED = 0.98  # of its offset: a point that is nearer than this to the wall has crossed a fold
THIN_COVER_STRIDE = 4  # one in this many points that stick out above the window is put on its top edge
CLAMP_CELLS = 4  # the stress this near T1 or T2 is not regular
# A zone's outline has a row of points this share of a step to each side, so that a jump in stress stays sharp.
INTERFACE_GAP = 0.002
MOST_ZONE_REFINEMENT = 64  # times a wall's points, to match the cells of a window far smaller than the zone
LINE_POINTS_PER_CELL = 4  # along the terrain and the top of a layer: about as close as those of a wall
FEWEST_POINTS = 8
ZONE_MARGIN = 0.1  # of its size: enough to show the stress just outside it
GRIDS_KEPT = 3  # as built, as designed and for export: the figures then ask for the first again
# Qhull is slow where four points share a circle, as a square's do. A slight shear parts them, and keeps lines straight.
SHEAR = 1e-3
QHULL_OPTIONS = "Qbb Qc Qz Q12 Q5 Q7"  # SciPy's own; with no last check of outer planes, and depth first


@dataclass(frozen=True, eq=False)
class Grid:
    """Points `z` in the ground, and triangles between them. Its arrays are shared, and are not to be changed."""

    z: Complex
    triangles: Index  # counter-clockwise
    window: Window
    nearest: Index  # opening
    distance: Real  # from it
    regular: Mask  # clear of sharp corners, T1 and T2
    on_surface: Mask
    on_cut_edge: Mask  # of the window, where the ground goes on beyond it

    @property
    def edges(self) -> tuple[Index, Index]:
        """The two ends of each side of each triangle."""
        return self.triangles.ravel(), np.roll(self.triangles, 1, axis=1).ravel()


def doubled_areas(vertices: Complex) -> Real:
    """Twice the area of each triangle, from rows of its three vertices. Counter-clockwise is positive."""
    first, second, third = vertices.T
    return np.asarray(((second - first).conj() * (third - first)).imag)


def default_window(problem: Problem, margin: float = 1.0) -> Window:
    """The openings and loads, with `margin` opening sizes round them, and the surface and the base if they are near."""
    left, right = problem.extent
    profiles = [opening.profile for opening in problem.openings]
    reach = margin * max((profile.size for profile in profiles), default=right - left)
    bounds = [profile.bounds for profile in profiles]
    lows = [bottom for _, bottom, _, _ in bounds]
    lows += [surface_range(problem, *load.x)[0] for load in problem.loads]
    base = problem.ground.base
    low = base if base is not None and min(lows) - base < 2 * reach else min(lows) - reach

    lowest_surface, high = surface_range(problem, left - reach, right + reach)
    if not problem.loads:
        highest_wall = max(top for _, _, _, top in bounds)
        if lowest_surface - highest_wall >= 2 * reach:
            high = highest_wall + reach
        elif min(map(problem.cover, range(len(profiles)))) >= 2 * reach:  # deep, under a steep slope
            high = min(high, highest_wall + reach)
    return left - reach, low, right + reach, high


def within_ground(problem: Problem, window: Window) -> Window:
    """Cut off at the base, and at the highest point of the surface in it."""
    left, low, right, high = window
    if problem.ground.base is not None:
        low = max(low, problem.ground.base)
    _, highest = surface_range(problem, left, right)
    return left, low, right, min(high, highest)


def window_with_zones(problem: Problem, margin: float = 1.0) -> Window:
    """The `default_window`, widened to hold every zone."""
    left, low, right, high = default_window(problem, margin)
    for zone in problem.zones:
        spare = ZONE_MARGIN * zone.profile.size
        zone_left, zone_low, zone_right, zone_high = zone.profile.bounds
        left, right = min(left, zone_left - spare), max(right, zone_right + spare)
        low, high = min(low, zone_low - spare), max(high, zone_high + spare)
    return within_ground(problem, (left, low, right, high))


def ground_grid(problem: Problem, window: Window | None = None, stage: int = -1) -> Grid:
    """Over the ground and zones in a window, but not the rings. An opening not yet dug at that stage is ground."""
    with Checks() as check:
        ends = window_with_zones(problem) if window is None else check.array("window", window).tolist()
    if len(ends) == 4:
        left, low, right, high = map(float, ends)
        left, low, right, high = within_ground(problem, (left, low, right, high))
        if left < right and low < high:
            if grid := _shared_grid(problem, (left, low, right, high), problem.steps[stage].dug):
                return grid
            raise InputError(f"window is {window}, which lies inside an opening. Give one that holds some ground.")
    raise InputError(f"window is {window}. Give (xmin, ymin, xmax, ymax) of a rectangle that holds some ground.")


def _shared_grid(problem: Problem, window: Window, dug: tuple[bool, ...]) -> Grid | None:
    """The cases of a study share it, if they have one geometry and no layers."""
    if problem.layers:
        return _grid(problem, window, dug)
    profiles = [part.profile for part in problem.openings], [part.profile for part in problem.zones]
    geometry = profiles, problem.surface, problem.ground.base, problem.clamps, window, dug
    return reused("grid", geometry, lambda: _grid(problem, window, dug), GRIDS_KEPT)


@lru_cache(maxsize=GRIDS_KEPT)
def _grid(problem: Problem, window: Window, dug: tuple[bool, ...]) -> Grid | None:
    from scipy.spatial import Delaunay

    left, low, right, high = window
    cell = max(right - left, high - low) / BACKGROUND_CELLS
    numbers = np.flatnonzero(dug)
    profiles = [problem.openings[number].profile for number in numbers]
    across = np.linspace(left, right, 2 + int((right - left) / cell))
    down = np.linspace(low, high, 2 + int((high - low) / cell))
    z = (across + 1j * down[:, None]).ravel()
    if profiles:
        z = _with_points_near_walls(z, profiles, window, cell)
    for zone in problem.zones:
        z = _with_points_along_zone(z, zone.profile, profiles, window, cell)
    if problem.layers or not problem.surface.is_level:
        z = _with_points_along_strata(z, problem, profiles, window, cell)
    from_each_wall = _distances(profiles, z)
    kept = (z.imag <= problem.surface.y_at(z.real)) & _outside(profiles, from_each_wall)
    z, from_each_wall = z[kept], from_each_wall[:, kept]
    if len(z) < FEWEST_POINTS:
        return None

    sheared = np.column_stack([z.real - left + SHEAR * (z.imag - low), z.imag - low])
    triangles = Delaunay(sheared, qhull_options=QHULL_OPTIONS).simplices.astype(np.intp)
    distance = np.maximum(from_each_wall.min(axis=0), 0)
    vertices = z[triangles]
    middles = vertices.mean(axis=1)
    in_ground = (np.abs(vertices - middles[:, None]) < distance[triangles] / 2).any(axis=1)  # these need no search
    in_ground[~in_ground] = _distances(profiles, middles[~in_ground]).min(axis=0) > 0
    in_ground &= middles.imag < problem.surface.y_at(middles.real) - 1e-9 * cell
    spans_wall = (distance[triangles] < 1e-9 * cell).all(axis=1)  # a sliver along a concave stretch
    has_area = doubled_areas(vertices) > 1e-12 * cell**2
    triangles = triangles[in_ground & ~spans_wall & has_area]
    nearest = from_each_wall.argmin(axis=0)
    if profiles:
        nearest = numbers[nearest]
    on_surface = z.imag == problem.surface.y_at(z.real)
    on_cut_edge = (z.real == left) | (z.real == right) | ((z.imag == high) & ~on_surface)
    if low != problem.ground.base:
        on_cut_edge |= z.imag == low
    regular = _regular(problem, profiles, z, cell)
    return Grid(z, triangles, window, nearest, distance, regular, on_surface, on_cut_edge)


def _outside(profiles: list[Profile], from_each_wall: Real) -> Mask:
    """The points that are in no opening. One on a wall is not in it."""
    rounding = np.array([[profile.rounding] for profile in profiles] or [[0.0]])
    return np.asarray((from_each_wall > -rounding).all(axis=0))


def _distances(profiles: list[Profile], z: Complex) -> Real:
    """A row for each wall. With no wall, every point is infinitely far from one."""
    if not profiles:
        return np.full((1, len(z)), np.inf)
    return np.array([profile.distance(z.real, z.imag) for profile in profiles])


def _with_points_near_walls(background: Complex, profiles: list[Profile], window: Window, cell: float) -> Complex:
    """They replace the background's points round them. None is left inside an opening."""
    from scipy.spatial import KDTree

    left, low, right, high = window
    parts = []
    for number, profile in enumerate(profiles):
        points = _offset_curves(profile, cell)
        is_own = _distances(profiles, points).argmin(axis=0) == number if len(profiles) > 1 else slice(None)
        parts.append(points[is_own])
    near = np.concatenate(parts)

    just_above = (near.imag > high) & (near.imag < high + cell)
    on_top_edge = near.real[just_above][::THIN_COVER_STRIDE] + 1j * high
    near = np.append(near[near.imag < high], on_top_edge)
    near = near[(near.real > left) & (near.real < right) & (near.imag > low)]

    x, y = background.real, background.imag
    on_edge = (x == left) | (x == right) | (y == low) | (y == high)
    from_near, _ = KDTree(np.column_stack([near.real, near.imag])).query(
        np.column_stack([x, y]), distance_upper_bound=cell
    )
    crowded = np.asarray(from_near) < ROW_SPACING * cell
    z = np.append(near, background[on_edge | ~crowded])
    return np.asarray(z[_outside(profiles, _distances(profiles, z))])


def _with_points_along_zone(z: Complex, zone: Profile, walls: list[Profile], window: Window, cell: float) -> Complex:
    """They replace those that are near enough to be joined across its outline, but for a wall's and the window's."""
    left, low, right, high = window
    count = wall_points(zone) * math.ceil(min(zone.perimeter / (wall_points(zone) * cell), MOST_ZONE_REFINEMENT))
    step = zone.perimeter / count
    outline, tangent = zone.outline.along((np.arange(count) + 0.5) * step)
    aside = 1j * tangent * INTERFACE_GAP * step
    rows = zone.origin + np.append(outline + aside, outline - aside)
    rows = rows[(rows.real > left) & (rows.real < right) & (rows.imag > low) & (rows.imag < high)]

    x, y = z.real, z.imag
    on_edge = (x == left) | (x == right) | (y == low) | (y == high)
    on_wall = _distances(walls, z).min(axis=0) < INTERFACE_GAP * step
    is_clear = np.abs(zone.distance(x, y)) > ROW_SPACING * step
    return np.append(z[on_edge | on_wall | is_clear], rows)


def _with_points_along_strata(
    z: Complex, problem: Problem, walls: list[Profile], window: Window, cell: float
) -> Complex:
    """A row on the terrain, and one to each side of the top of a layer. They replace points as a zone's rows do."""
    from scipy.spatial import KDTree

    left, low, right, high = window
    step = cell / LINE_POINTS_PER_CELL
    x = _steps_along_strata(problem, window, step)
    parts = [x + 1j * (top + side * INTERFACE_GAP * step) for top in layer_tops(problem, x) for side in (-1, 1)]
    rows = np.concatenate([x + 1j * problem.surface.y_at(x), *parts])
    rows = rows[(rows.imag >= low) & (rows.imag <= high)]

    from_rows, _ = KDTree(np.column_stack([rows.real, rows.imag])).query(np.column_stack([z.real, z.imag]))
    on_edge = (z.real == left) | (z.real == right) | (z.imag == low) | (z.imag == high)
    on_wall = _distances(walls, z).min(axis=0) < INTERFACE_GAP * step
    return np.unique(np.append(z[on_edge | on_wall | (np.asarray(from_rows) > ROW_SPACING * step)], rows))


def _steps_along_strata(problem: Problem, window: Window, step: float) -> Real:
    """Increasing x, such that no line of the site runs further than `step` within the window from one to the next."""
    left, low, right, high = window
    breaks = breaks_between(problem, left, right)
    levels = problem.layout.strata.levels(breaks)
    is_seen = (np.maximum(levels[:, :-1], levels[:, 1:]) >= low) & (np.minimum(levels[:, :-1], levels[:, 1:]) <= high)
    lengths = np.hypot(np.diff(breaks), np.abs(is_seen * np.diff(levels)).max(axis=0))
    counts = np.ceil(lengths / step).astype(int)
    pieces = zip(breaks[:-1], breaks[1:], counts, strict=True)
    return np.concatenate([*(np.linspace(start, end, count, endpoint=False) for start, end, count in pieces), [right]])


def wall_points(profile: Profile) -> int:
    """How many points a grid puts round a closed curve."""
    return int(WALL_POINTS * 2 ** min(MOST_DOUBLINGS, len(profile.outline.position) // PIECES_PER_DOUBLING))


def _offset_curves(profile: Profile, cell: float) -> Complex:
    """The wall, and copies ever further out and coarser, until they are as coarse as the background."""
    outline = profile.outline
    count = wall_points(profile)
    step = outline.perimeter / count
    s = (np.arange(count) + 0.5) * step
    z, tangent = outline.along(s)
    joints, turns, _ = outline.joints
    corners = joints[np.abs(turns) > CORNER_ANGLE]
    fan = np.exp(2j * np.pi * np.arange(FAN_POINTS) / FAN_POINTS)

    parts = [corners, z[outline.corner_distance(s) > CORNER_GAP * step]]
    offset = 0.0
    stride = 1
    for number in range(MOST_OFFSET_CURVES):
        offset += ROW_SPACING * stride * step
        stagger = number % 2 * stride // 2
        moved = np.append((z - 1j * tangent * offset)[stagger::stride], corners[:, None] + offset * fan)
        from_wall, _ = outline.curve.project(moved)
        parts.append(moved[from_wall > FOLDED * offset])
        if (number + 1) % CURVES_PER_HALVING == 0:
            stride *= 2
        if stride * step > cell:
            break
    return profile.origin + np.concatenate(parts)


def _regular(problem: Problem, walls: list[Profile], z: Complex, cell: float) -> Mask:
    clamps = np.array(problem.clamps) + 1j * problem.surface.level
    regular = (np.abs(z[:, None] - clamps) > CLAMP_CELLS * cell).all(axis=1)
    for profile in (*walls, *(zone.profile for zone in problem.zones)):
        joints, turns, _ = profile.outline.joints
        for corner in profile.origin + joints[turns > CORNER_ANGLE]:
            regular &= np.abs(z - corner) > corner_clearance(profile)
    return np.asarray(regular)
