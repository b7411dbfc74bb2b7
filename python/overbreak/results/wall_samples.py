"""Where a wall is sampled when the user names no number of points."""

import numpy as np

from overbreak.arrays import Real
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.geometry.profile import Profile

EVEN_SAMPLES = 720  # one for each half degree of a circle
# A method's panels or elements are short where the stress changes fast, so each gets this many samples,
SAMPLES_PER_PANEL = 10
# unless they would then be closer than this share of the opening's size.
LEAST_SPACING = CORNER_RADIUS / 10


def default_arc_lengths(profile: Profile, panel_ends: Real) -> Real:
    """Rising arc lengths from the invert. `panel_ends` are measured from the outline's start.

    The samples sit in the middle of their steps, so that none falls on a corner.
    """
    lengths = np.diff(panel_ends)
    total_length = panel_ends[-1]
    even = lengths * (EVEN_SAMPLES / total_length)
    least = np.minimum(SAMPLES_PER_PANEL, lengths / (LEAST_SPACING * profile.size))
    samples_so_far = np.append(0, np.maximum(even, least).cumsum())

    count = round(samples_so_far[-1])
    places = (np.arange(count) + 0.5) * (samples_so_far[-1] / count)
    from_start = np.interp(places, samples_so_far, panel_ends * (profile.perimeter / total_length))
    return np.sort((from_start - profile.outline.invert) % profile.perimeter)
