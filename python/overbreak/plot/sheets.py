"""The figures that `overbreak solve` saves. They bypass pyplot, so they need no screen and leave no state."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from overbreak import plot
from overbreak.plot.planes import PLANES
from overbreak.plot.style import BLUE, GREY, legend_above
from overbreak.results import sampling
from overbreak.results.extremes import clear_of_corners
from overbreak.results.solution import Solution


def new_figure(title: str, width: float = 7, height: float = 4.5) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(title[:90], parse_math=False)
    return figure


def standard_figures(solution: Solution, title: str) -> Iterator[tuple[str, Figure]]:
    for number in range(len(solution.problem.openings)):
        figure = new_figure(title)
        plot.wall_stress(solution, number, ax=figure.add_subplot())
        yield "wall_stress" + (f"_{number}" if number else ""), figure
    for name, draw in (("deformed", plot.deformed), ("surface", plot.surface)):
        figure = new_figure(title)
        draw(solution, ax=figure.add_subplot())
        yield name, figure
    for number, opening in enumerate(solution.problem.openings):
        suffix = f"_{number}" if number else ""
        if opening.profile.fit:
            figure = new_figure(title, 7, 6)
            plot.profile(opening.profile, ax=figure.add_subplot())
            yield "profile" + suffix, figure
        if opening.design:
            yield "design" + suffix, design_figure(solution, number, title)
    if solution.method.name == "series":
        yield "mapping", mapping_figure(solution, title)


def design_figure(solution: Solution, number: int, title: str) -> Figure:
    opening, figure = solution.problem.openings[number], new_figure(title, 11, 6)
    assert opening.design and solution.as_designed
    axes = figure.subplot_mosaic([["outlines", "hoop"], ["outlines", "surface"]])
    plot.comparison(opening.design, opening.profile, ax=axes["outlines"])
    x = sampling.surface_points(solution.problem)
    for shown, label, style in (
        (solution.as_designed, "design", {"color": GREY, "linestyle": "--"}),
        (solution, "as built", {"color": BLUE}),
    ):
        wall = shown.wall(number)
        hoop = np.where(clear_of_corners(shown.problem.openings[number].profile, wall.s), wall.hoop, np.nan)
        axes["hoop"].plot(100 * wall.s / shown.problem.openings[number].profile.perimeter, hoop, label=label, **style)
        axes["surface"].plot(x, 1000 * shown.surface(x).uy, label=label, **style)
    axes["hoop"].set(
        xlabel="counter-clockwise from the invert (% of perimeter)", ylabel="hoop stress (kPa, tension positive)"
    )
    axes["surface"].set(xlabel="x (m)", ylabel="surface movement (mm, up positive)")
    legend_above(axes["hoop"])
    return figure


def mapping_figure(solution: Solution, title: str) -> Figure:
    figure = new_figure(title, 11, 7.5)
    for row, direction in zip(figure.subplots(2, 3), ("forward", "backward"), strict=True):
        for ax, plane in zip(row, PLANES, strict=True):
            plot.mapping(solution, plane, direction, ax=ax).set_title(f"{plane} plane, {direction}")
        row[0].legend(loc="lower left", fontsize="small")
    return figure
