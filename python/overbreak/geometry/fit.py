"""The record of how a wall was fitted to measured points."""

from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from overbreak.arrays import Complex


@dataclass(frozen=True, eq=False)
class Fit:
    """How a wall was fitted to measured points. It is the `fit` of a profile from `Profile.from_points`.

    Points are x + iy, in m, measured from the profile's `origin`. Add that to have them in the survey's frame.

    Attributes
    ----------
    smoothing : float
        The smoothing length that was used, in m. It is 0 for a circle, a polygon, or a wall of lines and arcs.
    rms_residual : float
        The root-mean-square distance of `points` from the wall, in m.
    max_residual : float
        The greatest such distance, on either side, in m.
    points : ndarray of complex
        The points that the wall was fitted to.
    strays : ndarray of complex
        The points that were left out as not being rock: ducts, cables, spoil and bad shots.
    excluded : ndarray of complex
        The points that you left out, by `exclude` or by their codes in a survey file.
    gaps : tuple of (complex, complex)
        The two ends of each stretch that has no points, counter-clockwise.
    """

    smoothing: float
    rms_residual: float
    max_residual: float
    points: Complex = field(repr=False)
    strays: Complex = field(repr=False)
    _: KW_ONLY
    excluded: Complex = field(default_factory=lambda: np.empty(0, complex), repr=False)
    gaps: tuple[tuple[complex, complex], ...] = field(default=(), repr=False)
