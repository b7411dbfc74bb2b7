"""A section drawn as two closed halves, which share its centre line."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from overbreak.io.profiles.dxf.pieces import Piece
from overbreak.io.profiles.dxf.rings import Ring, joined_rings

SMALLEST_HALF = 1.0  # m
# Ends meet, and a side is plumb, to within this share of the half's size.
SNAP = 1e-3
LEAST_RISE = 0.9  # of the half's height, that its centre line spans
MAX_COMPARED = 200


def joined_halves(rings: Sequence[Ring]) -> Iterator[Ring]:
    """The whole section, for each pair of rings that meet along a plumb side."""
    large = [ring for ring in rings if ring.size >= SMALLEST_HALF][:MAX_COMPARED]
    candidates = [(ring, side, ends) for ring in large for side, ends in _plumb_sides(ring)]
    for (first, first_side, ends), (second, second_side, other_ends) in itertools.combinations(candidates, 2):
        if max(abs(ends[0] - other_ends[0]), abs(ends[1] - other_ends[1])) > SNAP * first.size:
            continue
        if (first.region.centroid.x - ends[0].real) * (second.region.centroid.x - ends[0].real) >= 0:
            continue
        for whole in joined_rings(_all_but(first, first_side) + _all_but(second, second_side))[:1]:
            yield replace(whole, plain=False, halves=(first, second), notes=("Joined two closed halves.",))


def _plumb_sides(ring: Ring) -> Iterator[tuple[int, list[complex]]]:
    """The number of each side that may be a centre line, and its lower and upper ends."""
    _, low, _, high = ring.region.bounds
    for number, segment in enumerate(ring.segments):
        if segment.straight:
            ends = sorted(segment.ends(), key=lambda end: end.imag)
            side = ends[1] - ends[0]
            if abs(side.real) < SNAP * ring.size and side.imag > LEAST_RISE * (high - low):
                yield number, ends


def _all_but(ring: Ring, side: int) -> list[Piece]:
    pieces = [replace(piece, segment=segment) for piece, segment in zip(ring.pieces, ring.segments, strict=True)]
    return pieces[:side] + pieces[side + 1 :]
