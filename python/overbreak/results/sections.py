"""Sections through a ring, normal to its inner face, and the forces on them.

t, n   the inner face's counter-clockwise tangent, and its normal towards the ground
r      distance along a section from the inner face, up to the thickness h

    thrust = -∫ σtt dr        moment = ∫ σtt (h / 2 - r) dr        shear = ∫ σtn dr
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from overbreak._core.geometry import nearest_of_all
from overbreak.arrays import Complex, Mask, Real
from overbreak.geometry.profile import Profile
from overbreak.legendre import gauss
from overbreak.problem import Problem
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
# A round ring's rule is exact to rounding on any section whose middle is this many thicknesses from all detail.
SMOOTH_REACH = 1.5


class Forces(NamedTuple):
    """For a unit length of tunnel. LiningForces gives the signs."""

    thrust: Real
    moment: Real
    shear: Real


class Sections(NamedTuple):
    """Each starts at `z`, a distance `s` round the inner face, and runs outwards for `thickness`."""

    s: Real
    z: Complex
    tangent: Complex
    thickness: Real
    parts: int  # of the rule, in each half of the thickness

    def only(self, chosen: Mask, parts: int) -> "Sections":
        """Some of them, with a rule of their own."""
        return Sections(self.s[chosen], self.z[chosen], self.tangent[chosen], self.thickness[chosen], parts)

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


def amid_smooth_stress(problem: Problem, opening: int, sections: Sections) -> Mask:
    """Which of the sections through an opening's ring are far from all that makes stress vary quickly.

    That is the surface, the water table, zones, other openings, and the detail of the opening's faces. A face's
    polynomial pieces end at its corners, and are short where it is rough, so their ends stand for its detail.
    """
    ground = problem.ground
    if problem.layers or ground.terrain or ground.plastic:  # whose detail may be anywhere
        return np.zeros(len(sections.s), bool)
    middles = sections.z - 0.5j * sections.tangent * sections.thickness
    own = problem.openings[opening]
    faces = [own.profile, *(ring.inner for ring in own.rings)]
    piece_ends = [face.origin + face.outline.points_at(np.arange(float(len(face.outline.position)))) for face in faces]
    to_piece_end, _ = nearest_of_all(np.concatenate(piece_ends), middles, 1)

    distances = [to_piece_end.ravel()]
    levels = problem.surface.level, ground.water_table, ground.base
    distances += [middles.imag - level for level in levels if level is not None]
    others = [other.profile for number, other in enumerate(problem.openings) if number != opening]
    others += [zone.profile for zone in problem.zones]
    distances += [other.distance(middles.real, middles.imag) for other in others]
    return np.asarray(np.abs(distances).min(axis=0) > SMOOTH_REACH * sections.thickness)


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
