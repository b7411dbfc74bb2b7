"""The figures of a study."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from overbreak.arrays import Real
from overbreak.plot.sheets import new_figure
from overbreak.plot.style import BLUE, GREY, MM_PER_M, curve_axes, legend_above
from overbreak.results.quantities import sign_name
from overbreak.study.findings import Findings
from overbreak.study.lining_figures import lining_along_drive, lining_distribution, lining_quantities
from overbreak.study.ring_columns import FACTOR
from overbreak.study.rows import STATIONS
from overbreak.study.sources import Sweep
from overbreak.study.statistics import PERCENTILES, histogram_of
from overbreak.study.street_columns import STRAIN
from overbreak.study.street_figures import category_shares, mark_categories, street_quantities

MAX_CURVES = 12  # more cannot be told apart
LIGHTEST_SHADE = 0.85  # of the colour map, whose yellow end is faint on white
MAX_TICKS = 40  # values of a key that are each marked and labelled
MAX_TICK_LENGTH = 24  # characters
LOG_SCALE_RATIO = 50  # a key whose values span more than this factor gets a logarithmic axis
BANDS = ((5, 95, 0.18), (25, 75, 0.35))  # lower and upper percentile, and opacity
LEAST_TOP_FACTOR = 3  # the strength factor's axis is cut, since it is its low values that matter


def _quantities(findings: Findings) -> dict[str, tuple[str, Real]]:
    """Axis label and values of each column that the study has. Stress is at the standoff if that leads."""
    sign = sign_name(findings.compression_positive)
    hoop = "hoop stress away from corners" if findings.tally.with_corners else "peak hoop stress"
    labels = {
        "overbreak": ("over-break (m²)", 1),
        "underbreak": ("under-break (m²)", 1),
        "peak": (f"{hoop}\n(kPa, {sign})", 1),
        "factor": ("least strength factor", 1),
        "standoff_peak": (f"compression at the standoff\n(kPa, {sign})", 1),
        "standoff_factor": ("least strength factor\nat the standoff", 1),
        "heave": ("surface heave\n(mm, up positive)", MM_PER_M),
        "relative_heave": ("heave against the reference\npoint (mm, up positive)", MM_PER_M),
    }
    left_out = findings.passed_over() + (("heave", "relative_heave") if findings.has_ground_loss else ())
    return {
        key: (label, scale * findings.values[key])
        for key, (label, scale) in labels.items()
        if key in findings.values and key not in left_out
    }


def _panels(title: str, count: int, columns: int) -> tuple[Figure, list[Axes]]:
    rows = math.ceil(count / columns)
    row_height = 2.1 if columns == 1 else 3.1  # inches
    figure = new_figure(title, 10, rows * row_height + 0.4)
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def _mark_limits(ax: Axes, key: str, *, values_are_x: bool = False) -> None:
    """Where a factor is 1, or where each category of damage starts."""
    if key == FACTOR or key.endswith("factor"):
        line_across = ax.axvline if values_are_x else ax.axhline
        line_across(1, color=GREY, linestyle="--")
    elif key.endswith(STRAIN):
        mark_categories(ax, strain_is_x=values_are_x)


def _positions(ticks: list[Any]) -> Real | None:
    """Where a key's values go along an axis, if they are distinct numbers. A list goes by its last item."""
    numbers = [tick[-1] if isinstance(tick, list) and tick else tick for tick in ticks]
    if all(isinstance(number, int | float) for number in numbers) and len(set(numbers)) == len(numbers):
        return np.array(numbers, float)
    return None


def _sweep(quantities: dict[str, tuple[str, Real]], sweep: Sweep, title: str) -> Figure:
    """Against the key with the most values, with a curve for each of the first combinations of the others."""
    shape = [len(values) for values in sweep.axes.values()]
    longest = int(np.argmax(shape))
    key = list(sweep.axes)[longest]
    ticks = sweep.axes[key]
    positions = _positions(ticks)
    numeric = positions is not None
    x = np.arange(len(ticks)) if positions is None else positions
    x_label = f"{key} (last item)" if numeric and isinstance(ticks[0], list) else key
    marker = "o" if len(ticks) <= MAX_TICKS else ""

    # A row of case numbers for each curve, in order of x.
    numbers = np.arange(sweep.count).reshape(shape)
    curves = np.moveaxis(numbers, longest, -1).reshape(-1, len(ticks))[:, np.argsort(x)]
    drawn = curves[:MAX_CURVES]
    colours = colormaps["viridis"](np.linspace(0, LIGHTEST_SHADE, len(drawn)))

    figure, axes = _panels(title, len(quantities), 2)
    for ax, (name, (label, values)) in zip(axes, quantities.items(), strict=True):
        for cases, colour in zip(drawn, colours, strict=True):
            inputs = sweep.draw(int(cases[0])).inputs
            others = ", ".join(f"{other} = {value}" for other, value in inputs.items() if other != key)
            ax.plot(np.sort(x), values[cases], marker=marker, color=colour, label=others.replace("$", r"\$"))
        _mark_limits(ax, name)
        curve_axes(ax, x_label, label)
        ax.margins(x=0.03)
        if not numeric and len(ticks) <= MAX_TICKS:
            ax.set_xticks(x, [str(tick)[:MAX_TICK_LENGTH] for tick in ticks], rotation=30, parse_math=False)
        elif numeric and x.min() > 0 and x.max() > LOG_SCALE_RATIO * x.min():
            ax.set_xscale("log")
    if len(shape) > 1:
        heading = f"the first {MAX_CURVES} of {len(curves)} curves" if len(curves) > MAX_CURVES else None
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, title=heading)
    return figure


def _drive(quantities: dict[str, tuple[str, Real]], chainage: Real, title: str) -> Figure:
    order = np.argsort(chainage)
    figure, axes = _panels(title, len(quantities), 1)
    for ax, (key, (label, values)) in zip(axes, quantities.items(), strict=True):
        ax.plot(chainage[order], values[order], ".-", color=BLUE, linewidth=0.7, markersize=3)
        _mark_limits(ax, key)
        curve_axes(ax, "", label)
    axes[-1].set_xlabel("chainage (m)")
    return figure


def _histograms(quantities: dict[str, tuple[str, Real]], title: str) -> Figure:
    figure, axes = _panels(title, len(quantities), 2)
    for ax, (key, (label, values)) in zip(axes, quantities.items(), strict=True):
        finite, bins = histogram_of(values)
        ax.hist(finite, bins=bins, color=BLUE)
        _mark_limits(ax, key, values_are_x=True)
        ax.set(xlabel=label, ylabel="cases")
    return figure


def _bands(findings: Findings, bands: Real, title: str) -> Figure:
    """Percentiles round the wall: of the hoop stress, and of the strength factor if there is one."""
    labels = [f"hoop stress\n(kPa, {sign_name(findings.compression_positive)})"]
    if "factor" in findings.values:
        labels.append("strength factor")
    figure = new_figure(title, 8, 0.6 + 3 * len(labels))
    percent = np.arange(STATIONS) * 100 / STATIONS
    for k, label in enumerate(labels):
        ax = figure.add_subplot(len(labels), 1, k + 1)
        curves = dict(zip(PERCENTILES, bands[:, k], strict=True))
        median = curves[50]
        for low, high, opacity in BANDS:
            name = f"{low} to {high} %"
            ax.fill_between(percent, curves[low], curves[high], color=BLUE, alpha=opacity, linewidth=0, label=name)
        ax.plot(percent, median, color=BLUE, label="median")
        curve_axes(ax, "counter-clockwise from the invert (% of the design's perimeter)", label)
        if label == "strength factor":
            ax.axhline(1, color=GREY, linestyle="--")
            _, top = ax.get_ylim()
            cut_at = max(LEAST_TOP_FACTOR, 2 * np.nanmin(median))
            ax.set_ylim(0, min(top, cut_at))
    legend_above(figure.axes[0])
    return figure


def study_figures(findings: Findings, title: str) -> Iterator[tuple[str, Figure]]:
    """The file name and figure of each that suits the study's kind."""
    source = findings.study.source
    lining, street = findings.lining, findings.street
    if isinstance(source, Sweep):
        yield "sweep", _sweep(_quantities(findings), source, title)
        if lining:
            yield "lining", _sweep(lining_quantities(lining), source, title)
        if street:
            yield "settlement", _sweep(street_quantities(street), source, title)
    elif findings.bands is None:
        yield "drive", _drive(_quantities(findings), findings.chainages(), title)
        if lining:
            yield "lining", lining_along_drive(lining, findings.chainages(), title)
        if street:
            yield "settlement", _drive(street_quantities(street), findings.chainages(), title)
    else:
        yield "bands", _bands(findings, findings.bands, title)
        yield "histograms", _histograms(_quantities(findings), title)
        if lining:
            yield "lining", lining_distribution(lining, title)
        if street:
            yield "settlement", _histograms(street_quantities(street), title)
        if street and street.buildings:
            yield "damage", category_shares(street, title)
