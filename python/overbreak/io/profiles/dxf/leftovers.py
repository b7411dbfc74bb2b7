"""Whether the curves of a drawing that were passed over put an outline in doubt."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from overbreak.checks import place
from overbreak.geometry.segments import Segment
from overbreak.io.profiles.dxf.pieces import size_of, traced

# All of these are shares of the outline's size.
ON_WALL = 0.003  # a curve that keeps this near is the wall, drawn again
AT_WALL = 0.02  # lines that end this near may be joined to the wall
BY_WALL = 0.05  # an arc that comes this near may belong to the wall
BY_OPEN_WALL = 0.25  # the same, where the invert was guessed
TICK = 0.03  # anything smaller is a mark
OVERSHOOT = 0.1  # an end that runs on past a corner by less is no part of another wall
LARGE = 0.5  # a curve this wide may be the section itself

CURVE_SIDES = 8  # this many lines follow a curve
# A chain is shaped like a tunnel if its hull fills this share of the square on its size.
PLUMP = 0.12


class Leftovers:
    """The chains of a drawing that are in no outline."""

    def __init__(self, chains: Iterable[Sequence[Segment]]) -> None:
        chains = list(chains)
        self.lines = [traced(chain) for chain in chains]
        self.curved = np.array([not all(piece.straight for piece in chain) for chain in chains], bool)
        self.sizes = np.array([size_of(line) for line in self.lines])
        self.tree = shapely.STRtree(self.lines)
        self.spanned_areas = shapely.area(shapely.convex_hull(self.tree.geometries))
        self.bent = self.spanned_areas > ON_WALL * self.sizes**2
        many_sided = np.array([len(chain) >= CURVE_SIDES for chain in chains], bool)
        self._follows_curve = self.curved | (many_sided & self.bent)

    def plump(self) -> list[tuple[shapely.LineString, bool]]:
        """The chains that would enclose a fair area, each with whether it follows a curve."""
        chains = np.flatnonzero(self.spanned_areas > PLUMP * self.sizes**2)
        return [(self.lines[k], bool(self._follows_curve[k])) for k in chains]

    def doubts(self, wall: shapely.LineString, invert_guessed: bool) -> list[str]:
        """A warning for the largest chain that may be part of this wall, and for the largest that may replace it."""
        if not self.lines:
            return []
        size, opening = size_of(wall), shapely.Polygon(wall.coords)
        reach = size * (BY_OPEN_WALL if invert_guessed else BY_WALL)
        near = self.tree.query(wall, "dwithin", reach).tolist()
        copies = [k for k in near if _repeats_wall(self.lines[k], wall)]

        rival = (self.spanned_areas > opening.area) | (self._follows_curve & (self.sizes > LARGE * size))
        rival[copies] = False
        parts = [
            k
            for k in near
            if k not in copies
            and TICK * size < self.sizes[k]
            and self.spanned_areas[k] <= opening.area
            and (self.curved[k] or self._adds_to(k, opening, size, invert_guessed))
        ]
        rival[parts] = False
        kinds = {"part of the wall": parts, "the section itself": np.flatnonzero(rival).tolist()}
        return [self._warning(found, what) for what, found in kinds.items() if found]

    def _adds_to(self, k: int, opening: shapely.Polygon, size: float, invert_guessed: bool) -> bool:
        """Whether straight lines leave the wall and come back outside it, as a sump or a sloping floor does."""
        line = self.lines[k]
        bent = self.spanned_areas[k] > ON_WALL * size * self.sizes[k]
        if not bent and not (invert_guessed and self.sizes[k] > LARGE * size):
            return False
        points = _samples(line)
        from_wall = shapely.distance(points, opening.exterior)
        inside = shapely.contains(opening, points) & (from_wall > ON_WALL * size)
        return bool(from_wall[[0, -1]].max() < AT_WALL * size and not inside.any())

    def _warning(self, found: list[int], what: str) -> str:
        line = self.lines[max(found, key=lambda k: self.sizes[k])]
        start, end = (place(complex(*line.coords[k])) for k in (0, -1))
        others = f", as were {len(found) - 1} more" if len(found) > 1 else ""
        return (
            f"A curve from {start} to {end} may be {what}, but closes no outline and was passed over{others}. "
            "Join its ends in the drawing, or choose a layer without it with layer= (--layer)."
        )


def _repeats_wall(line: shapely.LineString, wall: shapely.LineString) -> bool:
    """Whether a line runs along a wall, but for an overshoot."""
    size = size_of(wall)
    share_off = np.mean(shapely.distance(_samples(line), wall) > ON_WALL * size)
    return bool(share_off < 0.5 and share_off * line.length < OVERSHOOT * size)


def _samples(line: shapely.LineString) -> NDArray[np.object_]:
    """Points at even steps from one end of a line to the other."""
    return np.asarray(shapely.line_interpolate_point(line, np.linspace(0, 1, 17), normalized=True))
