"""How far two solutions of one problem differ."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import place
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.results.field import Field
from overbreak.results.solution import Method, Solution

CLEARANCE = 0.02  # of an opening's size: how far stress and forces are read from where they are unbounded
WALL_POINTS = 360
GRID_POINTS = 25  # each way, round each opening
SURFACE_POINTS = 81
# A ring in even compression has no bending to measure against. So the peak shear counts as at least this share of
# the peak thrust, and the peak moment as at least that times the thickness.
LEAST_BENDING = 0.05


@dataclass(frozen=True)
class Difference:
    """The greatest difference in one quantity.

    Attributes
    ----------
    share : float
        The difference over `peak`.
    peak : float
        The quantity's greatest size, in kPa, m, kN/m or kNm/m.
    x, y : float
        Where the difference is greatest, in m.
    """

    share: float
    peak: float
    x: float
    y: float


@dataclass(frozen=True)
class CrossCheck:
    """A solution set against a second one, as `cross_check` gives it.

    Attributes
    ----------
    method : Integral or Elements
        That of the second solution.
    is_independent : bool
        False if only `Elements` takes the problem, so that the second solution only has a tighter `tol`.
    allowed : float
        The sum of the two tolerances.
    differences : dict of str to Difference
        Of "stress" and "displacement", and with a lining of "thrust", "moment" and "shear" in the worst ring.
    doubts : tuple of str
        The second method's own warnings.
    """

    method: Method
    is_independent: bool
    allowed: float
    differences: dict[str, Difference]
    doubts: tuple[str, ...] = ()

    @property
    def agrees(self) -> bool:
        """Whether every difference is within `allowed`."""
        return all(found.share <= self.allowed for found in self.differences.values())

    @property
    def warnings(self) -> tuple[str, ...]:
        """One for each difference that is not, and then the second method's own."""
        beyond = (
            f"The check by {self.method!r} differs in {name} by {found.share:.2g} of its peak, at "
            f"{place(complex(found.x, found.y))}. The two tolerances allow {self.allowed:.2g}. Try a smaller tol."
            for name, found in self.differences.items()
            if not found.share <= self.allowed
        )
        return (*beyond, *(f"In the check: {text}" for text in self.doubts))

    def as_dict(self) -> dict[str, Any]:
        """As plain data.

        Returns
        -------
        dict
            What `summary.json` holds under `check`.
        """
        return {
            "method": {"name": self.method.name, **vars(self.method)},
            "is_independent": self.is_independent,
            "allowed": self.allowed,
            "agrees": self.agrees,
            "differences": {name: asdict(found) for name, found in self.differences.items()},
        }


def differences_between(first: Solution, second: Solution) -> dict[str, Difference]:
    """On the walls, in the ground round them, on the surface, and in each ring. The peaks are those of `first`."""
    problem = first.problem
    z = _ground_points(problem)
    pairs: list[tuple[Field, Field]] = [(first.at(z.real, z.imag, warn=False), second.at(z.real, z.imag, warn=False))]
    for number, is_dug in enumerate(problem.steps[first.stage].dug):
        if is_dug:
            pairs.append((first.wall(number, WALL_POINTS), second.wall(number, WALL_POINTS)))

    def gathered(side: int, *names: str) -> Real:
        return np.array([np.concatenate([getattr(pair[side], name) for pair in pairs]) for name in names])

    x, y = gathered(0, "x", "y")
    z = x + 1j * y
    unbounded = _unbounded_points(problem)
    size = min((opening.profile.size for opening in problem.openings), default=problem.length_scale)
    clear = _clear_of(z, unbounded, CLEARANCE * size)
    stress = [gathered(side, "sxx", "syy", "sxy")[:, clear] for side in (0, 1)]
    found = {
        "stress": _difference(z[clear], stress[0], stress[1]),
        "displacement": _difference(z, gathered(0, "ux", "uy"), gathered(1, "ux", "uy")),
    }
    for name, difference in _ring_differences(first, second, unbounded):
        if name not in found or difference.share > found[name].share:
            found[name] = difference
    return found


def _difference(z: Complex, first: Real, second: Real, least_peak: float = 0.0) -> Difference:
    """The values are by component and point."""
    first, second = np.atleast_2d(first, second)
    gaps = np.nan_to_num(np.abs(first - second)).max(axis=0)
    peak = max(float(np.nanmax(np.abs(first))), least_peak)
    worst = gaps.argmax()
    share = float(gaps[worst]) / peak if peak else 0.0
    return Difference(share, peak, float(z[worst].real), float(z[worst].imag))


def _ring_differences(first: Solution, second: Solution, unbounded: Complex) -> Iterator[tuple[str, Difference]]:
    for opening, standing in enumerate(first.problem.steps[first.stage].rings):
        for ring in range(standing):
            own, other = first.lining(opening, ring), second.lining(opening, ring)
            inner = own.x + 1j * own.y
            outer = inner - 1j * own.tangent * own.thickness
            reach = CLEARANCE * first.problem.openings[opening].profile.size
            clear = _clear_of(inner, unbounded, reach) & _clear_of(outer, unbounded, reach)
            if not clear.any():
                continue
            least_shear = LEAST_BENDING * float(np.abs(own.thrust).max())
            least = {"thrust": 0.0, "moment": least_shear * float(np.median(own.thickness)), "shear": least_shear}
            for name, least_peak in least.items():
                yield (
                    name,
                    _difference(inner[clear], getattr(own, name)[clear], getattr(other, name)[clear], least_peak),
                )


def _clear_of(z: Complex, points: Complex, reach: float) -> Mask:
    clear = np.ones(len(z), bool)
    for point in points:
        clear &= np.abs(z - point) >= reach
    return clear


def _ground_points(problem: Problem) -> Complex:
    """A grid round each opening, or else under the loads, and a row along the surface."""
    left, right = problem.extent
    reach = problem.length_scale
    x = np.linspace(left - 2 * reach, right + 2 * reach, SURFACE_POINTS)
    parts = [x + 1j * problem.surface.y_at(x)]
    boxes = [(opening.profile.bounds, opening.profile.size / 2) for opening in problem.openings]
    top = problem.surface.level
    for (low_x, low_y, high_x, high_y), margin in boxes or [((left, top - reach / 2, right, top), reach / 2)]:
        across = np.linspace(low_x - margin, high_x + margin, GRID_POINTS)
        up = np.linspace(low_y - margin, high_y + margin, GRID_POINTS)
        parts.append((across + 1j * up[:, None]).ravel())
    z = np.concatenate(parts)
    in_ground = problem.in_ground(z.real.copy(), z.imag.copy())
    return np.asarray(z[in_ground == 1])


def _unbounded_points(problem: Problem) -> Complex:
    """Corners, the ends of loads and of the free surface, and where a wall passes from one material to another."""
    surface = problem.surface
    on_surface = [*problem.clamps, *(x for load in problem.loads for x in load.x)]
    points = [np.array(on_surface) + 1j * surface.y_at(on_surface)]
    points += [top.x + 1j * top.y for top in problem.layout.strata.tops if not top.is_level]
    points += [boundary.profile.corners @ [1, 1j] for boundary in problem.layout.boundaries]
    points += [_contacts(problem, opening.profile) for opening in problem.openings]
    return np.concatenate(points)


def _contacts(problem: Problem, wall: Profile) -> Complex:
    steps = np.linspace(0, wall.perimeter, 4 * WALL_POINTS, endpoint=False)
    z = wall.origin + wall.outline.curve.along(steps, 0.0)[0]
    in_zones = [zone.profile.distance(z.real, z.imag) < 0 for zone in problem.zones]
    materials = np.array([problem.layout.strata.layer_at(z.real, z.imag), *in_zones])
    return np.asarray(z[(materials != np.roll(materials, 1, axis=1)).any(axis=0)])
