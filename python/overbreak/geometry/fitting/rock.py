"""Ridding a survey of all that is not rock, and keeping all that is."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from overbreak.arrays import Complex
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.clutter import Pocket, without_clutter, without_specks
from overbreak.geometry.fitting.gaps import find_gaps, is_invert
from overbreak.geometry.fitting.spoil import without_spoil
from overbreak.geometry.fitting.survey import CELLS_ACROSS, Survey

TYPICAL_SIZE = 8.0  # m
FOOT = 0.5  # m: how much of a wall's end the shortest way round may muddle
LOWER = 0.03  # m, which noise alone does not make a node


def _down_to_the_feet(ring: Complex, dropped: Complex) -> Complex:
    """With no floor, the shortest way round may cut a foot off, or double back from it. Lengths are in metres."""
    k = int(rings.steps(ring).argmax())
    floor = ring[(k + 1) % len(ring)] - ring[k]
    if not is_invert(ring, k) or abs(floor.imag) > 0.15 * floor.real:
        return ring
    wall = np.roll(ring, -k - 1)
    for _ in range(2):  # one end, then the other
        last = 1 + int((np.abs(wall[::-1] - wall[-1]) > FOOT).argmax())
        lowest = len(wall) - last + int(wall[-last:].imag.argmin())
        if wall[lowest].imag < wall[-1].imag - LOWER:
            wall = wall[: lowest + 1]
        while len(below := dropped[(dropped.imag < wall[-1].imag - LOWER) & (np.abs(dropped - wall[-1]) < FOOT)]):
            wall = np.append(wall, below[np.argsort(-below.imag)])
        wall = wall[::-1]
    return wall


def _out_to_the_last_points(ring: Complex, points: Complex) -> Complex:
    """A node is a mean, and so stops short of where the points end at a gap. That would lift an unsurveyed floor."""
    ring, step = ring.copy(), rings.spacing(ring)
    for k in find_gaps(ring):
        for tip, behind in ((k, k - 2), ((k + 1) % len(ring), (k + 3) % len(ring))):
            near = points[np.abs(points - ring[tip]) < 1.5 * step]
            if len(near) > 1 and abs(ring[tip] - ring[behind]) < 4 * step:
                local = rings.beside(near, ring[behind], ring[tip])
                # Noise carries about this many past the true end.
                beyond = int(0.4 * local.imag.std() * len(near) / np.ptp(local.real).clip(min=step / 2))
                end = np.sort(local.real)[-1 - min(beyond, len(near) // 2)]
                ring[tip] = ring[behind] + (ring[tip] - ring[behind]) * max(1, end / abs(ring[tip] - ring[behind]))
    return ring


def of_rock_alone(survey: Survey, keep_all: bool) -> Survey:
    """Without fittings, spoil and bad shots. The lone nodes among the given survey's `strays` are judged too."""
    # Fittings have real sizes, so the unit is taken to be the power of ten that makes the section a tunnel.
    metre = 10.0 ** round(math.log10(survey.size / TYPICAL_SIZE))
    rock, lone = survey.ring / metre, survey.strays / metre
    nodes = np.append(rock, lone)
    pockets: list[Pocket] = []
    if not keep_all:
        rock, fittings = without_clutter(rock, lone)
        rock, heaps = without_spoil(rock)
        rock = without_specks(rock)
        rock = _down_to_the_feet(rock, nodes[~np.isin(nodes, rock)])
        pockets = [replace(found, nodes=found.nodes * metre, area=found.area * metre**2) for found in fittings + heaps]
    ring, points = rock * metre, survey.points

    # A point goes with its nearest node, unless it stands off the wall by itself.
    nearest = np.asarray(KDTree(rings.rows(nodes)).query(rings.rows(points / metre))[1])
    stray = ~np.isin(nodes, rock)[nearest]
    order, distance = np.argsort(nearest, kind="stable"), np.empty(len(points))
    distance[order] = np.abs(rings.polygon_curve(ring).project(points[order])[0])
    corner_cut = 0.5 * min(rings.spacing(ring), survey.size / CELLS_ACROSS[0])
    stray |= (distance > 6 * rings.robust_scatter(distance[~stray]) + corner_cut) & (not keep_all)
    ring = _out_to_the_last_points(ring, points[~stray])
    return replace(
        survey,
        points=points[~stray],
        ring=ring,
        order=np.argsort(nearest[~stray], kind="stable"),
        strays=points[stray],
        pockets=tuple(pockets),
        nodes_left_out=len(nodes) - len(rock),
    )
