"""The figures of a study."""

import math
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from overbreak.arrays import Real
from overbreak.io.toml_tables import Table
from overbreak.plot.section import plain_label
from overbreak.plot.sheets import new_figure
from overbreak.plot.style import BLUE, GREY, MM_PER_M, curve_axes, legend_above
from overbreak.report.numbers import KPA_PER_MPA, LEAST_IN_MPA, number
from overbreak.results.quantities import sign_name
from overbreak.study.findings import Findings
from overbreak.study.labels import Measure, input_measure
from overbreak.study.lining_figures import lining_along_drive, lining_distribution, lining_quantities
from overbreak.study.rankings import sections_to_draw
from overbreak.study.ring_columns import FACTOR
from overbreak.study.rows import STATIONS
from overbreak.study.section_figures import worst_sections
from overbreak.study.sources import Sweep
from overbreak.study.statistics import PERCENTILES, histogram_of
from overbreak.study.street_columns import STRAIN
from overbreak.study.street_figures import category_shares, mark_categories, street_quantities, street_subject

Draw = Callable[[str], Figure]  # from its title

MAX_CURVES = 12  # more cannot be told apart
LIGHTEST_SHADE = 0.85  # of the colour map, whose yellow end is faint on white
MAX_TICKS = 40  # values of a key that are each marked and labelled
MAX_OWN_TICKS = 7  # so few numbers are themselves the ticks, if they stand far enough apart
LEAST_TICK_GAP = 0.13  # of the axis
TICK_DIGITS = 8  # enough for a coordinate on a national grid
# In characters: a line under a panel, a line of a legend, and the sample of a curve there
AXIS_LINE = 48
LEGEND_LINE = 110
HANDLE_LENGTH = 8
MAX_LEGEND_COLUMNS = 6
MAX_TICK_LENGTH = 24  # characters, of a tick that is turned
MAX_LEVEL_TICKS = 4  # so few have room to be wrapped instead
LOG_SCALE_RATIO = 50  # a key whose values span more than this factor gets a logarithmic axis
BANDS = ((5, 95, 0.18), (25, 75, 0.35))  # lower and upper percentile, and opacity
LEAST_TOP_FACTOR = 3  # the strength factor's axis is cut, since it is its low values that matter


def _stress_unit(values: Real) -> tuple[str, float]:
    """That which suits some stresses in kPa, and the factor that gives it."""
    is_large = np.abs(values[np.isfinite(values)]).max(initial=0) >= LEAST_IN_MPA
    return ("MPa", 1 / KPA_PER_MPA) if is_large else ("kPa", 1)


def _quantities(findings: Findings) -> dict[str, tuple[str, Real]]:
    """Axis label and values of each column that the study has. Stress is at the standoff if that leads."""
    unit, scale = _stress_unit(findings.values["standoff_peak" if findings.standoff_leads else "peak"])
    to_compression = scale if findings.compression_positive else -scale
    on_wall = "away from corners" if findings.tally.with_corners else "on the wall"
    labels = {
        "overbreak": ("Over-break (m²)", 1),
        "underbreak": ("Under-break (m²)", 1),
        "peak": (f"Greatest compression\n{on_wall} ({unit})", to_compression),
        "factor": ("Least strength factor\non the wall", 1),
        "standoff_peak": (f"Greatest compression\nat the standoff ({unit})", to_compression),
        "standoff_factor": ("Least strength factor\nat the standoff", 1),
        "heave": ("Surface heave\n(mm, up positive)", MM_PER_M),
        "relative_heave": ("Heave against the reference\npoint (mm, up positive)", MM_PER_M),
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
    width = 10 if count > 1 else 8
    columns = min(columns, count)
    figure = new_figure(title, width, rows * row_height + 0.4)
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
    if all(type(item) is not bool and isinstance(item, int | float) for item in numbers) and len(set(numbers)) == len(
        numbers
    ):
        return np.array(numbers, float)
    return None


def _wrapped(text: str, width: int) -> str:
    return "\n".join(map(plain_label, textwrap.wrap(text, width)))


def _curve_name(measures: dict[str, Measure], inputs: dict[str, Any]) -> str:
    """Only the values, since the legend's heading names the keys."""
    return plain_label("; ".join(measure.number(inputs[key]) for key, measure in measures.items()))


def _word_ticks(ax: Axes, words: list[str]) -> None:
    """For values that are no numbers, and stand at 0, 1, 2 and so on."""
    places = range(len(words))
    if len(words) <= MAX_LEVEL_TICKS:
        ax.set_xticks(places, [_wrapped(word, AXIS_LINE // len(words)) for word in words])
    else:
        ax.set_xticks(places, [plain_label(word[:MAX_TICK_LENGTH]) for word in words], rotation=30, ha="right")
    ax.set_xlim(-0.5, len(words) - 0.5)


def _number_ticks(ax: Axes, x: Real) -> None:
    """Plain numbers, with no power of ten or offset to apply."""
    is_log = x.min() > 0 and x.max() > LOG_SCALE_RATIO * x.min()
    if is_log:
        ax.set_xscale("log")
    places = np.sort(np.log(x) if is_log else x)
    if len(x) <= MAX_OWN_TICKS and (np.diff(places) >= LEAST_TICK_GAP * np.ptp(places)).all():
        ax.set_xticks(x)
        ax.xaxis.set_minor_locator(NullLocator())
    ax.xaxis.set_minor_formatter("")
    ax.xaxis.set_major_formatter(lambda value, _: number(value, TICK_DIGITS))


def _sweep(quantities: dict[str, tuple[str, Real]], sweep: Sweep, tables: Table, title: str) -> Figure:
    """Against the key with the most values, with a curve for each of the first combinations of the others."""
    shape = [len(values) for values in sweep.axes.values()]
    longest = int(np.argmax(shape))
    key = list(sweep.axes)[longest]
    ticks = sweep.axes[key]
    positions = _positions(ticks)
    numeric = positions is not None
    measure = input_measure(tables, key, ticks)
    x = np.arange(len(ticks), dtype=float) if positions is None else measure.factor * positions
    x_label = measure.label + (", last value" if numeric and isinstance(ticks[0], list) else "")
    marker = "o" if len(ticks) <= MAX_TICKS else ""

    # A row of case numbers for each curve, in order of x.
    numbers = np.arange(sweep.count).reshape(shape)
    curves = np.moveaxis(numbers, longest, -1).reshape(-1, len(ticks))[:, np.argsort(x)]
    drawn = curves[:MAX_CURVES]
    colours = colormaps["viridis"](np.linspace(0, LIGHTEST_SHADE, len(drawn)))
    varied = {other: values for other, values in sweep.axes.items() if other != key and len(values) > 1}
    others = {other: input_measure(tables, other, values) for other, values in varied.items()}
    curve_names = [_curve_name(others, sweep.draw(int(cases[0])).inputs) for cases in drawn]

    figure, axes = _panels(title, len(quantities), 2)
    for ax, (name, (label, values)) in zip(axes, quantities.items(), strict=True):
        for cases, colour, curve_name in zip(drawn, colours, curve_names, strict=True):
            ax.plot(np.sort(x), values[cases], marker=marker, color=colour, label=curve_name)
        _mark_limits(ax, name)
        curve_axes(ax, _wrapped(x_label, AXIS_LINE), label)
        ax.ticklabel_format(axis="y", useOffset=False)
        ax.margins(x=0.03)
        if not numeric and len(ticks) <= MAX_TICKS:
            _word_ticks(ax, [measure.number(tick) for tick in ticks])
        elif numeric:
            _number_ticks(ax, x)
    if others:
        heading = _wrapped("; ".join(other.label for other in others.values()), LEGEND_LINE)
        if len(curves) > MAX_CURVES:
            heading += f"\nThe first {MAX_CURVES} of {len(curves)} curves"
        columns = min(max(LEGEND_LINE // (max(map(len, curve_names)) + HANDLE_LENGTH), 1), MAX_LEGEND_COLUMNS)
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=columns, title=heading)
    return figure


def _drive(quantities: dict[str, tuple[str, Real]], chainage: Real, title: str) -> Figure:
    order = np.argsort(chainage)
    figure, axes = _panels(title, len(quantities), 1)
    for ax, (key, (label, values)) in zip(axes, quantities.items(), strict=True):
        ax.plot(chainage[order], values[order], ".-", color=BLUE, linewidth=0.7, markersize=3)
        _mark_limits(ax, key)
        curve_axes(ax, "", label)
        ax.ticklabel_format(style="plain", useOffset=False)
    axes[-1].set_xlabel("Chainage (m)")
    return figure


def _histograms(quantities: dict[str, tuple[str, Real]], title: str) -> Figure:
    figure, axes = _panels(title, len(quantities), 2)
    for ax, (key, (label, values)) in zip(axes, quantities.items(), strict=True):
        finite, bins = histogram_of(values)
        ax.hist(finite, bins=bins, color=BLUE)
        _mark_limits(ax, key, values_are_x=True)
        ax.set(xlabel=label, ylabel="Samples")
        ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    return figure


def _bands(findings: Findings, bands: Real, title: str) -> Figure:
    """Percentiles round the wall: of the hoop stress, and of the strength factor if there is one."""
    unit, scale = _stress_unit(bands[:, 0])
    bands = bands * np.array([[scale], [1]])
    labels = [f"Hoop stress\n({unit}, {sign_name(findings.compression_positive)})"]
    if "factor" in findings.values:
        labels.append("Strength factor")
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
        curve_axes(ax, "Counter-clockwise from the invert (% of the design's perimeter)", label)
        if label == "Strength factor":
            ax.axhline(1, color=GREY, linestyle="--")
            _, top = ax.get_ylim()
            cut_at = max(LEAST_TOP_FACTOR, 2 * np.nanmin(median))
            ax.set_ylim(0, min(top, cut_at))
    legend_above(figure.axes[0])
    return figure


def _sweep_figures(findings: Findings, sweep: Sweep) -> Iterator[tuple[str, str, Draw]]:
    def against_inputs(quantities: dict[str, tuple[str, Real]]) -> Draw:
        return partial(_sweep, quantities, sweep, findings.study.tables)

    yield "sweep", "How the ground responds to what was varied", against_inputs(_quantities(findings))
    if lining := findings.lining:
        yield "lining", "How the lining responds to what was varied", against_inputs(lining_quantities(lining))
    if street := findings.street:
        yield (
            "settlement",
            f"{street_subject(street)}, against what was varied",
            against_inputs(street_quantities(street)),
        )


def _drive_figures(findings: Findings) -> Iterator[tuple[str, str, Draw]]:
    chainages = findings.chainages()
    yield "drive", "The ground along the drive", partial(_drive, _quantities(findings), chainages)
    if lining := findings.lining:
        yield "lining", "The lining along the drive", partial(lining_along_drive, lining, chainages)
    if street := findings.street:
        yield (
            "settlement",
            f"{street_subject(street)} along the drive",
            partial(_drive, street_quantities(street), chainages),
        )


def _random_figures(findings: Findings, bands: Real) -> Iterator[tuple[str, str, Draw]]:
    yield "bands", "Scatter of the stress round the wall", partial(_bands, findings, bands)
    yield "histograms", "Scatter of the ground's response", partial(_histograms, _quantities(findings))
    if lining := findings.lining:
        yield "lining", "Scatter of the lining", partial(lining_distribution, lining)
    if street := findings.street:
        yield (
            "settlement",
            f"Scatter of {street_subject(street).lower()}",
            partial(_histograms, street_quantities(street)),
        )
        if street.buildings:
            yield "damage", "Probability of damage to each building", partial(category_shares, street)


def _planned(findings: Findings, summary: dict[str, Any]) -> Iterator[tuple[str, str, Draw]]:
    study = findings.study
    if study.kind == "drive" and (reasons := sections_to_draw(summary)):
        yield "sections", "The worst sections of the drive", partial(worst_sections, study, reasons)
    if not findings.solved.any():
        return
    if isinstance(study.source, Sweep):
        yield from _sweep_figures(findings, study.source)
    elif findings.bands is None:
        yield from _drive_figures(findings)
    else:
        yield from _random_figures(findings, findings.bands)


def study_figures(findings: Findings, summary: dict[str, Any]) -> Iterator[tuple[str, str, Figure]]:
    """The file name, title and figure of each that suits the study's kind."""
    for name, title, draw in _planned(findings, summary):
        yield name, title, draw(title)
