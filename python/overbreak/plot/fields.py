"""Quantities over the ground, and through a lining."""

from typing import Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from overbreak.arrays import Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.plot.contouring import Sampled, sample, sample_rings
from overbreak.plot.section import draw_faces, draw_section
from overbreak.plot.style import BLUE, VERMILION, axes_or_new, draw_bars, legend_above, round_down, section_axes
from overbreak.plot.yielding import yielded
from overbreak.problem.lookup import opening_number
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.grid import Window, window_with_zones
from overbreak.results.solution import Solution

COLOUR_BAR_BOX = (1.03, 0, 0.035, 1)  # left, bottom, width and height, in those of the section
# Places on a diverging colour map: six oranges for the bands under a strength factor of 1, and six purples over it.
STRENGTH_SHADES = np.append(np.linspace(0.05, 0.4, 6), np.linspace(0.55, 0.75, 6))
JUST_OVER_1 = 1 + 1e-9
RING_MARGIN = 0.04  # opening sizes round a lining
CROSSES_MARGIN = 0.6  # opening sizes round the openings; further out the crosses hardly turn
CROSSES_PERCENTILE = 98  # the stress that sets their scale, so that a few at corners do not
ARM_LENGTH = 0.45  # of their spacing, at that stress, so that neighbours do not touch


def _colour_bar(ax: Axes, filled: ScalarMappable, label: str, ticks: Real | None = None) -> None:
    ax.figure.colorbar(filled, cax=ax.inset_axes(COLOUR_BAR_BOX), label=label, format="%g", ticks=ticks)


def _extension(sampled: Sampled) -> Literal["neither", "min", "max", "both"]:
    """The ends of the colour bar that some values pass."""
    below = sampled.values.min() < sampled.levels[0]
    above = sampled.values.max() > sampled.levels[-1]
    if below and above:
        return "both"
    if below:
        return "min"
    return "max" if above else "neither"


def _fill_contours(ax: Axes, sampled: Sampled, quantity: str, compression_positive: bool, induced: bool) -> None:
    label, factor = quantities.axis_label(quantity, compression_positive, induced)
    levels = factor * sampled.levels
    signed = bool(quantities.QUANTITIES[quantity].positive)
    norm = CenteredNorm(halfrange=np.abs(levels).max()) if signed else Normalize(levels[0], levels[-1])
    colours = colormaps["RdBu_r" if signed else "viridis"]
    # Values past one end of a scale that is all compression must not take the colour of tension.
    under, over = colours(norm(levels[[0, -1]]))
    filled = ax.tricontourf(
        sampled.triangulation,
        factor * sampled.values,
        levels,
        cmap=colours.with_extremes(under=under, over=over),
        norm=norm,
        extend=_extension(sampled),
    )
    _colour_bar(ax, filled, label)


def contours(
    solution: Solution,
    quantity: str = "max_shear",
    ax: Axes | None = None,
    *,
    induced: bool = False,
    criterion: Criterion | None = None,
    window: Window | None = None,
    compression_positive: bool = False,
) -> Axes:
    """Draw filled contours of a quantity over the ground.

    Stress is shown in kPa, movement in mm and strain in mm/m. Corners and the notches of a rough wall do not set
    the scale. Rings of lining are grey: `lining_contours` draws them on a scale of their own.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    quantity : str, default "max_shear"
        Any quantity of a `Field`, such as "uy" or "sigma3", or else "strength_factor" or "yielded".
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    induced : bool, default False
        Whether to show the change in stress, in place of the total.
    criterion : MohrCoulomb or HoekBrown, optional
        Needed for "strength_factor", which is drawn as by `strength`.
    window : (xmin, ymin, xmax, ymax), optional
        The ground to show, in m. The default holds the openings and loads, with a margin round them.
    compression_positive : bool, default False
        Whether to show compression as positive. The labels give the sign.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.5)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3)))
    >>> ax = ob.plot.contours(solution, "sigma1", window=(-10, -20, 10, 0), compression_positive=True)
    >>> ax.figure.savefig("stress.png")
    """
    if quantity == "strength_factor" and criterion is not None:
        return strength(solution, criterion, ax, window=window)
    if quantity == "yielded":
        return yielded(solution, ax, window=window)
    sampled = sample(solution, quantity, compression_positive, criterion, window, induced)
    ax = axes_or_new(ax)
    _fill_contours(ax, sampled, quantity, compression_positive, induced)
    draw_section(ax, solution, sampled.window)
    return ax


def lining_contours(
    solution: Solution,
    quantity: str = "max_shear",
    opening: int | str = 0,
    ax: Axes | None = None,
    *,
    window: Window | None = None,
    compression_positive: bool = False,
) -> Axes:
    """Draw filled contours of a quantity through the rings of one opening.

    Stress is shown in kPa, movement in mm and strain in mm/m. Movement is that since each ring went in. Corners do
    not set the scale.

    Parameters
    ----------
    solution : Solution
        The solved problem, at a stage when the opening has a ring.
    quantity : str, default "max_shear"
        Any quantity of a `Field`, such as "minor" or "uy", but not the ground's "strength_factor".
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    window : (xmin, ymin, xmax, ymax), optional
        The part to show, in m, for a close look at a thin ring. The scale stays that of the whole.
    compression_positive : bool, default False
        Whether to show compression as positive. The labels give the sign.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.5), opening))
    >>> ob.plot.lining_contours(solution, "minor").figure.savefig("lining.png")
    """
    opening = opening_number(solution.problem.openings, opening)
    sampled = sample_rings(solution, opening, quantity, compression_positive)
    spare = RING_MARGIN * solution.problem.openings[opening].profile.size
    with Checks() as check:
        whole = np.add(sampled.window, (-spare, -spare, spare, spare))
        ends = whole if window is None else check.array("window", window)
    if len(ends) != 4 or not (ends[:2] < ends[2:]).all():
        raise InputError(f"window is {window}. Give (xmin, ymin, xmax, ymax) of a rectangle.")
    ax = axes_or_new(ax)
    _fill_contours(ax, sampled, quantity, compression_positive, induced=False)
    draw_faces(ax, solution, opening)
    ax.set(xlim=ends[::2], ylim=ends[1::2])
    section_axes(ax)
    return ax


def strength(solution: Solution, criterion: Criterion, ax: Axes | None = None, *, window: Window | None = None) -> Axes:
    """Draw the strength factor over the ground, with a dashed line where it is 1.

    Under 1, the elastic stress exceeds the strength. Tension past the criterion's cut-off is hatched. Plastic ground
    stays at 1 where it yields: `yielded` draws that zone.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    criterion : MohrCoulomb or HoekBrown
        The ground's strength, in kPa. A layer or a zone that has its own keeps that.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    window : (xmin, ymin, xmax, ymax), optional
        The ground to show, in m. The default holds the openings and loads, with a margin round them.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.5)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -12), 3)))
    >>> ax = ob.plot.strength(solution, ob.MohrCoulomb(cohesion=100, friction_angle=30))
    >>> ax.figure.savefig("strength.png")
    """
    sampled = sample(solution, "strength_factor", False, criterion, window)
    ax = axes_or_new(ax)
    mesh = sampled.triangulation
    colours = colormaps["PuOr"](STRENGTH_SHADES)
    is_plastic = solution.problem.ground.plastic
    values = np.where(sampled.values == 1, JUST_OVER_1, sampled.values)  # a band takes in its upper level
    filled = ax.tricontourf(mesh, values, sampled.levels, colors=colours, extend="both")
    meaning = "plastic; 1 is yielding" if is_plastic else "elastic; under 1 is overstressed"
    _colour_bar(ax, filled, f"strength factor ({meaning})", sampled.levels)
    keys: list[Line2D | Patch] = []
    if sampled.values.min() < 1 < sampled.values.max():
        ax.tricontour(mesh, values, [1.0], colors="black", linewidths=1.2, linestyles="--")
        keys.append(Line2D([], [], color="black", linestyle="--", label="strength factor 1.0"))
    if sampled.field.in_tension(criterion).any():
        excess = sampled.field.excess_tension(criterion)
        ax.tricontourf(mesh, excess, [0, np.abs(excess).max()], colors="none", hatches=["/////"])
        keys.append(Patch(facecolor="none", hatch="/////", label="tension past the cut-off"))
    if keys:
        legend_above(ax, handles=keys)
    draw_section(ax, solution, sampled.window)
    return ax


def crosses(solution: Solution, ax: Axes | None = None, *, window: Window | None = None, count: int = 27) -> Axes:
    """Draw the in-plane principal stresses as a grid of crosses.

    Each bar lies along a principal direction, and its length shows the stress. Compression is blue and tension red.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    window : (xmin, ymin, xmax, ymax), optional
        The ground to show, in m. The default holds the openings and loads, with a margin round them.
    count : int, default 27
        The number of crosses along the window's longer side.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    window = window or window_with_zones(solution.problem, CROSSES_MARGIN)
    left, low, right, high = window
    ax = axes_or_new(ax)
    step = max(right - left, high - low) / count
    x = np.arange(left + step / 2, right, step)
    y = np.arange(high - step / 2, low, -step)
    field = solution.at(x, y[:, None], warn=False)
    in_ground = np.isfinite(field.sxx)
    if field.region is not None:
        is_ring = np.array([region.is_ring for region in field.regions])
        in_ground &= ~is_ring[field.region]  # a ring's far greater stress would set the scale

    # The major stresses come first, and then the minor ones at right angles to them.
    centres = np.tile((field.x + 1j * field.y)[in_ground], 2)
    major_direction = np.exp(1j * np.radians(field.major_angle[in_ground]))
    directions = np.append(major_direction, 1j * major_direction)
    stress = np.append(field.major[in_ground], field.minor[in_ground])

    high_stress = float(np.percentile(np.abs(stress), CROSSES_PERCENTILE)) if len(stress) else 1.0
    legend_stress = round_down(high_stress or 1)
    scale = ARM_LENGTH * step / max(legend_stress, high_stress)  # m of arm for each kPa
    arms = directions * np.minimum(scale * np.abs(stress), step)
    ends = centres[:, None] + np.outer(arms, [-1, 1])
    draw_bars(ax, ends[stress < 0], BLUE, 0.8, "compression")
    draw_bars(ax, ends[stress > 0], VERMILION, 1.8, "tension")
    ax.plot([], [], " ", label=f"a bar {2 * scale * legend_stress:.2g} m long is {legend_stress:g} kPa")
    draw_section(ax, solution, window)
    legend_above(ax)
    return ax
