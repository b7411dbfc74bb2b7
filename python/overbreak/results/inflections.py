"""The points of inflection of a sampled curve: the peaks and dips of its slope that stand out from its noise."""

import numpy as np

from overbreak.arrays import Real

# A turn of the slope counts if it is more than this share of the steepest slope,
LEAST_TURN = 1e-6
# and more than this many times the median fourth difference over the step. For white noise that is 12 standard
# deviations of the slope, which is more than the range of any number of samples.
NOISE_MARGIN = 3
# The slope of finite elements jumps from one to the next, by up to twice the greatest fourth difference over the step.
# A jump of more than this share of the steepest slope is taken to be real.
GREATEST_JUMP = 0.05


def inflections(x: Real, values: Real, *, is_piecewise: bool = False) -> list[float]:
    """Their x, in order. `x` rises in equal steps. `is_piecewise` is for the values of finite elements."""
    step = x[1] - x[0]
    slope = np.diff(values) / step
    steepest = np.abs(slope).max()
    roughness = np.abs(np.diff(values, 4)) / step
    jump = min(2 * roughness.max(), GREATEST_JUMP * steepest) if is_piecewise else 0.0
    least_turn = max(LEAST_TURN * steepest, NOISE_MARGIN * np.median(roughness), jump)
    found = []
    for turn in _turns(slope.tolist(), float(least_turn)):
        before, here, after = slope[turn - 1 : turn + 2]
        vertex = (before - after) / (2 * (before - 2 * here + after))  # of the parabola through the three, in steps
        found.append(float(x[turn] + step * (0.5 + vertex)))
    return found


def _turns(values: list[float], least: float) -> list[int]:
    """The indices of the peaks and dips that the values both reach and leave by more than `least`."""
    turns = []
    direction = 0  # unknown, until the values have first moved by that much
    lowest = highest = 0
    for index, value in enumerate(values):
        if value > values[highest]:
            highest = index
        if value < values[lowest]:
            lowest = index
        if direction >= 0 and value < values[highest] - least:
            if direction:
                turns.append(highest)
            direction, lowest = -1, index
        elif direction <= 0 and value > values[lowest] + least:
            if direction:
                turns.append(lowest)
            direction, highest = 1, index
    return turns
