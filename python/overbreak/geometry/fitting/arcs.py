"""Recognising a wall that is a few tangent lines and arcs, as lined and drawn sections are.

Smoothing blurs the ends of a tight arc, which moves the stress there by 5 to 15 %. Fitting the arcs does not.
heading.py finds where the arcs meet and gives a first guess, which arc_chain.py refines.
"""

import numpy as np

from overbreak.arrays import Complex, Index, Real, rolled
from overbreak.geometry.fitting.arc_chain import ArcChain, Layout, packed
from overbreak.geometry.fitting.heading import Heading
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side

MAX_CORNERS = 12  # more than a drawn section has
FLATNESS_REACH = 30  # flatness is judged over one part in so many of the ring each way, so that noise does not decide
LEAST_FLATNESS_REACH = 2  # nodes

# In links of the mean length.
BESIDE_A_CORNER = 3  # a knot this near one only makes up for an error in the corner's place
SHORTEST_GUESS = 0.5  # a shorter arc has no node to fix it

# A fit has failed if it passes any of these.
WIDEST_GAP = 1e-7  # of the perimeter, between the chain's two ends
SHORTEST_ARC = 1e-3  # of the perimeter
GREATEST_SWEEP = 6  # rad: nearly a whole circle, which a bulge cannot describe

STRAIGHT_SAG = 1.5  # times the scatter; between two corners, an arc that sags less is a line


def _flattest_node(ring: Complex) -> int:
    reach = max(LEAST_FLATNESS_REACH, len(ring) // FLATNESS_REACH)
    return int(np.abs(rolled(ring, reach) + rolled(ring, -reach) - 2 * ring).argmin())


def _first_guess(start: complex, heading: Heading, knots: Real, ends: Real) -> Real:
    steps = heading.steps(knots)
    is_past_step = ends[:-1, None] >= np.append(heading.side_starts, knots)
    return packed(
        start,
        heading=steps.heading[0],
        lengths=np.diff(ends) * heading.perimeter,
        curvatures=is_past_step @ steps.curvature,
        turns=steps.heading[1:],
    )


def _refined(chain: ArcChain, unknowns: Real, points: Complex, arc: Index, perimeter: float) -> Real | None:
    """The unknowns that fit these points, each on its given arc. None if the fit fails."""
    if len(points) < len(unknowns):
        return None
    unknowns = chain.fitted(unknowns, points, arc)
    layout = chain.layout(unknowns)
    is_closed = abs(layout.vertices[-1] - layout.vertices[0]) < WIDEST_GAP * perimeter
    if not is_closed or layout.lengths.min() < SHORTEST_ARC * perimeter or np.abs(layout.sweeps).max() > GREATEST_SWEEP:
        return None
    return unknowns


def _nearest_arcs(layout: Layout, z: Complex) -> Index:
    outline = Outline(layout.sides(), 0j)
    return np.minimum(outline.segment_at(outline.project(z).places), len(layout.lengths) - 1)


def fit_arcs(z: Complex, ring: Complex, corners: Index, scatter: float) -> list[Segment] | None:
    """Lines and arcs through z, if a few explain `ring` to within its scatter. The ring's corners stay kinks."""
    if len(corners) > MAX_CORNERS:
        return None
    has_corners = len(corners) > 0
    # A smooth ring is opened where it is flattest, which is seldom near a joint.
    first = corners[0] if has_corners else _flattest_node(ring)
    ring = rolled(ring, -first)
    heading = Heading(ring, corners - first)

    knots = heading.knots(variance=scatter**2)
    if knots is None or not (len(knots) or has_corners):
        return None
    corner_s = np.append(heading.corners, [0, 1]) if has_corners else np.empty(0)
    to_nearest_corner = np.abs(knots[:, None] - corner_s).min(axis=1, initial=np.inf)
    knots = knots[to_nearest_corner > BESIDE_A_CORNER / len(ring)]
    ends = np.sort(np.concatenate([[0, 1], knots, heading.corners]))  # of the arcs, as shares of the perimeter
    if np.diff(ends).min() < SHORTEST_GUESS / len(ring):
        return None

    # Fit the ring's nodes first. That shows which arc each point lies on.
    chain = ArcChain(len(ends) - 1, ends.searchsorted(heading.corners), has_corners, heading.perimeter)
    guess = _first_guess(ring[0], heading, knots, ends)
    arc_of_node = ends.searchsorted(heading.s[:-1], "right") - 1
    on_nodes = _refined(chain, guess, ring, arc_of_node, heading.perimeter)
    if on_nodes is None:
        return None
    on_points = _refined(chain, on_nodes, z, _nearest_arcs(chain.layout(on_nodes), z), heading.perimeter)
    if on_points is None:
        return None

    layout = chain.layout(on_points)
    sides = layout.sides()
    is_corner = np.isin(ends, corner_s)
    sags = np.abs(layout.sweeps) * layout.lengths / 8  # the height of a shallow arc above its chord
    is_line = is_corner[:-1] & is_corner[1:] & (sags < STRAIGHT_SAG * scatter)
    for k in np.flatnonzero(is_line):
        sides[k] = Side(*sides[k].ends())
    return sides
