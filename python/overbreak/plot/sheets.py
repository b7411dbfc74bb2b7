"""The figures that `overbreak solve` saves. They bypass pyplot, so they need no screen and leave no state."""

import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from overbreak.plot.fields import contours, crosses, strength
from overbreak.plot.limits import axis_limits
from overbreak.plot.planes import PLANES, mapping
from overbreak.plot.profiles import comparison, profile
from overbreak.plot.saving import SavedFigure
from overbreak.plot.style import BLUE, GREY, legend_above
from overbreak.plot.surfaces import CURVES, surface
from overbreak.plot.walls import deformed, wall_diagram, wall_stress
from overbreak.report.terminal import printable
from overbreak.results import quantities, sampling
from overbreak.results.extremes import clear_of_corners
from overbreak.results.solution import Solution
from overbreak.results.summary import Reporting

MAX_OPENINGS_DRAWN = 12


def new_figure(title: str, width: float = 7, height: float = 4.5) -> Figure:
    figure = SavedFigure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(textwrap.fill(printable(title)[:160], int(10 * width)), parse_math=False)
    return figure


def standard_figures(solution: Solution, shown: Reporting) -> Iterator[tuple[str, str, Figure]]:
    """File name, caption and figure."""
    title, problem = shown.title, solution.problem
    sign: dict[str, Any] = {"compression_positive": shown.compression_positive}

    def single(draw: Callable[..., object], *arguments: Any, height: float = 5.6, **options: Any) -> Figure:
        figure = new_figure(title, 7, height)
        draw(*arguments, ax=figure.add_subplot(), **options)
        return figure

    for number, opening in enumerate(problem.openings[:MAX_OPENINGS_DRAWN]):
        suffix, name = f"_{number}" if number else "", f"Opening {number}"
        if opening.profile.fit:
            yield f"profile{suffix}", f"{name}: the points and the fitted wall", single(profile, opening.profile)
        if opening.design:
            yield f"design{suffix}", f"{name}: design against as-built", design_figure(solution, number, shown)
        yield (
            f"wall_stress{suffix}",
            f"{name}: wall stress",
            single(wall_stress, solution, number, height=4.5, **sign),
        )
    if problem.openings:
        yield "wall_diagram", "Hoop stress round the wall", single(wall_diagram, solution, **sign)
    greatest = "sigma1" if shown.compression_positive else "sigma3"
    yield "stress", "The most compressive principal stress", single(contours, solution, greatest, **sign)
    yield "crosses", "Principal stresses in the plane", single(crosses, solution)
    if shown.strength:
        yield "strength", "Strength factor", single(strength, solution, shown.strength)
    yield "displacement", "Vertical movement", single(contours, solution, "uy")
    yield "deformed", "Deformed shape", single(deformed, solution)
    figure = new_figure(title, 10, 6.5)
    for ax, curve in zip(figure.subplots(2, 2).flat, CURVES, strict=True):
        surface(solution, ax=ax, curve=curve, reference_x=shown.reference_x, **sign)
    yield "surface", "Movement of the surface", figure
    if solution.method.name == "series":
        yield "mapping", "The conformal map", mapping_figure(solution, title)


def design_figure(solution: Solution, number: int, reporting: Reporting) -> Figure:
    opening, figure = solution.problem.openings[number], new_figure(reporting.title, 11, 6)
    assert opening.design and solution.as_designed
    axes = figure.subplot_mosaic([["outlines", "hoop"], ["outlines", "surface"]])
    comparison(opening.design, opening.profile, ax=axes["outlines"])
    x = sampling.surface_points(solution.problem)
    curves = []
    for shown, label, line, colour in ((solution.as_designed, "design", "--", GREY), (solution, "as built", "-", BLUE)):
        wall = shown.wall(number)
        profile = shown.problem.openings[number].profile
        hoop = quantities.values(wall, "hoop", reporting.compression_positive)
        curves.append((profile, wall.s, hoop))
        drawn = np.where(clear_of_corners(profile, wall.s), hoop, np.nan)
        axes["hoop"].plot(100 * wall.s / profile.perimeter, drawn, line, label=label, color=colour)
        axes["surface"].plot(x, 1000 * shown.surface(x, warn=False).uy, line, label=label, color=colour)
    if limits := axis_limits(curves):
        axes["hoop"].set_ylim(limits)
    axes["hoop"].set(
        xlabel="counter-clockwise from the invert (% of perimeter)",
        ylabel=quantities.axis_label("hoop", reporting.compression_positive)[0],
    )
    axes["surface"].set(xlabel="x (m)", ylabel="surface movement (mm, up positive)")
    legend_above(axes["hoop"])
    return figure


def mapping_figure(solution: Solution, title: str) -> Figure:
    figure = new_figure(title, 11, 7.5)
    for row, direction in zip(figure.subplots(2, 3), ("forward", "backward"), strict=True):
        for ax, plane in zip(row, PLANES, strict=True):
            mapping(solution, plane, direction, ax=ax).set_title(f"{plane} plane, {direction}")
        row[0].legend(loc="lower left", fontsize="small")
    return figure
