"""Outlines: a fitted wall with its points, and the design against the as-built."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from overbreak.geometry.comparison import compare_profiles, region
from overbreak.geometry.profile import Profile
from overbreak.plot.style import BLUE, GREY, ORANGE, PURPLE, SKY, VERMILION, axes_or_new, legend_above, section_axes

MAX_POINTS_DRAWN = 20_000


def _mark_gaps(profile: Profile, gaps: tuple[tuple[complex, complex], ...], ax: Axes) -> None:
    outline = profile.outline
    for number, ends in enumerate(gaps):
        start, end = outline.from_invert(outline.curve.project(np.array(ends))[1])
        z = profile.origin + outline.along(start + np.linspace(0, (end - start) % profile.perimeter, 60))[0]
        ax.plot(z.real, z.imag, color=ORANGE, linewidth=5, alpha=0.5, label=None if number else "no points")


def profile(profile: Profile, ax: Axes | None = None) -> Axes:
    """A wall and its corners, with any measured points that it was fitted to, those left out, and the gaps."""
    ax = axes_or_new(ax)
    if profile.fit:
        used = profile.origin + profile.fit.points[:: 1 + len(profile.fit.points) // MAX_POINTS_DRAWN]
        ax.plot(used.real, used.imag, ".", color=GREY, markersize=7 if len(used) < 100 else 3, label="points")
        for points, marker, colour, label in (
            (profile.fit.strays, "x", VERMILION, "left out"),
            (profile.fit.excluded, "+", PURPLE, "excluded"),
        ):
            if len(z := profile.origin + points[:: 1 + len(points) // MAX_POINTS_DRAWN]):
                ax.plot(z.real, z.imag, marker, color=colour, markersize=4, label=label)
        _mark_gaps(profile, profile.fit.gaps, ax)
    ax.plot(*profile.points().T, color=BLUE, linewidth=1, label="wall")
    if len(profile.corners):
        ax.plot(*profile.corners.T, "s", color=BLUE, fillstyle="none", label="corners")
    section_axes(ax)
    legend_above(ax, columns=3)
    return ax


def patch_of(shape: Any, **style: Any) -> PathPatch:
    """From a shapely geometry."""
    import shapely

    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings if not ring.is_empty]
    return PathPatch(Path.make_compound_path(*paths) if paths else Path(np.empty((0, 2))), **style)


def comparison(design: Profile, as_built: Profile, ax: Axes | None = None) -> Axes:
    """Both outlines, with over-break and under-break shaded."""
    ax, found = axes_or_new(ax), compare_profiles(design, as_built)
    planned, dug = region(design, chords=1000), region(as_built, chords=1000)
    over, under = f"over-break {found.overbreak_area:.3g} m²", f"under-break {found.underbreak_area:.3g} m²"
    ax.add_artist(patch_of(dug.difference(planned), facecolor=ORANGE, linewidth=0, label=over))
    ax.add_artist(patch_of(planned.difference(dug), facecolor=SKY, linewidth=0, label=under))
    ax.plot(*design.points().T, "--", color="black", linewidth=0.8, label="design")
    ax.plot(*as_built.points().T, color="black", linewidth=0.8, label="as built")
    section_axes(ax)
    legend_above(ax, columns=2)
    return ax
