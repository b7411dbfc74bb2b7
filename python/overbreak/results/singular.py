"""The points where stress has no value: sharp corners, and the ends T1 and T2 of the free surface."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import place
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem

# Of an opening's size, or of the problem's: about as close as coordinates are typed.
ON_POINT = 1e-6
MAX_NAMED = 3


class BesideVertices:
    """Some points, and for each that is on a corner, two more: on the wall, where stress is first within tolerance."""

    def __init__(self, profiles: Sequence[Profile], z: Complex) -> None:
        self._count = len(z)
        self._on_vertex: list[int] = []
        beside = []
        for profile in profiles:
            outline = profile.outline
            is_corner = outline.joints.is_corner
            steps = CORNER_RADIUS * profile.size * np.array([-1, 1])
            for vertex, s in zip(outline.joints.points[is_corner], outline.segment_starts[is_corner], strict=True):
                sides, _ = outline.along((s - outline.invert + steps) % profile.perimeter)
                for point in np.flatnonzero(np.abs(z - profile.origin - vertex) < ON_POINT * profile.size).tolist():
                    self._on_vertex.append(point)
                    beside.append(profile.origin + sides)
        self.z: Complex = np.concatenate([z, *beside])

    def greater(self, values: Real) -> Real:
        """From values at `z`, those at the first points. One on a corner takes the greater of the two beside it."""
        own = values[: self._count].copy()
        own[self._on_vertex] = np.fmax(values[self._count :: 2], values[self._count + 1 :: 2])
        return own


class _Bands:
    """Narrow ranges of one coordinate."""

    def __init__(self, middles: Real, reach: float) -> None:
        self._highs = np.sort(middles) + reach
        self._lows = np.append(self._highs - 2 * reach, np.inf)
        self._listed_highs = self._highs.tolist()

    def miss(self, values: Real) -> bool:
        """Whether none of the values is in a range. NumPy's overhead would show on a single point."""
        if values.size == 1:
            value = values.item()
            return bool(value < self._lows[bisect_left(self._listed_highs, value)])
        return not self.hold(values).any()

    def hold(self, values: Real) -> Mask:
        """Which of the values are in a range."""
        return np.asarray(self._lows[self._highs.searchsorted(values)] <= values)


class SingularPoints:
    """Those of one problem. Each query gives a warning if it meets any, and else none."""

    def __init__(self, problem: Problem) -> None:
        profiles = [opening.profile for opening in problem.openings]
        corners = [profile.corners @ [1, 1j] for profile in profiles]
        clamps = np.array(problem.clamps) + 1j * problem.surface.level
        self._points = np.concatenate([clamps, *corners])
        self._names = ["the end T1 of the free surface", "the end T2 of the free surface"][: len(clamps)]
        for number, own in enumerate(corners):
            self._names += [f"a sharp corner of opening {number}"] * len(own)
        self._reach = ON_POINT * min((profile.size for profile in profiles), default=problem.length_scale)
        self._columns = _Bands(self._points.real, self._reach)
        self._rows = _Bands(self._points.imag, self._reach)

    def warnings_at(self, x: Real, y: Real) -> list[str]:
        """At points broadcast from x and y. Nearly always one coordinate settles it, before any broadcasting."""
        if self._rows.miss(y) or self._columns.miss(x):
            return []
        if not (near := self._rows.hold(y) & self._columns.hold(x)).any():
            return []
        asked = np.broadcast_to(x, near.shape)[near] + 1j * np.broadcast_to(y, near.shape)[near]
        return self._warnings(np.array([np.abs(asked - point).min() for point in self._points]))

    def warnings_along(self, start: complex, end: complex) -> list[str]:
        """Anywhere on a straight line."""
        share = ((self._points - start) / (end - start)).real.clip(0, 1)
        return self._warnings(np.abs(start + share * (end - start) - self._points))

    def _warnings(self, distances: Real) -> list[str]:
        met = np.flatnonzero(distances <= self._reach)
        if not len(met):
            return []
        named = [f"at {place(self._points[k])}, {self._names[k]}" for k in met[:MAX_NAMED]]
        if len(met) > MAX_NAMED:
            named.append(f"at {len(met) - MAX_NAMED} more such points")
        return [
            f"Stress has no value {', nor '.join(named)}. Any number given there means nothing, though the "
            "displacement is right. Read stress a little way inside the ground."
        ]
