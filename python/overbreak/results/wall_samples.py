"""Where a wall is sampled."""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.geometry.profile import Profile
from overbreak.reuse import CURVES_KEPT, reused

EVEN_SAMPLES = 720  # one for each half degree of a circle
# A method's panels or elements are short where the stress changes fast, so each gets this many samples,
SAMPLES_PER_PANEL = 10
# unless they would then be closer than this share of the opening's size.
LEAST_SPACING = CORNER_RADIUS / 10
ON_CORNER = 1e-9  # of the perimeter


class WallPlaces(NamedTuple):
    """Arc lengths from the invert, with the wall's points and its unit tangents there."""

    s: Real
    z: Complex
    tangent: Complex


def places_at(profile: Profile, s: Real) -> WallPlaces:
    """Stress has no value on a corner, so a place there moves a little way along."""
    outline = profile.outline
    if outline.has_corners:
        half_spacing = profile.perimeter / (2 * len(s) + 1)
        step_aside = min(CORNER_RADIUS * profile.size, half_spacing)
        on_corner = outline.corner_distance(s) < ON_CORNER * profile.perimeter
        s = np.where(on_corner, s + step_aside, s)
    z, tangent = outline.along(s)
    return WallPlaces(s, z + profile.origin, tangent)


def default_places(profile: Profile, panel_ends: Real) -> WallPlaces:
    """For when the user names no number of points. The cases of a study share its arrays, which must not change.

    `panel_ends` are measured from the outline's start.
    """
    key = profile, panel_ends.tobytes()
    return reused("wall places", key, lambda: places_at(profile, _arc_lengths(profile, panel_ends)), CURVES_KEPT)


def _arc_lengths(profile: Profile, panel_ends: Real) -> Real:
    """Rising from the invert. The samples sit in the middle of their steps, so that none falls on a corner."""
    lengths = panel_ends[1:] - panel_ends[:-1]
    total_length = panel_ends[-1]
    even = lengths * (EVEN_SAMPLES / total_length)
    least = np.minimum(SAMPLES_PER_PANEL, lengths / (LEAST_SPACING * profile.size))
    samples_so_far = np.concatenate([[0], np.maximum(even, least).cumsum()])

    count = round(samples_so_far[-1])
    places = (np.arange(count) + 0.5) * (samples_so_far[-1] / count)
    from_start = np.interp(places, samples_so_far, panel_ends * (profile.perimeter / total_length))
    s = from_start - profile.outline.invert
    first = s.searchsorted(0)
    return np.concatenate([s[first:], s[:first] + profile.perimeter])
