"""Ridding a survey of all that is not rock, and keeping all that is."""

import math
from dataclasses import replace

import numpy as np

from overbreak.arrays import Complex, rolled
from overbreak.geometry.fitting import ordering, rings
from overbreak.geometry.fitting.bad_shots import without_specks
from overbreak.geometry.fitting.clutter import without_clutter
from overbreak.geometry.fitting.gaps import find_gaps, is_invert
from overbreak.geometry.fitting.pockets import Pocket
from overbreak.geometry.fitting.scatter import robust_scatter
from overbreak.geometry.fitting.spoil import without_spoil
from overbreak.geometry.fitting.survey import CELLS_ACROSS, Survey

TYPICAL_SIZE = 8.0  # m, of a tunnel
STRAY = 6  # standard deviations off the wall, which noise does not reach even in a million points

# The feet of the walls, where the floor has no points.
STEEPEST_FLOOR = 0.15  # rise over run; a steeper link does not join two feet
FOOT = 0.5  # m: how much of a wall's end the shortest way round may muddle
LOWER = 0.03  # m, which noise alone does not make a node

# The last node before a gap.
NODES_BEHIND = 2  # its heading is taken from the node this far back,
LONGEST_BASELINE = 4  # unless that is this many spacings away, across another gap
OWN_POINTS = 1.5  # spacings, within which lie the points that it stands for
# The mean of max(x, 0) for a standard normal x. Noise carries the points of so many deviations past the true end.
OVERRUN = 0.4


def _down_to_the_feet(ring: Complex, dropped: Complex) -> Complex:
    """With no floor, the shortest way round may cut a foot off, or double back from it. Lengths are in metres."""
    longest = int(rings.steps(ring).argmax())
    floor = ring[(longest + 1) % len(ring)] - ring[longest]
    if not is_invert(ring, longest) or abs(floor.imag) > STEEPEST_FLOOR * floor.real:
        return ring
    right_to_left = rolled(ring, -longest - 1)
    left_to_right = _ending_at_its_foot(right_to_left, dropped)[::-1]
    return _ending_at_its_foot(left_to_right, dropped)[::-1]


def _ending_at_its_foot(wall: Complex, dropped: Complex) -> Complex:
    """Cut off at the lowest of its last nodes, and then carried on down through any that were dropped."""
    n_last = 1 + int((np.abs(wall[::-1] - wall[-1]) > FOOT).argmax())
    lowest = len(wall) - n_last + int(wall[-n_last:].imag.argmin())
    if wall[lowest].imag < wall[-1].imag - LOWER:
        wall = wall[: lowest + 1]
    while True:
        foot = wall[-1]
        below = dropped[(dropped.imag < foot.imag - LOWER) & (np.abs(dropped - foot) < FOOT)]
        if not len(below):
            return wall
        wall = np.append(wall, below[np.argsort(-below.imag)])


def _last_point(tip: complex, behind: complex, points: Complex, spacing: float) -> complex:
    """Where the points end, on the line from a node behind through the tip. It is never short of the tip."""
    own = points[np.abs(points - tip) < OWN_POINTS * spacing]
    baseline = abs(tip - behind)
    if len(own) < 2 or baseline >= LONGEST_BASELINE * spacing:
        return tip
    local = rings.beside(own, behind, tip)
    length = np.ptp(local.real).clip(min=spacing / 2)
    n_beyond = int(OVERRUN * local.imag.std() * len(own) / length)
    n_beyond = min(n_beyond, len(own) // 2)
    end = np.sort(local.real)[-1 - n_beyond]
    return complex(behind + (tip - behind) * max(1, end / baseline))


def _out_to_the_last_points(ring: Complex, points: Complex) -> Complex:
    """A node is a mean, and so stops short of where the points end at a gap. That would lift an unsurveyed floor."""
    spacing = rings.spacing(ring)
    ring = ring.copy()
    for gap in find_gaps(ring):
        for node, away in ((gap, -1), (gap + 1, 1)):
            tip = node % len(ring)
            behind = (node + away * NODES_BEHIND) % len(ring)
            ring[tip] = _last_point(ring[tip], ring[behind], points, spacing)
    return ring


def _rock_nodes(ring: Complex, lone: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring of the rock, and the pockets that were cut off it or nearly so. Lengths are in metres."""
    rock, fittings = without_clutter(ring, lone)
    rock, heaps = without_spoil(rock)
    rock = without_specks(rock)
    nodes = np.append(ring, lone)
    rock = _down_to_the_feet(rock, dropped=nodes[~np.isin(nodes, rock)])
    return rock, fittings + heaps


def of_rock_alone(survey: Survey, keep_all: bool) -> Survey:
    """Without fittings, spoil and bad shots. The lone nodes among the given survey's `strays` are judged too."""
    # Fittings have real sizes, so the unit is taken to be the power of ten that makes the section a tunnel.
    metre = 10.0 ** round(math.log10(survey.size / TYPICAL_SIZE))
    rock = survey.ring / metre
    lone = survey.strays / metre
    nodes = np.append(rock, lone)
    pockets: list[Pocket] = []
    if not keep_all:
        rock, pockets = _rock_nodes(rock, lone)
    ring = rock * metre

    # A point goes with its nearest node, unless it stands off the wall by itself.
    points = survey.points
    _, neighbours = ordering.nearest(nodes, points / metre, 1)
    nearest = neighbours.ravel()
    is_stray = ~np.isin(nodes, rock)[nearest]
    if not keep_all:
        order = np.argsort(nearest, kind="stable")  # in which they project quickest
        distances = np.empty(len(points))
        distances[order] = np.abs(rings.project(points[order], ring).distances)
        corner_cut = min(rings.spacing(ring), survey.size / CELLS_ACROSS) / 2  # by a link between two nodes
        is_stray |= distances > STRAY * robust_scatter(distances[~is_stray]) + corner_cut

    kept = points[~is_stray]
    return replace(
        survey,
        points=kept,
        ring=_out_to_the_last_points(ring, kept),
        order=np.argsort(nearest[~is_stray], kind="stable"),
        strays=points[is_stray],
        pockets=tuple(replace(pocket, nodes=pocket.nodes * metre, area=pocket.area * metre**2) for pocket in pockets),
        nodes_left_out=len(nodes) - len(rock),
    )
