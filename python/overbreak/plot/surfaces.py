"""Movement of the ground surface."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from overbreak.checks import Checks
from overbreak.plot.section import loads_on
from overbreak.plot.style import BLUE, GREY, MM_PER_M, VERMILION, axes_or_new, curve_axes, legend_above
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
    """Draw a graph of the ground surface's movement against x. Loaded strips are shaded.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    x : array_like, optional
        Where to sample, in m. The default is that of `surface_movement`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    curve : {"movement", "slope", "strain", "curvature"}, default "movement"
        Movement is in mm, with up and right positive. Slope is in mm/m, and positive where the surface rises to the
        right. Horizontal strain is in mm/m, with extension positive. Curvature is in 1/km, with sagging positive.
    reference_x : float, optional
        Vertical movement is also drawn relative to the surface at this x, in m. The default is that of
        `surface_movement`.
    compression_positive : bool, default False
        Whether to show strain with compression positive. The other curves do not change.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.5)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3)))
    >>> print(ob.plot.surface(solution, curve="strain").get_ylabel())
    horizontal strain
    (mm/m, extension positive)
    """
    with Checks() as check:
        check.choice("curve", curve, CURVES)
    moved = surface_movement(solution, x, reference_x)
    ax = axes_or_new(ax)
    if curve == "movement":
        relative = f"relative to x = {round(moved.reference_x, 2):.10g}"
        ax.plot(moved.x, MM_PER_M * moved.uy, color=BLUE, label="vertical")
        ax.plot(moved.x, MM_PER_M * moved.relative_uy, ":", color=BLUE, label=relative)
        ax.plot(moved.x, MM_PER_M * moved.ux, "--", color=VERMILION, label="horizontal")
        legend_above(ax)
    else:
        values = MM_PER_M * getattr(moved, curve)  # the same factor turns 1/m into 1/km
        if compression_positive and curve == "strain":
            values = -values
        ax.plot(moved.x, np.where(moved.regular, values, np.nan), color=BLUE)
    for load in loads_on(solution):
        ax.axvspan(*load.x, color=GREY, alpha=0.15, linewidth=0)
    labels = {
        "movement": "movement\n(mm, up and right positive)",
        "slope": "slope\n(mm/m, rising rightwards positive)",
        "strain": f"horizontal strain\n(mm/m, {'compression' if compression_positive else 'extension'} positive)",
        "curvature": "curvature\n(1/km, sagging positive)",
    }
    curve_axes(ax, "x (m)", labels[curve])
    return ax
