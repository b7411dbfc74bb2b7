"""The figures that `overbreak solve` saves. They bypass pyplot, so they need no screen and leave no state."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from overbreak.plot import drawing
from overbreak.plot.envelopes import ENVELOPES, capacity
from overbreak.plot.fields import contours, crosses, lining_contours, strength
from overbreak.plot.framing import overstress_window, subject_window, yield_window
from overbreak.plot.history import HISTORIES, rings_in, stage_history
from overbreak.plot.limits import axis_limits
from overbreak.plot.linings import FORCES, away_from_corners, force_label, lining_forces
from overbreak.plot.page import DOTS_PER_INCH, Page, fitted_title
from overbreak.plot.planes import DIRECTIONS, PLANES, mapping
from overbreak.plot.profiles import comparison, profile
from overbreak.plot.saving import SavedFigure
from overbreak.plot.section import dug_openings, name_openings, standing_rings
from overbreak.plot.settlement import interaction, troughs
from overbreak.plot.style import BLUE, GREY, MM_PER_M, legend_above
from overbreak.plot.surfaces import CURVES, surface
from overbreak.plot.walls import deformed, wall_diagram, wall_stress
from overbreak.plot.yielding import yielded
from overbreak.problem import Problem
from overbreak.results import quantities, sampling
from overbreak.results.extremes import clear_of_corners
from overbreak.results.reporting import Reporting
from overbreak.results.settlement_doubts import settles_over_base
from overbreak.results.solution import Solution

MAX_OPENINGS_DRAWN = 12  # each has up to four figures of its own, and two for each ring
MAX_BUILDINGS_DRAWN = 24  # each has an interaction diagram
COLOUR_BAR_GAP = 0.5  # of a section's width: keeps one section's colour bar off the next one's labels
SECTION_GAP = 0.27  # likewise, between sections with no colour bar
MAPPING_TITLE = "The conformal map"
ROUND_THE_WALL = "counter-clockwise from the invert (% of perimeter)"
# The room for the axes of a figure with one panel, in inches
SECTION, GRAPH, DRAWING = (6.2, 4.8), (6.2, 3.6), (8, 5.6)

Sheet = tuple[str, str, Page]  # file name, caption and figure

__all__ = ["DOTS_PER_INCH", "new_figure", "standard_figures"]


def new_figure(title: str, width: float = 7, height: float = 4.5) -> Figure:
    """An empty figure with a title, if there is one. Its size is in inches."""
    figure = SavedFigure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(fitted_title(title, width), parse_math=False)
    return figure


def standard_figures(solution: Solution, reporting: Reporting) -> Iterator[Sheet]:
    """File name, caption and figure. The caption is also the figure's title."""
    problem = solution.problem
    reporting = reporting.with_strength_of(problem)
    case = reporting.title
    yield _single("problem", "The section and its dimensions", case, DRAWING, partial(drawing.problem, problem))
    yield from settlement_figures(solution, case)
    for number in range(min(len(problem.openings), MAX_OPENINGS_DRAWN)):
        yield from opening_figures(solution, number, reporting)
        yield from lining_figures(solution, number, reporting)
    if solution.stage > 0:
        yield history_sheet(solution, case)
    yield from ground_figures(solution, reporting)
    title = "Movement of the ground surface"
    figure = Page(title, case, 9.2, 5.4)
    sign = reporting.compression_positive
    for ax, curve in zip(figure.subplots(2, 2).flat, CURVES, strict=True):
        surface(solution, ax=ax, curve=curve, reference_x=reporting.reference_x, compression_positive=sign)
    yield "surface", title, figure
    if solution.method.name == "series":
        yield "mapping", MAPPING_TITLE, mapping_figure(solution, case)


def _single(name: str, title: str, case: str, size: tuple[float, float], draw: Callable[..., object]) -> Sheet:
    figure = Page(title, case, *size)
    draw(ax=figure.add_subplot())
    return name, title, figure


def _suffix(number: int) -> str:
    return f"_{number}" if number else ""


def _heading(problem: Problem, number: int) -> str:
    """An opening's name, to start a title."""
    return problem.openings[number].name or f"Opening {number}"


def opening_figures(solution: Solution, number: int, reporting: Reporting) -> Iterator[Sheet]:
    """As `standard_figures`, for the wall of one opening."""
    opening = solution.problem.openings[number]
    name, suffix, case = _heading(solution.problem, number), _suffix(number), reporting.title
    if opening.profile.fit:
        title = f"{name}: surveyed points and the fitted wall"
        yield _single(f"profile{suffix}", title, case, SECTION, partial(profile, opening.profile))
    if opening.design:
        yield f"design{suffix}", f"{name}: design against as-built", design_figure(solution, number, reporting)
    draw = partial(wall_stress, solution, number, compression_positive=reporting.compression_positive)
    yield _single(f"wall_stress{suffix}", f"{name}: stress in the ground along the wall", case, GRAPH, draw)


def ground_figures(solution: Solution, reporting: Reporting) -> Iterator[Sheet]:
    """As `standard_figures`, for the sections through all the ground."""
    sign = reporting.compression_positive
    window = subject_window(solution.problem)

    def section(name: str, title: str, draw: Callable[..., object], **options: Any) -> Sheet:
        figure = Page(title, reporting.title, *SECTION)
        ax = figure.add_subplot()
        draw(solution, ax=ax, **options)
        name_openings(ax, solution.problem)
        return name, title, figure

    if dug_openings(solution):
        yield section("wall_diagram", "Hoop stress round the wall", wall_diagram, compression_positive=sign)
    greatest = "sigma1" if sign else "sigma3"
    title = "Greatest compression in the ground"
    yield section("stress", title, contours, quantity=greatest, window=window, compression_positive=sign)
    yield section("crosses", "Direction and size of the principal stresses", crosses, window=window)
    if solution.problem.ground.plastic:
        yield section("yielded", "Ground that has yielded", yielded, window=yield_window(solution))
    if criterion := reporting.strength:
        wider = overstress_window(solution, criterion)
        yield section("strength", "Strength factor of the ground", strength, criterion=criterion, window=wider)
    yield section("displacement", "Vertical movement of the ground", contours, quantity="uy", window=window)
    yield section("deformed", "Deformed shape", deformed)


def settlement_figures(solution: Solution, case: str) -> Iterator[Sheet]:
    """As `standard_figures`, for the troughs and the buildings, if there are any."""
    problem = solution.problem
    if problem.has_ground_loss or problem.buildings or settles_over_base(solution):
        title = "Settlement trough" + (", and damage to buildings" if problem.buildings else "")
        yield _single("troughs", title, case, (8.2, 4.4), partial(troughs, solution))
    for number, building in enumerate(problem.buildings[:MAX_BUILDINGS_DRAWN]):
        title = f"{building.name}: damage on Burland's interaction diagram"
        yield _single(f"interaction{_suffix(number)}", title, case, GRAPH, partial(interaction, solution, building))


def lining_figures(solution: Solution, number: int, reporting: Reporting) -> Iterator[Sheet]:
    """As `standard_figures`, for the rings of one opening."""
    rings = standing_rings(solution, number)
    opening, suffix, case = _heading(solution.problem, number), _suffix(number), reporting.title
    for index, ring in enumerate(rings):
        ring_suffix = f"{suffix}_ring_{index}" if index else suffix
        name = f"{opening}, ring {index}" if len(rings) > 1 else opening
        title = f"{name}: thrust, moment and shear in the lining"
        figure = Page(title, case, 11.5, 3.4)
        for ax, force in zip(figure.subplots(1, len(FORCES), gridspec_kw={"wspace": SECTION_GAP}), FORCES, strict=True):
            lining_forces(solution, force, number, index, ax)
        yield f"lining_forces{ring_suffix}", title, figure
        if ring.lining.compressive_strength is not None:
            title = f"{name}: the lining's forces against its capacity"
            figure = Page(title, case, 8.5, 4, is_crowded=True)
            for ax, force in zip(figure.subplots(1, len(ENVELOPES)), ENVELOPES, strict=True):
                capacity(solution, force, number, index, ax)
            yield f"capacity{ring_suffix}", title, figure
    if rings:
        title = f"{opening}: greatest and least compression through the lining"
        figure = Page(title, case, 10.5, 4)
        sign = reporting.compression_positive
        axes = figure.subplots(1, 2, gridspec_kw={"wspace": COLOUR_BAR_GAP})
        for ax, quantity in zip(axes, ("major", "minor") if sign else ("minor", "major"), strict=True):
            lining_contours(solution, quantity, number, ax, compression_positive=sign)
        yield f"lining_stress{suffix}", title, figure


def history_sheet(solution: Solution, case: str) -> Sheet:
    """The peak forces in the rings, if there are any, and movement, at the end of each stage."""
    if not rings_in(solution):
        title = "Movement, stage by stage"
        figure = Page(title, case, 4.5, 2.5, is_crowded=True)
        stage_history(solution, "movement", figure.add_subplot())
        return "stages", title, figure
    title = "Lining forces and movement, stage by stage"
    figure = Page(title, case, 7.5, 5.4, is_crowded=True)
    for ax, quantity in zip(figure.subplots(2, 2).flat, HISTORIES, strict=True):
        stage_history(solution, quantity, ax)
    return "stages", title, figure


def design_figure(solution: Solution, number: int, reporting: Reporting) -> Page:
    """One opening as designed and as built: outlines, hoop stress, surface movement, and any lining's forces."""
    opening = solution.problem.openings[number]
    rings = standing_rings(solution, number)
    title = f"{_heading(solution.problem, number)}: design against as-built"
    figure = Page(title, reporting.title, 9.5, 5.4 + 2.4 * len(rings), is_crowded=bool(rings))
    assert opening.design and solution.as_designed
    ground_part: Figure | SubFigure = figure
    if rings:
        layout = figure.add_gridspec(1 + len(rings), height_ratios=[2] + [1] * len(rings))
        rows = [layout[row] for row in range(1 + len(rings))]
        ground_part, *ring_parts = map(figure.add_subfigure, rows)
        for index, part in enumerate(ring_parts):
            for ax, force in zip(part.subplots(1, len(FORCES)), FORCES, strict=True):
                _compare_force(ax, solution, solution.as_designed, force, number, index)
            part.suptitle(f"lining, ring {index}" if len(rings) > 1 else "lining", fontsize="medium")
            part.supxlabel(ROUND_THE_WALL, fontsize="medium")
    axes = ground_part.subplot_mosaic([["outlines", "hoop"], ["outlines", "surface"]])
    comparison(opening.design, opening.profile, ax=axes["outlines"])
    for ring in rings:
        axes["outlines"].plot(*ring.inner.points().T, color=GREY, linewidth=0.8)
    x = sampling.surface_points(solution.problem)
    curves = []
    for solved, label, line, colour in (
        (solution.as_designed, "design", "--", GREY),
        (solution, "as built", "-", BLUE),
    ):
        wall = solved.wall(number)
        profile = solved.problem.openings[number].profile
        hoop = quantities.values(wall, "hoop", reporting.compression_positive)
        curves.append((profile, wall.s, hoop))
        drawn = np.where(clear_of_corners(profile, wall.s), hoop, np.nan)
        axes["hoop"].plot(100 * wall.s / profile.perimeter, drawn, line, label=label, color=colour)
        axes["surface"].plot(x, MM_PER_M * solved.surface(x, warn=False).uy, line, label=label, color=colour)
    if limits := axis_limits(curves):
        axes["hoop"].set_ylim(limits)
    axes["hoop"].set(
        xlabel=ROUND_THE_WALL,
        ylabel=quantities.axis_label("hoop", reporting.compression_positive)[0].replace(" (", "\n(", 1),
    )
    axes["surface"].set(xlabel="x (m)", ylabel="surface movement\n(mm, up positive)")
    legend_above(axes["hoop"])
    return figure


def _compare_force(ax: Axes, as_built: Solution, as_designed: Solution, force: str, opening: int, ring: int) -> None:
    for solved, label, line, colour in ((as_designed, "design", "--", GREY), (as_built, "as built", "-", BLUE)):
        forces = solved.lining(opening, ring)
        along = 100 * forces.s / forces.ring.inner.perimeter
        ax.plot(along, away_from_corners(forces, force), line, label=label, color=colour)
    ax.set_ylabel(force_label(force))


def mapping_figure(solution: Solution, title: str) -> Page:
    """The three planes of a Series solution's map, forward and backward. `title` is the case's."""
    figure = Page(MAPPING_TITLE, title, 8.5, 5.4, is_crowded=True)
    for row, direction in zip(figure.subplots(2, 3), DIRECTIONS, strict=True):
        for ax, plane in zip(row, PLANES, strict=True):
            mapping(solution, plane, direction, ax=ax).set_title(f"{plane} plane, {direction}")
        row[0].legend(loc="lower left", fontsize="small")
    return figure
