"""Thrust, moment and shear round a ring."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from overbreak.arrays import Complex, Real
from overbreak.checks import Checks
from overbreak.plot.limits import HEADROOM
from overbreak.plot.section import FACE_WIDTH, closed_curve, fill_ring
from overbreak.plot.style import BLUE, GREY, VERMILION, axes_or_new, draw_bars, legend_above, section_axes
from overbreak.problem.linings import Ring
from overbreak.problem.lookup import opening_number
from overbreak.results.capacity import checked_sections
from overbreak.results.lining import LiningForces
from overbreak.results.solution import Solution


class Force(NamedTuple):
    """How one is labelled and drawn."""

    unit: str
    positive: str
    negative: str
    outwards: int  # +1 if a positive value is drawn towards the ground


FORCES = {
    "thrust": Force("kN/m", "compression", "tension", 1),
    "moment": Force("kNm/m", "inner face in tension", "outer face in tension", -1),  # on the side in tension
    "shear": Force("kN/m", "positive", "negative", 1),
}
SECTIONS_PER_BAR = 3  # of the default 360, which leaves bars that can be told apart
PEAK_BAR_LENGTH = 0.18  # of the ring's size: bars that point inwards from opposite sides stay well apart
LABEL_GAP = 5  # points, beyond a bar's tip
ASIDE = 0.4  # a label is set to one side of its place if its bar's direction has this much of that side in it
MARGIN = 0.36  # of the ring's size, round its inner face: room for the longest bar and its label


def force_label(force: str) -> str:
    """Its name and unit, for an axis."""
    return f"{force} ({FORCES[force].unit})"


def rounded(value: float) -> str:
    """To three figures, or to the nearest unit if it has more."""
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0:.3g}").replace("-", "−")  # adding 0 turns -0 into 0


def away_from_corners(forces: LiningForces, force: str) -> Real:
    """One of the forces, with NaN where the ring is a block and not a beam, unless that is everywhere."""
    return np.where(checked_sections(forces), getattr(forces, force), np.nan)


def lining_forces(
    solution: Solution, force: str = "moment", opening: int | str = 0, ring: int = 0, ax: Axes | None = None
) -> Axes:
    """Draw thrust, moment or shear round one ring, as bars that stand on its inner face.

    Compressive thrust and positive shear point towards the ground. Moment is drawn on the side that is in tension.
    The least and greatest values away from corners are written beside their bars, in kN/m or kNm/m. If the opening
    has a design, the forces in the ring as designed are dashed.

    Parameters
    ----------
    solution : Solution
        The solved problem, at a stage when the ring stands.
    force : {"thrust", "moment", "shear"}, default "moment"
        With the signs of `LiningForces`.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    ring : int, default 0
        Index into that opening's linings, from the outermost.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.5), opening))
    >>> ob.plot.lining_forces(solution, "thrust").figure.savefig("thrust.png")
    """
    with Checks() as check:
        check.choice("force", force, tuple(FORCES))
    opening = opening_number(solution.problem.openings, opening)
    built = solution.lining(opening, ring)
    designed = None
    if solution.problem.openings[opening].design and solution.as_designed:
        designed = solution.as_designed.lining(opening, ring)
    ax = axes_or_new(ax)
    peak = max(np.nanmax(np.abs(away_from_corners(forces, force))) for forces in (built, designed or built)) or 1.0

    fill_ring(ax, closed_curve(built.ring.outer), closed_curve(built.ring.inner))
    ax.plot(*built.ring.inner.points().T, color="black", linewidth=FACE_WIDTH)
    tips = _tips(built, force, peak)
    bars = np.column_stack([built.x + 1j * built.y, tips])[::SECTIONS_PER_BAR]
    values = getattr(built, force)[::SECTIONS_PER_BAR]
    style = FORCES[force]
    for chosen, colour, label in ((values > 0, BLUE, style.positive), (values < 0, VERMILION, style.negative)):
        if chosen.any():
            draw_bars(ax, bars[chosen], colour, 0.6, label)
    _draw_closed(ax, tips, "-", GREY, None if values.any() else "zero all round")
    if designed:
        _draw_closed(ax, _tips(designed, force, peak), "--", "black", "design")
    _label_peaks(ax, built, force, tips)
    _frame(ax, built.ring)
    section_axes(ax)
    legend_above(ax, columns=2, title=force_label(force))
    return ax


def _frame(ax: Axes, ring: Ring) -> None:
    """The same for every force, so that the three can stand side by side."""
    spare = MARGIN * ring.inner.size
    left, low, right, high = ring.inner.bounds
    ax.update_datalim([(left - spare, low - spare), (right + spare, high + spare)])
    ax.margins(0)


def _tips(forces: LiningForces, force: str, peak: float) -> Complex:
    """The far end of each section's bar. A value far past the peak, at a corner, gets no longer a bar."""
    shares = (getattr(forces, force) / peak).clip(-1 - HEADROOM, 1 + HEADROOM)
    lengths = FORCES[force].outwards * PEAK_BAR_LENGTH * forces.ring.inner.size * shares
    return np.asarray(forces.x + 1j * forces.y - 1j * forces.tangent * lengths)


def _draw_closed(ax: Axes, z: Complex, line: str, colour: str, label: str | None) -> None:
    closed = np.append(z, z[0])
    ax.plot(closed.real, closed.imag, line, color=colour, linewidth=1, label=label)


def _label_peaks(ax: Axes, forces: LiningForces, force: str, tips: Complex) -> None:
    values = away_from_corners(forces, force)
    for k in {int(np.nanargmin(values)), int(np.nanargmax(values))}:
        away = -1j * forces.tangent[k] * np.copysign(1, FORCES[force].outwards * values[k])
        ax.plot(tips[k].real, tips[k].imag, "o", color="black", markersize=3)
        ax.annotate(
            rounded(values[k]),
            (tips[k].real, tips[k].imag),
            (LABEL_GAP * away.real, LABEL_GAP * away.imag),
            textcoords="offset points",
            ha="center" if abs(away.real) < ASIDE else "left" if away.real > 0 else "right",
            va="center" if abs(away.imag) < ASIDE else "bottom" if away.imag > 0 else "top",
            fontsize="small",
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1},
        )
