"""The figures of a study's troughs and buildings."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from overbreak.arrays import Real
from overbreak.plot.section import plain_label
from overbreak.plot.settlement import CATEGORY_COLOURS
from overbreak.plot.sheets import new_figure
from overbreak.plot.style import GREY, MM_PER_M
from overbreak.results.damage import CATEGORY_LIMITS, CATEGORY_NAMES
from overbreak.study import street_columns as columns
from overbreak.study.street_findings import GAUSSIAN_SETTLEMENT, StreetFindings

MAX_BUILDINGS_DRAWN = 6  # each has a panel. With more, one panel shows the worst.
PERCENT = 100
STRAIN_LABEL = "limiting strain (%)"


def street_quantities(street: StreetFindings) -> dict[str, tuple[str, Real]]:
    """Axis label and values of the two troughs' settlement, and of the buildings' strain."""
    quantities = {}
    for key, trough in ((columns.SETTLEMENT, "computed"), (GAUSSIAN_SETTLEMENT, "Gaussian")):
        if street.has_trough and key in street.values:
            quantities[key] = f"Greatest settlement,\n{trough} trough (mm)", MM_PER_M * street.values[key]
    if len(street.buildings) > MAX_BUILDINGS_DRAWN:
        worst = street.of_worst_building(columns.STRAIN)
        return quantities | {columns.STRAIN: (f"Worst building:\n{STRAIN_LABEL}", PERCENT * worst)}
    for building in street.buildings:
        key = columns.of_building(building, columns.STRAIN)
        quantities[key] = (
            f"{plain_label(street.building_name(building))}:\n{STRAIN_LABEL}",
            PERCENT * street.values[key],
        )
    return quantities


def street_subject(street: StreetFindings) -> str:
    """What those quantities are, for a title."""
    if not street.buildings:
        return "Settlement"
    return "Settlement and strain in the buildings" if street.has_trough else "Strain in the buildings"


def mark_categories(ax: Axes, *, strain_is_x: bool = False) -> None:
    """A line at the start of each category of damage that the axis of strain reaches."""
    low, high = ax.get_xlim() if strain_is_x else ax.get_ylim()
    for name, limit in zip(CATEGORY_NAMES[1:], PERCENT * np.array(CATEGORY_LIMITS), strict=True):
        if not low < limit < high:
            continue
        if strain_is_x:
            ax.axvline(limit, color=GREY, linestyle=":")
            at_top = ax.get_xaxis_transform()
            ax.annotate(name, (limit, 0.98), (2, 0), at_top, "offset points", rotation=90, va="top", fontsize="small")
        else:
            ax.axhline(limit, color=GREY, linestyle=":")
            ax.text(0.01, limit, name, transform=ax.get_yaxis_transform(), va="bottom", fontsize="small")


def category_shares(street: StreetFindings, title: str) -> Figure:
    """A bar for each building, split by the probability of each category of damage."""
    summaries = street.summary()
    figure = new_figure(title, 8, 1.8 + 0.45 * len(summaries))
    ax = figure.add_subplot()
    counts = np.array([summary["cases_by_category"] for summary in summaries])
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    starts = shares.cumsum(axis=1) - shares
    rows = np.arange(len(summaries))
    for category, colour in enumerate(CATEGORY_COLOURS):
        label = f"{category} {CATEGORY_NAMES[category]}"
        ax.barh(rows, shares[:, category], left=starts[:, category], color=colour, edgecolor=GREY, label=label)
    ax.set_yticks(rows, [plain_label(summary["name"]) for summary in summaries])
    ax.invert_yaxis()
    ax.set(xlim=(0, 1), xlabel="Probability of each category of damage")
    ax.xaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    figure.legend(loc="outside lower center", ncols=len(CATEGORY_NAMES), fontsize="small", frameon=False)
    return figure
