"""The whole problem, and what can be asked of it before it is solved."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from overbreak._core.common import points_below
from overbreak.arrays import Flags, Index, Real
from overbreak.checks import LARGEST, Checks, set_fields, several, shown
from overbreak.errors import InputError
from overbreak.geometry.profile import Pair, Profile
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.problem.buildings import Building, check_buildings
from overbreak.problem.features import CROSSING_ZONE, NO_OPENING, SEVERAL_OPENINGS, keys_in_use
from overbreak.problem.ground import Ground
from overbreak.problem.initial import InitialState
from overbreak.problem.layers import Layer
from overbreak.problem.layout import GROUND, Layout, layout_of
from overbreak.problem.loads import StripLoad
from overbreak.problem.lookup import opening_number
from overbreak.problem.openings import Opening, check_layout
from overbreak.problem.regions import Region
from overbreak.problem.sequence import steps_of
from overbreak.problem.stages import Earthquake, Stage, Step
from overbreak.problem.zones import Zone

AS_DESIGNED = "With the design in place of the as-built wall"  # heads the faults that only the design has
# The default free surface reaches this many centre depths each way, as in the paper's cases,
FREE_DEPTHS = 10
# and at least this many times as far as any opening or load.
FREE_MARGIN = 2
# Of the problem's coordinates: how far above the surface rounding may put a point that is on it.
SURFACE_ROUNDING = 1e-14
TERRAIN_ROUNDING = 1e-12  # likewise, of its own coordinates: a point on a slope is itself the result of a sum


class _AllFree(tuple[float, float]):
    """The ends that a base gives. Infinite ends that a user gives are another type, and need a base."""

    __slots__ = ()


ALL_FREE = _AllFree((-float("inf"), float("inf")))


@dataclass(frozen=True, init=False)
class Problem:
    """Ground with openings in it and loads on it.

    x runs to the right and y upwards, with the surface at y = 0 unless the ground has terrain. The surface is free
    between two points, T1 and T2, and is clamped beyond them. Over a base it is all free. A problem is immutable and it
    pickles; `dataclasses.replace` makes a changed copy.

    Parameters
    ----------
    ground : Ground
        Its stiffness and weight.
    openings : Profile, Opening, or a list of them
        They must lie below the surface and apart. A bare `Profile` is fully dug and unsupported. The list may be empty
        if there are loads.
    free_surface : (float, float), optional
        The x of T1 and T2, in m. By default they lie ten centre depths either side of the openings. Stresses hardly
        depend on them, but heave does. Over a base they may not be given, and are at infinity.
    loads : StripLoad or a list of them, optional
        On the free part of the surface.
    zones : Zone or a list of them, optional
        Ground of other stiffness.
    stages : list of Stage, optional
        The order of the works. With none, an unlined problem has one stage. A lined one has two: relief to
        `installed_at`, and then all the rings, the rest of the relief and the loads.
    earthquake : Earthquake, optional
        Adds a last stage of racking.
    buildings : Building or a list of them, optional
        Summaries rate their damage. They do not change the solution.
    layers : Layer or a list of them, optional
        The strata under `ground`, from the top down.

    Raises
    ------
    InputError
        With every fault of the layout.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> problem = ob.Problem(ground, ob.Profile.circle((0, -20), 3))
    >>> [round(x) for x in problem.free_surface], round(problem.cover(0), 6)
    ([-200, 200], 17.0)
    """

    ground: Ground
    openings: tuple[Opening, ...]
    free_surface: tuple[float, float]
    loads: tuple[StripLoad, ...]
    zones: tuple[Zone, ...] = field(default=(), kw_only=True)
    stages: tuple[Stage, ...] = field(default=(), kw_only=True)
    earthquake: Earthquake | None = field(default=None, kw_only=True)
    buildings: tuple[Building, ...] = field(default=(), kw_only=True)
    layers: tuple[Layer, ...] = field(default=(), kw_only=True)

    def __init__(
        self,
        ground: Ground,
        openings: Profile | Opening | Iterable[Profile | Opening],
        free_surface: Pair | None = None,
        loads: StripLoad | Iterable[StripLoad] = (),
        *,
        zones: Zone | Iterable[Zone] = (),
        stages: Stage | Iterable[Stage] = (),
        earthquake: Earthquake | None = None,
        buildings: Building | Iterable[Building] = (),
        layers: Layer | Iterable[Layer] = (),
    ) -> None:
        with Checks() as check:
            if not isinstance(ground, Ground):
                check.fail(f"ground is {shown(ground)}. Give a Ground.")
            given = several(check, "openings", openings, (Profile, Opening))
            dug = tuple(item if isinstance(item, Opening) else Opening(item) for item in given)
            strips = several(check, "loads", loads, (StripLoad,))
            if not (dug or strips or check.faults):
                check.fail("There is nothing to solve. Give an opening or a load.")
            surface = ground.surface if isinstance(ground, Ground) else LEVEL_SURFACE
            check_layout([opening.profile for opening in dug], check, surface)
            ends = _checked_ends(check, free_surface, has_base=getattr(ground, "base", None) is not None)
            if ends and ends[0] < ends[1]:
                _check_loads_are_free(check, strips, ends)
            zones = several(check, "zones", zones, (Zone,))
            stages = several(check, "stages", stages, (Stage,))
            if not isinstance(earthquake, Earthquake | None):
                check.fail(f"earthquake is {shown(earthquake)}. Give an Earthquake.")
            buildings = several(check, "buildings", buildings, (Building,))
            layers = several(check, "layers", layers, (Layer,))
        self._steps: tuple[Step, ...]
        self._layout: Layout
        with Checks() as check:
            set_fields(self, _steps=steps_of(check, dug, strips, stages, earthquake))
            set_fields(self, _layout=layout_of(check, ground, dug, zones, layers))
            check_buildings(check, buildings, [opening.profile for opening in dug], surface)
        set_fields(self, ground=ground, openings=dug, loads=strips, zones=zones, stages=stages, earthquake=earthquake)
        set_fields(self, buildings=buildings, layers=layers, free_surface=ends or self._default_free_surface())

    def as_designed(self) -> "Problem":
        """The same problem with each opening's design, where it has one, in place of its profile.

        Returns
        -------
        Problem
            With the same free surface, so that the two can be compared.
        """
        openings = tuple(replace(item, profile=item.design or item.profile, design=None) for item in self.openings)
        try:
            return replace(self, openings=openings)
        except InputError as error:
            raise error.within(AS_DESIGNED) from None

    @cached_property
    def features(self) -> frozenset[str]:
        """The names of all that it uses, such as "opening.relief". A method refuses any that it does not support."""
        used = keys_in_use(self)
        if not self.openings:
            used.add(NO_OPENING)
        if len(self.openings) > 1:
            used.add(SEVERAL_OPENINGS)
        if self._layout.crossings:
            used.add(CROSSING_ZONE)
        return frozenset(used)

    @cached_property
    def surface(self) -> Surface:
        """The top of the ground."""
        return self.ground.surface

    @property
    def clamps(self) -> tuple[float, ...]:
        """The x of T1 and T2, in m. Over a base there are none."""
        return self.free_surface if self.ground.base is None else ()

    @property
    def regions(self) -> tuple[Region, ...]:
        """The bodies that each have one material: the ground, the zones, the layers, and each opening's rings."""
        return self._layout.regions

    @property
    def layout(self) -> Layout:
        """The regions, and the closed curves between them."""
        return self._layout

    @property
    def steps(self) -> tuple[Step, ...]:
        """How far the works have come at the end of each stage, default stages and the earthquake included."""
        return self._steps

    @cached_property
    def is_plain(self) -> bool:
        """Whether it has one material and one stage."""
        return len(self.regions) == len(self.steps) == 1 and not self.stages

    @property
    def has_ground_loss(self) -> bool:
        """Whether the movement of any wall is given."""
        return any(opening.ground_loss for opening in self.openings)

    @property
    def is_cut_by_water_table(self) -> bool:
        """Whether the water table crosses a wall, and so puts a kink in the traction that is relieved."""
        level = self.ground.water_table
        if level is None:
            return False
        relieved = (opening.profile.bounds for opening in self.openings if not opening.ground_loss)
        return any(low < level < high for _, low, _, high in relieved)

    def region_at(self, x: Real, y: Real, stage: int = -1) -> Index:
        """Which region each point is in. A point on an interface is in the outer one.

        Parameters
        ----------
        x, y : ndarray
            Positions in m, as flat, contiguous arrays of floats.
        stage : int, default -1
            Index into `steps`. An opening that is not yet dug is ground.

        Returns
        -------
        ndarray of int
            Indices into `regions`, or -1 inside an opening, above the surface and below the base.
        """
        return self._layout.region_at(x, y, self._below_surface(x, y), self.steps[stage])

    def _below_surface(self, x: Real, y: Real, above: float = 0.0) -> Flags:
        rounding = SURFACE_ROUNDING * max(map(abs, self.extent))
        flags = points_below(x, y, self.surface.level + above + rounding, LARGEST)
        if self.ground.terrain:
            rounding += TERRAIN_ROUNDING * np.abs(self.ground.terrain).max()
            flags &= y <= self.surface.y_at(x) + above + rounding
        if self.ground.base is not None:
            flags &= y >= self.ground.base - rounding
        return flags

    @property
    def initial(self) -> InitialState:
        """The stress in the ground before anything is dug."""
        return self.regions[GROUND].initial

    def cover(self, opening: int | str = 0) -> float:
        """The thickness of the ground over an opening.

        Parameters
        ----------
        opening : int or str, default 0
            Index into `openings`, or the opening's name.

        Returns
        -------
        float
            In m.
        """
        if isinstance(opening, str):
            opening = opening_number(self.openings, opening)
        return self.surface.cover(self.openings[opening].profile)

    def in_ground(self, x: Real, y: Real, *, above: float = 0.0, inside: float = 0.0) -> Flags:
        """Which points are in the ground. A point on a wall or on the surface is.

        Parameters
        ----------
        x, y : ndarray
            Positions in m, as flat, contiguous arrays of floats.
        above, inside : float, default 0
            How far above the surface, and inside a wall, a point may lie and still count, in m.

        Returns
        -------
        ndarray of uint8
            1 in the ground, and 0 elsewhere.
        """
        flags = self._below_surface(x, y, above)
        for opening in self.openings:
            profile = opening.profile
            profile.outline.curve.clear_inside(x, y, profile.origin, inside + profile.rounding, flags)
        return flags

    @cached_property
    def extent(self) -> tuple[float, float]:
        """The range of x that holds every opening and load, in m."""
        return _extent(self.openings, self.loads)

    @property
    def length_scale(self) -> float:
        """The depth of the deepest opening's centre, in m. With no opening, it is the loaded width."""
        if self.openings:
            return max(self.surface.centre_depth(opening.profile) for opening in self.openings)
        left, right = self.extent
        return right - left

    def _default_free_surface(self) -> tuple[float, float]:
        left, right = _extent(self.openings, ()) if self.openings else self.extent
        middle = (left + right) / 2
        farthest = max(abs(x - middle) for x in self.extent)
        reach = max(FREE_DEPTHS * self.length_scale, FREE_MARGIN * farthest)
        return middle - reach, middle + reach


def _checked_ends(check: Checks, free_surface: Pair | None, *, has_base: bool) -> tuple[float, float] | None:
    """None stands for the default. `dataclasses.replace` hands back the ends that a base gave."""
    is_infinite = isinstance(free_surface, tuple) and free_surface == ALL_FREE
    if free_surface is None or isinstance(free_surface, _AllFree) or (is_infinite and has_base):
        return ALL_FREE if has_base else None
    if has_base:
        check.fail("Over a base all the surface is free, so free_surface has no meaning. Give one or the other.")
    return check.interval("free_surface", free_surface)


def _check_loads_are_free(check: Checks, loads: tuple[StripLoad, ...], free_surface: tuple[float, float]) -> None:
    t1, t2 = free_surface
    for number, load in enumerate(loads):
        left, right = load.x
        if left < t1 or right > t2:
            check.fail(
                f"Load {number}, from x = {left:g} to {right:g}, lies on the clamped surface. "
                f"Widen free_surface, now {t1:g} to {t2:g}, to hold it."
            )


def _extent(openings: tuple[Opening, ...], loads: tuple[StripLoad, ...]) -> tuple[float, float]:
    spans = [load.x for load in loads]
    for opening in openings:
        left, _, right, _ = opening.profile.bounds
        spans.append((left, right))
    return min(left for left, _ in spans), max(right for _, right in spans)
