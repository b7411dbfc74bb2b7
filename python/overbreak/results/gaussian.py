"""The Gaussian settlement trough (Mair, Taylor and Burland 1996).

z0  the depth of the tunnel's axis
z   the depth of a point, and d its offset from the axis
V   the area that is lost, which is the trough's at every depth
i   the offset of the points of inflection, i = K (z0 - 0.65 z)
S   the settlement, S = V / (i √(2π)) exp(-d² / (2 i²))

The ground moves towards the axis, so that ux = -S d / (z0 - z), and exx = S (d² / i² - 1) / (z0 - z).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.checks import Checks, set_fields, shown
from overbreak.errors import InputError
from overbreak.problem import Problem
from overbreak.problem.ground_loss import GREATEST_PERCENT, GREATEST_TROUGH_WIDTH, LEAST_TROUGH_WIDTH
from overbreak.results.points import common_shape, coordinates
from overbreak.results.solution import Solution

# Mair, Taylor and Bracegirdle (1993) found i = 0.5 z0 - 0.325 z in clay. Scaled by K / 0.5, it holds i = K z0 at z = 0.
NARROWING = 0.65


@dataclass(frozen=True, eq=False)
class TroughField:
    """The movement of a Gaussian trough at a set of points, as arrays of one shape. The signs are those of a `Field`.

    Attributes
    ----------
    x, y : ndarray
        The points, in m.
    ux, uy : ndarray
        Displacement in m, positive to the right and upwards. Settlement is a negative `uy`.
    exx : ndarray
        Horizontal strain, with extension positive.
    """

    x: Real
    y: Real
    ux: Real
    uy: Real
    exx: Real


class Trough:
    """One `GaussianTrough`, or the sum of several. Troughs add with `+` and `sum`."""

    @property
    def tunnels(self) -> tuple["GaussianTrough", ...]:
        """The trough of each tunnel."""
        raise NotImplementedError

    def at(self, x: ArrayLike, y: ArrayLike = 0) -> TroughField:
        """Displacement and horizontal strain at any points.

        Parameters
        ----------
        x, y : array_like
            Positions in m, which broadcast together. The surface is at y = 0, and y is negative below it.

        Returns
        -------
        TroughField
            It is NaN above the surface, and below the level of any tunnel's crown, where the curve does not hold.
        """
        x = coordinates("x", x)
        y = coordinates("y", y)
        shape = common_shape(x, y)
        x, y = np.broadcast_to(x, shape).copy(), np.broadcast_to(y, shape).copy()
        ux, uy, exx = np.sum([_movement(tunnel, x, -y) for tunnel in self.tunnels], axis=0)
        return TroughField(x, y, ux, uy, exx)

    def __add__(self, other: "Trough") -> "Trough":
        if not isinstance(other, Trough):
            return NotImplemented
        return TroughSum(self.tunnels + other.tunnels)

    def __radd__(self, other: int) -> "Trough":
        """`sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented


@dataclass(frozen=True)
class GaussianTrough(Trough):
    """The empirical settlement trough of one tunnel, at the surface and below it. Troughs add with `+` and `sum`.

    At a depth z its points of inflection lie k (depth - 0.65 z) either side of the axis, which for k = 0.5 is the law
    of Mair, Taylor and Bracegirdle (1993) for clay. The ground moves towards the tunnel's axis.

    Parameters
    ----------
    x : float
        Of the tunnel's axis, in m.
    depth : float
        Of the axis below the surface, in m. It is positive.
    diameter : float
        In m.
    percent : float
        The volume loss, as a percentage of the tunnel's area: 1.5 is 1.5 %.
    k : float, default 0.5
        The trough width factor: about 0.5 in clay, and 0.25 to 0.45 in sand.

    Examples
    --------
    >>> trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    >>> round(1000 * float(trough.at(0).uy), 1)  # mm
    -33.4
    >>> twin = trough + ob.GaussianTrough(x=18, depth=18, diameter=8, percent=1.5)
    >>> round(1000 * float(twin.at(9).uy), 1)
    -40.5
    """

    x: float
    depth: float
    diameter: float
    percent: float
    k: float = 0.5

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                x=check.number("x", self.x),
                depth=check.positive("depth", self.depth),
                diameter=check.positive("diameter", self.diameter),
                percent=check.number("percent", self.percent, 0, GREATEST_PERCENT),
                k=check.number("k", self.k, LEAST_TROUGH_WIDTH, GREATEST_TROUGH_WIDTH),
            )
            if self.cover <= 0:
                check.fail(
                    f"A tunnel of diameter {self.diameter:g} reaches the surface from a depth of {self.depth:g}. "
                    "Give the depth of its axis."
                )

    @property
    def tunnels(self) -> tuple["GaussianTrough", ...]:
        """Itself alone."""
        return (self,)

    @property
    def cover(self) -> float:
        """The depth of the crown, in m. The curve holds down to there."""
        return self.depth - self.diameter / 2

    @property
    def volume(self) -> float:
        """The area that is lost, in m², or m³ for each metre of tunnel."""
        return self.percent / 100 * math.pi * self.diameter**2 / 4

    @property
    def width(self) -> float:
        """The distance i from the axis to each point of inflection at the surface, in m."""
        return self.k * self.depth


@dataclass(frozen=True)
class TroughSum(Trough):
    """What adding troughs gives."""

    terms: tuple[GaussianTrough, ...]

    @property
    def tunnels(self) -> tuple[GaussianTrough, ...]:
        """The trough of each tunnel."""
        return self.terms


def _movement(tunnel: GaussianTrough, x: Real, z: Real) -> tuple[Real, Real, Real]:
    """ux, uy and exx."""
    z = np.where((z >= 0) & (z <= tunnel.cover), z, np.nan)
    offset = x - tunnel.x
    i = tunnel.k * (tunnel.depth - NARROWING * z)
    settlement = tunnel.volume / (i * math.sqrt(2 * math.pi)) * np.exp(-0.5 * (offset / i) ** 2)
    over_axis = tunnel.depth - z
    return -settlement * offset / over_axis, -settlement, settlement * ((offset / i) ** 2 - 1) / over_axis


def gaussian_trough(source: Problem | Solution) -> Trough:
    """The sum of the Gaussian troughs of all the openings that have ground loss.

    Each is that of a circle with the opening's area and centroid, and its `trough_width`. Loads, zones and any other
    openings play no part.

    Parameters
    ----------
    source : Problem or Solution
        Each opening has lost the share of its `percent` that a solution's stage has reached, or a problem's last.

    Returns
    -------
    Trough
        With a `GaussianTrough` for each such opening in `.tunnels`.

    Raises
    ------
    InputError
        If no opening has ground loss.

    Examples
    --------
    >>> opening = ob.Opening(ob.Profile.circle((0, -18), 4), ground_loss=ob.GroundLoss(1.5))
    >>> problem = ob.Problem(ob.Ground(50e3, 0.4, 20, k0=0.6), opening)
    >>> round(1000 * float(ob.gaussian_trough(problem).at(0).uy), 1)  # mm
    -33.4
    """
    if not isinstance(source, Problem | Solution):
        raise InputError(f"source is {shown(source)}. Give a Problem or a Solution.")
    problem, stage = (source, -1) if isinstance(source, Problem) else (source.problem, source.stage)
    tunnels = []
    for opening, share in zip(problem.openings, problem.steps[stage].relief, strict=True):
        if loss := opening.ground_loss:
            x, y = opening.profile.centroid
            depth = float(problem.surface.y_at(x)) - y
            diameter = 2 * math.sqrt(opening.profile.area / math.pi)
            percent = share * loss.percent
            tunnels.append(_under_the_surface(x, depth, diameter, percent, loss.trough_width))
    if not tunnels:
        raise InputError("No opening has ground loss, so there is no Gaussian trough. Give one a ground_loss.")
    return tunnels[0] if len(tunnels) == 1 else TroughSum(tuple(tunnels))


def _under_the_surface(x: float, depth: float, diameter: float, percent: float, k: float) -> GaussianTrough:
    """The circle of a wide, shallow opening would break the surface. A smaller one then loses the same area."""
    if diameter < 2 * depth:
        return GaussianTrough(x, depth, diameter, percent, k)
    smaller = GaussianTrough(x, depth, depth, 0, k)
    set_fields(smaller, percent=percent * (diameter / depth) ** 2)  # which may pass the bound on what a user gives
    return smaller
