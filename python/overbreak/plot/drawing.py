"""The drawing of a problem, before anything is solved."""

import textwrap
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import CARETDOWN

from overbreak.arrays import Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.plot.breaks import BrokenScale
from overbreak.plot.dimensions import draw_dimensions, metres, write
from overbreak.plot.section import CONCRETE, FACE_WIDTH, LINE_POINTS, layer_name, opening_label, plain_label
from overbreak.plot.style import BLUE, GREY, VERMILION, axes_or_new, legend_above, section_axes
from overbreak.problem import Problem
from overbreak.report.numbers import modulus, stress
from overbreak.results.site import breaks_between, layer_tops, surface_range

STRATA_COLOURS = ("#f1e8d2", "#dcc9a3", "#cfd8c0", "#e3c4b0", "#c9c5d6", "#bfae8e")
ZONE_COLOURS = ("#a9cfc4", "#d9b3cc", "#b3c7e0")
BUILDING_COLOUR = "#ececec"
# In sizes of the subject, which is the largest opening unless all that is drawn is far wider:
SIDE_ROOM = 0.9  # beside an opening
ROOM = 0.4  # over and under an opening, and beside all else
LINE_ROOM = 0.15  # over and under the top of a layer, the water table and the base
SKY = 0.25  # over the surface, and all that stands on it
LOAD_HEIGHT = 0.18
LONGEST_EMPTY = 2.0  # a longer stretch with nothing in it is broken
BREAK_GAP = 0.1
SUBJECTS_ACROSS = 8  # at most, in the width of the openings, loads and buildings together
ARROWS_ACROSS = 40  # under a load as wide as the drawing
NAME_WIDTH, NAME_LINES = 14, 3  # characters, and lines
NAME_POINTS = (5.5, 10)  # the least and greatest size of an opening's name
NAME_POINTS_ACROSS = 650  # the size at which one letter would about fill the drawing
MOST_DIMENSIONED = 6  # more openings leave no room for dimensions


def problem(problem: Problem, ax: Axes | None = None) -> Axes:
    """Draw what is to be solved, with its dimensions in m.

    It shows each opening by name, with its design, lining, span, height and cover, and the pillars between. Round them
    are the terrain, layers, zones, base, water table, loads and buildings. A long stretch with nothing in it, such as
    a deep cover, is cut out between break lines. Coordinates stay true on both sides. More than six openings are
    drawn without dimensions.

    Parameters
    ----------
    problem : Problem
        It need not have been solved.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> cavern = ob.Opening(ob.Profile.circle((0, -405), 5), name="cavern")
    >>> ax = ob.plot.problem(ob.Problem(ob.Ground(20e6, 0.25, 27, k0=1), cavern))
    >>> [text.get_text() for text in ax.texts]
    ['cavern', 'span 10 m', 'height 10 m', 'cover 400 m']
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem is {shown(problem)}. Give a Problem, such as a solution's `problem`.")
    size = _subject_size(problem)
    widths = _widths(problem, size)
    heights = _heights(problem, widths, size)
    x = np.union1d(widths.samples(LINE_POINTS), breaks_between(problem, *widths.limits))
    ax = axes_or_new(ax)
    _draw_ground(ax, problem, x, heights.limits[0])
    _draw_water(ax, problem, widths)
    _draw_openings(ax, problem, max(widths.length, heights.length))
    _draw_buildings(ax, problem)
    _draw_loads(ax, problem, size, widths.length)
    if 0 < len(problem.openings) <= MOST_DIMENSIONED:
        draw_dimensions(ax, problem, heights)
    section_axes(ax)
    widths.apply(ax, "x")
    heights.apply(ax, "y")
    legend_above(ax, columns=3)
    return ax


def _subject_size(problem: Problem) -> float:
    strips = [load.x for load in problem.loads] + [building.x for building in problem.buildings]
    sizes = [opening.profile.size for opening in problem.openings]
    widths = [right - left for left, right in strips]
    return max(*(sizes or widths), (sum(sizes) + sum(widths)) / SUBJECTS_ACROSS)


def _widths(problem: Problem, size: float) -> BrokenScale:
    walls = [opening.profile.bounds[::2] for opening in problem.openings]
    others = [zone.profile.bounds[::2] for zone in problem.zones]
    others += [load.x for load in problem.loads] + [building.x for building in problem.buildings]
    wanted = [(left - SIDE_ROOM * size, right + SIDE_ROOM * size) for left, right in walls]
    wanted += [(left - ROOM * size, right + ROOM * size) for left, right in others]
    return BrokenScale.round(wanted, 2 * LONGEST_EMPTY * size, BREAK_GAP * size)


def _heights(problem: Problem, widths: BrokenScale, size: float) -> BrokenScale:
    bodies = [opening.profile.bounds[1::2] for opening in problem.openings]
    bodies += [zone.profile.bounds[1::2] for zone in problem.zones]
    wanted = [(low - ROOM * size, high + ROOM * size) for low, high in bodies]
    levels = [(level, level) for level in (problem.ground.water_table, problem.ground.base) if level is not None]
    for stretch in widths.kept:
        lowest, highest = surface_range(problem, *stretch)
        wanted.append((lowest - ROOM * size, highest + SKY * size))
        for top in layer_tops(problem, np.linspace(*stretch, LINE_POINTS)):
            if np.isfinite(top).any():
                levels.append((float(np.nanmin(top)), float(np.nanmax(top))))
    wanted += [(low - LINE_ROOM * size, high + LINE_ROOM * size) for low, high in levels]
    for building in problem.buildings:
        lowest, highest = surface_range(problem, *building.x)
        foundation = lowest - building.foundation_depth
        wanted.append((foundation, max(highest, foundation + building.height) + SKY * size))
    for load in problem.loads:
        lowest, highest = surface_range(problem, *load.x)
        wanted.append((lowest, highest + (LOAD_HEIGHT + SKY) * size))
    return BrokenScale.round(wanted, LONGEST_EMPTY * size, BREAK_GAP * size)


def _draw_ground(ax: Axes, problem: Problem, x: Real, low: float) -> None:
    """Each layer is painted over those before it."""
    ground = problem.ground
    names = ["ground", *map(layer_name, range(len(problem.layers)))]
    moduli = [ground.young, *(layer.young for layer in problem.layers)]
    strata = zip(names, moduli, problem.layout.strata.levels(x), cycle(STRATA_COLOURS))
    for name, young, top, colour in strata:
        label = f"{name}, E = {modulus(young)}"
        ax.fill_between(x, low, np.maximum(top, low), facecolor=colour, label=label, zorder=0)
    for top in layer_tops(problem, x):
        ax.plot(x, top, color=GREY, linewidth=0.6, zorder=0.5, gid="layer")
    for number, (zone, colour) in enumerate(zip(problem.zones, cycle(ZONE_COLOURS))):
        label = f"zone {number}, E = {modulus(zone.young)}"
        ax.fill(*zone.profile.points().T, facecolor=colour, edgecolor=GREY, linestyle="-.", label=label, gid="zone")
    ax.plot(x, problem.surface.y_at(x), color="black", linewidth=1.2, zorder=1, gid="surface")
    if ground.base is not None:
        label = f"rigid base, y = {_level(ground.base)}"
        ax.fill_between(x[[0, -1]], low, ground.base, fc="white", ec="black", hatch="xxx", label=label, gid="base")


def _level(y: float) -> str:
    return metres(y).replace("-", "−")


def _draw_water(ax: Axes, problem: Problem, widths: BrokenScale) -> None:
    level = problem.ground.water_table
    if level is not None:
        label = f"water table, y = {_level(level)}"
        ax.plot(widths.limits, [level] * 2, "--", color=BLUE, linewidth=1, zorder=1, label=label, gid="water table")
        ax.plot(widths.samples(25)[1], level, marker=CARETDOWN, markersize=9, color=BLUE)


def _wrapped(name: str) -> str:
    return textwrap.fill(name, NAME_WIDTH, max_lines=NAME_LINES, placeholder="…")


def _draw_openings(ax: Axes, problem: Problem, extent: float) -> None:
    """`extent` is the length of the drawing's longer side."""
    designed = [opening for opening in problem.openings if opening.design]
    for number, opening in enumerate(problem.openings):
        wall = opening.profile.points().T
        is_keyed = bool(designed) and opening is designed[0]
        ax.fill(*wall, facecolor=CONCRETE if opening.rings else "white", zorder=1.5)
        for ring in opening.rings:
            colour = "white" if ring is opening.rings[-1] else "none"
            ax.fill(*ring.inner.points().T, fc=colour, ec="black", linewidth=FACE_WIDTH, zorder=1.5, gid="ring")
        ax.plot(*wall, color="black", linewidth=1.1, label="as built" if is_keyed else None)
        if opening.design:
            ax.plot(*opening.design.points().T, "--", color=VERMILION, lw=1, label="design" if is_keyed else None)
        name = _wrapped(opening_label(problem, number))
        side = "above" if opening.rings else "on"
        left, _, right, _ = opening.profile.bounds
        fitting = NAME_POINTS_ACROSS * (right - left) / extent / max(map(len, name.splitlines()), default=1)
        points = np.clip(fitting, *NAME_POINTS)
        write(ax, name, complex(*opening.profile.centroid), side, fontsize=points, fontweight="bold", bbox=None)


def _draw_buildings(ax: Axes, problem: Problem) -> None:
    for building in problem.buildings:
        left, right = building.x
        lowest, _ = surface_range(problem, left, right)
        foundation = lowest - building.foundation_depth
        eaves = foundation + building.height
        corners = [left, right, right, left], [foundation, foundation, eaves, eaves]
        ax.fill(*corners, facecolor=BUILDING_COLOUR, edgecolor="black", linewidth=0.8, zorder=1.2, gid="building")
        words = f"{_wrapped(plain_label(building.name))}\n{metres(building.height)} high"
        write(ax, words, complex((left + right) / 2, eaves), "below", fontsize="x-small", bbox=None)


def _draw_loads(ax: Axes, problem: Problem, size: float, width: float) -> None:
    for load in problem.loads:
        left, right = load.x
        x = np.linspace(left, right, 2 + int(ARROWS_ACROSS * (right - left) / width))
        level = problem.surface.y_at(x)
        top = level + LOAD_HEIGHT * size
        ax.vlines(x, level, top, color=VERMILION, linewidth=0.8)
        ax.plot(x, top, color=VERMILION, linewidth=0.8, gid="load")
        heads, marker = (level, CARETDOWN) if load.pressure >= 0 else (top, "^")
        ax.plot(x, heads, linestyle="", marker=marker, markersize=4, color=VERMILION)
        words = f"{_wrapped(plain_label(load.name))} {stress(load.pressure)}".strip()
        write(ax, words, complex((left + right) / 2, top.max()), "above")
