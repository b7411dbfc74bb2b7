"""Sections that a drawing holds as measured points: POINT entities, and 3D polylines that stand up."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from overbreak.arrays import Index, Real, as_rows
from overbreak.io.profiles.dxf.curves import Curve
from overbreak.io.profiles.dxf.outlines import Kind, Outline
from overbreak.io.profiles.dxf.pieces import distances, hull_of, size_of
from overbreak.io.profiles.dxf.placing import Source
from overbreak.io.profiles.dxf.plane import STEEP, XY, best_plane, extent, is_level, is_straight, principal_axes
from overbreak.io.profiles.dxf.sheets import JOINED, MAX_SCATTER, joined_groups
from overbreak.io.profiles.sections import Section, onto_vertical_plane

MIN_POINTS = 4
LEAST_SPACING = 0.2  # m; of sections along a drive
# Points farther than this share of their size from any plane are no one section.
MAX_DEPTH = 0.15
# A run of points that is narrower than this share of its length is an axis or a floor.
NARROW = 0.1
# Standing a plane up from this lean changes heights by 0.14 %.
UPRIGHT = math.radians(87)
# Points go round a section if this share of them is within NEAR_HULL of its size from their hull.
MOST = 0.7
NEAR_HULL = 0.1
WIDEST_SHADOW = math.radians(140)  # seen from their centre; a floor that was not shot leaves about 110°
WIDEST_WALL_SHADOW = math.radians(60)
MIN_ROUND = 8


def surveyed_polylines(curves: Sequence[Curve]) -> tuple[list[Outline], list[Curve]]:
    """The 3D polylines that are upright sections by themselves, and all the other curves."""
    upright = {curve for curve in curves if _stands_up(curve)}
    if not upright:
        return [], list(curves)
    outlines = {}
    for group in joined_groups(curves):
        for curve in upright.intersection(group):
            if _is_whole(curve, group):
                closed = np.array_equal(curve.points[0], curve.points[-1])
                outlines[curve] = _outline(Kind.PLAIN, curve.source, curve.points[:-1] if closed else curve.points)
    return list(outlines.values()), [curve for curve in curves if curve not in outlines]


def point_sets(points: Sequence[tuple[Source, Real]]) -> tuple[list[Outline], Real]:
    """The sections among POINT entities, and the points that lie in no plane."""
    rows = np.array([row for _, row in points]).reshape(-1, 3)
    layers = np.array([source.layer for source, _ in points])
    outlines = []
    strays = np.zeros(len(rows), bool)
    if not _spans_a_plane(rows):
        return [], rows[strays]
    for layer in _by_layer(rows, layers):
        for members in (layer[cut] for cut in _slices(rows[layer])):
            if not _spans_a_plane(rows[members]):
                continue
            if _depth(rows[members]) <= MAX_DEPTH:
                outlines.append(_outline(Kind.POINTS, points[members[0]][0], rows[members]))
            else:
                strays[members] = True
    return outlines, rows[strays]


def goes_round(points: Real) -> bool:
    """Whether rows (x, y) follow a wall, and are no scatter of marks."""
    if len(points) < MIN_ROUND:
        return False
    hull = hull_of(points)
    near_hull = distances(hull.boundary, points) < NEAR_HULL * size_of(hull)
    return bool(near_hull.mean() >= MOST and _shadows(points)[1].max() < WIDEST_SHADOW)


def _stands_up(curve: Curve) -> bool:
    points = curve.points
    if curve.source.kind != "POLYLINE" or not curve.measured or is_level(points) or is_straight(points, NARROW):
        return False
    return best_plane(points).dip > STEEP and _depth(points) <= MAX_DEPTH


def _is_whole(curve: Curve, group: list[Curve]) -> bool:
    """Whether a polyline is closed, or all that is joined to it is straight lines that add no width or height."""
    size = extent(curve.points)
    if math.dist(curve.points[0], curve.points[-1]) < JOINED * size:
        return True
    plane = best_plane(curve.points)
    hull = hull_of(as_rows(plane.points(curve.points)))
    return all(
        is_straight(other.points) and distances(hull, as_rows(plane.points(other.points))).max() <= JOINED * size
        for other in group
        if other is not curve
    )


def _spans_a_plane(rows: Real) -> bool:
    return len(rows) >= MIN_POINTS and not is_straight(rows, NARROW)


def _depth(rows: Real) -> float:
    """From the best plane, as a share of the points' size."""
    return best_plane(rows).depth(rows) / extent(rows)


def _flat(rows: Real) -> Real:
    return as_rows(best_plane(rows).points(rows))


def _by_layer(rows: Real, layers: np.ndarray) -> list[Index]:
    """Layers that each go right round are separate surveys. Otherwise they are the codes of one: roof, wall, floor."""
    members = defaultdict(list)
    for number, layer in enumerate(layers.tolist()):
        members[layer].append(number)
    groups = [np.array(numbers) for numbers in members.values()]
    whole = [group for group in groups if _is_a_section(rows[group], walled=True)]
    sizes = [extent(rows[group]) for group in whole]
    large = [size for size in sizes if size > max(sizes) / 2]  # a duct goes round too
    return groups if len(large) > 1 else [np.arange(len(rows))]


def _slices(rows: Real) -> list[Index]:
    """Points cut at the gaps between sections that follow one another along a drive, or that are drawn side by side."""
    everything = [np.arange(len(rows))]
    if len(rows) < 2 * MIN_ROUND:
        return everything
    in_one_plane = _depth(rows) <= MAX_SCATTER
    for direction in (*np.eye(3), *principal_axes(rows)[1], *_plan_axes(rows)):
        order = np.argsort(rows @ direction)
        steps = np.diff(rows[order] @ direction)
        if steps.max() < LEAST_SPACING:
            continue
        for share in (0.9, 0.5, 0.2):  # of the widest gap, since sections are not always evenly spaced
            slices = np.split(order, np.flatnonzero(steps > share * steps.max()) + 1)
            if all(_is_a_section(rows[members], walled=in_one_plane) for members in slices):
                return [np.sort(members) for members in slices]
    return everything


def _plan_axes(rows: Real) -> Real:
    """The level directions in which points spread least and most."""
    return np.column_stack([principal_axes(rows[:, :2])[1], np.zeros(2)])


def _is_a_section(rows: Real, walled: bool) -> bool:
    """Half a section goes round its own hull too. A `walled` one is bare nowhere but at the floor."""
    if not _spans_a_plane(rows) or _depth(rows) > MAX_SCATTER or not goes_round(points := _flat(rows)):
        return False
    starts, widths = _shadows(points)
    downward = np.sin(starts + widths / 2) < -math.sqrt(0.5)
    return not walled or bool(np.all(downward | (widths < WIDEST_WALL_SHADOW)))


def _shadows(points: Real) -> tuple[Real, Real]:
    """The bearing of each point from the centre of their hull, and the angle to the next."""
    centre = shapely.get_coordinates(hull_of(points).centroid)
    bearings = np.sort(np.angle((points - centre) @ [1, 1j]))
    return bearings, np.diff(bearings, append=bearings[0] + math.tau)


def _outline(kind: Kind, source: Source, rows: Real) -> Outline:
    plane = best_plane(rows)
    depth = plane.depth(rows)
    points = as_rows(plane.points(rows))
    hull = hull_of(points)
    assert isinstance(hull, shapely.Polygon)
    notes = [f"Read {len(rows):,} POINT entities as a survey."] if kind is Kind.POINTS else []
    if plane.dip >= UPRIGHT:
        points, note = onto_vertical_plane(rows)
        notes.append(note)
    elif plane is not XY or depth:
        dip = math.degrees(plane.dip)
        notes.append(f"The points were projected onto a plane that dips {dip:.0f}°, from up to {depth:.2g} m off it.")
    doubts = []
    if depth > MAX_SCATTER * extent(rows):
        doubts.append(f"The points are up to {depth:.2g} m off their plane, and may be of more than one section.")
    section = Section(points, tuple(notes), unit_stated=True, layer=source.layer, warnings=tuple(doubts))
    return Outline(kind, source, plane, plane.level(rows), hull, section)
