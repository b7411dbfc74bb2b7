"""Sorting curves into the planes that they lie in. A curve that lies in none is never drawn onto one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from overbreak.arrays import Real
from overbreak.io.profiles.dxf.curves import Curve
from overbreak.io.profiles.dxf.plane import IN_PLANE, XY, Plane, best_plane, extent, is_level, is_straight

# Measured points may be this share of a section's size off its plane, as the shots round a ring are.
MAX_SCATTER = 0.04
# Ends this near, as a share of the shorter curve, are joined.
JOINED = 0.02
NEIGHBOURS = 6
# These bound the search for planes in a wire frame.
MAX_TRIAL_PLANES = 64
MAX_PLANES_IN_A_FRAME = 32


@dataclass(eq=False)
class Sheet:
    """The curves of one plane, and how far the farthest of their points is off it."""

    plane: Plane
    curves: list[Curve] = field(default_factory=list)
    depth: float = 0.0


def sheets_of(curves: Sequence[Curve]) -> tuple[list[Sheet], list[Curve]]:
    """The XY plane and any others, and the curves that lie in none of them."""
    if all(is_level(curve.points) for curve in curves):
        return [Sheet(XY, list(curves))], []
    sorting = _Sorting()
    for group in sorted(joined_groups(curves), key=lambda group: -extent(_points(group))):
        sorting.place(group)
    sorting.place_lines()
    for sheet in sorting.sheets:
        sheet.curves.sort(key=lambda curve: curve.source.rank)
    return sorting.sheets, sorting.strays


def joined_groups(curves: Sequence[Curve]) -> list[list[Curve]]:
    """Curves that follow one another end to end."""
    groups = DisjointSet(range(len(curves)))
    for first, second in _joined_pairs(curves):
        groups.merge(first, second)
    members = defaultdict(list)
    for number, curve in enumerate(curves):
        members[groups[number]].append(curve)
    return list(members.values())


def _joined_pairs(curves: Sequence[Curve]) -> list[tuple[int, int]]:
    ends = np.concatenate([curve.points[[0, -1]] for curve in curves])
    sizes = np.array([extent(curve.points) for curve in curves])
    distance, near = (np.asarray(part) for part in KDTree(ends).query(ends, min(NEIGHBOURS, len(ends))))
    own, other = np.arange(len(ends))[:, None] // 2, near // 2
    rows, ranks = np.nonzero((distance <= JOINED * np.minimum(sizes[own], sizes[other])) & (own != other))
    return list(zip((rows // 2).tolist(), other[rows, ranks].tolist(), strict=True))


def _points(curves: Sequence[Curve]) -> Real:
    return np.concatenate([curve.points for curve in curves])


def _fit(curves: Sequence[Curve], plane: Plane) -> bool:
    """Whether curves lie in a plane, those that were measured to within a survey's scatter."""
    points = _points(curves)
    size = extent(points)
    drawn = [curve for curve in curves if not curve.measured]
    return plane.depth(points) <= MAX_SCATTER * size and all(
        plane.depth(curve.points) <= IN_PLANE * size for curve in drawn
    )


def _trial_planes(curves: Sequence[Curve]) -> Iterator[Plane]:
    """Those of single curves, and of pairs that are joined."""
    seeds = [curve.points for curve in curves if len(curve.points) > 2]
    seeds += [_points([curves[first], curves[second]]) for first, second in _joined_pairs(curves)]
    for seed in seeds[:: 1 + len(seeds) // MAX_TRIAL_PLANES]:
        if not is_straight(seed):
            yield best_plane(seed)


def _lying_in(curves: Sequence[Curve], plane: Plane) -> list[Curve]:
    return [curve for curve in curves if plane.depth(curve.points) <= IN_PLANE * extent(curve.points)]


class _Sorting:
    def __init__(self) -> None:
        self.sheets = [Sheet(XY)]
        self.strays: list[Curve] = []
        self._lines: list[Curve] = []  # a line lies in many planes, so it waits until they are known

    def place(self, group: list[Curve]) -> None:
        points = _points(group)
        if is_straight(points):
            self._lines += group
        elif all(is_level(curve.points) for curve in group):
            self.sheets[0].curves += group
        elif _fit(group, plane := best_plane(points)):
            self._add(group, plane)
        else:
            self._place_frame(group)

    def _place_frame(self, group: list[Curve]) -> None:
        """Curves that are joined, but not in one plane, such as a section and the tunnel's axis."""
        for _ in range(MAX_PLANES_IN_A_FRAME):
            trials = ((_lying_in(group, plane), plane) for plane in _trial_planes(group)) if group else ()
            members, plane = max(trials, key=lambda trial: sum(len(c.points) for c in trial[0]), default=([], XY))
            if not members:
                break
            self._add(members, plane)
            taken = set(members)
            group = [curve for curve in group if curve not in taken]
        for curve in group:
            (self._lines if is_straight(curve.points) else self.strays).append(curve)

    def _add(self, curves: list[Curve], plane: Plane) -> None:
        points = _points(curves)
        depth = max(plane.depth(curve.points) for curve in curves)
        sheet = self.sheets[0] if plane is XY else self._sheet_holding(points, depth)
        if sheet is None:
            sheet = Sheet(plane)
            self.sheets.append(sheet)
        sheet.curves += curves
        sheet.depth = max(sheet.depth, depth)

    def _sheet_holding(self, points: Real, scatter: float = 0.0) -> Sheet | None:
        allowed = IN_PLANE * extent(points) + scatter
        return next((sheet for sheet in self.sheets[1:] if sheet.plane.depth(points) <= allowed + sheet.depth), None)

    def place_lines(self) -> None:
        unplaced = [line for line in self._lines if self._sheet_holding(line.points) is None]
        # Lines that all overshoot share no end, and give their plane only together.
        sloping = [line for line in unplaced if not is_level(line.points)]
        if sloping and not is_straight(points := _points(sloping)):
            plane = best_plane(points)
            if plane is not XY and plane.depth(points) <= IN_PLANE * extent(points):
                self.sheets.append(Sheet(plane))
        for line in self._lines:
            if sheet := self._sheet_holding(line.points):
                sheet.curves.append(line)
            else:
                (self.sheets[0].curves if is_level(line.points) else self.strays).append(line)
