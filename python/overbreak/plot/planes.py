"""The three planes of the series method's map."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from overbreak.arrays import Complex
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.profile import Profile
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.solution import SeriesSolution
from overbreak.plot.style import BLUE, GREEN, VERMILION, axes_or_new, section_axes
from overbreak.results.solution import Solution

PLANES = ("z", "w", "zeta")
DIRECTIONS = ("forward", "backward")
REACH = 1.5  # half the width shown, in the opening's size or depth, whichever is greater
GRID_COLOUR = "#bbbbbb"
SQUARE_LINES = 21  # each way
SQUARE_LINE_POINTS = 601
SPOKE_POINTS = 200
SPOKE_POINTS_PER_RING = 20
TURN_POINTS = 1441  # a quarter of a degree apart
TURN_POINTS_PER_SPOKE = 40
NEARLY_RIGHT_ANGLE = 1.57  # rad; its tangent takes the surface out to over a thousand reaches


class _Curves(NamedTuple):
    """In the plane that they start from."""

    grid: list[Complex]
    surface: Complex
    wall: Complex


def _ground_curves(profile: Profile, middle: complex, reach: float) -> _Curves:
    """A square grid in the z plane, hanging from the point `middle` of the surface."""
    top_left = middle - reach
    coarse = np.linspace(0, 2 * reach, SQUARE_LINES)[:, None]
    fine = np.linspace(0, 2 * reach, SQUARE_LINE_POINTS)
    grid = top_left + np.concatenate([coarse - 1j * fine, fine - 1j * coarse])
    grid[profile.distance(grid.real, grid.imag) < 0] = np.nan
    angles = np.linspace(-NEARLY_RIGHT_ANGLE, NEARLY_RIGHT_ANGLE, TURN_POINTS)
    surface = middle + reach * np.tan(angles).astype(complex)
    return _Curves(list(grid), surface, profile.points() @ np.array([1, 1j]))


def _annulus_curves(inner_radius: float) -> _Curves:
    """A polar grid in the ζ plane."""
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, TURN_POINTS)[1:-1])  # ζ = 1 is the point at infinity
    radii = inner_radius ** np.linspace(0, 1, SPOKE_POINTS)
    rings = [radius * turn for radius in radii[SPOKE_POINTS_PER_RING::SPOKE_POINTS_PER_RING]]
    first_spoke = TURN_POINTS_PER_SPOKE // 2 - 1  # half a spacing from ζ = 1
    spokes = [radii * direction for direction in turn[first_spoke::TURN_POINTS_PER_SPOKE]]
    return _Curves(rings + spokes, turn, inner_radius * np.append(turn, turn[0]))


def _image(conformal: ConformalMap, points: Complex, plane: str, direction: str) -> Complex:
    """Forward, the points start in the z plane. Backward, they start in the ζ plane."""
    if direction == "backward":
        w = conformal.w_of_zeta(points)
        return {"z": conformal.z_of_w(w), "w": w, "zeta": points}[plane]
    w = conformal.w_of_z(points)
    with np.errstate(invalid="ignore"):  # the grid is NaN inside the opening
        return {"z": points, "w": w, "zeta": conformal.zeta_of_w(w)}[plane]


def _frame(ax: Axes, conformal: ConformalMap, plane: str, middle: complex, reach: float) -> None:
    """Label the axes, and set limits that leave a tenth to spare beyond the surface."""
    if plane == "z":
        section_axes(ax)
        ax.set_xlim(middle.real - reach, middle.real + reach)
        ax.set_ylim(middle.imag - 2 * reach, middle.imag + 0.1 * reach)
    elif plane == "w":
        half = reach / abs(conformal.q[0])
        ax.set(aspect="equal", xlabel="Re w", ylabel="Im w")
        ax.set(xlim=(-half, half), ylim=(conformal.h - 2 * half, conformal.h + 0.1 * half))
    else:
        ax.set(aspect="equal", xlabel="Re ζ", ylabel="Im ζ")
        ax.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1))


def mapping(solution: Solution, plane: str = "z", direction: str = "forward", ax: Axes | None = None) -> Axes:
    """Draw one plane of the conformal map that `Series` solves in, with a grid carried through the map.

    Parameters
    ----------
    solution : Solution
        One from `Series`.
    plane : {"z", "w", "zeta"}, default "z"
        The ground, in m; the half-plane in which the wall is a circle; or the annulus.
    direction : {"forward", "backward"}, default "forward"
        "forward" carries a square grid of the real ground towards the annulus. "backward" carries the annulus's
        polar grid to the simulated ground, whose wall and surface show how close the map is.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        If the solution is from another method.
    """
    if not isinstance(solution, SeriesSolution):
        raise InputError("Only a Series solution has a conformal map. Solve with Series().")
    with Checks() as check:
        check.choice("plane", plane, PLANES)
        check.choice("direction", direction, DIRECTIONS)
    ax = axes_or_new(ax)
    conformal = solution.mapping
    profile = solution.problem.openings[0].profile
    surface = solution.problem.surface
    middle = complex(conformal.center.real, surface.level)
    reach = REACH * max(profile.size, surface.depth(conformal.center.imag))
    if direction == "forward":
        curves = _ground_curves(profile, middle, reach)
        prefix = ""
    else:
        curves = _annulus_curves(conformal.alpha)
        prefix = "simulated "

    def draw(points: Complex, colour: str, width: float, label: str | None = None) -> None:
        image = _image(conformal, points, plane, direction)
        ax.plot(image.real, image.imag, color=colour, linewidth=width, label=label)

    for line in curves.grid:
        draw(line, GRID_COLOUR, 0.5)
    draw(curves.surface, GREEN, 1.5, f"{prefix}surface")
    draw(curves.wall, BLUE, 1.5, f"{prefix}wall")
    if plane == "z" and direction == "forward":
        nodes = conformal.collocation
        ax.plot(nodes.real, nodes.imag, "o", color=BLUE, markersize=2.5, label="collocation points")
        charges = conformal.charge_points
        ax.plot(charges.real, charges.imag, "x", color=VERMILION, markersize=3, label="charges")
    _frame(ax, conformal, plane, middle, reach)
    return ax
