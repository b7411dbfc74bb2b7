"""What a cross-section holds at a solution's stage: walls, rings, zones, the site and its loads."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import CARETDOWN
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile
from overbreak.plot.style import BLUE, GREY, section_axes
from overbreak.problem import Problem
from overbreak.problem.linings import Ring
from overbreak.problem.loads import StripLoad
from overbreak.results.grid import Window
from overbreak.results.site import breaks_between, layer_tops, surface_range
from overbreak.results.solution import Solution

CONCRETE = "#c8c8c8"
FACE_WIDTH = 0.5  # points: half that of a wall, so that a thin ring still shows between the two
LOAD_HEADROOM = 0.04  # of a section's height: added above the surface, so that loads can be drawn there
LOAD_HEIGHT = 0.7  # of that headroom
BASE_DEPTH = 0.03  # of a section's height: the hatched band under a base
LABEL_GAP = 3  # points from a layer's top to its name
LABEL_PLACE = 0.8  # of the way along a top that dips, which keeps its name off an outcrop
CURVE_POINTS = 400  # at least, round a face: a straight side bends as it moves
LINE_POINTS = 1000  # across a section: under a pixel apart
NAME_WIDTH = 12  # characters, in an opening
WATER_MARK_PLACE = 0.04  # of a section's width, from its left


def dug_openings(solution: Solution) -> list[int]:
    """The numbers of those that are no longer intact ground."""
    return [number for number, is_dug in enumerate(solution.problem.steps[solution.stage].dug) if is_dug]


def standing_rings(solution: Solution, opening: int) -> tuple[Ring, ...]:
    """Those of one opening that have gone in, outermost first."""
    problem = solution.problem
    return problem.openings[opening].rings[: problem.steps[solution.stage].rings[opening]]


def loads_on(solution: Solution) -> list[StripLoad]:
    """Those that have come on."""
    problem = solution.problem
    return [load for load, is_on in zip(problem.loads, problem.steps[solution.stage].loads, strict=True) if is_on]


def opening_label(problem: Problem, opening: int) -> str:
    """For a label. Matplotlib would take text between dollar signs for a formula."""
    return plain_label(problem.openings[opening].name or f"opening {opening}")


def layer_name(number: int) -> str:
    """As messages and tables have it."""
    return f"layer {number}"


def plain_label(text: str) -> str:
    """A name that the user gave, in a form that Matplotlib draws as it is, and does not drop from a legend."""
    shown = "".join(character if character.isprintable() else " " for character in text).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def closed_curve(profile: Profile) -> Complex:
    """Points x + iy round an outline, counter-clockwise."""
    outline = profile.outline
    return profile.origin + outline.polyline(math.ceil(CURVE_POINTS / len(outline.curve.chord_ends)))


def draw_section(ax: Axes, solution: Solution, window: Window) -> None:
    """All of it, with the surface and its loads if the window reaches them."""
    left, low, right, high = window
    draw_rings(ax, solution)
    draw_walls(ax, solution)
    draw_zones(ax, solution)
    draw_water_table(ax, solution, left, right)
    draw_layers(ax, solution, window)
    problem = solution.problem
    x = breaks_between(problem, left, right)
    ax.plot(x, problem.surface.y_at(x), color="black", linewidth=1, gid="surface")
    lowest_surface, _ = surface_range(problem, left, right)
    headroom = LOAD_HEADROOM * (high - low) if problem.loads and high >= lowest_surface else 0.0
    for load in loads_on(solution):
        x = breaks_between(problem, *load.x)
        level = problem.surface.y_at(x)
        top = level + LOAD_HEIGHT * headroom
        ax.fill_between(x, level, top, facecolor="none", edgecolor=GREY, hatch="||||", linewidth=0.8)
    base = problem.ground.base
    if base is not None and low <= base:
        low = base - BASE_DEPTH * (high - base)
        ax.fill_between([left, right], low, base, facecolor="white", edgecolor="black", hatch="xxxx", gid="base")
    ax.set(xlim=(left, right), ylim=(low, high + headroom))
    section_axes(ax)


def draw_walls(ax: Axes, solution: Solution, colour: str = "black", label: str | None = None) -> None:
    """Every opening's wall, with at most one entry in the legend. One that is not yet dug is dotted."""
    dug = dug_openings(solution)
    for number, opening in enumerate(solution.problem.openings):
        line = "-" if number in dug else ":"
        own_label = label if [number] == dug[:1] else None
        ax.plot(*opening.profile.points().T, linestyle=line, color=colour, linewidth=1, label=own_label)


def name_openings(ax: Axes, problem: Problem) -> None:
    """Each in its middle, if there are several to tell apart."""
    for number, opening in enumerate(problem.openings if len(problem.openings) > 1 else ()):
        name = textwrap.fill(opening_label(problem, number), NAME_WIDTH, max_lines=2, placeholder="…")
        ax.text(*opening.profile.centroid, name, ha="center", va="center", fontsize="x-small", color=GREY)


def draw_zones(ax: Axes, solution: Solution) -> None:
    """The outline of each, in dashes and dots."""
    for zone in solution.problem.zones:
        ax.plot(*zone.profile.points().T, "-.", color="black", linewidth=0.7, gid="zone")


def draw_layers(ax: Axes, solution: Solution, window: Window) -> None:
    """The top of each, with its name under it, towards the right of as much as the window shows."""
    left, low, right, high = window
    x = np.linspace(left, right, LINE_POINTS)
    for number, top in enumerate(layer_tops(solution.problem, x)):
        y = _clear_of_openings(solution, x, np.where((top > low) & (top < high), top, np.nan))
        shown = np.flatnonzero(np.isfinite(y))
        if len(shown):
            ax.plot(x, y, color="black", linewidth=0.6, gid="layer")
            _name_layer(ax, layer_name(number), x[shown], y[shown])


def _name_layer(ax: Axes, name: str, x: Real, y: Real) -> None:
    """The name runs away from a top that dips, so that it lies in its own layer."""
    at = int(LABEL_PLACE * len(x)) if np.ptp(y) else len(x) - 1
    rises = y[at] > y[max(at - 1, 0)]
    ax.annotate(
        name,
        (x[at], y[at]),
        xytext=(LABEL_GAP if rises else -LABEL_GAP, -LABEL_GAP),
        textcoords="offset points",
        ha="left" if rises else "right",
        va="top",
        fontsize="x-small",
        bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
    )


def _clear_of_openings(solution: Solution, x: Real, y: Real) -> Real:
    """A line's y, with NaN inside each opening that is dug."""
    for number in dug_openings(solution):
        y = np.where(solution.problem.openings[number].profile.distance(x, np.nan_to_num(y)) < 0, np.nan, y)
    return y


def draw_water_table(ax: Axes, solution: Solution, left: float, right: float) -> None:
    """If there is one. It stops at the walls, and is edged in white to show against blue contours."""
    level = solution.problem.ground.water_table
    if level is None:
        return
    x = np.linspace(left, right, LINE_POINTS)
    y = _clear_of_openings(solution, x, np.full_like(x, level))
    ax.plot(x, y, color="white", linewidth=2)
    ax.plot(x, y, "--", color=BLUE, linewidth=1, gid="water table")
    mark = left + WATER_MARK_PLACE * (right - left)
    ax.plot(mark, level, marker=CARETDOWN, markersize=9, color=BLUE, markeredgecolor="white")


def draw_rings(ax: Axes, solution: Solution) -> None:
    """Every ring that stands, in grey."""
    for number in dug_openings(solution):
        for ring in standing_rings(solution, number):
            fill_ring(ax, closed_curve(ring.outer), closed_curve(ring.inner))
            ax.plot(*ring.inner.points().T, color="black", linewidth=FACE_WIDTH)


def draw_faces(ax: Axes, solution: Solution, opening: int) -> None:
    """One opening's wall, and the inner faces of its rings that stand."""
    inner_faces = [ring.inner for ring in standing_rings(solution, opening)]
    for face in (solution.problem.openings[opening].profile, *inner_faces):
        ax.plot(*face.points().T, color="black", linewidth=FACE_WIDTH)


def fill_ring(ax: Axes, outer: Complex, inner: Complex, colour: str = CONCRETE, alpha: float = 1.0) -> None:
    """Between two closed curves that both run counter-clockwise."""
    faces = [Path(np.column_stack([z.real, z.imag]), closed=True) for z in (outer, inner[::-1])]
    between = Path.make_compound_path(*faces)
    ax.add_patch(PathPatch(between, facecolor=colour, alpha=alpha, linewidth=0, gid="ring"))
