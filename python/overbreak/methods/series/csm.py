"""The Charge Simulation Method: a map w(z) from outside an opening to outside the unit circle.

z_k  collocation points, clockwise, measured from the centre z_c
Z_k  charge points, just inside the wall
Q_k  charges, which sum to zero
Γ    Robin constant
"""

import math
from dataclasses import dataclass

import numpy as np

from overbreak._core.common import solve_real
from overbreak._core.series import charge_system, map_forward
from overbreak.arrays import Complex, Real
from overbreak.checks import place
from overbreak.errors import ConvergenceError, InputError
from overbreak.geometry.profile import Profile

ELLIPTIC_SHAPES = ("circle", "ellipse", "half_ellipses")
PAPER_COLLOCATION = 60


@dataclass(frozen=True, eq=False)
class Charges:
    points: Complex  # Z_k
    strengths: Real  # Q_k
    robin: float
    condition: float

    def forward(self, z: Complex) -> Complex:
        """Eq. A.1, for a flat array."""
        w = np.empty(len(z), complex)
        map_forward(self.points, self.strengths.cumsum(), self.robin, z, w)
        return w


def fit_charges(nodes: Complex, assignment: float) -> Charges:
    points, matrix, rhs, size = charge_system(nodes, assignment)
    condition = solve_real(matrix, rhs)
    if not condition < 1e16:
        raise ConvergenceError("The charges' equations are singular. Lower assignment or collocation.")
    return Charges(points, rhs[:-1, 0], float(rhs[-1, 0]) - math.log(size), condition)


def map_center(profile: Profile) -> complex:
    """z_c, measured from the profile's origin."""
    if profile.shape in (*ELLIPTIC_SHAPES, "conformal"):
        return 0j
    return profile.outline.deep_point


def paper_nodes(profile: Profile, count: int) -> Complex:
    """The collocation points of Eq. 7.3: clockwise from the top, at equal steps of the ellipses' own angle."""
    if profile.shape not in ELLIPTIC_SHAPES:
        raise InputError(
            'spacing="paper" follows Eq. 7.3, which places points only on a circle, an ellipse or half ellipses. '
            "For this shape, leave spacing out, or give the points as collocation."
        )
    t = np.arange(count, 0.0, -1) * (len(profile.segments) / count)
    return np.where(t > 1, profile.segments[-1].point(t - 1), profile.segments[0].point(t))


def spread_nodes(profile: Profile, center: complex, count: int, assignment: float) -> Complex:
    """Collocation points, clockwise from the top, whose images are evenly spread round the unit circle.

    The backward series interpolates at those images, and is ill-conditioned if they are uneven.
    """
    outline = profile.outline
    # Eq. 7.3 is exactly even for an ellipse. For two unequal halves it is even enough only for a few points.
    if profile.shape in ELLIPTIC_SHAPES and (len(profile.segments) == 1 or count <= PAPER_COLLOCATION):
        return paper_nodes(profile, count)
    even = np.arange(count + 1) / count
    top, back = outline.extreme(1j), even * outline.perimeter
    for _ in range(6):
        nodes = outline.along(top - outline.invert - back[:-1])[0] - center
        w = fit_charges(nodes, min(assignment, 1.0)).forward(nodes)
        steps = -np.angle(np.roll(w, -1) / w) / (2 * np.pi)
        if steps.min() <= 0 or np.abs(steps * count - 1).max() < 0.01:
            break
        back = np.interp(even, np.append(0, steps.cumsum()) / steps.sum(), back)
    return nodes


def given_nodes(profile: Profile, center: complex, points: Real) -> Complex:
    """The user's collocation points, turned clockwise."""
    z = points[:, 0] + 1j * points[:, 1] - profile.origin
    z = z[:-1] if abs(z[0] - z[-1]) < 1e-12 * profile.size else z
    distance, places = profile.outline.curve.project(z)
    worst = int(np.argmax(np.abs(distance)))
    if abs(distance[worst]) > 1e-3 * profile.size:
        raise InputError(
            f"Collocation point {worst}, {place(z[worst] + profile.origin)}, is {abs(distance[worst]):.3g} from "
            "the wall. Give points on the wall; Profile.spline(points) makes a wall through them."
        )
    s = profile.outline.curve.arc_length(places) / profile.perimeter
    forward = (np.roll(s, -1) - s) % 1
    laps = round(float(forward.sum()))
    if laps not in (1, len(z) - 1) or min(forward.min(), 1 - forward.max()) < 1e-9:
        raise InputError("The collocation points repeat or are out of order. List each once, in order round the wall.")
    return (z[::-1] if laps == 1 else z) - center
