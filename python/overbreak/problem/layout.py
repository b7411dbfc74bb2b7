"""The regions of a problem, the closed curves between them, and which region a point is in."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Flags, Index, Real
from overbreak.checks import Checks, place
from overbreak.geometry.profile import Profile
from overbreak.geometry.validity import closest_approach, least_depth_inside
from overbreak.problem.boundaries import Surface
from overbreak.problem.ground import Ground
from overbreak.problem.initial import UNSTRESSED
from overbreak.problem.materials import Material
from overbreak.problem.openings import Opening
from overbreak.problem.regions import Region
from overbreak.problem.stages import Step
from overbreak.problem.zones import Zone

GROUND = 0  # the number of the region round all the others
VOID = -1  # in place of a region's number: inside an opening, or above the surface
# Of a zone's size. An outline that comes nearer than this to another, or to the surface, is touching it.
NEAREST_APPROACH = 1e-4


class Boundary(NamedTuple):
    """A closed curve: the outline of a zone, the wall of an opening, or the inner face of a ring."""

    profile: Profile
    outer: int  # the region outside it
    inner: int  # the region inside it, once all is built
    opening: int | None = None  # None for a zone
    face: int = 0  # 0 for the wall, and k for the inner face of ring k - 1

    def stands_at(self, step: Step) -> bool:
        """Whether it exists yet."""
        return self.opening is None or (step.dug[self.opening] and self.face <= step.rings[self.opening])

    def inner_at(self, step: Step) -> int:
        """The region inside it, given that it stands."""
        is_innermost = self.opening is not None and self.face == step.rings[self.opening]
        return VOID if is_innermost else self.inner


@dataclass(frozen=True, eq=False)
class Layout:
    """The regions are the ground, the zones and then the rings. A boundary comes after those that it lies inside."""

    regions: tuple[Region, ...]
    boundaries: tuple[Boundary, ...]

    def face(self, opening: int, face: int) -> Boundary:
        """An opening's wall, or the inner face of one of its rings."""
        return next(item for item in self.boundaries if (item.opening, item.face) == (opening, face))

    def region_at(self, x: Real, y: Real, below_surface: Flags, step: Step) -> Index:
        """A point on a boundary is in the outer region."""
        region = np.where(below_surface, GROUND, VOID)
        for boundary in self.boundaries:
            if boundary.stands_at(step):
                profile = boundary.profile
                in_outer = region == boundary.outer
                stays = in_outer.astype(np.uint8)
                profile.outline.curve.clear_inside(x, y, profile.origin, profile.rounding, stays)
                region[in_outer & (stays == 0)] = boundary.inner_at(step)
        return region


def layout_of(
    check: Checks, ground: Ground, openings: Sequence[Opening], zones: Sequence[Zone], surface: Surface
) -> Layout:
    """Faults of the zones go to `check`."""
    regions = [ground.region]
    for number, zone in enumerate(zones):
        regions.append(Region(f"zone {number}", Material(zone.young, zone.poisson, ground.plane), ground.initial))
        if surface.cover(zone.profile) < NEAREST_APPROACH * zone.profile.size:
            _, _, _, top = zone.profile.bounds
            check.fail(f"Zone {number} reaches the surface: its top is at y = {top:g}. Keep it below.")

    boundaries = []
    largest_first = sorted(range(len(zones)), key=lambda number: -zones[number].profile.area)
    for rank, number in enumerate(largest_first):
        profile = zones[number].profile
        host = _host(check, f"Zone {number}", profile, zones, largest_first[:rank])
        boundaries.append(Boundary(profile, outer=host, inner=1 + number))

    for number, opening in enumerate(openings):
        outer = _host(check, f"Opening {number}", opening.profile, zones, largest_first)
        for face, ring in enumerate(opening.rings):
            material = Material(ring.lining.young, ring.lining.poisson, ground.plane)
            boundaries.append(Boundary(ring.outer, outer, len(regions), number, face))
            outer = len(regions)
            regions.append(Region(f"ring {face} of opening {number}", material, UNSTRESSED, is_ring=True))
        innermost = opening.rings[-1].inner if opening.rings else opening.profile
        boundaries.append(Boundary(innermost, outer, VOID, number, len(opening.rings)))
    return Layout(tuple(regions), tuple(boundaries))


def _host(check: Checks, name: str, profile: Profile, zones: Sequence[Zone], largest_first: Sequence[int]) -> int:
    """The region that a closed curve lies in: the smallest of the given zones that holds it, or else the ground."""
    host = GROUND
    for number in largest_first:
        zone = zones[number].profile
        slack = NEAREST_APPROACH * min(zone.size, profile.size)
        depth, _ = least_depth_inside(profile.outline, zone.outline)
        if depth > slack:
            host = 1 + number
            continue
        if least_depth_inside(zone.outline, profile.outline)[0] > slack:
            check.fail(f"Zone {number} lies inside {name.lower()}, where there is no ground. Move it, or remove it.")
            continue
        gap, _ = closest_approach(profile.outline, zone.outline)
        if gap < slack:
            check.fail(
                f"{name} touches or crosses zone {number} near {place(_crossing(profile, zone))}. "
                "It must lie wholly inside the zone, or wholly outside."
            )
    return host


def _crossing(first: Profile, second: Profile) -> complex:
    z = first.origin + first.outline.polyline(8)
    return complex(z[np.abs(second.distance(z.real, z.imag)).argmin()])
