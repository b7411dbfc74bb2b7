"""The segments of shapes that a formula or a list of points defines. Profile documents the arguments."""

import math
from typing import Any

import numpy as np

from overbreak.arrays import Complex
from overbreak.checks import Checks, place
from overbreak.errors import InputError
from overbreak.geometry.segments import FourierLoop, Segment, Side, Spline

MAX_SIDES = 20_000
MAX_HARMONIC = 1000

Shape = tuple[list[Segment], complex]  # segments, and the origin that they are measured from


def as_complex(points: Any) -> Complex:
    return np.asarray(points[:, 0] + 1j * points[:, 1], complex)


def middle_of(z: Complex) -> complex:
    return complex(z.real.min() + z.real.max(), z.imag.min() + z.imag.max()) / 2


def _require_distinct(z: Complex) -> None:
    sides = np.abs(np.roll(z, -1) - z)
    shortest = int(np.argmin(sides))
    if len(z) > MAX_SIDES:
        raise InputError(f"points has {len(z):,} rows, and the limit is {MAX_SIDES:,}. Use Profile.from_points.")
    if sides[shortest] <= 1e-9 * sides.sum():
        raise InputError(
            f"The side from points[{shortest}] at {place(z[shortest])} has zero length. Remove the repeated point."
        )


def polygon(points: Any, bulges: Any) -> Shape:
    with Checks() as check:
        z = as_complex(check.array("points", points, 2, at_least=2))
        bulge = np.zeros(len(z)) if bulges is None else check.array("bulges", bulges)
    if len(z) > 2 and z[0] == z[-1] and len(bulge) >= len(z) - 1:  # a ring may repeat its first point
        z, bulge = z[:-1], bulge[:-1] if len(bulge) == len(z) else bulge
    if len(bulge) != len(z):
        raise InputError(f"There are {len(bulge)} bulges for {len(z)} points. Give one for each side.")
    if np.abs(bulge).max() > 1e4:
        raise InputError(f"A bulge of {np.abs(bulge).max():g} is a whole circle. Use two arcs, or Profile.circle.")
    _require_distinct(z)
    origin = middle_of(z)
    ends = (z - origin).tolist()
    return [Side(*side) for side in zip(ends, ends[1:] + ends[:1], bulge.tolist(), strict=True)], origin


def polar(center: Any, radius: Any, harmonics: Any) -> Shape:
    with Checks() as check:
        origin, radius = check.point("center", center), check.positive("radius", radius)
        order, amplitude, phase = check.array("harmonics", harmonics, 3).T
        for row in np.flatnonzero((order != np.round(order)) | (order < 0) | (order > MAX_HARMONIC))[:3]:
            check.integer(f"The order of harmonics[{row}]", order[row], 0, MAX_HARMONIC)
    waves = np.zeros(int(order.max(initial=0)) + 1, complex)
    np.add.at(waves, order.astype(int), amplitude * np.exp(1j * np.radians(phase)) / 2)
    waves[0] = radius + 2 * waves[0].real
    samples = np.fft.irfft(waves, 64 * len(waves), norm="forward")
    if samples.min() <= 0:
        raise InputError(
            f"The radius falls to {samples.min():g} at {360 * samples.argmin() / len(samples):.0f} degrees, so the "
            "outline crosses itself. Lower the amplitudes of the harmonics."
        )
    used = np.flatnonzero(waves[1:]) + 1
    orders = np.concatenate([[1.0], 1 + used, 1 - used])
    return [FourierLoop(orders, np.concatenate([waves[:1], waves[used], waves[used].conj()]))], origin


def conformal(a: Any, alpha: Any, b: Any, x: Any) -> Shape:
    """Eq. 7.4 on the circle |zeta| = alpha, with its first term expanded as a geometric series."""
    with Checks() as check:
        a, alpha = check.positive("a", a), check.number("alpha", alpha, 1e-6, 0.95)
        b, x = check.array("b", b), check.number("x", x)
        if len(b) > 40:
            check.fail(f"b has {len(b)} coefficients. Give at most 40.")
    geometric = np.arange(1.0, 2 + 39 / -math.log(alpha))
    k = np.arange(1.0, len(b) + 1)
    amplitudes = 1j * np.concatenate([-2 * a * alpha**geometric, b * alpha**k, -b * alpha**-k])
    if np.abs(amplitudes).max() > 2 * a:
        raise InputError("The coefficients b are so large that the outline crosses the surface. Reduce them.")
    return [FourierLoop(np.concatenate([geometric, k, -k]), amplitudes)], complex(x, -a)


def spline(points: Any) -> Shape:
    from scipy.interpolate import make_interp_spline

    with Checks() as check:
        z = as_complex(check.array("points", points, 2, at_least=6))
    z = z[:-1] if abs(z[0] - z[-1]) <= 1e-12 * np.abs(z - z[0]).max() else z
    _require_distinct(z)
    origin = middle_of(z)
    ring = np.append(z, z[0]) - origin
    t = np.append(0, np.cumsum(np.abs(np.diff(ring))))
    fit = make_interp_spline(t / t[-1], np.column_stack([ring.real, ring.imag]), k=5, bc_type="periodic")
    return [Spline(np.asarray(fit.t), as_complex(fit.c), 5)], origin
