"""Sections through a ring, normal to its inner face, and the forces on them.

t, n   the inner face's counter-clockwise tangent, and its normal towards the ground
r      distance along a section from the inner face, up to the thickness h

    thrust = -∫ σtt dr        moment = ∫ σtt (h / 2 - r) dr        shear = ∫ σtn dr
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile
from overbreak.legendre import gauss
from overbreak.problem.linings import Ring

MAX_STEPS = 200  # of the search for the outer face. Only a section that grazes it takes more than ten.
FOUND = 1e-12  # of the ring's size
# Once the outer face is nearer than this share of the distance come, Newton's method takes over from safe steps.
NEWTON_FROM = 0.02
LEAST_COSINE = 0.2  # keeps Newton's step short where the face is oblique

# The rule through the thickness. Stress varies fastest at the faces, so its parts shrink towards both.
RULE_ORDER = 8
GRADING = 4.0
ROUND_RING_PARTS = 1  # in each half. With smooth, regular faces there is little detail to follow.
ROUGH_RING_PARTS = 4


class Forces(NamedTuple):
    """For a unit length of tunnel. LiningForces gives the signs."""

    thrust: Real
    moment: Real
    shear: Real


@dataclass(frozen=True, eq=False)
class Sections:
    """Each starts at `z`, a distance `s` round the inner face, and runs outwards for `thickness`."""

    s: Real
    z: Complex
    tangent: Complex
    thickness: Real
    parts: int  # of the rule, in each half of the thickness

    @property
    def points(self) -> Complex:
        """Where `forces` needs the stress: a row for each section."""
        shares, _ = _rule(self.parts)
        outwards = -1j * self.tangent * self.thickness
        return np.asarray(self.z[:, None] + outwards[:, None] * shares)

    def forces(self, mean: Real, deviator: Complex) -> Forces:
        """From (sxx + syy) / 2 and (sxx - syy) / 2 + i sxy at `points`."""
        shares, weights = _rule(self.parts)
        turned = deviator * self.tangent.conj()[:, None] ** 2
        hoop = mean + turned.real
        return Forces(
            thrust=-self.thickness * (hoop @ weights),
            moment=self.thickness**2 * (hoop @ (weights * (0.5 - shares))),
            shear=-self.thickness * (turned.imag @ weights),
        )


def sections_at(ring: Ring, s: Real, parts: int | None = None) -> Sections:
    """At arc lengths along the inner face, counter-clockwise from its invert."""
    z, tangent = ring.inner.outline.along(s)
    z = z + ring.inner.origin
    if parts is None:
        is_round = ring.outer.shape == ring.inner.shape == "circle"
        parts = ROUND_RING_PARTS if is_round else ROUGH_RING_PARTS
    return Sections(s, z, tangent, _distance_to(ring.outer, z, -1j * tangent), parts)


def _distance_to(wall: Profile, start: Complex, direction: Complex) -> Real:
    """Along rays from inside a wall, to where each first meets it. A step of the wall's distance never passes it."""
    outline = wall.outline
    start = start - wall.origin
    come = np.zeros(len(start))
    going = np.arange(len(start))
    for _ in range(MAX_STEPS):
        distances, places = outline.project(start[going] + come[going] * direction[going])
        _, slope, _ = outline.curve.evaluate(places)
        cosine = (direction[going] * np.conj(-1j * slope)).real / np.abs(slope)
        is_close = np.abs(distances) < NEWTON_FROM * come[going]
        come[going] -= distances / np.where(is_close, np.maximum(cosine, LEAST_COSINE), 1)
        going = going[np.abs(distances) > FOUND * wall.size]
        if not len(going):
            break
    return come


@cache
def _rule(parts: int) -> tuple[Real, Real]:
    """Nodes and weights from 0 to 1."""
    half = np.append(0, 0.5 * GRADING ** np.arange(1.0 - parts, 1))
    ends = np.append(half, 1 - half[-2::-1])
    lengths = np.diff(ends)[:, None]
    rule = gauss(RULE_ORDER)
    return (ends[:-1, None] + lengths * (rule.nodes + 1) / 2).ravel(), (lengths * rule.weights / 2).ravel()
