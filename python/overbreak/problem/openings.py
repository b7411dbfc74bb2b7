"""An opening with what acts on its wall, and the rules for where openings may lie."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial

import numpy as np

from overbreak.checks import Checks, place, set_fields, several, shown
from overbreak.geometry.profile import Profile
from overbreak.geometry.validity import closest_approach
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.problem.ground_loss import GroundLoss
from overbreak.problem.linings import Lining, Ring, rings_inside
from overbreak.reuse import CURVES_KEPT, reused

# Walls nearer than this, as a share of the opening's size, to each other or to the surface are touching.
TOUCHING = 1e-7
# Of the opening's size. If each wall's centroid is further than this outside the other, they are in different frames.
FARTHEST_DESIGN = 0.1
# In opening sizes from (0, 0). Beyond this, rounding of the coordinates spoils the wall.
FARTHEST_OPENING = 1e9


@dataclass(frozen=True)
class Opening:
    """One tunnel or cavern, and what is done to its wall.

    Parameters
    ----------
    profile : Profile
        The wall as it is dug, in the problem's frame.
    support_pressure : float, default 0
        A uniform pressure on the wall, in kPa. It is positive when it pushes outwards, into the ground.
    relief : float, default 1
        The share of the wall's initial traction that digging removes, from 0 to 1.
    design : Profile, optional
        The wall that was meant to be dug, in the same frame. Summaries and figures compare the two.
    name : str, optional
        What stages call it.
    lining : Lining or a list of them, optional
        Its rings, outermost first. They are kept as a tuple. Support pressure acts on the innermost face.
    ground_loss : GroundLoss, optional
        The wall's movement, in place of relief, support and lining. A stage's `relief` is then the share of it that has
        happened.

    Examples
    --------
    >>> design = ob.Profile.circle((0, -20), 3)
    >>> opening = ob.Opening(ob.Profile.circle((0, -20), 3.2), support_pressure=50, design=design)
    >>> opening.relief
    1.0
    """

    profile: Profile
    support_pressure: float = 0
    relief: float = 1
    design: Profile | None = None
    _: KW_ONLY
    name: str = ""
    lining: tuple[Lining, ...] = ()
    ground_loss: GroundLoss | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            if not isinstance(self.profile, Profile):
                check.fail(f"profile is {shown(self.profile)}. Give a Profile, such as Profile.circle(...).")
            elif not isinstance(self.design, Profile | None):
                check.fail(f"design is {shown(self.design)}. Give a Profile.")
            elif self.design and _lie_apart(self.design, self.profile):
                check.fail(
                    "The design lies away from the as-built profile. Give both in one frame, or set align = true."
                )
            set_fields(
                self,
                support_pressure=check.number("support_pressure", self.support_pressure),
                relief=check.number("relief", self.relief, 0, 1),
                name=check.text("name", self.name),
                lining=several(check, "lining", self.lining, (Lining,)),
            )
            if self.ground_loss is not None:
                self._check_ground_loss(check)
        if self.lining:
            _ = self.rings  # a ring that does not fit is refused now

    def _check_ground_loss(self, check: Checks) -> None:
        if not isinstance(self.ground_loss, GroundLoss):
            check.fail(f"ground_loss is {shown(self.ground_loss)}. Give a GroundLoss, such as GroundLoss(percent=1.5).")
        given = {
            "lining": bool(self.lining),
            "relief": self.relief < 1,
            "support_pressure": abs(self.support_pressure) > 0,
        }
        for name in filter(given.get, given):
            check.fail(f"ground_loss sets how the wall moves, so {name} would have no effect. Give one or the other.")

    @cached_property
    def rings(self) -> tuple[Ring, ...]:
        """Its linings in their places, outermost first."""
        return rings_inside(self.profile, self.design, self.lining)


def _lie_apart(design: Profile, as_built: Profile) -> bool:
    outside_design = design.distance(*as_built.centroid)
    outside_as_built = as_built.distance(*design.centroid)
    return bool(min(outside_design, outside_as_built) > FARTHEST_DESIGN * as_built.size)


def check_layout(profiles: list[Profile], check: Checks, surface: Surface = LEVEL_SURFACE) -> None:
    """Openings must lie below the surface and apart."""
    for number, profile in enumerate(profiles):
        if surface.cover(profile) < TOUCHING * profile.size:
            _, _, _, top = profile.bounds
            limit = f"y = {surface.level:g}" if surface.is_level else "the terrain"
            check.fail(f"Opening {number} reaches the surface: its top is at y = {top:g}. Move it below {limit}.")
        if abs(profile.origin) > FARTHEST_OPENING * profile.size:
            check.fail(f"Opening {number} is too small for its distance from (0, 0) to be held in floating point.")
    if len(profiles) > 1:
        _check_apart(profiles, check)


def _check_apart(profiles: list[Profile], check: Checks) -> None:
    boxes = np.array([profile.bounds for profile in profiles])
    lower_left, upper_right = boxes[:, :2], boxes[:, 2:]
    for first, profile in enumerate(profiles):
        slack = TOUCHING * profile.size
        boxes_meet = (lower_left <= upper_right[first] + slack) & (upper_right >= lower_left[first] - slack)
        later_neighbours = first + 1 + np.flatnonzero(boxes_meet.all(axis=1)[first + 1 :])
        for second in later_neighbours:
            pair = profile, profiles[second]
            gap, where = reused("pillar", pair, partial(_narrowest_pillar, *pair), CURVES_KEPT)
            if gap < slack:
                check.fail(
                    f"Openings {first} and {second} touch, overlap or lie one inside the other near {place(where)}. "
                    "Move them apart, or draw them as one outline."
                )
                break


def _narrowest_pillar(first: Profile, second: Profile) -> tuple[float, complex]:
    """Its width and place. Looking from both walls finds one that lies inside the other."""
    from_first = closest_approach(first.outline, second.outline)
    from_second = closest_approach(second.outline, first.outline)
    return min(from_first, from_second, key=lambda approach: approach[0])
