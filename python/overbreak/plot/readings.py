"""Measured movements against computed ones."""

import math
from collections.abc import Collection

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from overbreak.arrays import Real
from overbreak.plot.saving import SavedFigure
from overbreak.plot.style import BLUE, GREEN, GREY, MM_PER_M, ORANGE, PURPLE, SKY, VERMILION
from overbreak.problem.boundaries import Surface
from overbreak.results.reading_series import ReadingSeries, series_of
from overbreak.results.readings import Readings

COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY)  # vermilion is kept for outliers
PANEL_INCHES = 5.2, 3.8
MAX_COLUMNS = 3
MAX_LEGEND_ENTRIES = 9
QUANTITIES = {
    "ux": "Movement to the right",
    "uy": "Movement upwards",
    "axial": "Movement along the gauge",
    "convergence": "Convergence",
}
SUBJECTS = {
    "ux": "Horizontal movement",
    "uy": "Vertical movement",
    "axial": "Extensometers",
    "convergence": "Convergence",
}
PLACES = {"x": " of the surface", "y": " with depth", "number": ""}


def readings_figure(
    readings: Readings,
    computed: Real,
    surface: Surface,
    *,
    outliers: Collection[int] = (),
    gaussian: tuple[Readings, Real] | None = None,
) -> Figure:
    """A panel for each kind of reading, and one of the residuals. `gaussian` is some levels, and a trough's values."""
    panels: dict[tuple[str, str], list[ReadingSeries]] = {}
    for series in series_of(readings, surface):
        panels.setdefault((series.kind, series.along), []).append(series)
    count = len(panels) + 1
    rows = math.ceil(count / MAX_COLUMNS)
    columns = math.ceil(count / rows)
    figure = SavedFigure(figsize=(PANEL_INCHES[0] * columns, PANEL_INCHES[1] * rows), layout="constrained")
    figure.suptitle("Readings against the fitted model")
    for number, ((kind, along), members) in enumerate(panels.items(), 1):
        ax = figure.add_subplot(rows, columns, number)
        for order, series in enumerate(members):
            _draw_series(ax, readings, computed, series, COLOURS[order % len(COLOURS)], is_alone=len(members) == 1)
        if gaussian and (kind, along) == ("uy", "x"):
            _draw_gaussian(ax, *gaussian, surface)
        _label(ax, kind, along)
    _draw_residuals(figure.add_subplot(rows, columns, count), readings, computed, list(outliers))
    return figure


def _draw_series(
    ax: Axes, readings: Readings, computed: Real, series: ReadingSeries, colour: str, *, is_alone: bool
) -> None:
    entries = series.entries
    places = {"x": readings.x[entries], "y": readings.y[entries], "number": entries}[series.along]
    measured, fitted = MM_PER_M * readings.value[entries], MM_PER_M * computed[entries]
    std = None if readings.std is None else MM_PER_M * readings.std[entries]
    hole = "" if series.borehole_x is None else f"x = {series.borehole_x:g} m"
    name = ", ".join(filter(None, (hole, series.period))).replace("$", r"\$")
    labels = ("measured", "computed") if is_alone else (name or "at the end", None)
    if series.along == "y":
        ax.errorbar(measured, places, xerr=std, fmt="o", markersize=3.5, color=colour, linewidth=0.8, label=labels[0])
        ax.plot(fitted, places, color=colour, label=labels[1])
    else:
        ax.errorbar(places, measured, yerr=std, fmt="o", markersize=3.5, color=colour, linewidth=0.8, label=labels[0])
        ax.plot(places, fitted, "-" if series.along == "x" else "_", markersize=14, color=colour, label=labels[1])
    subject = SUBJECTS.get(series.kind, series.kind) + PLACES[series.along]
    detail = name if is_alone else "dots are measured, and lines computed"
    ax.set_title(f"{subject}\n{detail}".strip(), fontsize="medium")


def _draw_gaussian(ax: Axes, levels: Readings, computed: Real, surface: Surface) -> None:
    for order, series in enumerate(series_of(levels, surface)):
        label = None if order else "Gaussian trough"
        ax.plot(levels.x[series.entries], MM_PER_M * computed[series.entries], "--", color=GREY, lw=1, label=label)


def _label(ax: Axes, kind: str, along: str) -> None:
    quantity = f"{QUANTITIES.get(kind, kind)} (mm)"
    if along == "y":
        ax.set(xlabel=quantity, ylabel="y (m, up)")
    else:
        ax.set(xlabel="x (m)" if along == "x" else "Reading", ylabel=quantity)
    if along == "number":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(alpha=0.3)
    if len(ax.get_legend_handles_labels()[0]) <= MAX_LEGEND_ENTRIES:
        ax.legend(fontsize="small")


def _draw_residuals(ax: Axes, readings: Readings, computed: Real, outliers: list[int]) -> None:
    residuals = MM_PER_M * (readings.value - computed)
    numbers = np.arange(len(readings))
    if readings.std is not None:
        band = 2 * MM_PER_M * readings.std
        ax.stairs(
            band,
            np.arange(len(band) + 1) - 0.5,
            baseline=-band,
            fill=True,
            color="0.9",
            label="± 2 standard deviations",
        )
        ax.use_sticky_edges = False
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.plot(numbers, residuals, "o", markersize=3.5, color=BLUE)
    if outliers:
        ax.plot(outliers, residuals[outliers], "o", markersize=9, fillstyle="none", color=VERMILION, label="outlier")
    ax.set(xlabel="Reading", ylabel="Measured less computed (mm)")
    ax.set_title("Residuals", fontsize="medium")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize="small")
