"""What the figures share."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from overbreak.arrays import Complex

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#666666"

MM_PER_M = 1000
SECTION_TICKS = 7  # at most, along each axis: more crowd a narrow section


def axes_or_new(ax: Axes | None) -> Axes:
    """The given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def section_axes(ax: Axes) -> None:
    """Label the axes as x and y, and give them one scale."""
    ax.set_aspect("equal")
    ax.locator_params(nbins=SECTION_TICKS, steps=[1, 2, 5, 10])
    ax.set_xlabel("x (m)")
    ax.set_ylabel("y (m, up)")


def curve_axes(ax: Axes, xlabel: str, ylabel: str) -> None:
    """Label the axes of a graph, and give it a grid."""
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.margins(x=0)
    ax.grid(alpha=0.3)


def legend_above(ax: Axes, columns: int = 4, **options: Any) -> None:
    """Clear of a section, which leaves no empty corner."""
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, fontsize="small", **options)


def draw_bars(ax: Axes, ends: Complex, colour: str, width: float, label: str | None) -> None:
    """Straight lines, each from a row of two points x + iy."""
    lines = list(np.stack([ends.real, ends.imag], axis=-1))
    ax.add_collection(LineCollection(lines, colors=colour, linewidths=width, label=label))


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-12))
