"""Cutting ducts, cables, lamps and bad shots out of a ring, pass by pass. Lengths here are in metres."""

import numpy as np

from overbreak._core.geometry import shortened
from overbreak.arrays import Complex
from overbreak.geometry.fitting import bad_shots, rings
from overbreak.geometry.fitting.ordering import counter_clockwise
from overbreak.geometry.fitting.pockets import SPECK, Pocket, judged_pockets
from overbreak.geometry.fitting.scatter import Relief

MAX_PASSES = 12  # which bounds the time spent on a survey that is mostly clutter
# A dropped node is tried again if it lies near the cleaned ring.
RETRIED_INSIDE = 3  # times the wall's relief
RETRIED_OUTSIDE = 0.05  # beyond the arc that the wall could make across the link


def _cleaned(ring: Complex) -> tuple[Complex, list[Pocket]]:
    """The grossest things go first, and the way round is shortened after each pass."""
    cut_off: list[Pocket] = []
    for _ in range(MAX_PASSES):
        relief = Relief(ring)
        pockets: list[Pocket] = []
        cut = bad_shots.overshoots(ring, relief, among_fittings=True)
        if not cut.any():
            cut, pockets = judged_pockets(ring, relief)
        if not cut.any():
            cut = bad_shots.slips(ring, relief) | bad_shots.overshoots(ring, relief, among_fittings=False)
        if not cut.any() or (~cut).sum() < rings.FEWEST_NODES:
            close_calls = [pocket for pocket in pockets if not pocket.is_clutter]
            return ring, cut_off + close_calls
        cut_off += [pocket for pocket in pockets if pocket.is_clutter]
        ring = counter_clockwise(shortened(ring[~cut]))
    return ring, cut_off


def without_clutter(ring: Complex, lone: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring of the rock alone, and the pockets that were cut off or nearly so. `lone` nodes may join it."""
    rock, pockets = _cleaned(ring)
    dropped = np.append(ring[~np.isin(ring, rock)], lone)
    if not len(dropped):
        return rock, pockets

    # A detour may have taken some of the wall with it, so what lies along the rock is tried again.
    outside, places = rings.project(dropped, rock)
    link = rings.steps(rock)[rings.link_at(places, rock)]
    sag = np.minimum(link**2 / (4 * rings.extent(rock)), SPECK)  # of a circle as large as the section
    is_retried = (outside > -RETRIED_INSIDE * Relief(rock).coarsest) & (outside < sag + RETRIED_OUTSIDE)
    if not is_retried.any():
        return rock, pockets
    nodes = np.append(rock, dropped[is_retried])
    order = np.argsort(np.append(np.arange(len(rock)), places[is_retried]), kind="stable")
    rock, later_pockets = _cleaned(shortened(nodes[order]))
    still_cut_off = [pocket for pocket in pockets if pocket.is_clutter and not np.isin(pocket.nodes, rock).all()]
    return rock, still_cut_off + later_pockets
