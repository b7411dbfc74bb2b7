"""The sides of the sections that engineers draw. Profile documents the arguments."""

import cmath
import math
from typing import Any

from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.segments import Segment, Side
from overbreak.geometry.shapes import Shape

# The side arcs of the standard horseshoe, of radius 2r, meet its invert arc after this many degrees.
STANDARD_SIDE_ANGLE = math.degrees(math.asin((math.sqrt(7) - 1) / 4))


def rectangle(center: Any, width: Any, height: Any) -> Shape:
    with Checks() as check:
        origin = check.point("center", center)
        corner = complex(check.positive("width", width), check.positive("height", height)) / 2
    ring = [-corner, corner.conjugate(), corner, -corner.conjugate()]
    return [Side(ring[k - 1], ring[k]) for k in range(4)], origin


def d_shape(center: Any, radius: Any, wall_height: Any) -> Shape:
    with Checks() as check:
        origin, radius = check.point("center", center), check.positive("radius", radius)
        wall_height = check.number("wall_height", wall_height, 0)
    return arch((origin.real, origin.imag + radius), [radius], [90], wall_height, math.inf)


def horseshoe(center: Any, radius: Any, side_radius: Any, side_angle: Any, invert_radius: Any) -> Shape:
    with Checks() as check:
        origin, radius = check.point("center", center), check.positive("radius", radius)
        side_radius = 2 * radius if side_radius is None else check.positive("side_radius", side_radius)
        side_angle = STANDARD_SIDE_ANGLE if side_angle is None else check.number("side_angle", side_angle, 1e-3, 90)
    crown = origin.real, origin.imag + radius
    return arch(
        crown, [radius, side_radius], [90, side_angle], 0, 2 * radius if invert_radius is None else invert_radius
    )


def arch(crown: Any, radii: Any, angles: Any, wall_height: Any, invert_radius: Any) -> Shape:
    with Checks() as check:
        origin, wall_height = check.point("crown", crown), check.number("wall_height", wall_height, 0)
        radii, angles = check.array("radii", radii, at_least=1), check.array("angles", angles, at_least=1)
        flat = isinstance(invert_radius, float) and invert_radius == math.inf
        invert_radius = math.inf if flat else check.positive("invert_radius", invert_radius)
    if len(radii) != len(angles) or len(radii) > 100 or min(*radii, *angles) <= 0 or angles.sum() > 180 + 1e-9:
        raise InputError(
            "radii and angles must be lists of one length, up to 100, with positive values. The angles are those "
            f"of one half, from the crown down, and sum to at most 180; these sum to {angles.sum():g}."
        )
    left: list[Segment] = []
    z, heading = 0j, -1 + 0j
    for radius, angle in zip(radii.tolist(), map(math.radians, angles), strict=True):
        end = z + 2 * radius * math.sin(angle / 2) * heading * cmath.exp(0.5j * angle)
        left.append(Side(z, end, math.tan(angle / 4)))
        z, heading = end, heading * cmath.exp(1j * angle)
    if wall_height:
        left.append(Side(z, z - 1j * wall_height))
        z -= 1j * wall_height
    half_width = -z.real if abs(z.real) > 1e-9 * abs(z) else 0
    if half_width < 0 or half_width > invert_radius:
        raise InputError(
            f"The arcs end {abs(half_width):.6g} past the axis, so the outline crosses itself. Reduce the last angle."
            if half_width < 0
            else f"invert_radius is {invert_radius:g}, too small to span the floor. Give {half_width:.6g} or more."
        )
    floor = [Side(z, -z.conjugate(), math.tan(math.asin(half_width / invert_radius) / 2))] if half_width else []
    right = [Side(-s.end.conjugate(), -s.start.conjugate(), s.bulge) for s in reversed(left) if isinstance(s, Side)]
    return [*left, *floor, *right], origin
