"""The figures of a study."""

from collections.abc import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from overbreak.plot.sheets import new_figure
from overbreak.plot.style import BLUE, GREY, curve_axes, legend_above
from overbreak.results.quantities import sign_name
from overbreak.study.findings import Findings
from overbreak.study.rows import STATIONS
from overbreak.study.sources import Sweep

MAX_CURVES = 12


def _shown(findings: Findings) -> dict[str, tuple[str, np.ndarray]]:
    """Axis label and values of each column that the study has. Stress is at the standoff if that leads."""
    hoop = "hoop stress away from corners" if findings.cornered else "peak hoop stress"
    labels = {
        "over": ("over-break (m²)", 1),
        "under": ("under-break (m²)", 1),
        "peak": (f"{hoop}\n(kPa, {sign_name(findings.flipped)})", 1),
        "factor": ("least strength factor", 1),
        "standoff_peak": (f"compression at the standoff\n(kPa, {sign_name(findings.flipped)})", 1),
        "standoff_factor": ("least strength factor\nat the standoff", 1),
        "heave": ("surface heave\n(mm, up positive)", 1000),
        "relative": ("heave against the reference\npoint (mm, up positive)", 1000),
    }
    return {
        key: (label, scale * findings.values[key])
        for key, (label, scale) in labels.items()
        if key in findings.values and key not in findings.passed_over()
    }


def _panels(title: str, count: int, columns: int) -> tuple[Figure, list[Axes]]:
    rows = -(-count // columns)
    figure = new_figure(title, 10, rows * (2.1 if columns == 1 else 3.1) + 0.4)
    return figure, [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def _sweep(findings: Findings, sweep: Sweep, title: str) -> Figure:
    """Against the key with the most values, with a curve for each of the first combinations of the others."""
    shown, keys = _shown(findings), list(sweep.axes)
    along = max(range(len(keys)), key=lambda k: len(sweep.axes[keys[k]]))
    ticks, shape = sweep.axes[keys[along]], [len(values) for values in sweep.axes.values()]
    x = np.array([tick[-1] if isinstance(tick, list) and tick else tick for tick in ticks], object)
    numeric = all(isinstance(value, int | float) for value in x) and len(set(x)) == len(x)
    x = x.astype(float) if numeric else np.arange(len(ticks))
    curves = np.moveaxis(np.arange(sweep.count).reshape(shape), along, -1).reshape(-1, len(ticks))[:, np.argsort(x)]
    figure, axes = _panels(title, len(shown), 2)
    for ax, (label, values) in zip(axes, shown.values(), strict=True):
        for cases, shade in zip(curves, np.linspace(0, 0.85, min(len(curves), MAX_CURVES)), strict=False):
            others = ", ".join(f"{k} = {v}" for k, v in sweep.draw(int(cases[0])).inputs.items() if k != keys[along])
            marker = "o" if len(ticks) <= 40 else ""
            ax.plot(
                np.sort(x),
                values[cases],
                marker=marker,
                color=colormaps["viridis"](shade),
                label=others.replace("$", r"\$"),
            )
        curve_axes(ax, keys[along] + " (last item)" * (numeric and isinstance(ticks[0], list)), label)
        ax.margins(x=0.03)
        if not numeric and len(ticks) <= 40:
            ax.set_xticks(x, [str(tick)[:24] for tick in ticks], rotation=30, parse_math=False)
        elif numeric and x.min() > 0 and x.max() > 50 * x.min():
            ax.set_xscale("log")
    if len(keys) > 1:
        heading = f"the first {MAX_CURVES} of {len(curves)} curves" if len(curves) > MAX_CURVES else None
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, title=heading)
    return figure


def _drive(findings: Findings, title: str) -> Figure:
    shown, chainage = _shown(findings), findings.chainages()
    order = np.argsort(chainage)
    figure, axes = _panels(title, len(shown), 1)
    for ax, (key, (label, values)) in zip(axes, shown.items(), strict=True):
        ax.plot(chainage[order], values[order], ".-", color=BLUE, linewidth=0.7, markersize=3)
        if key.endswith("factor"):
            ax.axhline(1, color=GREY, linestyle="--")
        curve_axes(ax, "chainage (m)" * (ax is axes[-1]), label)
    return figure


def _histograms(findings: Findings, title: str) -> Figure:
    shown = _shown(findings)
    figure, axes = _panels(title, len(shown), 2)
    for ax, (key, (label, values)) in zip(axes, shown.items(), strict=True):
        finite = values[np.isfinite(values)].round(9)
        ax.hist(finite, bins=min(50, 5 + int(len(finite) ** 0.5)), color=BLUE)
        if key.endswith("factor"):
            ax.axvline(1, color=GREY, linestyle="--")
        ax.set(xlabel=label, ylabel="cases")
    return figure


def _bands(findings: Findings, bands: np.ndarray, title: str) -> Figure:
    labels = [f"hoop stress\n(kPa, {sign_name(findings.flipped)})"] + ["strength factor"] * (
        "factor" in findings.values
    )
    figure, share = new_figure(title, 8, 0.6 + 3 * len(labels)), np.arange(STATIONS) * 100 / STATIONS
    for k, label in enumerate(labels):
        ax = figure.add_subplot(len(labels), 1, k + 1)
        for (low, high), alpha, name in (((0, 4), 0.18, "5 to 95 %"), ((1, 3), 0.35, "25 to 75 %")):
            ax.fill_between(share, bands[low, k], bands[high, k], color=BLUE, alpha=alpha, linewidth=0, label=name)
        ax.plot(share, bands[2, k], color=BLUE, label="median")
        curve_axes(ax, "counter-clockwise from the invert (% of the design's perimeter)", label)
        if k:
            ax.axhline(1, color=GREY, linestyle="--")
            ax.set_ylim(0, min(ax.get_ylim()[1], max(3, 2 * np.nanmin(bands[2, k]))))
    legend_above(figure.axes[0])
    return figure


def study_figures(findings: Findings, title: str) -> Iterator[tuple[str, Figure]]:
    if isinstance(findings.study.source, Sweep):
        yield "sweep", _sweep(findings, findings.study.source, title)
    elif findings.bands is None:
        yield "drive", _drive(findings, title)
    else:
        yield "bands", _bands(findings, findings.bands, title)
        yield "histograms", _histograms(findings, title)
