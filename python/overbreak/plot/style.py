"""What the figures share."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from overbreak.arrays import Complex
from overbreak.problem import Problem

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#666666"

MM_PER_M = 1000
LOAD_HEADROOM = 0.04  # of a section's height: added above the surface, so that loads can be drawn there
LOAD_HEIGHT = 0.7  # of that headroom


def axes_or_new(ax: Axes | None) -> Axes:
    """The given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def section_axes(ax: Axes) -> None:
    """Label the axes as x and y, and give them one scale."""
    ax.set_aspect("equal")
    ax.set_xlabel("x (m)")
    ax.set_ylabel("y (m, up)")


def curve_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label the axes of a graph, and give it a grid."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.margins(x=0)
    ax.grid(alpha=0.3)


def draw_section(ax: Axes, problem: Problem, window: tuple[float, float, float, float]) -> None:
    """The walls, and the surface with its loads if the window reaches it."""
    left, low, right, high = window
    draw_walls(ax, problem)
    level = problem.surface.level
    headroom = LOAD_HEADROOM * (high - low) if problem.loads and high >= level else 0.0
    ax.plot([left, right], [level, level], color="black", linewidth=1)
    for load in problem.loads:
        top = level + LOAD_HEIGHT * headroom
        ax.fill_between(load.x, level, top, facecolor="none", edgecolor=GREY, hatch="||||", linewidth=0.8)
    ax.set(xlim=(left, right), ylim=(low, high + headroom))
    section_axes(ax)


def legend_above(ax: Axes, columns: int = 4, **options: Any) -> None:
    """Clear of a section, which leaves no empty corner."""
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, fontsize="small", **options)


def draw_walls(ax: Axes, problem: Problem, colour: str = "black", label: str | None = None) -> None:
    """Every opening's wall, with at most one entry in the legend."""
    for number, opening in enumerate(problem.openings):
        ax.plot(*opening.profile.points().T, color=colour, linewidth=1, label=None if number else label)


def draw_bars(ax: Axes, ends: Complex, colour: str, width: float, label: str | None) -> None:
    """Straight lines, each from a row of two points x + iy."""
    lines = list(np.stack([ends.real, ends.imag], axis=-1))
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=width, label=label))


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-12))
