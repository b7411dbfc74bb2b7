"""The zone where plastic ground has yielded."""

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from overbreak.plot.contouring import YIELD_EDGE, sample
from overbreak.plot.section import draw_section
from overbreak.plot.style import ORANGE, axes_or_new, legend_above
from overbreak.results.field import IN_SHEAR, IN_TENSION
from overbreak.results.grid import Window
from overbreak.results.solution import Solution
from overbreak.results.yielded import window_with_yield

ELASTIC_GROUND = "#f1eee6"
# The bit of `Field.yielded`, the label, the colour and the hatching.
MODES = ((IN_SHEAR, "yielded in shear", ORANGE, ""), (IN_TENSION, "yielded in tension", "none", "/////"))


def yielded(solution: Solution, ax: Axes | None = None, *, window: Window | None = None) -> Axes:
    """Draw the zone where plastic ground has yielded so far: in colour for shear, and hatched for tension.

    Parameters
    ----------
    solution : Solution
        A solved problem whose ground is `plastic`, or one of its `stages`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.
    window : (xmin, ymin, xmax, ymax), optional
        The ground to show, in m. The default holds the openings, the loads and the zone.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.
    """
    sampled = sample(solution, "yielded", False, None, window_with_yield(solution) if window is None else window)
    flags = sampled.field.yielded
    assert flags is not None
    ax = axes_or_new(ax)
    ax.tricontourf(sampled.triangulation, sampled.values, [-1, 2], colors=ELASTIC_GROUND)
    keys = [Patch(facecolor=ELASTIC_GROUND, edgecolor="black", linewidth=0.5, label="elastic")]
    for bit, label, colour, hatch in MODES:
        inside = flags & bit > 0
        if inside.any():
            ax.tricontourf(sampled.triangulation, 1.0 * inside, [*YIELD_EDGE, 2], colors=colour, hatches=[hatch])
            keys.append(Patch(facecolor=colour, hatch=hatch, label=label))
    legend_above(ax, handles=keys)
    draw_section(ax, solution, sampled.window)
    return ax
