"""The dimension lines of a drawing: span, height, cover, pillars and the thickness of linings."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from overbreak.geometry.profile import Profile
from overbreak.plot.breaks import BrokenScale
from overbreak.problem import Opening, Problem

STAND_OFF = 0.14  # of an opening's size, from its wall to a dimension line
OVERSHOOT = 1.25  # an extension line runs this many times as far
WALL_POINTS = 720
WIDEST_PILLAR = 4  # opening sizes: more ground than this between two is no pillar
NARROW_PILLAR = 0.7  # opening sizes: a narrower one has no room for words across it
LINE: dict[str, Any] = {"color": "black", "linewidth": 0.6, "zorder": 3}
LETTERING: dict[str, Any] = {
    "fontsize": "small",
    "zorder": 4,
    "bbox": {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1},
}
# Where words stand from their point: the shift in points, and their alignment.
SIDES = {
    "above": ((0, 4), "center", "bottom"),
    "below": ((0, -4), "center", "top"),
    "left": ((-4, 0), "right", "center"),
    "right": ((4, 0), "left", "center"),
    "on": ((0, 0), "center", "center"),
}


def metres(length: float) -> str:
    """To the centimetre, or to three figures if it is under 1 m."""
    return f"{round(length, 2):.10g} m" if abs(length) >= 1 else f"{length + 0:.3g} m"


def write(ax: Axes, words: str, at: complex, side: str, **style: Any) -> None:
    """To one of the `SIDES` of a point x + iy."""
    shift, across, up = SIDES[side]
    ax.annotate(words, (at.real, at.imag), shift, textcoords="offset points", ha=across, va=up, **LETTERING | style)


def draw_dimensions(ax: Axes, problem: Problem, heights: BrokenScale) -> None:
    """Of the walls as built. `heights` is the scale of y."""
    profiles = [opening.profile for opening in problem.openings]
    middle = np.mean([profile.centroid[0] for profile in profiles])
    for number, opening in enumerate(problem.openings):
        side = "left" if len(profiles) > 1 and opening.profile.centroid[0] < middle else "right"
        _span(ax, opening.profile)
        _height(ax, opening.profile, side)
        _cover(ax, problem, number, heights, side)
        if opening.rings:
            _lining(ax, opening)
    for first, second in combinations(profiles, 2):
        _pillar(ax, first, second, profiles)


def _wall(profile: Profile) -> Any:
    return profile.points(WALL_POINTS) @ np.array([1, 1j])


def _dimension_line(ax: Axes, start: complex, end: complex) -> None:
    """With an oblique stroke at each end, which unlike an arrowhead fits any length."""
    ax.plot([start.real, end.real], [start.imag, end.imag], marker=(2, 0, -45), markersize=8, **LINE)


def _span(ax: Axes, profile: Profile) -> None:
    left, low, right, high = profile.bounds
    gap = STAND_OFF * profile.size
    ax.vlines([left, right], low - OVERSHOOT * gap, (3 * low + high) / 4, **LINE)
    _dimension_line(ax, complex(left, low - gap), complex(right, low - gap))
    write(ax, f"span {metres(right - left)}", complex((left + right) / 2, low - gap), "below")


def _height(ax: Axes, profile: Profile, side: str) -> None:
    left, low, right, high = profile.bounds
    edge, gap = (right, STAND_OFF * profile.size) if side == "right" else (left, -STAND_OFF * profile.size)
    ax.hlines([low, high], (2 * edge + left + right) / 4, edge + OVERSHOOT * gap, **LINE)
    _dimension_line(ax, complex(edge + gap, low), complex(edge + gap, high))
    write(ax, f"height {metres(high - low)}", complex(edge + gap, (low + high) / 2), side, rotation=90)


def _cover(ax: Axes, problem: Problem, number: int, heights: BrokenScale, side: str) -> None:
    profile = problem.openings[number].profile
    wall = _wall(profile)
    cover = problem.cover(number)
    # Of the points of a flat roof, the one in the middle.
    thickness = problem.surface.y_at(wall.real) - wall.imag + 1e-6 * np.abs(wall.real - profile.centroid[0])
    foot = wall[thickness.argmin()]
    _dimension_line(ax, foot, foot + 1j * cover)
    write(ax, f"cover {metres(cover)}", complex(foot.real, heights.middle(foot.imag, foot.imag + cover)), side)


def _lining(ax: Axes, opening: Opening) -> None:
    """A ring of no one thickness is given by its least."""
    thicknesses = [
        metres(ring.lining.thickness) if ring.lining.thickness else f"≥ {metres(ring.least_thickness)}"
        for ring in opening.rings
    ]
    inner = opening.rings[-1].inner
    wall = _wall(inner)
    tip = wall[np.argmin(wall.imag + 0.1 * np.abs(wall.real - inner.centroid[0]))]
    tail = tip + 0.25 * (complex(*inner.centroid) - tip)
    ax.plot([tail.real, tip.real], [tail.imag, tip.imag], **LINE)
    write(ax, "lining\n" + " + ".join(thicknesses), tail, "above", fontsize="x-small", bbox=None)


def _pillar(ax: Axes, first: Profile, second: Profile, profiles: list[Profile]) -> None:
    """At its narrowest, unless the two are far apart or another opening stands between."""
    near, far = _wall(first), _wall(second)
    widths = second.distance(near.real, near.imag)
    width = float(widths.min())
    narrowest = near[widths <= width * (1 + 1e-9)]
    start = narrowest[np.abs(narrowest - narrowest.mean()).argmin()]
    end = far[np.abs(far - start).argmin()]
    size = max(first.size, second.size)
    middle = (start + end) / 2
    is_interrupted = any(profile.distance(middle.real, middle.imag) < 0.49 * width for profile in profiles)
    if width > WIDEST_PILLAR * size or is_interrupted:
        return
    _dimension_line(ax, start, end)
    words = f"pillar {metres(width)}"
    if abs((end - start).imag) > abs((end - start).real):
        write(ax, words, middle, "left")
    else:
        write(ax, words, middle, "above", rotation=90 if width < NARROW_PILLAR * size else 0)
