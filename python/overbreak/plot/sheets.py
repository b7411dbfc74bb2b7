"""The figures that `overbreak solve` saves. They bypass pyplot, so they need no screen and leave no state."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from overbreak import plot
from overbreak.plot.planes import PLANES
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
    if solution.method.name == "series":
        yield "mapping", mapping_figure(solution, title)


def mapping_figure(solution: Solution, title: str) -> Figure:
    figure = new_figure(title, 11, 7.5)
    for row, direction in zip(figure.subplots(2, 3), ("forward", "backward"), strict=True):
        for ax, plane in zip(row, PLANES, strict=True):
            plot.mapping(solution, plane, direction, ax=ax).set_title(f"{plane} plane, {direction}")
        row[0].legend(loc="lower left", fontsize="small")
    return figure
