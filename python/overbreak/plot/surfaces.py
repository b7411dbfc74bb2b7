"""Movement of the ground surface."""

from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from overbreak.plot.style import BLUE, VERMILION, axes_or_new
from overbreak.results import sampling
from overbreak.results.solution import Solution


def surface(solution: Solution, x: ArrayLike | None = None, ax: Axes | None = None) -> Axes:
    """Vertical and horizontal movement along the surface."""
    field, ax = (
        solution.surface(sampling.surface_points(solution.problem) if x is None else x),
        axes_or_new(ax),
    )
    ax.plot(field.x, 1000 * field.uy, color=BLUE, label="vertical (up positive)")
    ax.plot(field.x, 1000 * field.ux, "--", color=VERMILION, label="horizontal (right positive)")
    ax.set_xlabel("x (m)")
    ax.set_ylabel("surface movement (mm)")
    ax.margins(x=0)
    ax.grid(alpha=0.3)
    ax.legend()
    return ax
