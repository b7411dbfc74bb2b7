"""The design resistance of a section of reinforced concrete, by EN 1992-1-1 (2004) with its recommended values.

Bending takes the rectangular stress block (3.1.7) and the strain limits of 6.1. The concrete takes no tension, and the
bars are elastic and then perfectly plastic. Shear is that of a member without stirrups (6.2.2).

h      the section's thickness
x      the depth of the neutral axis below the more compressed face
d      the depth of a layer of bars below that face
turn   a place on the thrust-moment envelope. From 0 to 1 it is x / (x + h), with the outer face compressed: from pure
       tension to pure compression. From 1 to 2 it comes back, with the inner face compressed.

A utilization is the forces over those that reach the envelope in the same proportion: 1 over the factor of safety.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.problem.reinforcement import Reinforcement
from overbreak.results.plain_concrete import GREATEST_ORDINARY_STRENGTH, KPA_PER_MPA

CONCRETE_FACTOR = 1.5  # γc
STEEL_FACTOR = 1.15  # γs
STEEL_YOUNG = 200e6  # kPa
GREATEST_STRENGTH = 90e3  # kPa. The code ends here, so stronger concrete counts as this.

SHEAR_COEFFICIENT = 0.18 / CONCRETE_FACTOR  # CRd,c
LEAST_SHEAR_COEFFICIENT = 0.035  # of vmin
THRUST_COEFFICIENT = 0.15  # k1
GREATEST_HELPFUL_STRESS = 0.2  # of the design strength: more thrust adds no resistance to shear
GREATEST_STEEL_RATIO = 0.02
SIZE_EFFECT_DEPTH = 0.2  # m
GREATEST_SIZE_EFFECT = 2

BISECTIONS = 36  # of the turn, which is then known to 3e-11
NEAREST_END = 1e-12  # keeps x off 0 and infinity
CURVE_POINTS = 801


class StressBlock(NamedTuple):
    """The concrete at failure."""

    stress: float  # η fcd, in kPa
    depth_share: float  # λ, of x
    face_strain: float  # εcu3
    squash_strain: float  # εc3, the limit in pure compression


def stress_block(compressive_strength: float) -> StressBlock:
    """From fck in kPa, by 3.1.7 and table 3.1."""
    design_strength = compressive_strength / CONCRETE_FACTOR
    fck = compressive_strength / KPA_PER_MPA
    excess = fck - GREATEST_ORDINARY_STRENGTH
    if excess <= 0:
        return StressBlock(design_strength, depth_share=0.8, face_strain=0.0035, squash_strain=0.00175)
    return StressBlock(
        stress=(1 - excess / 200) * design_strength,
        depth_share=0.8 - excess / 400,
        face_strain=0.0026 + 0.035 * ((90 - fck) / 100) ** 4,
        squash_strain=0.00175 + 0.00055 * excess / 40,
    )


@dataclass(frozen=True)
class ReinforcedSections:
    """Strengths are characteristic, in kPa. The envelopes are for a single thickness."""

    thickness: Real
    compressive_strength: float
    bars: Reinforcement
    design_thickness: float | None

    @property
    def _strength(self) -> float:
        return min(self.compressive_strength, GREATEST_STRENGTH)

    @property
    def _bar_places(self) -> tuple[Real, Real]:
        """Of the inner and the outer bars, from the inner face. With no room for both covers, they meet midway."""
        cover = self.bars.cover
        as_set_out = self.bars.outer_depth or (self.design_thickness or np.inf) - cover
        inner = np.minimum(cover, self.thickness / 2)
        outer = np.minimum(as_set_out, self.thickness - inner)
        return inner, outer

    def resistance(self, turn: Real) -> tuple[Real, Real]:
        """The thrust and the moment at a place on the envelope."""
        block = stress_block(self._strength)
        h = self.thickness
        side = np.where(turn <= 1, 1, -1)  # the sign of the concrete's moment
        share = np.clip(1 - np.abs(turn - 1), NEAREST_END, 1 - NEAREST_END)
        x = h * share / (1 - share)
        # Once all the section is compressed, the strains turn about the depth at which they are squash_strain.
        pivot = h * (1 - block.squash_strain / block.face_strain)
        curvature = np.where(x <= h, block.face_strain / x, block.squash_strain / (np.maximum(x, h) - pivot))

        block_depth = np.minimum(block.depth_share * x, h)
        thrust = block.stress * block_depth
        moment = side * thrust * (h - block_depth) / 2
        design_yield = self.bars.yield_strength / STEEL_FACTOR
        for area, place in zip((self.bars.inner_area, self.bars.outer_area), self._bar_places, strict=True):
            lever = place - h / 2
            d = h / 2 - side * lever
            force = area * np.clip(STEEL_YOUNG * curvature * (x - d), -design_yield, design_yield)
            thrust = thrust + force
            moment = moment + force * lever
        return thrust, moment

    def moment_utilization(self, thrust: Real, moment: Real) -> Real:
        """The envelope runs clockwise round the origin, so bisection finds its point in the forces' direction."""

        def as_point(thrust: Real, moment: Real) -> np.ndarray:
            return thrust + 1j * moment / self.thickness

        forces = as_point(thrust, moment)
        start = as_point(*self.resistance(np.zeros(forces.shape)))

        def swept(point: np.ndarray) -> Real:
            return np.asarray(np.angle(start * point.conj()) % (2 * np.pi))

        wanted = swept(forces)
        turn = np.ones(forces.shape)
        for halving in range(1, BISECTIONS + 1):
            is_short = swept(as_point(*self.resistance(turn))) < wanted
            turn += np.where(is_short, 1, -1) / 2**halving
        return np.asarray(np.abs(forces) / np.abs(as_point(*self.resistance(turn))))

    def _shear_terms(self) -> Iterator[tuple[Real, Real]]:
        """For tension at each face: the resistance with no thrust, and its gain for each unit of thrust."""
        fck = self._strength / KPA_PER_MPA
        inner, outer = self._bar_places
        for area, d in ((self.bars.inner_area, self.thickness - inner), (self.bars.outer_area, outer)):
            size_effect = np.minimum(1 + np.sqrt(SIZE_EFFECT_DEPTH / d), GREATEST_SIZE_EFFECT)
            steel_ratio = np.minimum(area / d, GREATEST_STEEL_RATIO)
            with_bars = SHEAR_COEFFICIENT * size_effect * np.cbrt(100 * steel_ratio * fck)
            least = LEAST_SHEAR_COEFFICIENT * size_effect**1.5 * np.sqrt(fck)
            yield KPA_PER_MPA * np.maximum(with_bars, least) * d, THRUST_COEFFICIENT * d / self.thickness

    @property
    def _greatest_helpful_thrust(self) -> Real:
        return GREATEST_HELPFUL_STRESS * self._strength / CONCRETE_FACTOR * self.thickness

    def shear_utilization(self, thrust: Real, shear: Real) -> Real:
        """Shear peaks where the moment changes sign, so the weaker face counts, whichever is in tension."""
        size = np.abs(shear)
        utilization = np.zeros(size.shape)
        for unaided, gain in self._shear_terms():
            on_slope = (size - gain * thrust) / unaided
            on_plateau = size / (unaided + gain * self._greatest_helpful_thrust)
            utilization = np.maximum(utilization, np.maximum(on_slope, on_plateau))
        return utilization

    def moment_envelope(self) -> tuple[Real, Real]:
        """Thrust and moment, from pure tension and back."""
        return self.resistance(np.linspace(0, 2, CURVE_POINTS))

    def shear_envelope(self) -> tuple[Real, Real]:
        """Thrust and shear, cut off at the thrusts that the section bears with no shear."""
        borne, _ = self.moment_envelope()
        terms = list(self._shear_terms())
        least = max(borne.min(), *(-unaided / gain for unaided, gain in terms))
        thrust = np.append(np.linspace(least, self._greatest_helpful_thrust, CURVE_POINTS // 2), borne.max())
        helpful = np.minimum(thrust, self._greatest_helpful_thrust)
        shear = np.min([unaided + gain * helpful for unaided, gain in terms], axis=0)
        return np.concatenate([thrust, thrust[::-1], thrust[:1]]), np.concatenate([shear, -shear[::-1], shear[:1]])
