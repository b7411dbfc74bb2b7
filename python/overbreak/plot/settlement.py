"""Settlement troughs with the buildings on them, and Burland's interaction diagram."""

import textwrap
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from overbreak.arrays import Real
from overbreak.checks import Checks, several, shown
from overbreak.errors import InputError
from overbreak.plot.breaks import BrokenScale
from overbreak.plot.section import plain_label
from overbreak.plot.style import BLUE, GREY, MM_PER_M, VERMILION, axes_or_new, curve_axes, legend_above
from overbreak.problem import Building
from overbreak.results.damage import (
    CATEGORY_LIMITS,
    CATEGORY_NAMES,
    BuildingDamage,
    allowed_deflection_ratio,
    building_damage,
)
from overbreak.results.gaussian import Trough, gaussian_trough
from overbreak.results.settlement import COMPUTED, GAUSSIAN, TROUGH_NAMES, rating_of
from overbreak.results.troughs import Source, check_source, hollows_of, movement_along

CATEGORY_COLOURS = ("#f2f2f2", "#fff3b0", "#fdcf7a", "#f79a5e", "#e0625a")  # darker with damage, in grey too
LINES = {COMPUTED: ("-", BLUE), GAUSSIAN: ("--", VERMILION)}
SAMPLES = 801
REACH = 5  # times a hollow's length, either side of it
# As shares of the width that the hollows take up: the room beside a building, the longest stretch that is drawn with
# nothing in it, and the gap that stands for a longer one.
MARGIN, LONGEST_EMPTY, BREAK_GAP = 0.05, 0.3, 0.025
# As shares of the height that the curves span: the tallest building, the room for its name, and that under the curves.
TALLEST, NAME_ROOM, FOOT_ROOM = 0.4, 0.35, 0.12
CHARACTERS_ACROSS = 100  # of a name, that would fill the axes
SHORTEST_LINE, LONGEST_NAME = 9, 30  # characters
DIAGRAM_MARGIN = 1.2


def troughs(source: Source, buildings: Building | Iterable[Building] | None = None, ax: Axes | None = None) -> Axes:
    """Draw the settlement of the surface, with the buildings over it, coloured by their category of damage.

    A solution with ground loss shows its Gaussian trough too, and each building is rated on the worse of the two.
    Dotted lines in a building divide its hogging and sagging parts. Heights are to scale only with each other.
    The axis is broken on the way to a building that is far off.

    Parameters
    ----------
    source : Solution or GaussianTrough
        Or one of a solution's `stages`, or a sum of troughs.
    buildings : Building or a list of them, optional
        The default is those of a solution's problem.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, with settlement in mm, positive downwards.

    Examples
    --------
    >>> trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    >>> ax = ob.plot.troughs(trough, ob.Building("terrace", x=(-25, 6.5), height=5.6))
    >>> round(float(ax.lines[0].get_ydata().max()), 1)
    33.4
    """
    check_source(source)
    with Checks() as check:
        drawn = _own_buildings(source) if buildings is None else several(check, "buildings", buildings, (Building,))
    damages = [_worse(source, building)[1] for building in drawn]
    across = _across(source, drawn)
    x = np.union1d(_over_hollows(source), across.samples(SAMPLES))
    curves = {name: -MM_PER_M * movement_along(trough, x).uy for name, trough in _troughs_of(source).items()}

    ax = axes_or_new(ax)
    for name, settlement in curves.items():
        line, colour = LINES[name]
        ax.plot(x, settlement, line, color=colour, label=TROUGH_NAMES[name])
    highest = min(0.0, *(float(np.nanmin(settlement)) for settlement in curves.values()))
    lowest = max(0.0, *(float(np.nanmax(settlement)) for settlement in curves.values()))
    span = lowest - highest or 1.0
    ax.axhline(0, color="black", linewidth=0.8)
    if axes_x := _tunnel_axes(source):
        level = np.full(len(axes_x), lowest + FOOT_ROOM / 2 * span)
        ax.plot(axes_x, level, "o", color=GREY, markerfacecolor="none", markersize=9, label="tunnel axis")
    ax.set_ylim(lowest + FOOT_ROOM * span, highest - FOOT_ROOM * span)
    if damages:
        ax.set_yticks([tick for tick in ax.get_yticks() if highest <= tick <= lowest + FOOT_ROOM * span])
        _draw_buildings(ax, damages, base=highest, tallest=TALLEST * span, across=across.length)
        ax.set_ylim(lowest + FOOT_ROOM * span, highest - (TALLEST + NAME_ROOM) * span)
    curve_axes(ax, "x (m)", "settlement (mm, down positive)")
    across.apply(ax, "x")
    legend_above(ax, columns=3)
    return ax


def interaction(source: Source, building: Building | int | str = 0, ax: Axes | None = None) -> Axes:
    """Draw Burland's interaction diagram: a building's deflection ratio against its horizontal strain.

    The bounds of the categories depend on a part's length and on whether it hogs or sags. So the diagram is that of
    the worst part, on the worse trough.

    Parameters
    ----------
    source : Solution or GaussianTrough
        Or one of a solution's `stages`, or a sum of troughs.
    building : Building, int or str, default 0
        Any building; or the index or name of one in a solution's problem.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, both in per cent.

    Examples
    --------
    >>> trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    >>> print(ob.plot.interaction(trough, ob.Building("terrace", x=(-25, 6.5), height=5.6)).get_title())
    terrace: category 2, slight
    hogging, L/H = 2.86, on the Gaussian trough
    """
    check_source(source)
    building = _chosen(source, building)
    trough, damage = _worse(source, building)
    part = damage.worst_part
    least = DIAGRAM_MARGIN * min(0.0, part.horizontal_strain)
    greatest = DIAGRAM_MARGIN * max(CATEGORY_LIMITS[-1], part.horizontal_strain)
    strain = np.union1d(np.linspace(least, greatest, SAMPLES), CATEGORY_LIMITS)
    bounds = [allowed_deflection_ratio(building, part, strain, limit) for limit in CATEGORY_LIMITS]
    top = DIAGRAM_MARGIN * max(float(bounds[-1].max()), part.deflection_ratio)

    ax = axes_or_new(ax)
    edges = 100 * np.array([np.zeros_like(strain), *bounds, np.full_like(strain, top)])
    for category, colour in enumerate(CATEGORY_COLOURS):
        low, high = edges[category : category + 2]
        label = _category_label(category)
        ax.fill_between(100 * strain, low, high, facecolor=colour, edgecolor=GREY, linewidth=0.5, label=label)
    ax.plot(100 * part.horizontal_strain, 100 * part.deflection_ratio, "o", color="black", clip_on=False, zorder=3)
    curve_axes(ax, "horizontal strain (%, extension positive)", "deflection ratio (%)")
    ax.set_ylim(0, 100 * top)
    ax.legend(loc="best", fontsize="small")
    ax.set_title(
        f"{_name(building)}: category {damage.category}, {damage.category_name}\n"
        f"{part.kind}, L/H = {part.length / building.height:.3g}, on the {TROUGH_NAMES[trough]} trough",
        fontsize="medium",
    )
    return ax


def _own_buildings(source: Source) -> tuple[Building, ...]:
    return () if isinstance(source, Trough) else source.problem.buildings


def _chosen(source: Source, building: Building | int | str) -> Building:
    if isinstance(building, Building):
        return building
    own = _own_buildings(source)
    for number, candidate in enumerate(own):
        if building in (number, number - len(own), candidate.name):
            return candidate
    others = f", or the index or name of one of these: {', '.join(shown(item.name) for item in own)}" if own else ""
    raise InputError(f"building is {shown(building)}. Give a Building{others}.")


def _troughs_of(source: Source) -> dict[str, Source]:
    if isinstance(source, Trough):
        return {GAUSSIAN: source}
    if source.problem.has_ground_loss:
        return {COMPUTED: source, GAUSSIAN: gaussian_trough(source)}
    return {COMPUTED: source}


def _worse(source: Source, building: Building) -> tuple[str, BuildingDamage]:
    """The trough that a building is rated on, and its rating."""
    if isinstance(source, Trough):
        return GAUSSIAN, building_damage(source, building)
    rating = rating_of(source, building)
    return rating.rated_on, rating.worse


def _tunnel_axes(source: Source) -> list[float]:
    if isinstance(source, Trough):
        return [tunnel.x for tunnel in source.tunnels]
    return [opening.profile.centroid[0] for opening in source.problem.openings]


def _over_hollows(source: Source) -> Real:
    """A row of x for each hollow, so that it has samples of its own however far off the rest is."""
    return np.array([x + REACH * length * np.linspace(-1, 1, SAMPLES) for x, length in hollows_of(source)])


def _across(source: Source, buildings: Iterable[Building]) -> BrokenScale:
    """The scale of x, over every hollow and building."""
    hollows = [(float(x[0]), float(x[-1])) for x in _over_hollows(source)]
    width = BrokenScale.round(hollows, longest_empty=0, gap=0).length
    plots = [(building.x[0] - MARGIN * width, building.x[1] + MARGIN * width) for building in buildings]
    return BrokenScale.round(hollows + plots, LONGEST_EMPTY * width, BREAK_GAP * width)


def _category_label(category: int) -> str:
    return f"{category} {CATEGORY_NAMES[category]}"


def _name(building: Building) -> str:
    name = building.name
    return plain_label(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")


def _draw_buildings(ax: Axes, damages: list[BuildingDamage], base: float, tallest: float, across: float) -> None:
    """`base` and `tallest` are in the units of the settlement's axis, which points down."""
    scale = tallest / max(damage.building.height for damage in damages)
    labelled = set()
    for damage in sorted(damages, key=lambda damage: damage.category):
        left, right = damage.building.x
        roof = base - scale * damage.building.height
        label = None if damage.category in labelled else _category_label(damage.category)
        labelled.add(damage.category)
        colour = CATEGORY_COLOURS[damage.category]
        outline = Rectangle((left, base), right - left, roof - base, facecolor=colour, edgecolor="black", label=label)
        ax.add_patch(outline).set_zorder(2)
        ax.vlines([part.x[0] for part in damage.parts[1:]], base, roof, colors="black", linestyles=":", linewidth=0.8)
        room = int(CHARACTERS_ACROSS * (right - left) / across)
        name = _name(damage.building)
        is_narrow = room < min(SHORTEST_LINE, len(name))
        ax.annotate(
            textwrap.fill(name, LONGEST_NAME // 2 if is_narrow else room),
            ((left + right) / 2, roof),
            xytext=(0, 3),
            textcoords="offset points",
            ha="center",
            va="bottom",
            rotation=90 if is_narrow else 0,
            fontsize="small",
        )
