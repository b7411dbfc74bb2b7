"""Noise, strays, gaps and corners on a counter-clockwise ring of points."""

import math

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.fitting.ordering import steps

LEAST_CORNER = math.radians(20)
# A stretch with no points is a gap once it is this many typical steps long.
GAP_STEPS = 4.5


def robust_scatter(values: Real) -> float:
    return 1.4826 * float(np.median(np.abs(values)))


def turns(ring: Complex) -> Real:
    return np.angle((np.roll(ring, -1) - ring) / (ring - np.roll(ring, 1)))


def noise(ring: Complex) -> float:
    """The scatter of points about the wall, from the change in curvature between neighbours."""
    after = steps(ring)
    before = np.roll(after, 1)
    bend = 2 * turns(ring) / (before + after)
    return robust_scatter((np.roll(bend, -1) - bend) * after**2) / math.sqrt(20)


def rounding_noise(z: Complex, size: float) -> float:
    """That of coordinates rounded to a power of ten, which `noise` misses along level and plumb walls."""
    for step in 10.0 ** (math.floor(math.log10(size / 200)) - np.arange(2)):
        scaled = np.append(z[:500].real, z[:500].imag) / step
        if np.abs(scaled - scaled.round()).max() < 1e-4:
            return float(step / math.sqrt(12))
    return 0.0


def _stray_runs(ring: Complex, length: int, spacing: float, scatter: float) -> Index:
    """Starts of the runs that step off the wall and back, where the wall carries straight on behind them."""
    first, last = np.roll(ring, 1), np.roll(ring, -length)
    bridge = last - first
    bends = np.array(
        [np.angle(bridge / (first - np.roll(ring, 3))), np.angle((np.roll(ring, -length - 2) - last) / bridge)]
    )
    inward = np.array([((np.roll(ring, -k) - first) * bridge.conj()).imag for k in (0, length - 1)]) / np.abs(bridge)
    allowed = 7 * scatter + 0.5 * np.abs(bridge) * np.abs(bends).max(axis=0) / length
    off = (inward > allowed + (0.25 if length < 3 else 1.3) * spacing).all(axis=0)
    if length < 3:  # ducts hang inside the opening, but a bad shot can fall on either side
        off |= (inward < -allowed - 0.25 * spacing).all(axis=0)
    return np.flatnonzero(off & (np.abs(bends).max(axis=0) < 0.5))


def without_strays(ring: Complex) -> Complex:
    for _ in range(6):
        spacing, scatter = float(np.median(steps(ring))), noise(ring)
        # Far strays go first, wherever they are: no wall has a spike one point wide.
        spikes = (np.abs(turns(ring)) > 2.4) & (np.minimum(steps(ring), np.roll(steps(ring), 1)) > 2 * spacing)
        stray = spikes.copy()
        for length in range(1, max(3, len(ring) // 8) + 1):
            for start in _stray_runs(ring, length, spacing, scatter):
                if not stray[(start + np.arange(-1, length + 1)) % len(ring)].any():
                    stray[(start + np.arange(length)) % len(ring)] = True
        if not stray.any() or stray.mean() > 0.4:
            break
        ring = ring[~stray]
    return ring


def gaps(ring: Complex) -> Index:
    """The points after which a side is far longer than those round it."""
    sides = steps(ring)
    nearby = np.median([np.roll(sides, k) for k in (-3, -2, -1, 1, 2, 3)], axis=0)
    return np.flatnonzero(sides > GAP_STEPS * np.maximum(nearby, np.median(sides)))


def is_invert(ring: Complex, k: int) -> bool:
    """Whether the side from point k is a wide floor."""
    start, end = ring[k], ring[(k + 1) % len(ring)]
    lowest = min(start.imag, end.imag) < ring.imag.min() + 0.02 * np.ptp(ring.imag)
    return bool(lowest and (end - start).real > max(0.25 * np.ptp(ring.real), 0.85 * abs(end - start)))


def _turn_across(ring: Complex, reach: int) -> Real:
    """From the chord that ends at each point to the chord that starts at the next."""
    following = np.roll(ring, -1)
    return np.angle((np.roll(following, -reach) - following) / (ring - np.roll(ring, reach)))


def dense_corners(ring: Complex, scatter: float) -> tuple[Index, Complex]:
    """The sides that hold a corner, and where it lies.

    An arc turns in proportion to the length looked at, and a corner does not. Noise and roughness set how far a
    kink must stand out from the rest of the wall.
    """
    spacing = float(np.median(steps(ring)))
    reach = int(np.clip(math.ceil(45 * scatter / spacing), 1, max(1, len(ring) // 40)))
    tight, near, wide = (_turn_across(ring, k) for k in (1, reach, 2 * reach))
    kink = near - (wide - near) * (reach + 1) / reach
    level = np.median(np.abs(wide))
    # Among few points the corners disturb most of the values, so the quietest fifth gives the scatter.
    background = robust_scatter(kink) if len(ring) > 60 else 4 * float(np.percentile(np.abs(kink), 20))
    found = np.abs(kink) > max(LEAST_CORNER, min(6 * background, 1.0))
    found &= (kink * near > 0) & (np.abs(tight) > 0.75 * (np.abs(wide) - level) - 6 * scatter / spacing)
    found &= np.abs(tight) > LEAST_CORNER * np.clip(steps(ring) / (1.5 * spacing), 1, 3.5)  # an arc turns across a gap
    found &= np.abs(np.roll(turns(ring), 1) + np.roll(turns(ring), -2)) < 0.5 * np.abs(tight) + 3 * scatter / spacing
    chosen: list[int] = []
    for k in sorted(np.flatnonzero(found), key=lambda k: -abs(tight[k] + kink[k])):
        if all(min((k - other) % len(ring), (other - k) % len(ring)) > reach + 1 for other in chosen):
            chosen.append(int(k))
    at = np.array(sorted(chosen), np.intp)
    return at, _meeting_points(ring, at, reach)


def _meeting_points(ring: Complex, sides: Index, reach: int) -> Complex:
    """Where the wall before each side, carried on as an arc, meets the wall after it."""
    offsets = np.array([[0, -reach, -2 * reach], [1, 1 + reach, 1 + 2 * reach]]).T
    tip, behind, further = ring[(sides + offsets[..., None]) % len(ring)]
    chord, bend = tip - behind, np.angle((tip - behind) / (behind - further))
    half_curvature = np.where(np.abs(bend) < 0.5, bend, 0) / (np.abs(chord) + np.abs(behind - further))
    middle = meeting = tip.mean(axis=0)
    for _ in range(3):
        ahead = chord * np.exp(1j * half_curvature * (np.abs(chord) + np.abs(meeting - tip)))
        meeting = tip[0] + ahead[0] * ((tip[1] - tip[0]) * ahead[1].conj()).imag / (ahead[0] * ahead[1].conj()).imag
        meeting = np.where(np.abs(meeting - middle) < 3 * np.abs(tip[1] - tip[0]), meeting, middle)
    return np.asarray(meeting)


def sparse_corners(ring: Complex) -> Mask:
    """Among a few points, a corner is one that turns far more than an arc through its neighbours would."""
    turn, after = turns(ring), steps(ring)
    before, size = np.roll(after, 1), np.abs(turn)
    corner = (size > math.radians(75)) | (turn < -math.radians(30))
    corner |= (size > math.radians(30)) & (np.maximum(before, after) > 2.5 * np.minimum(before, after))
    others = np.where(corner, 0, size)
    corner |= (size > LEAST_CORNER) & (size > 2.2 * np.maximum(np.roll(others, 1), np.roll(others, -1)))
    return np.asarray(corner)


def best_circle(z: Complex) -> tuple[complex, float]:
    """Centre and radius. The algebraic fit is as good as the geometric one when points are this near a circle."""
    mean = complex(z.mean())
    w = z - mean
    a, b, _ = np.linalg.lstsq(np.column_stack([w.real, w.imag, np.ones(len(w))]), np.abs(w) ** 2)[0]
    center = mean + complex(a, b) / 2
    return center, float(np.abs(z - center).mean())
