"""The segments of shapes that a formula or a list of points defines. Profile documents the arguments."""

import math
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Complex, as_complex, as_rows
from overbreak.checks import SMALLEST, Checks, place
from overbreak.errors import InputError
from overbreak.geometry.segments import SPLINE_DEGREE, EllipticArc, FourierLoop, Segment, Spline, closed_sides

# Limits that keep a slip in the input from taking minutes, or all the memory.
MAX_SIDES = 20_000
MAX_HARMONIC = 1000
MAX_MAP_COEFFICIENTS = 40
MIN_ALPHA = 1e-6
MAX_ALPHA = 0.95  # the geometric series then needs 760 terms

SHORTEST_SIDE = 1e-9  # of the perimeter; a shorter side is a repeated point
SAME_POINT = 1e-12  # of the size: a last point this near the first only closes the ring
MAX_BULGE = 1e4  # such an arc lacks 0.02° of a whole circle
MOST_FAULTS_NAMED = 3
SAMPLES_PER_WAVE = 64  # of the shortest wave, in the search for the least radius
SERIES_DECAY = 39  # a series is cut off where its terms have fallen by exp(-39), to below rounding error


class Shape(NamedTuple):
    """A closed chain of segments, and the origin that they are measured from."""

    segments: list[Segment]
    origin: complex


def middle_of(z: Complex) -> complex:
    """The centre of the box round some points."""
    return complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2


def circle(center: Any, radius: Any) -> Shape:
    """One arc, counter-clockwise from the crown."""
    with Checks() as check:
        origin = check.point("center", center)
        radius = check.positive("radius", radius)
    return Shape([EllipticArc(0, radius, 1j * radius, math.pi / 2, math.tau)], origin)


def ellipse(center: Any, semi_axes: Any, angle: Any) -> Shape:
    """One arc, counter-clockwise from the end of the second semi-axis."""
    with Checks() as check:
        origin = check.point("center", center)
        first, second = check.pair("semi_axes", semi_axes, SMALLEST)
        angle = check.number("angle", angle)
    rotation = complex(np.exp(1j * math.radians(angle)))
    return Shape([EllipticArc(0, first * rotation, 1j * second * rotation, math.pi / 2, math.tau)], origin)


def half_ellipses(center: Any, left: Any, right: Any, half_height: Any) -> Shape:
    """The left half and then the right, counter-clockwise from the crown."""
    with Checks() as check:
        origin = check.point("center", center)
        up = 1j * check.positive("half_height", half_height)
        left = check.positive("left", left)
        right = check.positive("right", right)
    left_half = EllipticArc(0, left, up, math.pi / 2, math.pi)
    right_half = EllipticArc(0, right, up, -math.pi / 2, math.pi)
    return Shape([left_half, right_half], origin)


def _require_distinct(z: Complex) -> None:
    if len(z) > MAX_SIDES:
        raise InputError(f"points has {len(z):,} rows, and the limit is {MAX_SIDES:,}. Use Profile.from_points.")
    sides = np.abs(np.roll(z, -1) - z)
    shortest = int(np.argmin(sides))
    if sides[shortest] <= SHORTEST_SIDE * sides.sum():
        raise InputError(
            f"The side from points[{shortest}] at {place(z[shortest])} has zero length. Remove the repeated point."
        )


def polygon(points: Any, bulges: Any = None) -> Shape:
    """A line or an arc from each point to the next."""
    with Checks() as check:
        z = as_complex(check.array("points", points, 2, at_least=2))
        bulges = np.zeros(len(z)) if bulges is None else check.array("bulges", bulges)
    repeats_first_point = len(z) > 2 and z[0] == z[-1]
    if repeats_first_point and len(bulges) >= len(z) - 1:
        if len(bulges) == len(z):
            bulges = bulges[:-1]
        z = z[:-1]
    if len(bulges) != len(z):
        raise InputError(f"There are {len(bulges)} bulges for {len(z)} points. Give one for each side.")
    if np.abs(bulges).max() > MAX_BULGE:
        raise InputError(f"A bulge of {np.abs(bulges).max():g} is a whole circle. Use two arcs, or Profile.circle.")
    _require_distinct(z)
    origin = middle_of(z)
    return Shape(closed_sides(z - origin, bulges), origin)


def polar(center: Any, radius: Any, harmonics: Any) -> Shape:
    """z = r exp(iθ), so a wave of order k in r is two terms of z, of orders 1 + k and 1 - k."""
    with Checks() as check:
        origin = check.point("center", center)
        radius = check.positive("radius", radius)
        order, amplitude, phase = check.array("harmonics", harmonics, 3).T
        is_bad = (order != np.round(order)) | (order < 0) | (order > MAX_HARMONIC)
        for row in np.flatnonzero(is_bad)[:MOST_FAULTS_NAMED]:
            check.integer(f"The order of harmonics[{row}]", order[row], 0, MAX_HARMONIC)

    waves = np.zeros(int(order.max(initial=0)) + 1, complex)  # the Fourier coefficients of r
    np.add.at(waves, order.astype(int), amplitude * np.exp(1j * np.radians(phase)) / 2)
    waves[0] = radius + 2 * waves[0].real
    radii = np.fft.irfft(waves, SAMPLES_PER_WAVE * len(waves), norm="forward")
    if radii.min() <= 0:
        raise InputError(
            f"The radius falls to {radii.min():g} at {360 * radii.argmin() / len(radii):.0f} degrees, so the "
            "outline crosses itself. Lower the amplitudes of the harmonics."
        )
    used = np.flatnonzero(waves[1:]) + 1
    orders = np.concatenate([[1.0], 1 + used, 1 - used])
    amplitudes = np.concatenate([waves[:1], waves[used], waves[used].conj()])
    return Shape([FourierLoop(orders, amplitudes)], origin)


def conformal(a: Any, alpha: Any, b: Any, x: Any) -> Shape:
    """Eq. 7.4 on the circle |zeta| = alpha, with its first term expanded as a geometric series."""
    with Checks() as check:
        a = check.positive("a", a)
        alpha = check.number("alpha", alpha, MIN_ALPHA, MAX_ALPHA)
        b = check.array("b", b)
        x = check.number("x", x)
        if len(b) > MAX_MAP_COEFFICIENTS:
            check.fail(f"b has {len(b)} coefficients. Give at most {MAX_MAP_COEFFICIENTS}.")
    n = np.arange(1.0, 2 + SERIES_DECAY / -math.log(alpha))  # the powers in the geometric series
    k = np.arange(1.0, len(b) + 1)
    amplitudes = 1j * np.concatenate([-2 * a * alpha**n, b * alpha**k, -b * alpha**-k])
    if np.abs(amplitudes).max() > 2 * a:
        raise InputError("The coefficients b are so large that the outline crosses the surface. Reduce them.")
    return Shape([FourierLoop(np.concatenate([n, k, -k]), amplitudes)], complex(x, -a))


def spline(points: Any) -> Shape:
    """A periodic spline, whose parameter grows as the distance from point to point."""
    from scipy.interpolate import make_interp_spline

    with Checks() as check:
        z = as_complex(check.array("points", points, 2, at_least=SPLINE_DEGREE + 1))
    if abs(z[0] - z[-1]) <= SAME_POINT * np.abs(z - z[0]).max():
        z = z[:-1]
    _require_distinct(z)
    origin = middle_of(z)
    ring = np.append(z, z[0]) - origin
    s = np.append(0, np.cumsum(np.abs(np.diff(ring))))
    curve = make_interp_spline(s / s[-1], as_rows(ring), k=SPLINE_DEGREE, bc_type="periodic")
    return Shape([Spline(np.asarray(curve.t), as_complex(curve.c), SPLINE_DEGREE)], origin)
