"""The regions of a problem, the closed curves between them, and which region a point is in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Flags, Index, Real
from overbreak.checks import Checks, place
from overbreak.geometry.profile import Profile
from overbreak.geometry.validity import closest_approach, least_depth_inside
from overbreak.problem.ground import Ground
from overbreak.problem.horizons import Horizon
from overbreak.problem.initial import UNSTRESSED
from overbreak.problem.layers import Layer, LayeredState, Strata, check_layers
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
    """The regions are the ground, the zones, the layers and then the rings.

    A boundary comes after those that it lies inside. Its `outer` leaves out the layers, and any zone that crosses it.
    """

    regions: tuple[Region, ...]
    boundaries: tuple[Boundary, ...]
    strata: Strata
    layer_regions: tuple[int, ...]  # of each of the strata
    crossings: tuple[str, ...]  # a sentence for each zone that crosses a wall, another zone or the surface

    def face(self, opening: int, face: int) -> Boundary:
        """An opening's wall, or the inner face of one of its rings."""
        return next(item for item in self.boundaries if (item.opening, item.face) == (opening, face))

    def region_at(self, x: Real, y: Real, below_surface: Flags, step: Step) -> Index:
        """A point on a boundary is in the outer region."""
        has_layers = len(self.layer_regions) > 1
        layer = np.array(self.layer_regions)[self.strata.layer_at(x, y)] if has_layers else GROUND
        region = np.where(below_surface, layer, VOID)
        for boundary in self.boundaries:
            if boundary.stands_at(step):
                profile = boundary.profile
                is_solid = region != VOID
                stays = is_solid.astype(np.uint8)
                profile.outline.curve.clear_inside(x, y, profile.origin, profile.rounding, stays)
                region[is_solid & (stays == 0)] = boundary.inner_at(step)
        return region


def layout_of(
    check: Checks, ground: Ground, openings: Sequence[Opening], zones: Sequence[Zone], layers: Sequence[Layer] = ()
) -> Layout:
    """Faults of the zones, the layers and the base go to `check`."""
    strata = Strata(
        tops=(ground.surface.horizon, *(Horizon.of(layer.top) for layer in layers)),
        unit_weights=(ground.unit_weight, *(layer.unit_weight for layer in layers)),
        k0s=(ground.k0, *(layer.k0 for layer in layers)),
    )
    if layers:
        check_layers(check, strata, layers, ground.base)
    _check_base(check, ground, openings)
    regions = _ground_regions(ground, zones, layers, strata)
    layer_regions = (GROUND, *range(1 + len(zones), len(regions)))
    crossings = _zones_at_the_surface(check, ground, zones)

    boundaries = []
    largest_first = sorted(range(len(zones)), key=lambda number: -zones[number].profile.area)
    for rank, number in enumerate(largest_first):
        profile = zones[number].profile
        host = _host(check, crossings, f"Zone {number}", profile, zones, largest_first[:rank])
        boundaries.append(Boundary(profile, outer=host, inner=1 + number))

    for number, opening in enumerate(openings):
        outer = _host(check, crossings, f"Opening {number}", opening.profile, zones, largest_first)
        for face, ring in enumerate(opening.rings):
            material = Material(ring.lining.young, ring.lining.poisson, ground.plane)
            boundaries.append(Boundary(ring.outer, outer, len(regions), number, face))
            outer = len(regions)
            regions.append(Region(f"ring {face} of opening {number}", material, UNSTRESSED, is_ring=True))
        innermost = opening.rings[-1].inner if opening.rings else opening.profile
        boundaries.append(Boundary(innermost, outer, VOID, number, len(opening.rings)))
    return Layout(tuple(regions), tuple(boundaries), strata, layer_regions, tuple(crossings))


def _ground_regions(ground: Ground, zones: Sequence[Zone], layers: Sequence[Layer], strata: Strata) -> list[Region]:
    initial = ground.initial
    if layers or ground.terrain:
        initial = LayeredState(**vars(initial), strata=strata)

    def region(name: str, part: Zone | Layer) -> Region:
        return Region(name, Material(part.young, part.poisson, ground.plane), initial, strength=part.strength)

    regions = [replace(ground.region, initial=initial)]
    regions += [region(f"zone {number}", zone) for number, zone in enumerate(zones)]
    for number, (layer, top) in enumerate(zip(layers, strata.tops[1:], strict=True)):
        regions.append(replace(region(f"layer {number}", layer), young_gradient=layer.young_gradient, top=top))
    return regions


def _check_base(check: Checks, ground: Ground, openings: Sequence[Opening]) -> None:
    for number, opening in enumerate(openings):
        _, bottom, _, _ = opening.profile.bounds
        if ground.base is not None and bottom - ground.base < NEAREST_APPROACH * opening.profile.size:
            check.fail(
                f"Opening {number} reaches the base, y = {ground.base:g}: its bottom is at y = {bottom:g}. "
                "Lower the base. For a tunnel that is partly in rock, make the rock a layer."
            )


def _zones_at_the_surface(check: Checks, ground: Ground, zones: Sequence[Zone]) -> list[str]:
    """A sentence for each that reaches it. One that is not in the ground at all is a fault."""
    crossings = []
    for number, zone in enumerate(zones):
        _, _, _, top = zone.profile.bounds
        if ground.base is not None and top <= ground.base:
            check.fail(f"Zone {number} lies wholly below the base, y = {ground.base:g}. Move it, or remove it.")
        if ground.surface.cover(zone.profile) < NEAREST_APPROACH * zone.profile.size:
            x, y = zone.profile.points().T
            if (y >= ground.surface.y_at(x)).all():
                check.fail(f"Zone {number} lies wholly above the surface. Move it, or remove it.")
            crossings.append(f"Zone {number} reaches the surface: its top is at y = {top:g}.")
    return crossings


def _host(
    check: Checks,
    crossings: list[str],
    name: str,
    profile: Profile,
    zones: Sequence[Zone],
    largest_first: Sequence[int],
) -> int:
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
            crossings.append(f"{name} touches or crosses zone {number} near {place(_crossing(profile, zone))}.")
    return host


def _crossing(first: Profile, second: Profile) -> complex:
    z = first.origin + first.outline.polyline(8)
    return complex(z[np.abs(second.distance(z.real, z.imag)).argmin()])
