"""The forces in a ring of lining."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.problem import Problem
from overbreak.problem.linings import Ring
from overbreak.results.sections import ROUND_RING_PARTS, Sections, amid_smooth_stress, sections_at
from overbreak.reuse import CURVES_KEPT, reused

DEFAULT_SECTIONS = 360
# Within this many thicknesses of a corner, a ring is a block and not a beam, so a check of its sections does not apply.
CORNER_THICKNESSES = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class LiningForces:
    """The forces on sections normal to a ring's inner face, for a unit length of tunnel.

    The sections run counter-clockwise from the invert. With t the counter-clockwise tangent and n the normal that
    points towards the ground, each force is an integral of stress through the whole thickness.

    Attributes
    ----------
    ring : Ring
        The lining and its two faces.
    s, x, y : ndarray
        Each section's arc length from the invert, and its place, on the inner face, in m.
    tangent : ndarray of complex
        t, as tx + i ty.
    thickness : ndarray
        The depth of the section, out to the ring's outer face, in m.
    thrust : ndarray
        -∫σtt, in kN/m, so that compression is positive.
    moment : ndarray
        About mid-thickness, in kNm/m. It is positive when the inner face is in tension.
    shear : ndarray
        ∫σtn, in kN/m.

    Examples
    --------
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.3)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    >>> forces = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.6), opening)).lining()
    >>> bool(forces.thrust.min() > 0), bool(forces.moment[0] > 0)  # in compression, and the invert sags inwards
    (True, True)
    """

    ring: Ring
    s: Real
    x: Real
    y: Real
    tangent: Complex
    thickness: Real
    thrust: Real
    moment: Real
    shear: Real

    @property
    def clear_of_corners(self) -> Mask:
        """The sections that lie at least half the ring's least thickness from any corner of its inner face."""
        return self.ring.inner.outline.corner_distance(self.s) >= CORNER_THICKNESSES * self.ring.least_thickness

    def __repr__(self) -> str:
        ranges = [
            f"{name} {getattr(self, name).min():.4g} to {getattr(self, name).max():.4g}"
            for name in ("thrust", "moment", "shear")
        ]
        return f"<LiningForces: {len(self.s)} sections, {', '.join(ranges)}>"


def off_corners(ring: Ring, s: Real) -> Real:
    """A corner has no normal, so a section there moves a little way along."""
    outline = ring.inner.outline
    if not outline.has_corners:
        return s
    step = CORNER_RADIUS * ring.inner.size
    is_near = outline.corner_distance(s) < step
    goes_back = outline.corner_distance(s + step / 100) < outline.corner_distance(s)
    aside = (step - outline.corner_distance(s)) * np.where(goes_back, -1, 1)
    return np.where(is_near, s + aside, s)


def ring_forces(
    problem: Problem, opening: int, number: int, s: Real, stress_at: Callable[[Complex], tuple[Real, Complex]]
) -> LiningForces:
    """On one ring's sections at the arc lengths `s`. `stress_at` gives the mean stress and the deviator."""
    ring = problem.openings[opening].rings[number]
    key = ring.inner, ring.outer, s.tobytes()
    sections = reused("sections", key, lambda: sections_at(ring, off_corners(ring, s)), CURVES_KEPT)
    forces = np.empty((3, len(s)))
    for chosen, own in _by_rule(problem, opening, sections):
        forces[:, chosen] = own.forces(*stress_at(own.points))

    # The cases of a study share the sections, so these are copies.
    shared = sections.s, sections.z.real, sections.z.imag, sections.thickness
    s, x, y, thickness = np.array(shared)
    return LiningForces(ring, s, x, y, sections.tangent.copy(), thickness, *forces)


def _by_rule(problem: Problem, opening: int, sections: Sections) -> Iterator[tuple[Mask | slice, Sections]]:
    """The sections in groups, each with no finer a rule than it needs."""
    if sections.parts == ROUND_RING_PARTS:
        yield slice(None), sections
        return
    is_smooth = amid_smooth_stress(problem, opening, sections)
    for chosen, parts in (is_smooth, ROUND_RING_PARTS), (~is_smooth, sections.parts):
        if chosen.any():
            yield chosen, sections.only(chosen, parts)
