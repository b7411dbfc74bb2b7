"""Capacity diagrams: the forces on a ring's sections, against what those sections bear."""

import numpy as np
from matplotlib.axes import Axes

from overbreak.checks import LARGEST, Checks
from overbreak.plot.linings import force_label
from overbreak.plot.section import plain_label
from overbreak.plot.style import BLUE, GREEN, GREY, VERMILION, axes_or_new, legend_above
from overbreak.results.capacity import LiningCapacity, lining_capacity, moment_envelope, shear_envelope
from overbreak.results.solution import Solution

ENVELOPES = {"moment": moment_envelope, "shear": shear_envelope}
SAME_THICKNESS = 0.005  # sections that differ by less than this share have envelopes that look like one
WIDEST_VIEW = 1.5  # times what the points and the governing envelope need: a far thicker section's runs off the axes
LONGEST_STAGE_NAME = 30  # characters that fit in the legend


def capacity(
    solution: Solution, force: str = "moment", opening: int | str = 0, ring: int = 0, ax: Axes | None = None
) -> Axes:
    """Draw one ring's thrust against its moment or its shear, with the envelopes that its sections bear.

    Each point is a section, at the stage that gives the least factor of safety. The envelopes are those of the
    section that governs, the thinnest and the thickest. A point is judged only against the envelope for its own
    thickness, so those with a factor under 1, in either diagram, are drawn as crosses. The governing point is
    ringed. If this diagram sets its factor, a ray from the origin carries it to its envelope.

    Parameters
    ----------
    solution : Solution
        In m and kPa. Stages after its own are left out.
    force : {"moment", "shear"}, default "moment"
        What to draw thrust against.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.
    ring : int, default 0
        Index into that opening's linings, from the outermost. It needs a `compressive_strength`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, compressive_strength=30e3)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.5), opening))
    >>> ob.plot.capacity(solution, "shear").get_xlabel()
    'shear (kN/m)'
    """
    with Checks() as check:
        check.choice("force", force, tuple(ENVELOPES))
    least = lining_capacity(solution, opening, ring)
    ax = axes_or_new(ax)
    _draw_envelopes(ax, least, force)
    _draw_sections(ax, least, force)
    _limit_axes(ax, least, force)
    ax.axhline(0, color="black", linewidth=0.5)
    ax.axvline(0, color="black", linewidth=0.5)
    ax.grid(alpha=0.3)
    sign = "moment (kNm/m, inner face in tension positive)" if force == "moment" else force_label(force)
    ax.set(xlabel=sign, ylabel="thrust (kN/m, compression positive)")
    legend_above(ax, columns=2, title=_verdict(least), title_fontsize="small")
    return ax


def _verdict(least: LiningCapacity) -> str:
    if least.factor_of_safety >= LARGEST / 2:
        return "the ring carries nothing"
    stage = plain_label(least.stage[:LONGEST_STAGE_NAME]) + (", reversed" if least.is_reversed else "")
    place = f"({round(least.x, 2) + 0:.2f}, {round(least.y, 2) + 0:.2f})"  # adding 0 turns -0 into 0
    return f"least factor of safety {least.factor_of_safety:.2f}, in {least.mode}\nat {place}, stage: {stage}"


def _draw_envelopes(ax: Axes, least: LiningCapacity, force: str) -> None:
    checked = least.forces.thickness[np.isfinite(least.factors)]
    governing = float(least.forces.thickness[least.section])
    for name, thickness, line, colour in (
        ("governing", governing, "-", "black"),
        ("thinnest", float(checked.min()), "--", GREY),
        ("thickest", float(checked.max()), ":", GREEN),
    ):
        if name == "governing" or abs(thickness - governing) > SAME_THICKNESS * governing:
            thrust, other = ENVELOPES[force](least.forces.ring.lining, thickness)
            ax.plot(other, thrust, line, color=colour, linewidth=1.2, label=f"{name}, {thickness:.3f} m")


def _limit_axes(ax: Axes, least: LiningCapacity, force: str) -> None:
    forces = least.forces
    checked = np.isfinite(least.factors)
    thrust, other = ENVELOPES[force](forces.ring.lining, float(forces.thickness[least.section]))
    widest = WIDEST_VIEW * np.abs(np.append(other, getattr(forces, force)[checked])).max()
    highest = WIDEST_VIEW * np.append(thrust, forces.thrust[checked]).max()
    ax.set_xlim(*np.clip(ax.get_xlim(), -widest, widest))
    ax.set_ylim(*np.clip(ax.get_ylim(), -np.inf, highest))


def _draw_sections(ax: Axes, least: LiningCapacity, force: str) -> None:
    points = getattr(least.forces, force) + 1j * least.forces.thrust
    for chosen, marker, colour, label in (
        (least.factors >= 1, ".", BLUE, "sections"),
        (least.factors < 1, "x", VERMILION, "sections with a factor under 1"),
    ):
        if chosen.any():
            ax.plot(points[chosen].real, points[chosen].imag, marker, color=colour, markersize=3, label=label)
    worst = points[least.section]
    ax.plot(worst.real, worst.imag, "o", color="black", fillstyle="none", markersize=9, label="least factor")
    if force == least.mode:
        far = max(least.factor_of_safety, 1) * worst
        ax.plot([0, far.real], [0, far.imag], color="black", linewidth=0.6, gid="ray")
