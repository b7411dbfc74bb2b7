"""The figures of a study's linings."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from overbreak.arrays import Real
from overbreak.plot.section import plain_label
from overbreak.plot.sheets import new_figure
from overbreak.plot.style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, curve_axes, legend_above
from overbreak.study import ring_columns as columns
from overbreak.study.conclusions import chance
from overbreak.study.lining_findings import LiningFindings
from overbreak.study.statistics import histogram_of

RING_COLOURS = (BLUE, GREEN, ORANGE, PURPLE, SKY)  # vermilion is kept for failure
# Of the weakest ring's greatest factor. The axis is cut there, or a ring that carries little would flatten the rest.
FACTOR_HEADROOM = 2
FACTOR_LABEL = "Least factor of safety"
THICKNESS_LABEL = "Least thickness (m)"
THRUST_LABEL = "Greatest thrust (kN/m,\ncompression positive)"
MOMENT_LABEL = "Greatest moment,\neither way (kNm/m)"
VOLUME_LABEL = "Volume (m³/m)"


def lining_quantities(lining: LiningFindings) -> dict[str, tuple[str, Real]]:
    """Axis label and values of the worst among each case's rings."""
    moment = np.fmax(lining.greatest(columns.MOMENT_MAX), -lining.least(columns.MOMENT_MIN))
    quantities = {columns.FACTOR: (FACTOR_LABEL, lining.factor)} if lining.checked else {}
    return quantities | {
        columns.THRUST_MAX: (THRUST_LABEL, lining.greatest(columns.THRUST_MAX)),
        columns.MOMENT_MAX: (MOMENT_LABEL, moment),
        columns.SHEAR_MAX: ("Greatest shear (kN/m)", lining.greatest(columns.SHEAR_MAX)),
    }


def _drive_panels(lining: LiningFindings) -> dict[str, dict[str, Real]]:
    """By axis label, the name and values of each curve."""
    panels: dict[str, dict[str, Real]] = {}
    for ring in lining.rings:
        moment = np.fmax(lining.values(ring, columns.MOMENT_MAX), -lining.values(ring, columns.MOMENT_MIN))
        curves = {FACTOR_LABEL: lining.values(ring, columns.FACTOR)} if lining.checked else {}
        curves[THICKNESS_LABEL] = lining.values(ring, columns.LEAST_THICKNESS)
        curves[THRUST_LABEL] = lining.values(ring, columns.THRUST_MAX)
        curves[MOMENT_LABEL] = moment
        for label, values in curves.items():
            panels.setdefault(label, {})[lining.ring_name(ring)] = values
    areas = {"as built": lining.area(columns.VOLUME), "design": lining.area(columns.DESIGN_VOLUME)}
    if volumes := {name: values for name, values in areas.items() if values is not None}:
        panels[VOLUME_LABEL] = volumes
    return panels


def lining_along_drive(lining: LiningFindings, chainage: Real, title: str) -> Figure:
    """A curve for each ring, and a line across at each section whose lining is cut through."""
    panels = _drive_panels(lining)
    order = np.argsort(chainage)
    figure = new_figure(title, 10, 2.1 * len(panels) + 0.4)
    axes = figure.subplots(len(panels), sharex=True)
    for ax, (label, curves) in zip(axes, panels.items(), strict=True):
        colours = ("black", GREY) if label == VOLUME_LABEL else RING_COLOURS
        for k, (name, values) in enumerate(curves.items()):
            colour = colours[k % len(colours)]
            ax.plot(
                chainage[order], values[order], ".-", color=colour, linewidth=0.7, markersize=3, label=plain_label(name)
            )
        if lining.cut_through.any():
            across = ax.get_xaxis_transform()
            ax.vlines(chainage[lining.cut_through], 0, 1, transform=across, color=VERMILION, label="cut through")
        if label == FACTOR_LABEL:
            ax.axhline(1, color=GREY, linestyle="--")
            _, top = ax.get_ylim()
            ax.set_ylim(0, min(top, FACTOR_HEADROOM * np.nanmax(lining.factor, initial=1)))
        elif label == THICKNESS_LABEL:
            ax.axhline(0, color=GREY, linewidth=0.7)
        curve_axes(ax, "", label)
        ax.ticklabel_format(style="plain", useOffset=False)
        ax.margins(x=0.01)  # or the frame would hide a line at either end
        if ax is axes[0] or label == VOLUME_LABEL:
            legend_above(ax)
    axes[-1].set_xlabel("Chainage (m)")
    return figure


def _histogram(ax: Axes, lining: LiningFindings, values: Real, label: str) -> None:
    """The samples that are cut through have a bar of their own, at 0."""
    finite, bins = histogram_of(values)
    ax.hist(finite, bins=bins, color=BLUE)
    if count := int(lining.cut_through.sum()):
        width = finite.max(initial=0) / (2 * bins)  # narrow, since it stands for one value
        ax.bar(0, count, width, color=VERMILION, label=f"cut through: {count:,}")
        legend_above(ax)
    ax.set(xlabel=label, ylabel="Samples")
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True))


def _cumulative(ax: Axes, lining: LiningFindings) -> None:
    """The probability of a factor under each value, with the interval of that under 1."""
    failure = lining.failure()
    if failure is None:
        return
    factors = lining.with_cut_through(lining.factor)
    ax.ecdf(factors[~np.isnan(factors)], color=BLUE)
    share = failure["probability"]
    low, high = failure["interval_95"]
    label = f"under 1: {chance(failure)}"
    ax.errorbar(1, share, [[share - low], [high - share]], fmt="o", color=VERMILION, capsize=3, label=label)
    curve_axes(ax, FACTOR_LABEL, "Probability of a lower factor")
    ax.yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    legend_above(ax)


def lining_distribution(lining: LiningFindings, title: str) -> Figure:
    """How the least thickness and factor of safety are spread over a random study's samples."""
    thickness = lining.least(columns.LEAST_THICKNESS)
    if not lining.checked:
        figure = new_figure(title, 6, 3.7)
        _histogram(figure.add_subplot(), lining, thickness, THICKNESS_LABEL)
        return figure
    figure = new_figure(title, 10, 7)
    factors, cumulative, thicknesses, paired = figure.subplots(2, 2).flat
    _histogram(factors, lining, lining.factor, FACTOR_LABEL)
    _cumulative(cumulative, lining)
    for ax in (factors, cumulative):
        ax.axvline(1, color=GREY, linestyle="--")
    _histogram(thicknesses, lining, thickness, THICKNESS_LABEL)
    paired.plot(thickness, lining.factor, ".", color=BLUE, markersize=4)
    paired.axhline(1, color=GREY, linestyle="--")
    curve_axes(paired, THICKNESS_LABEL, FACTOR_LABEL)
    paired.margins(x=0.03)
    return figure
