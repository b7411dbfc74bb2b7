"""Forces and movement, stage by stage."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.plot.linings import FORCES, away_from_corners
from overbreak.plot.section import dug_openings, opening_label, plain_label, standing_rings
from overbreak.plot.style import BLUE, GREEN, MM_PER_M, ORANGE, PURPLE, SKY, VERMILION, axes_or_new, legend_above
from overbreak.results.solution import Solution

HISTORIES = (*FORCES, "movement")
COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)
MARKERS = "os^Dv"  # one fewer than the colours, so that thirty curves differ
NAME_WIDTH = 24  # characters of a stage's name that fit under the axis
NAME_LINES = 2


def stage_history(solution: Solution, quantity: str = "moment", ax: Axes | None = None) -> Axes:
    """Draw a graph of the peak force in each ring, or of movement, at the end of each stage up to the solution's.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    quantity : {"thrust", "moment", "shear", "movement"}, default "moment"
        A force is the greatest in size round each ring, away from corners, in kN/m or kNm/m. Thrust keeps its sign,
        with compression positive. Movement is vertical, in mm with up positive: that of the ground at each crown,
        and of the surface over it. With no opening, it is that of the surface under the middle of each load.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.4)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.5), opening))
    >>> ob.plot.stage_history(solution, "movement").get_ylabel()
    'movement (mm, up positive)'
    """
    with Checks() as check:
        check.choice("quantity", quantity, HISTORIES)
    if quantity in FORCES and not rings_in(solution):
        raise InputError(f"No ring stands at the stage {solution.stage_name!r}, so there is no {quantity} to draw.")
    ax = axes_or_new(ax)
    stages = list(solution.stages)[: solution.stage + 1]
    if quantity in FORCES:
        _draw_forces(ax, stages, quantity)
    else:
        _draw_movement(ax, stages)
    labels = [_tick_label(stage.stage_name) for stage in stages]
    ax.set_xticks(range(len(stages)), labels, rotation=30, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.5, len(stages) - 0.5)
    ax.axhline(0, color="black", linewidth=0.5)
    ax.grid(alpha=0.3)
    legend_above(ax, columns=2)
    return ax


def rings_in(solution: Solution) -> list[tuple[int, int]]:
    """The opening and the number of each ring that stands."""
    dug = dug_openings(solution)
    return [(opening, ring) for opening in dug for ring in range(len(standing_rings(solution, opening)))]


def _tick_label(name: str) -> str:
    lines = textwrap.wrap(name, NAME_WIDTH)
    return "\n".join(map(plain_label, lines[:NAME_LINES])) + ("…" if lines[NAME_LINES:] else "")


def _draw_curve(ax: Axes, values: list[float], number: int, line: str, label: str) -> None:
    colour, marker = COLOURS[number % len(COLOURS)], MARKERS[number % len(MARKERS)]
    fill = "full" if line == "-" else "none"
    ax.plot(values, linestyle=line, color=colour, marker=marker, markersize=5, fillstyle=fill, label=label)


def _draw_forces(ax: Axes, stages: list[Solution], force: str) -> None:
    last = stages[-1]
    for number, (opening, ring) in enumerate(rings_in(last)):
        name = opening_label(last.problem, opening)
        has_several = len(last.problem.openings[opening].rings) > 1
        peaks = [_peak(stage, opening, ring, force) for stage in stages]
        _draw_curve(ax, peaks, number, "-", f"{name}, ring {ring}" if has_several else name)
    sign = "compression positive" if force == "thrust" else "either sign"
    ax.set_ylabel(f"peak {force}\n({FORCES[force].unit}, {sign})")


def _peak(solution: Solution, opening: int, ring: int, force: str) -> float:
    """NaN until the ring is in."""
    if ring >= len(standing_rings(solution, opening)):
        return np.nan
    values = away_from_corners(solution.lining(opening, ring), force)
    peak = float(values[np.nanargmax(np.abs(values))])
    return peak if force == "thrust" else abs(peak)


def _draw_movement(ax: Axes, stages: list[Solution]) -> None:
    problem = stages[-1].problem
    level_at = problem.surface.y_at

    def heave(x: float, y: float) -> list[float]:
        return [MM_PER_M * float(stage.at(x, y, warn=False).uy) for stage in stages]

    for number, opening in enumerate(problem.openings):
        name = opening_label(problem, number)
        crown = opening.profile.origin + opening.profile.outline.targets["crown"]
        _draw_curve(ax, heave(crown.real, crown.imag), number, "-", f"crown of {name}")
        _draw_curve(ax, heave(crown.real, float(level_at(crown.real))), number, "--", f"surface over {name}")
    if not problem.openings:
        for number, load in enumerate(problem.loads):
            name = plain_label(load.name or f"load {number}")
            middle = sum(load.x) / 2
            _draw_curve(ax, heave(middle, float(level_at(middle))), number, "--", f"surface under {name}")
    ax.set_ylabel("movement (mm, up positive)")
