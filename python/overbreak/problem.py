"""What is to be solved: the ground, its openings and the loads on its surface."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from overbreak.checks import Checks, place, set_fields, shown
from overbreak.errors import InputError
from overbreak.geometry.profile import Pair, Profile
from overbreak.geometry.validity import closest_approach

# Walls nearer than this, as a share of the opening's size, to each other or to the surface are touching.
TOUCHING = 1e-7
AS_DESIGNED = "With the design in place of the as-built wall"  # heads the faults that only the design has


@dataclass(frozen=True)
class Ground:
    """Uniform elastic ground whose initial stress is syy = unit_weight * y and sxx = szz = k0 * syy."""

    young: float
    poisson: float
    unit_weight: float
    k0: float
    plane: Literal["strain", "stress"] = "strain"

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                young=check.positive("young", self.young),
                poisson=check.number("poisson", self.poisson, 0, 0.5),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                k0=check.number("k0", self.k0, 0),
                plane=check.choice("plane", self.plane, ("strain", "stress")),
            )

    @property
    def shear_modulus(self) -> float:
        return self.young / (2 * (1 + self.poisson))

    @property
    def kappa(self) -> float:
        """Kolosov's constant."""
        return 3 - 4 * self.poisson if self.plane == "strain" else (3 - self.poisson) / (1 + self.poisson)


@dataclass(frozen=True)
class Opening:
    """`relief` is the share of the initial wall traction that is removed. Support pushes on the wall.

    `design` is the profile that was meant to be dug. Summaries and figures compare the two.
    """

    profile: Profile
    support_pressure: float = 0
    relief: float = 1
    design: Profile | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            if not isinstance(self.profile, Profile):
                check.fail(f"profile is {shown(self.profile)}. Give a Profile, such as Profile.circle(...).")
            elif not isinstance(self.design, Profile | None):
                check.fail(f"design is {shown(self.design)}. Give a Profile.")
            elif (
                self.design
                and min(self.design.distance(*self.profile.centroid), self.profile.distance(*self.design.centroid))
                > 0.1 * self.profile.size
            ):
                check.fail(
                    "The design lies away from the as-built profile. Give both in one frame, or set align = true."
                )
            set_fields(
                self,
                support_pressure=check.number("support_pressure", self.support_pressure),
                relief=check.number("relief", self.relief, 0, 1),
            )


@dataclass(frozen=True)
class StripLoad:
    """A uniform downward pressure on the surface from x[0] to x[1]."""

    x: tuple[float, float]
    pressure: float

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(self, x=check.interval("x", self.x), pressure=check.number("pressure", self.pressure))


@dataclass(frozen=True, init=False)
class Problem:
    """The surface y = 0 is free between the two ends of `free_surface`, T1 and T2, and clamped beyond."""

    ground: Ground
    openings: tuple[Opening, ...]
    free_surface: tuple[float, float]
    loads: tuple[StripLoad, ...]

    def __init__(
        self,
        ground: Ground,
        openings: Profile | Opening | Iterable[Profile | Opening],
        free_surface: Pair | None = None,
        loads: StripLoad | Iterable[StripLoad] = (),
    ) -> None:
        with Checks() as check:
            if not isinstance(ground, Ground):
                check.fail(f"ground is {shown(ground)}. Give a Ground.")
            given = _several(check, "openings", openings, (Profile, Opening))
            dug = tuple(item if isinstance(item, Opening) else Opening(item) for item in given)
            strips = _several(check, "loads", loads, (StripLoad,))
            if not (dug or strips or check.faults):
                check.fail("There is nothing to solve. Give an opening or a load.")
            check_layout([opening.profile for opening in dug], check)
            ends = None if free_surface is None else check.interval("free_surface", free_surface)
            for number, load in enumerate(strips):
                if ends and ends[0] < ends[1] and (load.x[0] < ends[0] or load.x[1] > ends[1]):
                    check.fail(
                        f"Load {number}, from x = {load.x[0]:g} to {load.x[1]:g}, lies on the clamped surface. "
                        f"Widen free_surface, now {ends[0]:g} to {ends[1]:g}, to hold it."
                    )
        set_fields(self, ground=ground, openings=dug, loads=strips)
        set_fields(self, free_surface=ends or _default_free_surface(dug, strips))

    def as_designed(self) -> "Problem":
        """The same problem with each opening's design, where it has one, in place of its profile."""
        openings = [replace(item, profile=item.design or item.profile, design=None) for item in self.openings]
        try:
            return Problem(self.ground, openings, self.free_surface, self.loads)
        except InputError as error:
            raise error.within(AS_DESIGNED) from None

    @property
    def extent(self) -> tuple[float, float]:
        """The range of x that holds every opening and load."""
        return _extent(self.openings, self.loads)

    @property
    def length_scale(self) -> float:
        """The deepest centre depth; with no opening, the loaded width."""
        return _length_scale(self.openings, self.loads)


def _several(check: Checks, name: str, value: Any, kinds: tuple[type, ...]) -> tuple[Any, ...]:
    items = () if value is None else tuple(value) if isinstance(value, Iterable) else (value,)
    if all(isinstance(item, kinds) for item in items):
        return items
    check.fail(f"{name} is {shown(value)}. Give one or more of: {', '.join(kind.__name__ for kind in kinds)}.")
    return ()


def check_layout(profiles: list[Profile], check: Checks) -> None:
    """Openings must lie below the surface and apart."""
    for number, profile in enumerate(profiles):
        top = profile.bounds[3]
        if top > -TOUCHING * profile.size:
            check.fail(f"Opening {number} reaches the surface: its top is at y = {top:g}. Move it below y = 0.")
        if abs(profile.origin) > 1e9 * profile.size:
            check.fail(f"Opening {number} is too small for its distance from (0, 0) to be held in floating point.")
    if len(profiles) < 2:
        return
    boxes = np.array([profile.bounds for profile in profiles])
    for first, profile in enumerate(profiles):
        slack = TOUCHING * profile.size
        near = ((boxes[:, :2] <= boxes[first, 2:] + slack) & (boxes[:, 2:] >= boxes[first, :2] - slack)).all(axis=1)
        for second in first + 1 + np.flatnonzero(near[first + 1 :]):
            other = profiles[second]
            gap, where = min(
                closest_approach(profile.outline, other.outline),
                closest_approach(other.outline, profile.outline),
                key=lambda found: found[0],
            )
            if gap < slack:
                check.fail(
                    f"Openings {first} and {second} touch, overlap or lie one inside the other near {place(where)}. "
                    "Move them apart, or draw them as one outline."
                )
                break


def _extent(openings: tuple[Opening, ...], loads: tuple[StripLoad, ...]) -> tuple[float, float]:
    spans = [opening.profile.bounds[::2] for opening in openings] + [load.x for load in loads]
    return min(span[0] for span in spans), max(span[1] for span in spans)


def _length_scale(openings: tuple[Opening, ...], loads: tuple[StripLoad, ...]) -> float:
    if openings:
        return max(-(opening.profile.bounds[1] + opening.profile.bounds[3]) / 2 for opening in openings)
    left, right = _extent(openings, loads)
    return right - left


def _default_free_surface(openings: tuple[Opening, ...], loads: tuple[StripLoad, ...]) -> tuple[float, float]:
    """Ten centre depths either side of the openings' middle, and at least twice as far as anything reaches."""
    left, right = _extent(openings, () if openings else loads)
    middle = (left + right) / 2
    reach = max(10 * _length_scale(openings, loads), *(2 * abs(x - middle) for x in _extent(openings, loads)))
    return middle - reach, middle + reach
