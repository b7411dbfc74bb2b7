"""The figures that `overbreak solve` saves. They bypass pyplot, so they need no screen and leave no state."""

import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from overbreak.plot.envelopes import ENVELOPES, capacity
from overbreak.plot.fields import contours, crosses, lining_contours, strength
from overbreak.plot.history import HISTORIES, rings_in, stage_history
from overbreak.plot.limits import axis_limits
from overbreak.plot.linings import FORCES, away_from_corners, force_label, lining_forces
from overbreak.plot.planes import DIRECTIONS, PLANES, mapping
from overbreak.plot.profiles import comparison, profile
from overbreak.plot.saving import SavedFigure
from overbreak.plot.section import dug_openings, standing_rings
from overbreak.plot.settlement import interaction, troughs
from overbreak.plot.style import BLUE, GREY, MM_PER_M, legend_above
from overbreak.plot.surfaces import CURVES, surface
from overbreak.plot.walls import deformed, wall_diagram, wall_stress
from overbreak.plot.yielding import yielded
from overbreak.report.terminal import printable
from overbreak.results import quantities, sampling
from overbreak.results.extremes import clear_of_corners
from overbreak.results.reporting import Reporting
from overbreak.results.settlement_doubts import settles_over_base
from overbreak.results.solution import Solution

MAX_OPENINGS_DRAWN = 12  # each has up to four figures of its own, and two for each ring
MAX_BUILDINGS_DRAWN = 24  # each has an interaction diagram
MAX_TITLE_LENGTH = 160
TITLE_CHARACTERS_PER_INCH = 10
COLOUR_BAR_GAP = 0.1  # of a figure's width: keeps one section's colour bar off the next one's labels
ROUND_THE_WALL = "counter-clockwise from the invert (% of perimeter)"
DOTS_PER_INCH = 150  # sharp on a screen, and small enough to embed in the report


def new_figure(title: str, width: float = 7, height: float = 4.5) -> Figure:
    """An empty figure with a title, if there is one. Its size is in inches."""
    figure = SavedFigure(figsize=(width, height), layout="constrained")
    if title:
        wrapped = textwrap.fill(printable(title)[:MAX_TITLE_LENGTH], int(TITLE_CHARACTERS_PER_INCH * width))
        figure.suptitle(wrapped, parse_math=False)
    return figure


def standard_figures(solution: Solution, reporting: Reporting) -> Iterator[tuple[str, str, Figure]]:
    """File name, caption and figure."""
    title = reporting.title
    problem = solution.problem
    reporting = reporting.with_strength_of(problem)
    sign: dict[str, Any] = {"compression_positive": reporting.compression_positive}

    def single(draw: Callable[..., object], *arguments: Any, height: float = 5.6, **options: Any) -> Figure:
        figure = new_figure(title, 7, height)
        draw(*arguments, ax=figure.add_subplot(), **options)
        return figure

    yield from settlement_figures(solution, title)
    for number, opening in enumerate(problem.openings[:MAX_OPENINGS_DRAWN]):
        suffix = f"_{number}" if number else ""
        name = f"Opening {number}"
        if opening.profile.fit:
            yield f"profile{suffix}", f"{name}: the points and the fitted wall", single(profile, opening.profile)
        if opening.design:
            yield f"design{suffix}", f"{name}: design against as-built", design_figure(solution, number, reporting)
        yield (
            f"wall_stress{suffix}",
            f"{name}: wall stress",
            single(wall_stress, solution, number, height=4.5, **sign),
        )
        yield from lining_figures(solution, number, reporting)
    if solution.stage > 0:
        yield "stages", "Stage by stage", history_figure(solution, title)
    if dug_openings(solution):
        yield "wall_diagram", "Hoop stress round the wall", single(wall_diagram, solution, **sign)
    greatest = "sigma1" if reporting.compression_positive else "sigma3"
    yield "stress", "The most compressive principal stress", single(contours, solution, greatest, **sign)
    yield "crosses", "Principal stresses in the plane", single(crosses, solution)
    if problem.ground.plastic:
        yield "yielded", "The zone that has yielded", single(yielded, solution)
    if reporting.strength:
        yield "strength", "Strength factor", single(strength, solution, reporting.strength)
    yield "displacement", "Vertical movement", single(contours, solution, "uy")
    yield "deformed", "Deformed shape", single(deformed, solution)
    figure = new_figure(title, 10, 6.5)
    for ax, curve in zip(figure.subplots(2, 2).flat, CURVES, strict=True):
        surface(solution, ax=ax, curve=curve, reference_x=reporting.reference_x, **sign)
    yield "surface", "Movement of the surface", figure
    if solution.method.name == "series":
        yield "mapping", "The conformal map", mapping_figure(solution, title)


def settlement_figures(solution: Solution, title: str) -> Iterator[tuple[str, str, Figure]]:
    """As `standard_figures`, for the troughs and the buildings, if there are any."""
    problem = solution.problem
    if problem.has_ground_loss or problem.buildings or settles_over_base(solution):
        figure = new_figure(title, 9, 5.6)
        troughs(solution, ax=figure.add_subplot())
        yield (
            "troughs",
            "Settlement of the surface" + (", and damage to buildings" if problem.buildings else ""),
            figure,
        )
    for number, building in enumerate(problem.buildings[:MAX_BUILDINGS_DRAWN]):
        figure = new_figure(title, 7, 5)
        interaction(solution, building, figure.add_subplot())
        suffix = f"_{number}" if number else ""
        yield f"interaction{suffix}", f"Building {building.name}: Burland's interaction diagram", figure


def lining_figures(solution: Solution, number: int, reporting: Reporting) -> Iterator[tuple[str, str, Figure]]:
    """As `standard_figures`, for the rings of one opening."""
    rings = standing_rings(solution, number)
    suffix = f"_{number}" if number else ""
    for index, ring in enumerate(rings):
        ring_suffix = f"{suffix}_ring_{index}" if index else suffix
        name = f"Opening {number}, ring {index}" if len(rings) > 1 else f"Opening {number}"
        figure = new_figure(reporting.title, 12, 5)
        for ax, force in zip(figure.subplots(1, len(FORCES)), FORCES, strict=True):
            lining_forces(solution, force, number, index, ax)
        yield f"lining_forces{ring_suffix}", f"{name}: thrust, moment and shear in the lining", figure
        if ring.lining.compressive_strength is not None:
            figure = new_figure(reporting.title, 11, 6)
            for ax, force in zip(figure.subplots(1, len(ENVELOPES)), ENVELOPES, strict=True):
                capacity(solution, force, number, index, ax)
            yield f"capacity{ring_suffix}", f"{name}: the lining's forces against its capacity", figure
    if rings:
        figure = new_figure(reporting.title, 13, 5)
        sign = reporting.compression_positive
        axes = figure.subplots(1, 2, gridspec_kw={"wspace": COLOUR_BAR_GAP})
        for ax, quantity in zip(axes, ("major", "minor") if sign else ("minor", "major"), strict=True):
            lining_contours(solution, quantity, number, ax, compression_positive=sign)
        caption = f"Opening {number}: the most and the least compressive stress in the plane, through the lining"
        yield f"lining_stress{suffix}", caption, figure


def history_figure(solution: Solution, title: str) -> Figure:
    """The peak forces in the rings, if there are any, and movement, at the end of each stage."""
    if not rings_in(solution):
        figure = new_figure(title)
        stage_history(solution, "movement", figure.add_subplot())
        return figure
    figure = new_figure(title, 10, 7.5)
    for ax, quantity in zip(figure.subplots(2, 2).flat, HISTORIES, strict=True):
        stage_history(solution, quantity, ax)
    return figure


def design_figure(solution: Solution, number: int, reporting: Reporting) -> Figure:
    """One opening as designed and as built: outlines, hoop stress, surface movement, and any lining's forces."""
    opening = solution.problem.openings[number]
    rings = standing_rings(solution, number)
    figure = new_figure(reporting.title, 11, 6 + 3.6 * len(rings))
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
        ylabel=quantities.axis_label("hoop", reporting.compression_positive)[0],
    )
    axes["surface"].set(xlabel="x (m)", ylabel="surface movement (mm, up positive)")
    legend_above(axes["hoop"])
    return figure


def _compare_force(ax: Axes, as_built: Solution, as_designed: Solution, force: str, opening: int, ring: int) -> None:
    for solved, label, line, colour in ((as_designed, "design", "--", GREY), (as_built, "as built", "-", BLUE)):
        forces = solved.lining(opening, ring)
        along = 100 * forces.s / forces.ring.inner.perimeter
        ax.plot(along, away_from_corners(forces, force), line, label=label, color=colour)
    ax.set_ylabel(force_label(force))


def mapping_figure(solution: Solution, title: str) -> Figure:
    """The three planes of a Series solution's map, forward and backward."""
    figure = new_figure(title, 11, 7.5)
    for row, direction in zip(figure.subplots(2, 3), DIRECTIONS, strict=True):
        for ax, plane in zip(row, PLANES, strict=True):
            mapping(solution, plane, direction, ax=ax).set_title(f"{plane} plane, {direction}")
        row[0].legend(loc="lower left", fontsize="small")
    return figure
