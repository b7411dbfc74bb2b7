"""Finding a floor that was graded flat. Lengths here are in metres."""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, rolled
from overbreak.geometry.fitting import rings

GRADED = 0.025  # a graded floor lies this near one line
# A floor that merely passes through that band, as a curved or rough one does, fills its whole depth.
GRADED_SCATTER = GRADED / 3
LEVEL_FLOOR = math.radians(10)  # steeper than any crossfall
SLOPE_SAMPLES = 3  # a slope is taken over this many samples, so that noise does not tilt it
GAP = 4  # times the local spacing; so long a link is straight, but is no floor
LOWEST_PART = 0.15  # of the section's height, so that the top of a bench is not taken for the floor

# How much must be seen, so that a short level patch is not taken for a flat floor.
FEWEST_SAMPLES = 8
LEAST_SPAN = 0.35  # of the section's width, from the first level sample to the last
LEAST_LENGTH = 0.3  # of the section's width, on the line
LEAST_SHARE = 0.5  # of the level samples, on the line
BASELINES = 4  # a trial line is drawn through two samples that lie a quarter of the floor apart


class FlatFloor(NamedTuple):
    """A line, and the scatter of the floor about it."""

    point: complex
    direction: complex
    scatter: float

    def frame(self, z: Complex) -> Complex:
        """Distance along the floor, plus i times the height above it."""
        return (z - self.point) / self.direction

    def filled(self, z: Complex) -> Complex:
        """With any ditch filled in."""
        below = np.minimum(self.frame(z).imag + GRADED, 0)
        return np.asarray(z - 1j * self.direction * below)


def _level_samples(ring: Complex, samples: Complex) -> Complex:
    """Those that are low down, on a level stretch that was surveyed. From left to right."""
    link = rings.link_at(rings.project(samples, ring).places, ring)
    is_surveyed = (rings.steps(ring) < GAP * rings.local_spacing(ring))[link]
    slope = np.angle(rolled(samples, -SLOPE_SAMPLES) - rolled(samples, SLOPE_SAMPLES))
    is_low = samples.imag < samples.imag.min() + LOWEST_PART * np.ptp(samples.imag)
    return np.sort(samples[is_surveyed & (np.abs(slope) < LEVEL_FLOOR) & is_low])


def _on_one_line(level: Complex) -> Complex:
    """Of the lines through two samples, take the one that most others lie on. A bench or a ditch lies off it."""
    apart = len(level) // BASELINES
    starts = level[:-apart]
    chords = level[apart:] - starts
    heights = ((level - starts[:, None]) * (chords.conj() / np.abs(chords))[:, None]).imag
    is_on_line = np.abs(heights) < GRADED
    best = is_on_line.sum(axis=1).argmax()
    return np.asarray(level[is_on_line[best]])


def flat_floor(ring: Complex, samples: Complex) -> FlatFloor | None:
    """The straight line that much of the floor follows, if there is one. `samples` are the ring at equal steps."""
    width = np.ptp(samples.real)
    level = _level_samples(ring, samples)
    if len(level) < FEWEST_SAMPLES or np.ptp(level.real) < LEAST_SPAN * width:
        return None
    on_line = _on_one_line(level)
    if len(on_line) < LEAST_SHARE * len(level) or len(on_line) * rings.spacing(samples) < LEAST_LENGTH * width:
        return None
    slope, intercept = np.polyfit(on_line.real, on_line.imag, 1)
    scatter = float(np.std(on_line.imag - slope * on_line.real))
    if scatter >= GRADED_SCATTER:
        return None
    return FlatFloor(1j * intercept, np.exp(1j * math.atan(slope)), scatter)
