"""Random over-break round a design profile.

The depth along the wall is a Gaussian field with the autocorrelation exp(-(distance / correlation_length)²).
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from overbreak.arrays import Complex, Real, as_complex
from overbreak.checks import Checks, set_fields
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Segment, Spline

MAX_LENGTHS_ROUND_WALL = 1000


@dataclass(frozen=True)
class Roughness:
    """Depth outside the design: its mean and standard deviation. Where it is negative, that is under-break."""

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

    def apply(self, design: Profile, seed: int | np.random.Generator | None = None) -> Profile:
        """One sample. The wall moves along its normal, and the design's corners and warnings stay."""
        from scipy.interpolate import make_interp_spline

        outline, rng = design.outline, np.random.default_rng(seed)
        waves = self._waves(outline.perimeter, rng)
        step = min(self.correlation_length / 3, design.size / 25)
        kinks = np.flatnonzero(np.abs(outline.joints[1]) > CORNER_ANGLE)
        lowest = outline.extreme(-1j)  # the waves start here, or a stored seed would give another wall
        starts = outline.curve.piece_starts[outline.first_piece[kinks]] - lowest
        ends = np.append(starts, starts[0] + outline.perimeter) if len(kinks) else np.array([0, outline.perimeter])
        mitres = np.tan(np.resize(outline.joints[1][kinks], len(ends)) / 2)
        segments: list[Segment] = []
        for k, (start, end) in enumerate(itertools.pairwise(ends)):
            t = np.linspace(0, 1, max(9, math.ceil((end - start) / step) + 1))
            s = start + (end - start) * t
            z, tangent = outline.curve.along(s, lowest)
            tangent[[0, -1]] = outline.curve.along(s[[0, -1]] + np.array([1e-12, -1e-12]) * outline.perimeter, lowest)[
                1
            ]
            depth = (
                self.mean + (np.exp(np.outer(2j * np.pi * s / outline.perimeter, np.arange(len(waves)))) @ waves).real
            )
            slide = mitres[k + 1] * t - mitres[k] * (1 - t)  # so that two sides meet where their offsets cross
            moved = z + depth * tangent * (slide - 1j)
            if not len(kinks):
                moved[-1] = moved[0]
            fit = make_interp_spline(
                t, np.column_stack([moved.real, moved.imag]), 5, bc_type=None if len(kinks) else "periodic"
            )
            segments.append(Spline(np.asarray(fit.t), as_complex(fit.c), 5))
        wall = Profile.from_segments(segments, design.origin, "random")
        return replace(wall, warnings=design.warnings) if design.warnings else wall

    def _waves(self, perimeter: float, rng: np.random.Generator) -> Complex:
        if perimeter > MAX_LENGTHS_ROUND_WALL * self.correlation_length:
            raise InputError(f"correlation_length is too short. Give {perimeter / MAX_LENGTHS_ROUND_WALL:.2g} or more.")
        ratio = math.pi * self.correlation_length / perimeter
        power: Real = np.exp(-((ratio * np.arange(2 + 4 / ratio)) ** 2))
        power[0] /= 2
        return np.asarray(self.std * np.sqrt(power / power.sum()) * (rng.normal(size=(len(power), 2)) @ [1, 1j]))
