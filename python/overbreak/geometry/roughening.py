"""Random over-break round a design profile.

The depth along the wall is a Gaussian field with the autocorrelation exp(-(distance / correlation_length)²). It is
made as a Fourier series round the wall, whose random coefficients have that function's spectrum.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real, as_complex, as_rows
from overbreak.checks import Checks, set_fields
from overbreak.errors import InputError
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import SPLINE_DEGREE, Spline

MAX_LENGTHS_ROUND_WALL = 1000  # which bounds the number of waves
SPECTRUM_WIDTHS = 4  # the spectrum is cut off where it has fallen by exp(-4²), to 1e-7

# The samples that each spline passes through must resolve both the roughness and the design.
SAMPLES_PER_LENGTH = 3
SAMPLES_ACROSS = 25  # the design's size
FEWEST_SAMPLES = 9  # on a short side
JUST_INSIDE = 1e-12  # of the perimeter: at a corner, the tangent must be that of the side's own end


class _Stretch(NamedTuple):
    """The design from one corner to the next, or all of a design that has none."""

    start: float  # arc length
    end: float
    # tan(turn / 2) at each end. The offsets of two sides cross this many depths past their corner.
    start_mitre: float
    end_mitre: float
    is_closed: bool = False


@dataclass(frozen=True)
class Roughness:
    """Random over-break, as blasting leaves it, from which `apply` draws as-built walls.

    The depth outside the design is a Gaussian field along the wall. Two points a distance d apart have the
    correlation exp(-(d / correlation_length)²).

    Parameters
    ----------
    mean : float
        The mean depth, in m: positive for over-break, and negative for under-break.
    std : float
        The standard deviation of the depth, in m. It is 0 or more.
    correlation_length : float
        In m along the wall. It is roughly the size of one bump, and at least a thousandth of the perimeter.

    Examples
    --------
    >>> design = ob.Profile.d_shape((0, -12), radius=4, wall_height=3)
    >>> wall = ob.Roughness(mean=0.2, std=0.05, correlation_length=1).apply(design, seed=1)
    >>> wall.area > design.area, len(wall.corners)
    (True, 2)
    """

    mean: float
    std: float
    correlation_length: float

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                mean=check.number("mean", self.mean),
                std=check.number("std", self.std, 0),
                correlation_length=check.positive("correlation_length", self.correlation_length),
            )

    def apply(self, design: Profile, seed: "int | np.random.Generator | None" = None) -> Profile:
        """One random wall: the design, moved outward along its normal by the random depth.

        Parameters
        ----------
        design : Profile
            The wall as it was drawn.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same wall. By default each call gives another.

        Returns
        -------
        Profile
            Its `shape` is `"random"`. The design's corners stay corners, and its `warnings` stay too.

        Raises
        ------
        InputError
            If `correlation_length` is too short for the design, or the wall is so rough that it crosses itself.
        """
        outline = design.outline
        waves = self._waves(outline.perimeter, np.random.default_rng(seed))
        lowest = outline.extreme(-1j)  # the waves start here, or a stored seed would give another wall
        segments = [self._roughened(outline, stretch, lowest, waves) for stretch in _stretches(outline, lowest)]
        wall = Profile.from_segments(segments, design.origin, "random")
        return replace(wall, warnings=design.warnings) if design.warnings else wall

    def _waves(self, perimeter: float, rng: "np.random.Generator") -> Complex:
        """The Fourier coefficients of the depth about its mean, from order 0 up."""
        if perimeter > MAX_LENGTHS_ROUND_WALL * self.correlation_length:
            raise InputError(f"correlation_length is too short. Give {perimeter / MAX_LENGTHS_ROUND_WALL:.2g} or more.")
        decay = math.pi * self.correlation_length / perimeter
        orders = np.arange(2 + SPECTRUM_WIDTHS / decay)
        power: Real = np.exp(-((decay * orders) ** 2))
        power[0] /= 2  # each other order stands for its negative too
        draws = rng.normal(size=(len(power), 2)) @ [1, 1j]
        return np.asarray(self.std * np.sqrt(power / power.sum()) * draws)

    def _roughened(self, design: Outline, stretch: _Stretch, lowest: float, waves: Complex) -> Spline:
        from scipy.interpolate import make_interp_spline

        length = stretch.end - stretch.start
        step = min(self.correlation_length / SAMPLES_PER_LENGTH, design.size / SAMPLES_ACROSS)
        t = np.linspace(0, 1, max(FEWEST_SAMPLES, math.ceil(length / step) + 1))
        s = stretch.start + length * t
        z, tangent = design.along(s, lowest)
        inset = JUST_INSIDE * design.perimeter
        tangent[[0, -1]] = design.along(np.array([s[0] + inset, s[-1] - inset]), lowest).tangents

        phases = np.outer(2j * np.pi * s / design.perimeter, np.arange(len(waves)))
        depth = self.mean + (np.exp(phases) @ waves).real
        # Each point moves outward, which is -i times the tangent, and slides so that two sides meet at a corner.
        slide = stretch.end_mitre * t - stretch.start_mitre * (1 - t)
        moved = z + depth * tangent * (slide - 1j)
        if stretch.is_closed:
            moved[-1] = moved[0]
        curve = make_interp_spline(t, as_rows(moved), SPLINE_DEGREE, bc_type="periodic" if stretch.is_closed else None)
        return Spline(np.asarray(curve.t), as_complex(curve.c), SPLINE_DEGREE)


def _stretches(design: Outline, lowest: float) -> Iterator[_Stretch]:
    """With arc lengths measured from `lowest`."""
    is_corner = design.joints.is_corner
    if not is_corner.any():
        yield _Stretch(0.0, design.perimeter, start_mitre=0.0, end_mitre=0.0, is_closed=True)
        return
    starts = design.segment_starts[is_corner] - lowest
    ends = np.append(starts[1:], starts[0] + design.perimeter)
    mitres = np.tan(design.joints.turns[is_corner] / 2)
    for start, end, start_mitre, end_mitre in zip(starts, ends, mitres, np.roll(mitres, -1), strict=True):
        yield _Stretch(start, end, start_mitre, end_mitre)
