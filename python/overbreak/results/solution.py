"""The part of a solution that does not depend on its method."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Flags, Real
from overbreak.checks import Checks, shown
from overbreak.errors import ConvergenceError, InputError, warn_of
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.geometry.profile import Pair
from overbreak.parallel import CHUNK, in_chunks
from overbreak.problem import AS_DESIGNED, Problem
from overbreak.results import plausibility
from overbreak.results.components import COMPONENTS, Components
from overbreak.results.doubts import wall_doubts
from overbreak.results.field import Field, LineField, WallField
from overbreak.results.singular import SingularPoints

MAX_WALL_POINTS = 10**7


class Method(Protocol):
    name: ClassVar[str]
    supports: ClassVar[frozenset[str]]

    def solve(self, problem: Problem) -> "Solution":
        """Solve without raising warnings; they are left in `Solution.warnings`."""


class Diagnostics:
    """Base of each method's dataclass of what it knows of its accuracy. Fields read by name or by key."""

    def as_dict(self) -> dict[str, Any]:
        return dict(vars(self))

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))


class Solution(ABC):
    """The solved problem, ready to be sampled anywhere. It pickles, and threads may share it."""

    has_simulated_wall: ClassVar[bool] = False  # whether the default wall samples lie a little off the real wall

    def __init__(self, problem: Problem, method: Method) -> None:
        self.problem = problem
        self.method = method
        self.method_warnings: tuple[str, ...] = ()  # about its own accuracy
        self._warnings: tuple[str, ...] | None = None
        self.stress_error = 0.0  # what the method allows itself, in stress units

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every doubt, once: about the walls, about the inputs and the size of the result, and about accuracy."""
        if self._warnings is None:
            problem = self.problem
            doubts = (
                *wall_doubts(problem),
                *plausibility.density_doubts(problem),
                *plausibility.movement_doubts(problem, self.wall),
                *self.method_warnings,
            )
            self._warnings = tuple(dict.fromkeys(doubts))
        return self._warnings

    @warnings.setter
    def warnings(self, doubts: Iterable[str]) -> None:
        self._warnings = tuple(dict.fromkeys(doubts))

    @cached_property
    def singular_points(self) -> SingularPoints:
        """Where stress has no value."""
        return SingularPoints(self.problem)

    @property
    @abstractmethod
    def diagnostics(self) -> Diagnostics: ...

    @abstractmethod
    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        """Write the induced ux, uy, sxx, syy and sxy to out; NaN outside the ground."""

    @abstractmethod
    def _prepare(self, workers: int | None) -> None:
        """Build whatever `_fill` needs, before threads start."""

    @abstractmethod
    def _default_wall(self, opening: int) -> WallField: ...

    @abstractmethod
    def _default_surface(self) -> Field: ...

    def at(self, x: ArrayLike, y: ArrayLike, workers: int | None = None, *, warn: bool = True) -> Field:
        """The field at points broadcast from x and y; NaN inside an opening or above the ground.

        A point on a sharp corner, T1 or T2, where stress has no value, draws an AccuracyWarning if `warn` is set.
        """
        x, y = _coordinates("x", x), _coordinates("y", y)
        field = self._sample(x, y, workers)
        if warn:
            warn_of(self.singular_points.doubts_at(x, y))
        return field

    def _sample(self, x: Real, y: Real, workers: int | None, on_wall: bool = False) -> Field:
        try:
            shape = np.broadcast_shapes(x.shape, y.shape)
        except ValueError:
            raise InputError(
                f"x has shape {x.shape} and y has shape {y.shape}, which do not broadcast. "
                "For a grid, pass x[None, :] and y[:, None]."
            ) from None
        flat_x, flat_y = _flat_copies(x, y, shape, workers)
        values = np.empty((len(COMPONENTS), flat_x.size))
        self._prepare(workers)

        def work(part: slice) -> None:
            flags = (
                np.ones(part.stop - part.start, np.uint8)
                if on_wall
                else self.problem.in_ground(flat_x[part], flat_y[part])
            )
            out = Components(values[:, part])
            self._fill(flat_x[part], flat_y[part], flags, out)
            out.add_initial_stress(self.problem.ground.region, flat_x[part], flat_y[part])

        in_chunks(work, flat_x.size, workers)
        x, y, ux, uy, sxx, syy, sxy, szz = (row.reshape(shape) for row in (flat_x, flat_y, *values))
        return Field(self.problem.ground, x, y, ux, uy, sxx, syy, sxy, szz, stress_error=self.stress_error)

    def wall(self, opening: int = 0, n: int | None = None) -> WallField:
        """The field counter-clockwise round one wall: at n equal steps from the invert, or the method's own."""
        opening = self._opening_number(opening)
        if n is None:
            return self._default_wall(opening)
        with Checks() as check:
            n = check.integer("n", n, 1, MAX_WALL_POINTS)
        return self.wall_at(np.arange(n) * (self.problem.openings[opening].profile.perimeter / n), opening)

    @cached_property
    def as_designed(self) -> "Solution | None":
        """The solution with the openings' design profiles; None if no opening has one."""
        if not any(opening.design for opening in self.problem.openings):
            return None
        designed = self.problem.as_designed()
        try:
            return self.method.solve(designed)
        except InputError as error:
            raise error.within(AS_DESIGNED) from None
        except ConvergenceError as error:
            raise ConvergenceError(f"{AS_DESIGNED}: {error}") from None

    def _opening_number(self, opening: int) -> int:
        if not self.problem.openings:
            raise InputError("This problem has no opening, so there is no wall.")
        with Checks() as check:
            return check.integer("opening", opening, 0, len(self.problem.openings) - 1)

    def wall_at(self, s: ArrayLike, opening: int = 0) -> WallField:
        """The field at a list of arc lengths, counter-clockwise from the invert."""
        profile = self.problem.openings[self._opening_number(opening)].profile
        with Checks() as check:
            s = check.array("s", s)
        # Stress has no value on a corner, so a sample there moves along, by less than the samples' spacing.
        step = min(CORNER_RADIUS * profile.size, profile.perimeter / (2 * len(s) + 1))
        s = np.where(profile.outline.corner_distance(s) < 1e-9 * profile.perimeter, s + step, s)
        z, tangent = profile.outline.along(s)
        z += profile.origin
        return self._sample(z.real, z.imag, None, on_wall=True).along_wall(s, tangent)

    def line(self, start: Pair, end: Pair, n: int = 101, *, warn: bool = True) -> LineField:
        """The field at n points of a straight line, such as a borehole. `warn` is as for `at`."""
        with Checks() as check:
            first, last, n = (
                check.point("start", start),
                check.point("end", end),
                check.integer("n", n, 2, MAX_WALL_POINTS),
            )
            if first == last:
                check.fail("start and end are the same point. Give two.")
        z, length = np.linspace(first, last, n), abs(last - first)
        field = self.at(z.real, z.imag, warn=False)
        if warn:
            warn_of(self.singular_points.doubts_at(z.real, z.imag))
        return LineField(**vars(field), s=np.linspace(0, length, n), tangent=np.full(n, (last - first) / length))

    def surface(self, x: ArrayLike | None = None, *, warn: bool = True) -> Field:
        """The field along the surface, in order of increasing x. `warn` is as for `at`."""
        if x is None:
            return self._default_surface()
        field = self.at(np.sort(_coordinates("x", x), axis=None), 0.0, warn=False)
        if warn:
            warn_of(self.singular_points.doubts_at(field.x, field.y))
        return field

    def __getstate__(self) -> dict[str, Any]:
        """Leaves out what can be rebuilt."""
        cached = {name for name in vars(self) if isinstance(getattr(type(self), name, None), cached_property)}
        return {name: value for name, value in vars(self).items() if name not in cached}

    def __repr__(self) -> str:
        counts = {
            "opening": len(self.problem.openings),
            "load": len(self.problem.loads),
            "warning": len(self.warnings),
        }
        parts = [f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items() if count]
        return f"<Solution by {self.method!r}: {', '.join(parts)}>"


def _flat_copies(x: Real, y: Real, shape: tuple[int, ...], workers: int | None) -> Real:
    """Rows x and y. Threads share a long copy, most of whose time goes on touching new memory."""
    points = np.empty((2, *shape))
    if points.size <= 16 * CHUNK:
        points[0], points[1] = x, y
    else:
        x, y = np.broadcast_arrays(x, y)

        def work(part: slice) -> None:
            points[0, part], points[1, part] = x[part], y[part]

        in_chunks(work, len(x), workers, max(1, 8 * CHUNK * len(x) // x.size))
    return points.reshape(2, -1)


def _coordinates(name: str, value: ArrayLike) -> Real:
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} is {shown(value)}. Give a real number or an array of them.")
    return array.astype(float, copy=False)
