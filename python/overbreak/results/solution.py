"""The part of a solution that does not depend on its method."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any, ClassVar, Protocol

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Complex, Flags, Index, Real
from overbreak.checks import Checks
from overbreak.errors import ConvergenceError, InputError, warn_of
from overbreak.geometry.profile import Pair
from overbreak.parallel import in_chunks
from overbreak.problem import AS_DESIGNED, Problem
from overbreak.problem.layout import GROUND
from overbreak.problem.lookup import opening_number
from overbreak.problem.sequence import stage_phrase
from overbreak.results import plausibility, sampling
from overbreak.results.components import COMPONENTS, Components
from overbreak.results.field import Field, LineField, WallField
from overbreak.results.frame_doubts import frame_warnings
from overbreak.results.lining import DEFAULT_SECTIONS, LiningForces, ring_forces
from overbreak.results.points import common_shape, coordinates, flat_copies
from overbreak.results.singular import SingularPoints
from overbreak.results.stages import Stages
from overbreak.results.wall_samples import WallPlaces, default_places, places_at
from overbreak.results.wall_warnings import wall_warnings

MAX_WALL_POINTS = 10**7
MAX_SECTIONS = 10**5


class Method(Protocol):
    """A way to solve problems. `supports` names the features that it takes; it refuses any other."""

    name: ClassVar[str]
    supports: ClassVar[frozenset[str]]

    def solve(self, problem: Problem) -> "Solution":
        """Solve without raising warnings; they are left in `Solution.warnings`.

        Parameters
        ----------
        problem : Problem
            It may use only the features in `supports`.

        Returns
        -------
        Solution
            Ready to be sampled anywhere.
        """


class Diagnostics:
    """Base of each method's dataclass of what it knows of its accuracy. Fields read by name or by key."""

    def as_dict(self) -> dict[str, Any]:
        """The fields, as plain data."""
        return dict(vars(self))

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))


class Solution(ABC):
    """A solved problem, ready to be sampled anywhere. `solve` returns one. It pickles, and threads may share it.

    Attributes
    ----------
    problem : Problem
        What was solved.
    method : Integral, Elements or Series
        How it was solved.
    stage : int
        Index into `problem.steps` of the stage whose end this is. A solve returns the last.
    method_warnings : tuple of str
        Those of `warnings` that are about the method's own accuracy.
    stress_error : float
        The error in stress that the method allows itself, in kPa.
    has_simulated_wall : bool
        Whether the default samples of `wall` lie a little off the real wall, as those of `Series` do.
    is_quick_to_solve : bool
        Whether a summary may solve again with the free surface doubled.

    Examples
    --------
    Deep under a uniform stress of 2,000 kPa, the hoop stress round a circle is twice that.

    >>> ground = ob.Ground(1e6, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -100), 2)))
    >>> float(solution.wall().hoop.mean().round(-2))
    -4000.0
    """

    has_simulated_wall: ClassVar[bool] = False
    is_quick_to_solve: ClassVar[bool] = True

    def __init__(self, problem: Problem, method: Method) -> None:
        self.problem = problem
        self.method = method
        self.stage = len(problem.steps) - 1
        self.method_warnings: tuple[str, ...] = ()
        self._warnings: tuple[str, ...] | None = None
        self.stress_error = 0.0

    # What each method provides.

    @property
    @abstractmethod
    def diagnostics(self) -> Diagnostics:
        """What the method knows of its own accuracy and cost."""

    @abstractmethod
    def _prepare(self, workers: int | None) -> None:
        """Build whatever sampling needs, before threads start."""

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        """Write the induced ux, uy, sxx, syy and sxy to out; NaN outside the ground. Or else replace `_sample`."""
        raise NotImplementedError

    def _wall_breaks(self, opening: int) -> Real:
        """Arc lengths from the outline's start to the ends of its panels. Or else replace `_default_wall`."""
        raise NotImplementedError

    def _fill_region(self, region: int, x: Real, y: Real, out: Components) -> None:
        """As `_fill`, at points of one region. A method that takes linings, zones or stages provides it."""
        raise NotImplementedError

    def _at_stage(self, stage: int) -> "Solution":
        """The solution at the end of an earlier stage. A method that takes stages provides it."""
        raise NotImplementedError

    # What they all share.

    @cached_property
    def _sampled_walls(self) -> dict[int, WallField]:
        return {}

    def _default_wall(self, opening: int) -> WallField:
        if opening not in self._sampled_walls:  # the summary, the tables and the figures all ask
            places = default_places(self.problem.openings[opening].profile, self._wall_breaks(opening))
            self._sampled_walls[opening] = self._on_wall(opening, places)
        return self._sampled_walls[opening].copy()

    def _on_wall(self, opening: int, places: WallPlaces) -> WallField:
        ground_side = self.problem.layout.face(opening, 0).outer
        return self._sample(places.z.real, places.z.imag, None, region=ground_side).along_wall(places.s, places.tangent)

    def _ring_stress(self, region: int, z: Complex) -> tuple[Real, Complex]:
        """The mean stress and the deviator at points of a ring. A method may have a way that spares displacement."""
        field = self._sample(z.real, z.imag, None, region)
        return (field.sxx + field.syy) / 2, (field.sxx - field.syy) / 2 + 1j * field.sxy

    def _default_surface(self) -> Field:
        x = sampling.surface_points(self.problem)
        return self.at(x, self.problem.surface.y_at(x), warn=False)

    @property
    def stage_name(self) -> str:
        """The name of the stage whose end this is."""
        return self.problem.steps[self.stage].name

    @cached_property
    def stages(self) -> "Stages[Solution]":
        """The solution at the end of each stage, by index or by name. A solve returns the last of them."""
        steps = self.problem.steps
        solutions = [self if stage == self.stage else self._at_stage(stage) for stage in range(len(steps))]
        return Stages([step.name for step in steps], solutions)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Every doubt, once: about the walls, about the inputs and the size of the result, and about accuracy."""
        if self._warnings is None:
            found = (
                *wall_warnings(self.problem),
                *plausibility.density_warnings(self.problem),
                *frame_warnings(self.problem),
                *plausibility.movement_warnings(self.problem, self.wall),
                *self.method_warnings,
            )
            self._warnings = tuple(dict.fromkeys(found))
        return self._warnings

    @warnings.setter
    def warnings(self, messages: Iterable[str]) -> None:
        self._warnings = tuple(dict.fromkeys(messages))

    @cached_property
    def singular_points(self) -> SingularPoints:
        """Where stress has no value: sharp corners, T1 and T2."""
        return SingularPoints(self.problem)

    @cached_property
    def as_designed(self) -> "Solution | None":
        """The solution with the openings' design profiles; None if no opening has one."""
        if not any(opening.design for opening in self.problem.openings):
            return None
        designed = self.problem.as_designed()
        try:
            return self.method.solve(designed).stages[self.stage]
        except InputError as error:
            raise error.within(AS_DESIGNED) from None
        except ConvergenceError as error:
            raise ConvergenceError(f"{AS_DESIGNED}: {error}") from None

    def at(self, x: ArrayLike, y: ArrayLike, workers: int | None = None, *, warn: bool = True) -> Field:
        """Stress and displacement at any points. Points in order, as on a grid, go fastest.

        Parameters
        ----------
        x, y : array_like
            Positions in m, which broadcast together. For a grid, pass `x[None, :]` and `y[:, None]`.
        workers : int, optional
            The number of threads. By default long arrays use every core.
        warn : bool, default True
            Whether a point on a sharp corner, T1 or T2, where stress has no value, draws an `AccuracyWarning`.

        Returns
        -------
        Field
            In m and kPa, tension positive. It is NaN inside an opening and above the ground.

        Examples
        --------
        >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
        >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
        >>> field = solution.at(np.linspace(-10, 10, 5)[None, :], np.array([-20, -10])[:, None])
        >>> field.shape, int(np.isnan(field.sxx).sum())
        ((2, 5), 1)
        """
        x = coordinates("x", x)
        y = coordinates("y", y)
        field = self._sample(x, y, workers)
        if warn:
            warn_of(self.singular_points.warnings_at(x, y))
        return field

    def wall(self, opening: int | str = 0, n: int | None = None) -> WallField:
        """Stress and displacement round one wall, counter-clockwise from the invert.

        Parameters
        ----------
        opening : int or str, default 0
            Index into `problem.openings`, or the opening's name.
        n : int, optional
            The number of equal steps. By default the method chooses the points.

        Returns
        -------
        WallField
            In m and kPa, tension positive. It has the `hoop` stress.
        """
        opening = opening_number(self.problem.openings, opening)
        if n is None:
            return self._default_wall(opening)
        with Checks() as check:
            n = check.integer("n", n, 1, MAX_WALL_POINTS)
        step = self.problem.openings[opening].profile.perimeter / n
        return self.wall_at(np.arange(n) * step, opening)

    def wall_at(self, s: ArrayLike, opening: int | str = 0) -> WallField:
        """Stress and displacement at chosen places on one wall.

        Parameters
        ----------
        s : array_like
            A list of arc lengths, in m, counter-clockwise from the invert. Stress has no value on a corner, so a
            place there moves a little way along.
        opening : int or str, default 0
            Index into `problem.openings`, or the opening's name.

        Returns
        -------
        WallField
            In m and kPa, tension positive.
        """
        opening = opening_number(self.problem.openings, opening)
        with Checks() as check:
            s = check.array("s", s)
        return self._on_wall(opening, places_at(self.problem.openings[opening].profile, s))

    def line(self, start: Pair, end: Pair, n: int = 101, *, warn: bool = True) -> LineField:
        """Stress and displacement along a straight line, such as a borehole.

        Parameters
        ----------
        start, end : (float, float)
            Its ends (x, y), in m.
        n : int, default 101
            The number of points, ends included.
        warn : bool, default True
            As for `at`.

        Returns
        -------
        LineField
            In m and kPa, tension positive. It has the `axial` and `transverse` displacement.
        """
        with Checks() as check:
            first = check.point("start", start)
            last = check.point("end", end)
            n = check.integer("n", n, 2, MAX_WALL_POINTS)
            if first == last:
                check.fail("start and end are the same point. Give two.")
        z = np.linspace(first, last, n)
        field = self.at(z.real, z.imag, warn=False)
        if warn:
            warn_of(self.singular_points.warnings_at(z.real, z.imag))
        length = abs(last - first)
        return LineField(**vars(field), s=np.linspace(0, length, n), tangent=np.full(n, (last - first) / length))

    def surface(self, x: ArrayLike | None = None, *, warn: bool = True) -> Field:
        """Stress and displacement along the surface.

        Parameters
        ----------
        x : array_like, optional
            Positions in m. By default the method chooses them.
        warn : bool, default True
            As for `at`.

        Returns
        -------
        Field
            In order of increasing x. Heave is a positive `uy`.
        """
        if x is None:
            return self._default_surface()
        in_order = np.sort(coordinates("x", x), axis=None)
        field = self.at(in_order, self.problem.surface.y_at(in_order), warn=False)
        if warn:
            warn_of(self.singular_points.warnings_at(field.x, field.y))
        return field

    def lining(self, opening: int | str = 0, ring: int = 0, n: int | None = None) -> LiningForces:
        """Thrust, moment and shear round one ring, counter-clockwise from the invert.

        Parameters
        ----------
        opening : int or str, default 0
            Index into `problem.openings`, or the opening's name.
        ring : int, default 0
            Index into that opening's linings, from the outermost.
        n : int, optional
            The number of equal steps along the inner face. The default is 360.

        Returns
        -------
        LiningForces
            In kN/m and kNm/m. Compression is a positive thrust, and tension on the inner face a positive moment.
        """
        with Checks() as check:
            n = DEFAULT_SECTIONS if n is None else check.integer("n", n, 1, MAX_SECTIONS)
        opening, ring = self._ring_number(opening, ring)
        perimeter = self.problem.openings[opening].rings[ring].inner.perimeter
        return self.lining_at(np.arange(n) * (perimeter / n), opening, ring)

    def lining_at(self, s: ArrayLike, opening: int | str = 0, ring: int = 0) -> LiningForces:
        """Thrust, moment and shear at chosen sections of one ring.

        Parameters
        ----------
        s : array_like
            A list of arc lengths along the inner face, in m, counter-clockwise from its invert. A corner has no
            normal, so a section there moves a little way along.
        opening : int or str, default 0
            As for `lining`.
        ring : int, default 0
            As for `lining`.

        Returns
        -------
        LiningForces
            In kN/m and kNm/m.
        """
        opening, ring = self._ring_number(opening, ring)
        with Checks() as check:
            s = check.array("s", s)
        region = self.problem.layout.face(opening, ring).inner
        return ring_forces(self.problem, opening, ring, s, partial(self._ring_stress, region))

    def _sample(self, x: Real, y: Real, workers: int | None, region: int | None = None) -> Field:
        """`region` is that of all the points, if it is known. They may then lie right on its boundary."""
        problem = self.problem
        shape = common_shape(x, y)
        flat_x, flat_y = flat_copies(x, y, shape, workers)
        block = np.empty((len(COMPONENTS), flat_x.size))
        regions = None if problem.is_plain else np.full(flat_x.size, region or GROUND)
        self._prepare(workers)

        def fill(part: slice) -> None:
            own_x, own_y = flat_x[part], flat_y[part]
            if regions is None:
                in_ground = problem.in_ground(own_x, own_y) if region is None else np.ones(len(own_x), np.uint8)
                out = Components(block[:, part])
                self._fill(own_x, own_y, in_ground, out)
                out.add_initial_stress(problem.regions[GROUND], own_x, own_y)
            elif region is None:
                regions[part] = problem.region_at(own_x, own_y, self.stage)
                self._fill_by_region(own_x, own_y, regions[part], block[:, part])
            else:
                self._fill_totals(region, own_x, own_y, block[:, part])

        in_chunks(fill, flat_x.size, workers)
        by_region: dict[str, Any] = {}
        if regions is not None and len(problem.regions) > 1:
            by_region = {"regions": problem.regions, "region": np.maximum(regions, GROUND).reshape(shape)}
        x, y, ux, uy, sxx, syy, sxy, szz = (row.reshape(shape) for row in (flat_x, flat_y, *block))
        return Field(problem.ground, x, y, ux, uy, sxx, syy, sxy, szz, stress_error=self.stress_error, **by_region)

    def _fill_totals(self, region: int, x: Real, y: Real, block: Real) -> None:
        out = Components(block)
        self._fill_region(region, x, y, out)
        out.add_initial_stress(self.problem.regions[region], x, y)

    def _fill_by_region(self, x: Real, y: Real, regions: Index, block: Real) -> None:
        block[:] = np.nan
        for region in range(len(self.problem.regions)):
            (points,) = (regions == region).nonzero()
            if len(points):
                own_block = np.empty((len(COMPONENTS), len(points)))
                self._fill_totals(region, x[points], y[points], own_block)
                block[:, points] = own_block

    def _ring_number(self, opening: int | str, ring: int) -> tuple[int, int]:
        opening = opening_number(self.problem.openings, opening)
        count = len(self.problem.openings[opening].lining)
        if not count:
            raise InputError(f"Opening {opening} has no lining.")
        with Checks() as check:
            ring = check.integer("ring", ring, 0, count - 1)
        if ring >= self.problem.steps[self.stage].rings[opening]:
            raise InputError(f"Ring {ring} of opening {opening} is not yet in at {stage_phrase(self.stage_name)}.")
        return opening, ring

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
        parts = [f"{count} {name}s" if count > 1 else f"1 {name}" for name, count in counts.items() if count]
        return f"<Solution by {self.method!r}: {', '.join(parts)}>"
