"""Stress and movement of the walls."""

import numpy as np
from matplotlib.axes import Axes

from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.plot.displaced import ring_faces
from overbreak.plot.framing import subject_extent
from overbreak.plot.limits import HEADROOM, axis_limits, wall_range
from overbreak.plot.section import (
    draw_layers,
    draw_rings,
    draw_walls,
    draw_water_table,
    draw_zones,
    dug_openings,
    fill_ring,
)
from overbreak.plot.style import (
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    axes_or_new,
    curve_axes,
    draw_bars,
    legend_above,
    round_down,
    section_axes,
)
from overbreak.problem.lookup import opening_number
from overbreak.results import quantities
from overbreak.results.junctions import counted_on_wall, junctions
from overbreak.results.solution import Solution

WALL_CURVES = (("hoop", "-", BLUE), ("normal", "--", VERMILION), ("shear", ":", GREEN))
DIAGRAM_BARS = 160  # round each wall: few enough to tell apart
SURFACE_POINTS = 301
DEEP_COVER = 1.25  # widths of the figure: with the surface above more cover than this, the openings are too small
# In opening sizes, so that a figure looks the same at any scale:
PEAK_BAR_LENGTH = 0.25
LABEL_INSET = 0.12
LARGEST_MOVEMENT_DRAWN = 0.15


def wall_stress(
    solution: Solution, opening: int | str = 0, ax: Axes | None = None, *, compression_positive: bool = False
) -> Axes:
    """Draw a graph of the hoop, normal and shear stress on one wall, in kPa, against arc length.

    Arc length runs counter-clockwise from the invert. Corners, where stress is unbounded, are marked. Neither they
    nor the spikes of a rough wall set the scale.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    compression_positive : bool, default False
        Whether to show compression as positive. The labels give the sign.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.5)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3)))
    >>> ob.plot.wall_stress(solution, compression_positive=True).get_ylabel()
    'stress (kPa, compression positive)'
    """
    opening = opening_number(solution.problem.openings, opening)
    wall = solution.wall(opening)
    ax = axes_or_new(ax)
    profile = solution.problem.openings[opening].profile
    curves = []
    for name, line, colour in WALL_CURVES:
        values = quantities.values(wall, name, compression_positive)
        ax.plot(wall.s, values, line, color=colour, label=name)
        curves.append((profile, wall.s, values))
    outline = profile.outline
    is_corner = outline.joints[1] > CORNER_ANGLE
    corners = outline.from_invert(outline.first_piece[:-1][is_corner].astype(float))
    if opening not in dug_openings(solution):
        corners = corners[:0]
        ax.plot([], [], " ", label="on the outline, not yet dug")
    for number, s in enumerate(corners):
        ax.axvline(s, color=GREY, linewidth=0.6, linestyle="-.", label=None if number else "corner: unbounded")
    for number, s in enumerate(junctions(solution.problem, opening)):
        ax.axvline(s, color=GREY, linewidth=0.6, linestyle=":", label=None if number else "the ground changes")
    if limits := axis_limits(curves):
        ax.set_ylim(limits)
    curve_axes(
        ax,
        "arc length, counter-clockwise from the invert (m)",
        f"stress (kPa, {quantities.sign_name(compression_positive)})",
    )
    legend_above(ax)
    return ax


def _label_extremes(
    ax: Axes, solution: Solution, number: int, scale: float, cap: float, compression_positive: bool
) -> None:
    """Write a wall's least and greatest hoop stress inside it, clear of any bars of tension."""
    wall = solution.wall(number)
    profile = solution.problem.openings[number].profile
    hoop = quantities.values(wall, "hoop", compression_positive)
    hoop = np.where(counted_on_wall(solution.problem, number, wall.s), hoop, np.nan)
    rings = solution.problem.openings[number].rings
    lining_depth = sum(ring.area / ring.inner.perimeter for ring in rings)
    for k in (np.nanargmin(hoop), np.nanargmax(hoop)):
        inset = LABEL_INSET * profile.size + max(scale * np.clip(wall.hoop[k], 0, cap), lining_depth)
        inwards = 1j * wall.tangent[k]
        spot = wall.x[k] + 1j * wall.y[k] + inwards * inset
        ax.text(spot.real, spot.imag, f"{hoop[k]:.0f}", ha="center", va="center", fontsize="small")


def wall_diagram(solution: Solution, ax: Axes | None = None, *, compression_positive: bool = False) -> Axes:
    """Draw the hoop stress round every wall as bars: compression outwards, and tension inwards.

    Each wall's least and greatest values away from corners are written beside it, in kPa. The stress is the ground's,
    also behind a lining.

    Parameters
    ----------
    solution : Solution
        The solved problem. It needs at least one opening.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    compression_positive : bool, default False
        Whether to show compression as positive. The labels give the sign.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    problem = solution.problem
    dug = dug_openings(solution)
    if problem.openings and not dug:
        raise InputError(f"No opening is yet dug at the stage {solution.stage_name!r}, so there is no wall.")
    ax = axes_or_new(ax)
    # With no openings, asking for the first wall raises the error that says so.
    walls = [solution.wall(number, DIAGRAM_BARS) for number in dug or [0]]
    profiles = [problem.openings[number].profile for number in dug]
    ranges = [wall_range(profile, wall.s, wall.hoop) for profile, wall in zip(profiles, walls, strict=True)]
    peak = np.abs(ranges).max() or 1
    cap = (1 + HEADROOM) * peak  # a greater stress gets no longer a bar
    scale = PEAK_BAR_LENGTH * min(profile.size for profile in profiles) / peak  # m of bar for each kPa
    for number, wall in enumerate(walls):
        clear = counted_on_wall(problem, dug[number], wall.s)
        feet = wall.x + 1j * wall.y
        inwards = 1j * wall.tangent
        tips = np.where(clear, feet + inwards * scale * wall.hoop.clip(-cap, cap), np.nan)
        bars = np.column_stack([feet, tips])
        for chosen, colour, label in ((wall.hoop < 0, BLUE, "compression"), (wall.hoop > 0, VERMILION, "tension")):
            draw_bars(ax, bars[chosen & clear], colour, 0.6, None if number else label)
        envelope = np.append(tips, tips[0])
        ax.plot(envelope.real, envelope.imag, color=GREY, linewidth=1)
        _label_extremes(ax, solution, dug[number], scale, cap, compression_positive)
    draw_rings(ax, solution)
    draw_walls(ax, solution)
    left, low, right, high = ax.dataLim.extents
    draw_layers(ax, solution, (left, low, right, high))
    ax.plot([], [], " ", label=f"hoop stress (kPa, {quantities.sign_name(compression_positive)})")
    section_axes(ax)
    legend_above(ax)
    return ax


def deformed(solution: Solution, scale: float | None = None, ax: Axes | None = None) -> Axes:
    """Draw the walls, the rings and the surface before and after excavation.

    A ring goes in against the wall as that then stands. It is drawn there, and moved on by its own displacement.
    The surface is left out if it is far above the openings.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    scale : float, optional
        How many times to magnify the movement. The default is a round number that makes it easy to see. The legend
        gives it.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    problem = solution.problem
    ax = axes_or_new(ax)
    walls = [solution.wall(number) for number in dug_openings(solution)]
    left, right = subject_extent(problem)
    size = max((opening.profile.size for opening in problem.openings), default=right - left)
    is_deep = bool(walls) and min(map(problem.cover, dug_openings(solution))) > DEEP_COVER * (right - left + size)
    across = np.linspace(left - size / 2, right + size / 2, SURFACE_POINTS)
    surfaces = [] if is_deep else [solution.surface(across, warn=False)]
    if scale is None:
        largest = max(np.nanmax(np.hypot(field.ux, field.uy)) for field in (*walls, *surfaces))
        scale = round_down(LARGEST_MOVEMENT_DRAWN * size / largest) if largest else 1
    with Checks() as check:
        scale = check.positive("scale", scale)
    draw_walls(ax, solution, GREY, "before")
    draw_zones(ax, solution)
    lowest = min(float(field.y.min()) for field in (*walls, *surfaces)) - size / 4
    highest = max(float(field.y.max()) for field in (*walls, *surfaces))
    draw_layers(ax, solution, (across[0], lowest, across[-1], highest))
    after = f"after, movement × {scale:g}"
    for surface in surfaces:
        draw_water_table(ax, solution, surface.x[0], surface.x[-1])
        ax.plot(surface.x, surface.y, color=GREY, linewidth=1)
        ax.plot(surface.x + scale * surface.ux, surface.y + scale * surface.uy, color=VERMILION, label=after)
    if is_deep:
        ax.plot([], [], color=VERMILION, label=after)
    for wall in walls:
        x, y = wall.x + scale * wall.ux, wall.y + scale * wall.uy
        ax.plot(np.append(x, x[0]), np.append(y, y[0]), color=VERMILION)
    for number in dug_openings(solution):
        for outer, inner in ring_faces(solution, number, scale):
            fill_ring(ax, outer, inner, VERMILION, alpha=0.3)
            ax.plot(inner.real, inner.imag, color=VERMILION, linewidth=0.8)
    section_axes(ax)
    legend_above(ax)
    return ax
