"""Stress and movement of the walls."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from overbreak.checks import Checks
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.plot.limits import HEADROOM, axis_limits, wall_range
from overbreak.plot.style import (
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    axes_or_new,
    curve_axes,
    draw_walls,
    legend_above,
    round_down,
    section_axes,
)
from overbreak.results import quantities
from overbreak.results.extremes import clear_of_corners
from overbreak.results.solution import Solution


def wall_stress(
    solution: Solution, opening: int = 0, ax: Axes | None = None, *, compression_positive: bool = False
) -> Axes:
    """Hoop, normal and shear stress against arc length. The scale ignores corners, and the spikes of a rough wall."""
    wall, ax = solution.wall(opening), axes_or_new(ax)
    profile = solution.problem.openings[opening].profile
    curves = {name: quantities.values(wall, name, compression_positive) for name in ("hoop", "normal", "shear")}
    for (name, values), line, colour in zip(curves.items(), ("-", "--", ":"), (BLUE, VERMILION, GREEN), strict=True):
        ax.plot(wall.s, values, line, color=colour, label=name)
    outline = profile.outline
    corners = outline.from_invert(outline.first_piece[:-1][outline.joints[1] > CORNER_ANGLE].astype(float))
    for number, s in enumerate(corners):
        ax.axvline(s, color=GREY, linewidth=0.6, linestyle="-.", label=None if number else "corner: unbounded")
    if limits := axis_limits([(profile, wall.s, values) for values in curves.values()]):
        ax.set_ylim(limits)
    curve_axes(
        ax,
        "arc length, counter-clockwise from the invert (m)",
        f"stress (kPa, {quantities.sign_name(compression_positive)})",
    )
    legend_above(ax)
    return ax


def wall_diagram(solution: Solution, ax: Axes | None = None, *, compression_positive: bool = False) -> Axes:
    """Hoop stress drawn round each wall: compression outwards, tension inwards."""
    problem, ax = solution.problem, axes_or_new(ax)
    walls = [solution.wall(number, 160) for number in range(max(1, len(problem.openings)))]
    clear = [clear_of_corners(opening.profile, wall.s) for opening, wall in zip(problem.openings, walls, strict=True)]
    ranges = [wall_range(item.profile, wall.s, wall.hoop) for item, wall in zip(problem.openings, walls, strict=True)]
    peak = np.abs(ranges).max() or 1
    longest = (1 + HEADROOM) * peak
    scale = 0.25 * min(opening.profile.size for opening in problem.openings) / peak
    for number, (wall, kept) in enumerate(zip(walls, clear, strict=True)):
        z = wall.x + 1j * wall.y
        tip = np.where(kept, z + 1j * wall.tangent * scale * wall.hoop.clip(-longest, longest), np.nan)
        for chosen, colour, label in ((wall.hoop < 0, BLUE, "compression"), (wall.hoop > 0, VERMILION, "tension")):
            ends = np.column_stack([z, tip])[chosen & kept]
            lines = list(np.stack([ends.real, ends.imag], axis=-1))
            ax.add_collection(LineCollection(lines, colors=colour, linewidths=0.6, label=None if number else label))
        ax.plot(np.append(tip, tip[0]).real, np.append(tip, tip[0]).imag, color=GREY, linewidth=1)
        fine, profile = solution.wall(number), problem.openings[number].profile
        values = np.where(
            clear_of_corners(profile, fine.s), quantities.values(fine, "hoop", compression_positive), np.nan
        )
        for k in (np.nanargmin(values), np.nanargmax(values)):
            inset = 0.12 * profile.size + scale * np.clip(fine.hoop[k], 0, longest)
            spot = fine.x[k] + 1j * (fine.y[k] + fine.tangent[k] * inset)
            ax.text(spot.real, spot.imag, f"{values[k]:.0f}", ha="center", va="center", fontsize="small")
    draw_walls(ax, problem)
    ax.plot([], [], " ", label=f"hoop stress (kPa, {quantities.sign_name(compression_positive)})")
    section_axes(ax)
    legend_above(ax)
    return ax


def deformed(solution: Solution, scale: float | None = None, ax: Axes | None = None) -> Axes:
    """The walls before and after excavation, with displacements magnified by `scale`."""
    problem, ax = solution.problem, axes_or_new(ax)
    walls = [solution.wall(number) for number in range(len(problem.openings))]
    size = max((opening.profile.size for opening in problem.openings), default=np.ptp(problem.extent))
    surface = solution.surface(np.linspace(problem.extent[0] - size / 2, problem.extent[1] + size / 2, 301), warn=False)
    if scale is None:
        largest = max(np.nanmax(np.hypot(field.ux, field.uy)) for field in (*walls, surface))
        scale = round_down(0.15 * size / largest) if largest else 1
    with Checks() as check:
        scale = check.positive("scale", scale)
    draw_walls(ax, problem, GREY, "before")
    ax.plot(surface.x, surface.y, color=GREY, linewidth=1)
    ax.plot(
        surface.x + scale * surface.ux,
        scale * surface.uy,
        color=VERMILION,
        label=f"after, movement × {scale:g}",
    )
    for wall in walls:
        x, y = wall.x + scale * wall.ux, wall.y + scale * wall.uy
        ax.plot(np.append(x, x[0]), np.append(y, y[0]), color=VERMILION)
    section_axes(ax)
    legend_above(ax)
    return ax
