"""Movement of the ground surface."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from overbreak.checks import Checks
from overbreak.plot.style import BLUE, GREY, VERMILION, axes_or_new, curve_axes, legend_above
from overbreak.results.movement import surface_movement
from overbreak.results.solution import Solution

CURVES = ("movement", "slope", "strain", "curvature")


def surface(
    solution: Solution,
    x: ArrayLike | None = None,
    ax: Axes | None = None,
    *,
    curve: str = "movement",
    reference_x: float | None = None,
    compression_positive: bool = False,
) -> Axes:
    """One of "movement", "slope", "strain" and "curvature" along the surface."""
    with Checks() as check:
        check.choice("curve", curve, CURVES)
    moved, ax = surface_movement(solution, x, reference_x), axes_or_new(ax)
    if curve == "movement":
        ax.plot(moved.x, 1000 * moved.uy, color=BLUE, label="vertical")
        ax.plot(
            moved.x,
            1000 * moved.relative_uy,
            ":",
            color=BLUE,
            label=f"relative to x = {round(moved.reference_x, 2):.10g}",
        )
        ax.plot(moved.x, 1000 * moved.ux, "--", color=VERMILION, label="horizontal")
        legend_above(ax)
    else:
        sign = -1 if compression_positive and curve == "strain" else 1
        ax.plot(moved.x, np.where(moved.regular, 1000 * sign * getattr(moved, curve), np.nan), color=BLUE)
    for load in solution.problem.loads:
        ax.axvspan(*load.x, color=GREY, alpha=0.15, linewidth=0)
    labels = {
        "movement": "movement\n(mm, up and right positive)",
        "slope": "slope\n(mm/m, rising rightwards positive)",
        "strain": f"horizontal strain\n(mm/m, {'compression' if compression_positive else 'extension'} positive)",
        "curvature": "curvature\n(1/km, sagging positive)",
    }
    curve_axes(ax, "x (m)", labels[curve])
    return ax
