"""Outlines: a fitted wall with its points, and the design against the as-built."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from overbreak.arrays import Complex
from overbreak.geometry.comparison import compare_profiles, region
from overbreak.geometry.profile import Profile
from overbreak.plot.style import BLUE, GREY, ORANGE, PURPLE, SKY, VERMILION, axes_or_new, legend_above, section_axes

MAX_POINTS_DRAWN = 20_000  # more only slow the drawing down
FEW_POINTS = 100  # fewer are drawn larger
GAP_POINTS = 60  # along each stretch that is marked as having none
SHADING_CHORDS = 1000  # round each wall: enough that none shows


def _thinned(points: Complex) -> Complex:
    return points[:: 1 + len(points) // MAX_POINTS_DRAWN]


def _mark_gaps(profile: Profile, gaps: tuple[tuple[complex, complex], ...], ax: Axes) -> None:
    outline = profile.outline
    for number, ends in enumerate(gaps):
        start, end = outline.from_invert(outline.curve.project(np.array(ends)).places)
        length = (end - start) % profile.perimeter
        z = profile.origin + outline.along(start + np.linspace(0, length, GAP_POINTS))[0]
        ax.plot(z.real, z.imag, color=ORANGE, linewidth=5, alpha=0.5, label=None if number else "no points")


def profile(profile: Profile, ax: Axes | None = None) -> Axes:
    """Draw a wall and its corners, to check what was read or fitted.

    A fitted wall also shows the points that were used, those left out or excluded, and the stretches with none.

    Parameters
    ----------
    profile : Profile
        The wall, in m.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    ax = axes_or_new(ax)
    if profile.fit:
        used = profile.origin + _thinned(profile.fit.points)
        ax.plot(used.real, used.imag, ".", color=GREY, markersize=7 if len(used) < FEW_POINTS else 3, label="points")
        for points, marker, colour, label in (
            (profile.fit.strays, "x", VERMILION, "left out"),
            (profile.fit.excluded, "+", PURPLE, "excluded"),
        ):
            if len(points):
                z = profile.origin + _thinned(points)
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
    """Draw the design and the wall as built, with over-break and under-break shaded and their areas in m².

    Parameters
    ----------
    design, as_built : Profile
        In m, and in the same frame.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ax = ob.plot.comparison(ob.Profile.circle((0, 0), 3), ob.Profile.ellipse((0, 0), (3.2, 2.9)))
    >>> [text.get_text() for text in ax.get_legend().get_texts()][:2]
    ['over-break 1.38 m²', 'under-break 0.503 m²']
    """
    ax = axes_or_new(ax)
    found = compare_profiles(design, as_built)
    planned = region(design, chords=SHADING_CHORDS)
    dug = region(as_built, chords=SHADING_CHORDS)
    over = f"over-break {found.overbreak_area:.3g} m²"
    under = f"under-break {found.underbreak_area:.3g} m²"
    ax.add_artist(patch_of(dug.difference(planned), facecolor=ORANGE, linewidth=0, label=over))
    ax.add_artist(patch_of(planned.difference(dug), facecolor=SKY, linewidth=0, label=under))
    ax.plot(*design.points().T, "--", color="black", linewidth=0.8, label="design")
    ax.plot(*as_built.points().T, color="black", linewidth=0.8, label="as built")
    section_axes(ax)
    legend_above(ax, columns=2)
    return ax
