"""Linings: what a user says of one, and the ring of material that follows from that and the wall."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from overbreak.checks import Checks, place, set_fields, shown
from overbreak.errors import CutThrough, InputError
from overbreak.geometry.profile import Profile
from overbreak.geometry.validity import least_depth_inside
from overbreak.problem.materials import checked_stiffness
from overbreak.problem.reinforcement import Reinforcement, as_reinforcement
from overbreak.reuse import CURVES_KEPT, reused

CONTACTS = ("bonded", "slip")
# Of the opening's size. A ring that is thinner than this anywhere counts as cut through.
THINNEST_RING = 1e-4


@dataclass(frozen=True, kw_only=True)
class Lining:
    """An elastic ring that fills the space between the wall as it is dug and its own inner face.

    So it fills the over-break, and it is thin where there is under-break. It is free of stress when it goes in, and
    then takes its own weight.

    Parameters
    ----------
    young : float
        Young's modulus, in kPa.
    poisson : float
        Poisson's ratio, from 0 to 0.5.
    unit_weight : float
        In kN/m³.
    thickness : float, optional
        In m. The inner face is the opening's design, or else its wall, moved in by this much. For a further ring it is
        the last ring's inner face that is moved in.
    inner : Profile, optional
        The inner face itself, in place of `thickness`.
    contact : {"bonded", "slip"}, default "bonded"
        On the ring's outer face. A slipping contact carries no shear, and opens no gap.
    installed_at : float, default 0
        The share of relief that has happened before the lining goes in. With stages, they say that instead.
    compressive_strength : float, optional
        Of the concrete, in kPa: the characteristic strength of a cylinder. With it the ring's capacity is checked.
    tensile_strength : float, optional
        Of plain concrete, as a positive number in kPa. The default is the characteristic value that EN 1992-1-1 gives
        for the `compressive_strength`: 2,028 kPa for 30,000. With 0, no face may be in tension.
    reinforcement : Reinforcement or dict, optional
        The bars, or a table of their keys. The concrete is then taken as cracked, and `tensile_strength` is not used.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.3)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> round(opening.rings[0].inner.size, 6)
    5.4
    """

    young: float
    poisson: float
    unit_weight: float
    thickness: float | None = None
    inner: Profile | None = None
    contact: Literal["bonded", "slip"] = "bonded"
    installed_at: float = 0
    compressive_strength: float | None = None
    tensile_strength: float | None = None
    reinforcement: Reinforcement | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                **checked_stiffness(check, self.young, self.poisson),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                contact=check.choice("contact", self.contact, CONTACTS),
                installed_at=check.number("installed_at", self.installed_at, 0, 1),
            )
            if (self.thickness is None) == (self.inner is None):
                check.fail("Give a lining either thickness or inner.")
            if self.thickness is not None:
                set_fields(self, thickness=check.positive("thickness", self.thickness))
            if not isinstance(self.inner, Profile | None):
                check.fail(f"inner is {shown(self.inner)}. Give a Profile.")
            if self.compressive_strength is not None:
                set_fields(self, compressive_strength=check.positive("compressive_strength", self.compressive_strength))
            if self.tensile_strength is not None:
                set_fields(self, tensile_strength=check.number("tensile_strength", self.tensile_strength, 0))
            set_fields(self, reinforcement=as_reinforcement(check, self.reinforcement))
            if self.reinforcement:
                self._check_bars(check, self.reinforcement)

    def _check_bars(self, check: Checks, bars: Reinforcement) -> None:
        if self.compressive_strength is None:
            check.fail("reinforcement counts only towards capacity, which needs compressive_strength. Give that too.")
        if self.thickness is None:
            return
        if 2 * bars.cover > self.thickness:
            check.fail(f"reinforcement: cover is {bars.cover:g}, more than half the thickness, {self.thickness:g}.")
        if bars.outer_depth and bars.outer_depth >= self.thickness:
            check.fail(f"reinforcement: outer_depth is {bars.outer_depth:g}, beyond the thickness, {self.thickness:g}.")


@dataclass(frozen=True)
class Ring:
    """A lining in its place.

    Attributes
    ----------
    lining : Lining
        Its material and contact.
    outer, inner : Profile
        Its two faces.
    least_thickness : float
        The shortest distance between them, in m.
    thinnest_point : (float, float)
        Where that is, in m.
    """

    lining: Lining
    outer: Profile
    inner: Profile
    least_thickness: float
    thinnest_point: tuple[float, float]

    @property
    def area(self) -> float:
        """Its volume for each metre of tunnel, in m³/m."""
        return self.outer.area - self.inner.area


def rings_inside(wall: Profile, design: Profile | None, linings: Sequence[Lining]) -> tuple[Ring, ...]:
    """Outermost first. A ring that does not fit is an InputError that says where."""
    rings: list[Ring] = []
    outer = wall
    set_out_from = design or wall
    for number, lining in enumerate(linings):
        name = f"lining {number}" if len(linings) > 1 else "lining"
        try:
            inner = lining.inner or _inner_face(set_out_from, lining.thickness or 0.0)
        except InputError as error:
            raise error.within(name) from None
        if lining.inner and _lies_apart(inner, wall):
            raise InputError(
                f"{name}: The inner face lies away from the wall: its centre is at {place(complex(*inner.centroid))}, "
                f"and the wall's at {place(complex(*wall.centroid))}. Give both in the same frame and units."
            )
        thickness, where = _least_thickness(inner, outer)
        if thickness < THINNEST_RING * wall.size:
            fault = f"{name}: {_cut_through(number, lining, design, -thickness, where)}"
            raise InputError(CutThrough(fault) if number == 0 else fault)
        rings.append(Ring(lining, outer, inner, thickness, (where.real, where.imag)))
        outer = set_out_from = inner
    return tuple(rings)


def _inner_face(outer: Profile, thickness: float) -> Profile:
    from overbreak.geometry.inset import inset

    return reused("inner face", (outer, thickness), lambda: inset(outer, thickness), CURVES_KEPT)


def _least_thickness(inner: Profile, outer: Profile) -> tuple[float, complex]:
    return reused("thickness", (inner, outer), lambda: least_depth_inside(inner.outline, outer.outline), CURVES_KEPT)


def _lies_apart(inner: Profile, wall: Profile) -> bool:
    """Whether the boxes round them have nothing in common."""
    left, low, right, high = inner.bounds
    wall_left, wall_low, wall_right, wall_high = wall.bounds
    return left > wall_right or right < wall_left or low > wall_high or high < wall_low


def _cut_through(number: int, lining: Lining, design: Profile | None, overlap: float, where: complex) -> str:
    if overlap < 0 and lining.thickness and not (number == 0 and design):
        return f"A thickness of {lining.thickness:g} is too thin to solve in this opening. Give it in m, as in 0.3."
    by = f", and passes it by {overlap:.3g}" if overlap > 0 else ""
    if number == 0 and design and not lining.inner:
        return f"Under-break reaches the inner face near {place(where)}{by}. Trim the rock, or thicken the lining."
    outer_face = "the wall" if number == 0 else "the last ring's inner face"
    return f"The inner face meets {outer_face} near {place(where)}{by}. It must lie wholly inside."
