"""What the figures share."""

import math
from typing import Any

from matplotlib.axes import Axes

from overbreak.problem import Problem

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
GREY = "#666666"


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def section_axes(ax: Axes) -> None:
    ax.set_aspect("equal")
    ax.set_xlabel("x (m)")
    ax.set_ylabel("y (m, up)")


def curve_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.margins(x=0)
    ax.grid(alpha=0.3)


def draw_section(ax: Axes, problem: Problem, window: tuple[float, float, float, float]) -> None:
    """The walls, and the surface with its loads if the window reaches it."""
    left, low, right, high = window
    draw_walls(ax, problem)
    headroom = 0.04 * (high - low) * bool(problem.loads and high >= 0)
    ax.plot([left, right], [0, 0], color="black", linewidth=1)
    for load in problem.loads:
        ax.fill_between(load.x, 0, 0.7 * headroom, facecolor="none", edgecolor=GREY, hatch="||||", linewidth=0.8)
    ax.set(xlim=(left, right), ylim=(low, high + headroom))
    section_axes(ax)


def legend_above(ax: Axes, columns: int = 4, **options: Any) -> None:
    """Clear of a section, which leaves no empty corner."""
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, fontsize="small", **options)


def draw_walls(ax: Axes, problem: Problem, colour: str = "black", label: str | None = None) -> None:
    for number, opening in enumerate(problem.openings):
        ax.plot(*opening.profile.points().T, color=colour, linewidth=1, label=None if number else label)


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-12))
