"""Stress and movement of the walls."""

import numpy as np
from matplotlib.axes import Axes

from overbreak.checks import Checks
from overbreak.plot.style import (
    BLUE,
    GREEN,
    GREY,
    VERMILION,
    axes_or_new,
    draw_walls,
    round_down,
    section_axes,
)
from overbreak.results.solution import Solution


def wall_stress(solution: Solution, opening: int = 0, ax: Axes | None = None) -> Axes:
    """Hoop, normal and shear stress against arc length."""
    wall, ax = solution.wall(opening), axes_or_new(ax)
    ax.plot(wall.s, wall.hoop, color=BLUE, label="hoop")
    ax.plot(wall.s, wall.normal, "--", color=VERMILION, label="normal")
    ax.plot(wall.s, wall.shear, ":", color=GREEN, label="shear")
    ax.set_xlabel("arc length, counter-clockwise from the invert (m)")
    ax.set_ylabel("stress (kPa, tension positive)")
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def deformed(solution: Solution, scale: float | None = None, ax: Axes | None = None) -> Axes:
    """The walls before and after excavation, with displacements magnified by `scale`."""
    problem, ax = solution.problem, axes_or_new(ax)
    walls = [solution.wall(number) for number in range(len(problem.openings))]
    size = max((opening.profile.size for opening in problem.openings), default=np.ptp(problem.extent))
    surface = solution.surface(np.linspace(problem.extent[0] - size / 2, problem.extent[1] + size / 2, 301))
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
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return ax
