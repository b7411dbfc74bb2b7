"""How the surface and the walls move."""

from dataclasses import asdict, dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Mask, Real
from overbreak.checks import Checks
from overbreak.problem import Problem
from overbreak.problem.lookup import opening_number
from overbreak.results import sampling
from overbreak.results.field import Field
from overbreak.results.site import surface_kinks
from overbreak.results.solution import Solution

# Differences span this share of the distance to the nearest wall or singular point.
STEP = 0.03
PLASTIC_STEP = 0.2  # plastic ground has elements of low order, and a short step would show the kinks between them
# Derivatives count as regular from this share of a load's width, or the free surface's, from its edges.
CLEARANCE = 0.05
WIDEST_FREE_SURFACE = 5  # length scales; a wider one needs no more clearance
KINK_WIDTH = 2  # length scales: what stands for a width at a kink in the terrain
DISPLACEMENTS = ("uy", "ux", "relative_uy", "relative_ux")
DERIVATIVES = ("slope", "strain", "curvature")
AREA_SAMPLES = 1000  # round a wall


@dataclass(frozen=True)
class CurvePoint:
    """The `value` of a curve along the surface, at `x`."""

    value: float
    x: float


@dataclass(frozen=True)
class CurveRange:
    """The least and the greatest of a curve along the surface."""

    min: CurvePoint
    max: CurvePoint

    def negated(self) -> "CurveRange":
        """That of the curve with the other sign."""
        return CurveRange(CurvePoint(-self.max.value, self.max.x), CurvePoint(-self.min.value, self.min.x))


@dataclass(frozen=True, eq=False, repr=False)
class SurfaceMovement:
    """Movement along the surface. Each array has a value for each `x`.

    Attributes
    ----------
    x : ndarray
        Increasing, in m.
    ux, uy : ndarray
        Displacement in m, positive to the right and upwards.
    slope : ndarray
        duy/dx along the surface, positive where the surface rises to the right.
    strain : ndarray
        The horizontal strain εxx, which on a level surface is dux/dx. Extension is positive.
    curvature : ndarray
        d²uy/dx², in 1/m, so that sagging is positive.
    reference_x : float
        The point that relative movement is measured against, in m.
    relative_ux, relative_uy : ndarray
        Displacement less that of the reference point, in m.
    regular : ndarray of bool
        True clear of load edges, T1, T2, outcrops and kinks in the terrain, where slope and curvature are unbounded.
    """

    x: Real
    ux: Real
    uy: Real
    slope: Real
    strain: Real
    curvature: Real
    reference_x: float
    relative_ux: Real
    relative_uy: Real
    regular: Mask

    def ranges(self) -> dict[str, CurveRange]:
        """The least and greatest of each curve. Slope, strain and curvature count only where they are regular.

        Returns
        -------
        dict
            By the curve's name: `.min` and `.max`, each with its `.value` and `.x`.
        """
        found = {}
        for name in DISPLACEMENTS + DERIVATIVES:
            x, values = self.x, getattr(self, name)
            if name in DERIVATIVES and self.regular.any():
                x, values = x[self.regular], values[self.regular]
            ends = (np.nanargmin(values), np.nanargmax(values))
            found[name] = CurveRange(*(CurvePoint(float(values[k]), float(x[k])) for k in ends))
        return found

    def extremes(self) -> dict[str, dict[str, dict[str, float]]]:
        """The same as `ranges`, as plain data.

        Returns
        -------
        dict
            By the curve's name: "min" and "max", each with its "value" and "x".
        """
        return {name: asdict(ends) for name, ends in self.ranges().items()}

    def __repr__(self) -> str:
        return f"<SurfaceMovement: {len(self.x)} points, relative to x = {self.reference_x:.4g}>"


class _Trough(NamedTuple):
    """The part of a SurfaceMovement that does not depend on the reference point."""

    surface: Field
    slope: Real
    curvature: Real
    regular: Mask


# At the default points. The summary, the tables and four figures all ask for it.
_default_troughs: WeakKeyDictionary[Solution, _Trough] = WeakKeyDictionary()


def _clearance(problem: Problem, x: Real) -> tuple[Real, Mask]:
    """The distance to the nearest load edge, clamp or kink, and whether derivatives are regular that near."""
    t1, t2 = problem.free_surface
    kinks = surface_kinks(problem)
    edges = [*problem.clamps, *kinks]
    widths = [min(t2 - t1, WIDEST_FREE_SURFACE * problem.length_scale)] * len(problem.clamps)
    widths += [KINK_WIDTH * problem.length_scale] * len(kinks)
    for load in problem.loads:
        left, right = load.x
        edges += [left, right]
        widths += [right - left] * 2
    distance = np.abs(x[:, None] - np.array(edges))
    regular = (distance >= CLEARANCE * np.array(widths)).all(axis=1)
    return distance.min(axis=1, initial=np.inf), np.asarray(regular)


def _trough(solution: Solution, x: ArrayLike) -> _Trough:
    """Slope and curvature are central differences of the fourth order."""
    problem = solution.problem
    surface = solution.surface(x, warn=False)
    room, regular = _clearance(problem, surface.x)
    for opening in problem.openings:
        room = np.minimum(room, opening.profile.distance(surface.x, surface.y))
    share = PLASTIC_STEP if problem.ground.plastic else STEP
    step = np.where(room > 0, share * room, np.nan)
    stencil = surface.x[:, None] + step[:, None] * np.arange(-2, 3)
    far_left, left, here, right, far_right = solution.at(stencil, problem.surface.y_at(stencil), warn=False).uy.T
    slope = (8 * (right - left) - (far_right - far_left)) / (12 * step)
    curvature = (16 * (right + left) - (far_right + far_left) - 30 * here) / (12 * step**2)
    return _Trough(surface, slope, curvature, regular)


def _default_trough(solution: Solution) -> _Trough:
    """A copy, which the caller may change."""
    if solution not in _default_troughs:
        _default_troughs[solution] = _trough(solution, sampling.surface_points(solution.problem))
    return _Trough._make(part.copy() for part in _default_troughs[solution])


def surface_movement(
    solution: Solution, x: ArrayLike | None = None, reference_x: float | None = None
) -> SurfaceMovement:
    """Displacement, slope, strain and curvature along the surface.

    With no base, heave itself depends on how much of the surface is free. Movement against a reference point hardly
    does, and is what levelling measures.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    x : array_like, optional
        Points of the surface, in m. They are sorted. By default they span the stretch that feels the openings and
        loads.
    reference_x : float, optional
        The point that relative movement is measured against, in m. By default it lies well to the right of the
        openings and loads.

    Returns
    -------
    SurfaceMovement
        In m, positive upwards and to the right.

    Examples
    --------
    The ground moves in towards the tunnel from both sides.

    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> np.sign(ob.surface_movement(solution, x=[-10, 10]).ux).tolist()
    [1.0, -1.0]
    """
    problem = solution.problem
    if reference_x is None:
        reference_x = sampling.reference_point(problem)
    else:
        with Checks() as check:
            reference_x = check.number("reference_x", reference_x)
    surface, slope, curvature, regular = _default_trough(solution) if x is None else _trough(solution, x)
    reference = solution.at(reference_x, problem.surface.y_at(reference_x), warn=False)
    return SurfaceMovement(
        x=surface.x,
        ux=surface.ux,
        uy=surface.uy,
        slope=slope,
        strain=surface.exx,
        curvature=curvature,
        reference_x=reference_x,
        relative_ux=surface.ux - reference.ux,
        relative_uy=surface.uy - reference.uy,
        regular=regular,
    )


@dataclass(frozen=True)
class WallMovement:
    """Movement and closure of one wall.

    Attributes
    ----------
    crown, invert, left, right : (float, float)
        (ux, uy) at each of the `targets`, in m, positive to the right and upwards.
    vertical_convergence, horizontal_convergence : float
        How much nearer crown and invert come, and the two sides, in m. Closure is positive.
    area_loss : float
        In m², to first order in the displacement. Closure is positive.
    area_loss_percent : float
        The same, as a percentage of the opening's area.
    targets : dict
        The "x" and "y" of "crown", "invert", "left" and "right", in m.
    """

    crown: tuple[float, float]
    invert: tuple[float, float]
    left: tuple[float, float]
    right: tuple[float, float]
    vertical_convergence: float
    horizontal_convergence: float
    area_loss: float
    area_loss_percent: float
    targets: dict[str, dict[str, float]] = field(default_factory=dict, kw_only=True, compare=False)


def _area_loss(wall: Field) -> float:
    """The change in the shoelace formula, which a rigid movement leaves at exactly zero."""
    points = wall.x + 1j * wall.y
    chords = np.roll(points, -1) - np.roll(points, 1)
    return float(((wall.ux + 1j * wall.uy) * chords.conj()).imag.sum() / 2)


def wall_movement(solution: Solution, opening: int | str = 0) -> WallMovement:
    """Movement and closure of one opening's wall, at the four points where targets would be fixed.

    Crown and invert are on the centre line. The sides are at the widest level, or halfway up plumb walls.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    opening : int or str, default 0
        Index into `problem.openings`, or the opening's name.

    Returns
    -------
    WallMovement
        In m and m². Closure is positive.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> round(1000 * ob.wall_movement(solution).vertical_convergence)  # mm
    63
    """
    opening = opening_number(solution.problem.openings, opening)
    area_loss = _area_loss(solution.wall(opening, AREA_SAMPLES))
    profile = solution.problem.openings[opening].profile
    targets = {name: profile.origin + point for name, point in profile.outline.targets.items()}
    z = np.array(list(targets.values()))
    moved = solution.at(z.real, z.imag, warn=False)
    ux = dict(zip(targets, moved.ux.tolist(), strict=True))
    uy = dict(zip(targets, moved.uy.tolist(), strict=True))
    return WallMovement(
        crown=(ux["crown"], uy["crown"]),
        invert=(ux["invert"], uy["invert"]),
        left=(ux["left"], uy["left"]),
        right=(ux["right"], uy["right"]),
        vertical_convergence=uy["invert"] - uy["crown"],
        horizontal_convergence=ux["left"] - ux["right"],
        area_loss=area_loss,
        area_loss_percent=100 * area_loss / profile.area,
        targets={name: {"x": point.real, "y": point.imag} for name, point in targets.items()},
    )
