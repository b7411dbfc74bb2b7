"""How far nodes stray from a smooth wall: by noise, by the rounding of their digits, and by the rock's roughness."""

import math

import numpy as np

from overbreak.arrays import Complex, Real, rolled
from overbreak.geometry.fitting import rings

# The median size of a normal variable is its standard deviation over this.
SIGMA_PER_MEDIAN = 1.4826
# A third difference has the weights 1, -3, 3, -1, which magnify white noise this much.
THIRD_DIFFERENCE_GAIN = math.sqrt(20)

# Shares of the section's size.
LEAST_SCATTER = 1e-5  # even exact points are given this, so that no test divides by 0
EXACT = 1e-4  # points with less scatter were computed, not measured
ROUGH = 2e-3  # the least relief of blasted rock
LINING_RELIEF = 3e-4  # the most that a lining has, beyond what its noise explains

# Coordinates are tried for rounding to the coarsest power of ten under size / 200, and to the next finer one.
FEWEST_ROUNDING_STEPS = 200
ROUNDING_POWERS = 2
ROUNDING_SAMPLE = 500  # points; so many are never all round by chance
ON_A_STEP = 1e-4  # of the step: room for the rounding error of binary numbers

# Relief is measured at a few lengths, from the nodes' spacing up to size / 12. Longer waves are the section's shape.
RELIEF_LENGTHS = 4
LONGEST_RELIEF = 12
SPREAD_OF_LENGTHS = 1.001  # at least, since interpolation needs them to differ
RELIEF_SAMPLES = 150  # round the ring
TINY_CHORD = 1e-12  # of the spacing; added so that no chord has zero length
CORNER_TURN = 0.6  # rad; a stretch that turns this much more than most holds a corner, which is not roughness
LINING_GROWTH = 3  # noise is alike at all lengths, so a lining's relief grows less than this many times with length
STANDS_OUT = 5.0  # times the wall's own relief; roughness hardly ever reaches this


def robust_scatter(values: Real) -> float:
    """The standard deviation of values about zero, which a few large ones do not upset."""
    return SIGMA_PER_MEDIAN * rings.median(np.abs(values))


def noise(ring: Complex) -> float:
    """The scatter of points about the wall, from the change in curvature between neighbours."""
    curvature = rings.curvatures(ring)
    third_differences = (rolled(curvature, -1) - curvature) * rings.steps(ring) ** 2
    return robust_scatter(third_differences) / THIRD_DIFFERENCE_GAIN


def rounding_noise(z: Complex, size: float) -> float:
    """That of coordinates rounded to a power of ten, which `noise` misses along level and plumb walls."""
    sample = z[:ROUNDING_SAMPLE]
    coordinates = np.append(sample.real, sample.imag)
    coarsest_power = math.floor(math.log10(size / FEWEST_ROUNDING_STEPS))
    for step in 10.0 ** (coarsest_power - np.arange(ROUNDING_POWERS)):
        in_steps = coordinates / step
        if np.abs(in_steps - in_steps.round()).max() < ON_A_STEP:
            return float(step / math.sqrt(12))  # of an error spread evenly over one step
    return 0.0


class Relief:
    """How far the wall strays from a smooth curve over a given length: millimetres if lined, more if blasted."""

    def __init__(self, ring: Complex) -> None:
        size = rings.extent(ring)
        spacing = rings.spacing(ring)
        longest = SPREAD_OF_LENGTHS * max(spacing, size / LONGEST_RELIEF)
        self.lengths = np.geomspace(spacing, longest, RELIEF_LENGTHS)
        centres = rings.stations(ring)[:-1][:: 1 + len(ring) // RELIEF_SAMPLES]

        # For each length and each centre, five points that length apart.
        z = rings.along(ring, centres[:, None] + self.lengths[:, None, None] * np.arange(-2, 3))
        # The sag of each inner point from its neighbours' chord. On an arc the three are equal.
        sag = rings.beside(z[..., 1:-1], z[..., :-2], z[..., 2:] + TINY_CHORD * spacing).imag
        bumps = (sag[..., 1] - (sag[..., 0] + sag[..., 2]) / 2) / 2

        turn = np.abs(np.angle((z[..., -1] - z[..., -2]) * (z[..., 1] - z[..., 0]).conj()))
        usual_turn = np.sort(turn)[:, 2 * len(centres) // 5, None]  # under the median, since corners may reach half
        clear_of_corners = turn < usual_turn + CORNER_TURN
        heights = [robust_scatter(row[clear]) for row, clear in zip(bumps, clear_of_corners, strict=True)]

        self.heights = np.maximum.accumulate(heights)
        self.finest = float(self.heights[0])  # from node to node, which is mostly noise
        self.coarsest = float(self.heights[-1])
        self.is_rough = self.coarsest > ROUGH * size
        self.is_lined = self.coarsest < LINING_GROWTH * self.finest + LINING_RELIEF * size
        self.may_have_blocks = self.is_rough or not self.is_lined

    def over(self, length: float) -> float:
        """The standard deviation of points that lie this far apart."""
        return float(np.interp(length, self.lengths, self.heights))
