"""Quantities over the ground."""

from typing import Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from overbreak.arrays import Real
from overbreak.plot.contouring import Sampled, sample
from overbreak.plot.style import BLUE, VERMILION, axes_or_new, draw_section, legend_above, round_down
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.grid import Window, default_window
from overbreak.results.solution import Solution


def _colour_bar(ax: Axes, filled: ScalarMappable, label: str, ticks: Real | None = None) -> None:
    ax.figure.colorbar(filled, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label=label, format="%g", ticks=ticks)


def _extension(sampled: Sampled) -> Literal["neither", "min", "max", "both"]:
    below, above = sampled.values.min() < sampled.levels[0], sampled.values.max() > sampled.levels[-1]
    return "both" if below and above else "min" if below else "max" if above else "neither"


def contours(
    solution: Solution,
    quantity: str = "max_shear",
    ax: Axes | None = None,
    *,
    induced: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
    compression_positive: bool = False,
) -> Axes:
    """Filled contours of any quantity of a Field. `window` is (xmin, ymin, xmax, ymax)."""
    if quantity == "strength_factor" and criterion is not None:
        return strength(solution, criterion, ax, window=window)
    sampled, ax = sample(solution, quantity, compression_positive, criterion, window, induced), axes_or_new(ax)
    label, factor = quantities.axis_label(quantity, compression_positive, induced)
    levels, signed = factor * sampled.levels, bool(quantities.QUANTITIES[quantity].positive)
    norm = CenteredNorm(halfrange=np.abs(levels).max()) if signed else Normalize(levels[0], levels[-1])
    colours = colormaps["RdBu_r" if signed else "viridis"]
    # Values past one end of a scale that is all compression must not take the colour of tension.
    under, over = colours(norm(levels[[0, -1]]))
    filled = ax.tricontourf(
        sampled.triangulation,
        factor * sampled.values,
        levels,
        cmap=colours.with_extremes(under=under, over=over),
        norm=norm,
        extend=_extension(sampled),
    )
    _colour_bar(ax, filled, label)
    draw_section(ax, solution.problem, sampled.grid.window)
    return ax


def strength(solution: Solution, criterion: Criterion, ax: Axes | None = None, *, window: Window | None = None) -> Axes:
    """The strength factor with its 1.0 contour. Tension past the cut-off is hatched."""
    sampled, ax = sample(solution, "strength_factor", False, criterion, window), axes_or_new(ax)
    mesh, colours = (
        sampled.triangulation,
        colormaps["PuOr"](np.append(np.linspace(0.05, 0.4, 6), np.linspace(0.55, 0.75, 6))),
    )
    filled = ax.tricontourf(mesh, sampled.values, sampled.levels, colors=colours, extend="both")
    _colour_bar(ax, filled, "strength factor (elastic; under 1 is overstressed)", sampled.levels)
    keys: list[Line2D | Patch] = []
    if sampled.values.min() < 1 < sampled.values.max():
        ax.tricontour(mesh, sampled.values, [1.0], colors="black", linewidths=1.2, linestyles="--")
        keys.append(Line2D([], [], color="black", linestyle="--", label="strength factor 1.0"))
    if sampled.field.in_tension(criterion).any():
        excess = sampled.field.sigma1 - criterion.tensile_strength - sampled.field.stress_error
        ax.tricontourf(mesh, excess, [0, np.abs(excess).max()], colors="none", hatches=["/////"])
        keys.append(Patch(facecolor="none", hatch="/////", label="tension past the cut-off"))
    if keys:
        legend_above(ax, handles=keys)
    draw_section(ax, solution.problem, sampled.grid.window)
    return ax


def crosses(solution: Solution, ax: Axes | None = None, *, window: Window | None = None, count: int = 27) -> Axes:
    """The in-plane principal stresses as crosses, about `count` of them across."""
    left, low, right, high = window = window or default_window(solution.problem, 0.6)
    ax, step = axes_or_new(ax), max(right - left, high - low) / count
    field = solution.at(
        np.arange(left + step / 2, right, step), np.arange(high - step / 2, low, -step)[:, None], warn=False
    )
    found = np.isfinite(field.sxx)
    z, axis = (field.x + 1j * field.y)[found], np.exp(1j * np.radians(field.major_angle[found]))
    stress = np.append(field.major[found], field.minor[found])
    key = round_down(float(np.percentile(np.abs(stress), 98)) or 1) if len(stress) else 1
    scale = 0.45 * step / max(key, float(np.percentile(np.abs(stress), 98)) if len(stress) else 1)
    arm = np.append(axis, 1j * axis) * np.minimum(scale * np.abs(stress), step)
    ends = np.tile(z, 2)[:, None] + np.outer(arm, [-1, 1])
    for chosen, colour, width, label in (
        (stress < 0, BLUE, 0.8, "compression"),
        (stress > 0, VERMILION, 1.8, "tension"),
    ):
        lines = list(np.stack([ends[chosen].real, ends[chosen].imag], axis=-1))
        ax.add_collection(LineCollection(lines, colors=colour, linewidths=width, label=label))
    ax.plot([], [], " ", label=f"a bar {2 * scale * key:.2g} m long is {key:g} kPa")
    draw_section(ax, solution.problem, window)
    legend_above(ax)
    return ax
