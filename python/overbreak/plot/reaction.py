"""The convergence-confinement diagram."""

from matplotlib.axes import Axes

from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.plot.style import BLUE, GREEN, GREY, MM_PER_M, ORANGE, VERMILION, axes_or_new, curve_axes
from overbreak.results.reaction import GroundReaction, SupportLine

OVERSHOOT = 1.25  # how far the lining's line is drawn, over the pressure at which it meets the curve


def ground_reaction(curve: GroundReaction, ax: Axes | None = None) -> Axes:
    """Draw support pressure against the wall's movement, with the lining's line and the point where they meet.

    Parameters
    ----------
    curve : GroundReaction
        From `overbreak.ground_reaction`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> problem = ob.Problem(ob.Ground(500e3, 0.3, 20, k0=1), ob.Profile.circle((0, -100), 3))
    >>> ob.plot.ground_reaction(ob.ground_reaction(problem)).get_ylabel()
    'mean support pressure (kPa)'
    """
    if not isinstance(curve, GroundReaction):
        raise InputError(f"curve is {shown(curve)}. Give the result of ground_reaction.")
    ax = axes_or_new(ax)
    mean = MM_PER_M * curve.convergence
    ax.plot(mean, curve.pressure, color=BLUE, linewidth=2, label="ground: mean round the wall", zorder=3)
    ax.plot(MM_PER_M * curve.crown, curve.pressure, "--", color=GREY, linewidth=1, label="crown")
    ax.plot(MM_PER_M * curve.sides, curve.pressure, ":", color=GREEN, linewidth=1.2, label="sides")
    if curve.plastic_depth.any():
        first = (curve.plastic_depth > 0).argmax()
        label = f"has yielded; {curve.plastic_depth[-1]:.3g} m deep at the end"
        ax.plot(mean[first:], curve.pressure[first:], "o", color=BLUE, markersize=3.5, label=label, clip_on=False)
    if curve.collapses:
        label = f"collapses soon below {curve.pressure[-1]:.4g} kPa (relief {curve.relief[-1]:.2f})"
        ax.plot(mean[-1], curve.pressure[-1], "X", color=VERMILION, markersize=9, label=label, zorder=4)
    if curve.lining:
        _draw_lining(ax, curve.lining, float(curve.pressure[-1]))
    curve_axes(ax, "inward movement (mm)", "mean support pressure (kPa)")
    ax.margins(x=0.03)
    ax.set_ylim(bottom=0)
    ax.legend(loc="upper right", fontsize="small")
    return ax


def _draw_lining(ax: Axes, line: SupportLine, last_pressure: float) -> None:
    top = last_pressure if line.pressure is None else OVERSHOOT * line.pressure
    ends = [MM_PER_M * line.start, MM_PER_M * (line.start + top / line.stiffness)]
    ax.plot(ends, [0, top], color=ORANGE, linewidth=2, label=f"lining, in at a relief of {line.installed_at:.2g}")
    if line.pressure is not None and line.convergence is not None:
        label = f"they meet at {line.pressure:.4g} kPa and {MM_PER_M * line.convergence:.3g} mm"
        ax.plot(MM_PER_M * line.convergence, line.pressure, "D", color="black", label=label, zorder=4)
