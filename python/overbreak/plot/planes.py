"""The three planes of the series method's map."""

import numpy as np
from matplotlib.axes import Axes

from overbreak.arrays import Complex
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.methods.series.solution import SeriesSolution
from overbreak.plot.style import BLUE, GREEN, VERMILION, axes_or_new, section_axes
from overbreak.results.solution import Solution

PLANES = ("z", "w", "zeta")


def mapping(solution: Solution, plane: str = "z", direction: str = "forward", ax: Axes | None = None) -> Axes:
    """One plane of a Series solution's map: "z", "w" or "zeta".

    "forward" carries a square grid of the real ground towards the annulus. "backward" carries the annulus's
    polar grid to the simulated ground.
    """
    if not isinstance(solution, SeriesSolution):
        raise InputError("Only a Series solution has a conformal map. Solve with Series().")
    with Checks() as check:
        check.choice("plane", plane, PLANES)
        check.choice("direction", direction, ("forward", "backward"))
    ax, conformal = axes_or_new(ax), solution.mapping
    profile = solution.problem.openings[0].profile
    reach = 1.5 * max(profile.size, -conformal.center.imag)
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 1441)[1:-1])

    def carried(points: Complex) -> Complex:
        if direction == "backward":
            w = conformal.w_of_zeta(points)
            return {"z": conformal.z_of_w(w), "w": w, "zeta": points}[plane]
        w = conformal.w_of_z(points)
        with np.errstate(invalid="ignore"):
            return {"z": points, "w": w, "zeta": conformal.zeta_of_w(w)}[plane]

    if direction == "forward":
        left, coarse, fine = (
            conformal.center.real - reach,
            np.linspace(0, 2 * reach, 21),
            np.linspace(0, 2 * reach, 601),
        )
        grid = left + np.concatenate([coarse[:, None] - 1j * fine, fine - 1j * coarse[:, None]])
        grid[profile.distance(grid.real, grid.imag) < 0] = np.nan
        lines = list(grid)
        wall = profile.points() @ [1, 1j]
        surface = conformal.center.real + reach * np.tan(np.linspace(-1.57, 1.57, 1441)).astype(complex)
    else:
        radii = conformal.alpha ** np.linspace(0, 1, 200)
        lines = [radius * turn for radius in radii[20::20]] + [radii * spoke for spoke in turn[19::40]]
        wall, surface = conformal.alpha * np.append(turn, turn[0]), turn

    def draw(points: Complex, colour: str, width: float, label: str | None = None) -> None:
        image = carried(points)
        ax.plot(image.real, image.imag, color=colour, linewidth=width, label=label)

    for line in lines:
        draw(line, "#bbbbbb", 0.5)
    kind = "" if direction == "forward" else "simulated "
    draw(surface, GREEN, 1.5, f"{kind}surface")
    draw(np.asarray(wall, complex), BLUE, 1.5, f"{kind}wall")
    if plane == "z":
        section_axes(ax)
        if direction == "forward":
            nodes, charges = conformal.collocation, conformal.charge_points
            ax.plot(nodes.real, nodes.imag, "o", color=BLUE, markersize=2.5, label="collocation points")
            ax.plot(charges.real, charges.imag, "x", color=VERMILION, markersize=3, label="charges")
        ax.set(
            xlim=(conformal.center.real - reach, conformal.center.real + reach),
            ylim=(-2 * reach, 0.1 * reach),
        )
    else:
        symbol = "w" if plane == "w" else "ζ"
        ax.set(aspect="equal", xlabel=f"Re {symbol}", ylabel=f"Im {symbol}")
        half = reach / abs(conformal.q[0])
        if plane == "w":
            ax.set(xlim=(-half, half), ylim=(conformal.h - 2 * half, conformal.h + 0.1 * half))
        else:
            ax.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))
    return ax
