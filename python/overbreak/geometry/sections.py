"""The sides of the sections that engineers draw. Profile documents the arguments."""

import cmath
import math
from typing import Any

from overbreak.arrays import Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.segments import Side
from overbreak.geometry.shapes import Shape

# The side arcs of the standard horseshoe, of radius 2r, meet its invert arc after this many degrees.
STANDARD_SIDE_ANGLE = math.degrees(math.asin((math.sqrt(7) - 1) / 4))
LEAST_SIDE_ANGLE = 1e-3  # degrees, so that the side arcs have some length
MAX_ARCS = 100  # on one side; far more than any drawing has
ROUNDING = 1e-9  # by which arcs may miss 180°, or miss the axis, and still close on it


def rectangle(center: Any, width: Any, height: Any) -> Shape:
    """Four sides, measured from the centre."""
    with Checks() as check:
        origin = check.point("center", center)
        width = check.positive("width", width)
        height = check.positive("height", height)
    top_right = complex(width, height) / 2
    corners = [-top_right, top_right.conjugate(), top_right, -top_right.conjugate()]
    return Shape([Side(corners[k - 1], corners[k]) for k in range(len(corners))], origin)


def d_shape(center: Any, radius: Any, wall_height: Any) -> Shape:
    """An arch of one arc, with walls and a flat floor."""
    with Checks() as check:
        center = check.point("center", center)
        radius = check.positive("radius", radius)
        wall_height = check.number("wall_height", wall_height, 0)
    crown = center.real, center.imag + radius
    return arch(crown, radii=[radius], angles=[90], wall_height=wall_height, invert_radius=math.inf)


def horseshoe(center: Any, radius: Any, side_radius: Any, side_angle: Any, invert_radius: Any) -> Shape:
    """An arch of two arcs a side, with no walls."""
    with Checks() as check:
        center = check.point("center", center)
        radius = check.positive("radius", radius)
        side_radius = 2 * radius if side_radius is None else check.positive("side_radius", side_radius)
        if side_angle is None:
            side_angle = STANDARD_SIDE_ANGLE
        else:
            side_angle = check.number("side_angle", side_angle, LEAST_SIDE_ANGLE, 90)
    if invert_radius is None:
        invert_radius = 2 * radius
    crown = center.real, center.imag + radius
    return arch(crown, radii=[radius, side_radius], angles=[90, side_angle], wall_height=0, invert_radius=invert_radius)


def arch(crown: Any, radii: Any, angles: Any, wall_height: Any, invert_radius: Any) -> Shape:
    """Down the left side from the crown, across the floor, and up the left side's mirror image."""
    with Checks() as check:
        origin = check.point("crown", crown)
        wall_height = check.number("wall_height", wall_height, 0)
        radii = check.array("radii", radii, at_least=1)
        angles = check.array("angles", angles, at_least=1)
        is_flat = isinstance(invert_radius, float) and invert_radius == math.inf
        invert_radius = math.inf if is_flat else check.positive("invert_radius", invert_radius)
    has_bad_count = len(radii) != len(angles) or len(radii) > MAX_ARCS
    if has_bad_count or min(*radii, *angles) <= 0 or angles.sum() > 180 + ROUNDING:
        raise InputError(
            f"radii and angles must be lists of one length, up to {MAX_ARCS}, with positive values. The angles are "
            f"those of one half, from the crown down, and sum to at most 180; these sum to {angles.sum():g}."
        )
    left = _left_side(radii, angles, wall_height)
    floor = _floor(left[-1].end, invert_radius)
    right = [Side(-side.end.conjugate(), -side.start.conjugate(), side.bulge) for side in reversed(left)]
    return Shape([*left, *floor, *right], origin)


def _left_side(radii: Real, angles: Real, wall_height: float) -> list[Side]:
    sides = []
    start = 0j
    heading = -1 + 0j
    for radius, sweep in zip(radii.tolist(), map(math.radians, angles), strict=True):
        chord = 2 * radius * math.sin(sweep / 2) * heading * cmath.exp(0.5j * sweep)
        sides.append(Side(start, start + chord, math.tan(sweep / 4)))
        start += chord
        heading *= cmath.exp(1j * sweep)
    if wall_height:
        sides.append(Side(start, start - 1j * wall_height))
    return sides


def _floor(left_foot: complex, invert_radius: float) -> list[Side]:
    """From one foot to the other; nothing, if the sides meet on the axis."""
    half_width = -left_foot.real
    if abs(half_width) <= ROUNDING * abs(left_foot):
        return []
    if half_width < 0:
        raise InputError(
            f"The arcs end {-half_width:.6g} past the axis, so the outline crosses itself. Reduce the last angle."
        )
    if half_width > invert_radius:
        raise InputError(
            f"invert_radius is {invert_radius:g}, too small to span the floor. Give {half_width:.6g} or more."
        )
    half_sweep = math.asin(half_width / invert_radius)
    return [Side(left_foot, -left_foot.conjugate(), math.tan(half_sweep / 2))]
