"""Buildings whose damage is rated. They put no load on the ground, and do not stiffen it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from overbreak.checks import Checks, set_fields, shown
from overbreak.geometry.profile import Profile
from overbreak.problem.boundaries import Surface

WALL_POINTS = 720  # enough to find an opening that rises into a building


@dataclass(frozen=True)
class Building:
    """A building's wall in the plane of the section, taken as a deep beam that follows the ground.

    It changes no solution. Its weight, if that matters, is a `StripLoad`.

    Parameters
    ----------
    name : str
        What summaries and figures call it.
    x : (float, float)
        Its left and right ends, in m.
    height : float
        From the foundation to the eaves, in m.
    foundation_depth : float, default 0
        How far below the surface the ground's movement is read, in m.
    e_over_g : float, default 2.6
        The wall's Young's modulus over its shear modulus: 2.6 for masonry, and 12.5 for a frame.
    poisson : float, default 0.3
        The wall's Poisson's ratio.

    Examples
    --------
    >>> library = ob.Building("library", x=(4, 26), height=12)
    >>> trough = ob.GaussianTrough(x=0, depth=15, diameter=6, percent=1.5)
    >>> ob.building_damage(trough, library).category_name
    'very slight'
    """

    name: str
    x: tuple[float, float]
    height: float
    foundation_depth: float = 0
    e_over_g: float = 2.6
    poisson: float = 0.3

    def __post_init__(self) -> None:
        with Checks() as check:
            if isinstance(self.name, str) and not self.name.strip():
                check.fail("name is empty. Give the building a name.")
            set_fields(
                self,
                name=check.text("name", self.name),
                x=check.interval("x", self.x),
                height=check.positive("height", self.height),
                foundation_depth=check.number("foundation_depth", self.foundation_depth, 0),
                e_over_g=check.positive("e_over_g", self.e_over_g),
                poisson=check.number("poisson", self.poisson, 0, 0.5),
            )


def check_buildings(check: Checks, buildings: Sequence[Building], walls: Sequence[Profile], surface: Surface) -> None:
    """Each has a name of its own, and no opening reaches its foundation."""
    for name, count in Counter(building.name for building in buildings).items():
        if count > 1:
            check.fail(f"{count} buildings are named {shown(name)}. Give each a name of its own.")
    for building in buildings:
        for number, wall in enumerate(walls):
            if _reaches(wall, building, surface):
                check.fail(
                    f"Building {shown(building.name)}: its foundation, {building.foundation_depth:g} m deep, meets "
                    f"opening {number} or lies below its top. Give a smaller foundation_depth, or move one of them."
                )


def _reaches(wall: Profile, building: Building, surface: Surface) -> bool:
    if building.foundation_depth < surface.cover(wall):
        return False
    x, y = wall.points(WALL_POINTS).T
    left, right = building.x
    is_within = (x >= left) & (x <= right) & (y >= surface.y_at(x, building.foundation_depth))
    ends = np.array(building.x)
    has_end_inside = wall.distance(ends, surface.y_at(ends, building.foundation_depth)) <= 0
    return bool(is_within.any() or has_end_inside.any())
