"""Where on the wall the map is fitted. Each function gives the nodes z_k of csm.py: clockwise, measured from z_c."""

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.profile import Profile
from overbreak.methods.series.csm import fit_charges

ELLIPTIC_SHAPES = ("circle", "ellipse", "half_ellipses")
PAPER_COLLOCATION = 60  # the most that the paper uses

MAX_SPREADING_PASSES = 6
EVEN_ENOUGH = 0.01  # the greatest error in the images' spacing, over that spacing
MAX_SPREADING_ASSIGNMENT = 1.0  # deeper charges may cross the opening while the nodes are still uneven

# For the user's own points, as fractions of the opening's size:
SAME_POINT = 1e-12  # a last point this near the first only closes the ring
ON_WALL = 1e-3
LEAST_STEP = 1e-9  # of the perimeter; nearer points are repeats


def map_center(profile: Profile) -> complex:
    """z_c, measured from the profile's origin."""
    if profile.shape in (*ELLIPTIC_SHAPES, "conformal"):
        return 0j
    return profile.outline.deep_point


def paper_nodes(profile: Profile, count: int) -> Complex:
    """The points of Eq. 7.3: from the top, at equal steps of the ellipses' own angle."""
    if profile.shape not in ELLIPTIC_SHAPES:
        raise InputError(
            'spacing="paper" follows Eq. 7.3, which places points only on a circle, an ellipse or half ellipses. '
            "For this shape, leave spacing out, or give the points as collocation."
        )
    segments = profile.segments  # one whole ellipse, or two halves; t runs from 0 to 1 along each
    t = np.arange(count, 0.0, -1) * (len(segments) / count)
    on_last = np.count_nonzero(t > 1)
    return np.concatenate([segments[-1].point(t[:on_last] - 1), segments[0].point(t[on_last:])])


def spread_nodes(profile: Profile, center: complex, count: int, assignment: float) -> Complex:
    """Points, from the top, whose images are evenly spread round the unit circle.

    The backward series interpolates at those images, and is ill-conditioned if they are uneven.
    """
    # Eq. 7.3 is exactly even for an ellipse. For two unequal halves it is even enough only for a few points.
    if profile.shape in ELLIPTIC_SHAPES and (len(profile.segments) == 1 or count <= PAPER_COLLOCATION):
        return paper_nodes(profile, count)
    outline = profile.outline
    top = outline.extreme(1j) - outline.invert
    even_turns = np.arange(count + 1) / count
    from_top = even_turns * outline.perimeter  # arc lengths, clockwise
    for _ in range(MAX_SPREADING_PASSES):
        on_wall, _ = outline.along(top - from_top[:-1])
        nodes = on_wall - center
        w = fit_charges(nodes, min(assignment, MAX_SPREADING_ASSIGNMENT)).forward(nodes)
        steps = -np.angle(np.roll(w, -1) / w) / (2 * np.pi)  # from each image to the next, in turns
        out_of_order = steps.min() <= 0
        if out_of_order or np.abs(steps * count - 1).max() < EVEN_ENOUGH:
            break
        turns = np.append(0, steps.cumsum()) / steps.sum()
        from_top = np.interp(even_turns, turns, from_top)
    return nodes


def given_nodes(profile: Profile, center: complex, points: Real) -> Complex:
    """The user's rows (x, y), which must lie on the wall and run once round it, either way."""
    x, y = points.T
    z = x + 1j * y - profile.origin
    if abs(z[0] - z[-1]) < SAME_POINT * profile.size:
        z = z[:-1]
    distance, places = profile.outline.curve.project(z)
    worst = int(np.argmax(np.abs(distance)))
    if abs(distance[worst]) > ON_WALL * profile.size:
        raise InputError(
            f"Collocation point {worst}, {place(z[worst] + profile.origin)}, is {abs(distance[worst]):.3g} from "
            "the wall. Give points on the wall; Profile.spline(points) makes a wall through them."
        )
    turns = profile.outline.curve.arc_length(places) / profile.perimeter
    steps = (np.roll(turns, -1) - turns) % 1  # counter-clockwise to the next point
    laps = round(float(steps.sum()))
    counter_clockwise = laps == 1
    clockwise = laps == len(z) - 1  # each step is then nearly a whole lap
    repeats = min(steps.min(), 1 - steps.max()) < LEAST_STEP
    if repeats or not (clockwise or counter_clockwise):
        raise InputError("The collocation points repeat or are out of order. List each once, in order round the wall.")
    if counter_clockwise:
        z = z[::-1]
    return np.asarray(z - center)
