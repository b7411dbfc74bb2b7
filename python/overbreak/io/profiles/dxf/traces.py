"""Traces that go right round a section, but stop short of their first point or run on past it."""

import itertools
from collections.abc import Sequence

import numpy as np

from overbreak.geometry.segments import Segment, Side
from overbreak.io.profiles.dxf.chains import Network
from overbreak.io.profiles.dxf.pieces import Piece, points_along, velocity_at
from overbreak.io.profiles.dxf.rings import lacks_only_a_floor

MIN_SIDES = 7  # a ring is seldom shot with under eight points
# This many straight sides and no arc is a traced or surveyed line, not a drawn polygon.
TRACED_SIDES = 40
# A gap of up to this many usual steps is only the last step, left out.
USUAL_GAP = 1.6
WIDEST_GAP = 0.25  # of the size of a long trace
MAX_OVERRUN = 0.15  # of the sides


def with_traces_closed(pieces: list[Piece]) -> list[Piece]:
    """The pieces, with a bridge across the gap of each such trace and without what overruns."""
    if sum(piece.segment.straight for piece in pieces) < MIN_SIDES:
        return pieces
    network = Network([piece.segment for piece in pieces], play_share=0)
    traces = {
        frozenset((run.first_vertex, run.last_vertex)): (run.segments, run.edges) for run in network.open_chains()
    }
    # A polyline is one trace even where other lines branch from it.
    for _, group in itertools.groupby(range(len(pieces)), lambda edge: pieces[edge].source.rank):
        edges = list(group)
        ends = network.ends[edges[0]][0], network.ends[edges[-1]][1]
        if all(map(network.is_loose, ends)):
            traces[frozenset(ends)] = [pieces[edge].segment for edge in edges], edges
    bridges = []
    overrun: set[int] = set()
    for sides, edges in traces.values():
        if len(sides) < MIN_SIDES or not all(side.straight for side in sides):
            continue
        kept = _sides_before_overrun(sides)
        if _goes_right_round(sides[:kept]):
            first = pieces[edges[0]]
            gap = Side(sides[kept - 1].ends()[1], sides[0].ends()[0])
            bridges.append(Piece(first.source, gap, first.level, bridge=True))
            overrun |= network.with_copies(edges[kept:])
    return [piece for edge, piece in enumerate(pieces) if edge not in overrun] + bridges


def usual_step(sides: Sequence[Segment]) -> float:
    """The median length of some straight sides."""
    return float(np.median([abs(velocity_at(side, 0)) for side in sides]))


def _sides_before_overrun(sides: Sequence[Segment]) -> int:
    """How many sides come before the trace passes its first point again."""
    start = sides[0].ends()[0]
    setting_out = velocity_at(sides[0], 0)
    near = USUAL_GAP * usual_step(sides)
    for count in range(int((1 - MAX_OVERRUN) * len(sides)), len(sides)):
        before, after = (end - start for end in sides[count].ends())
        passes = (before / (after - before)).real < 0 < (after / (after - before)).real
        if passes and min(abs(before), abs(after)) < near and (after / setting_out).real > 0:
            return count
    return len(sides)


def _goes_right_round(sides: Sequence[Segment]) -> bool:
    z = points_along(sides)
    gap = abs(z[-1] - z[0])
    size = max(np.ptp(z.real), np.ptp(z.imag))
    if not 0 < gap < size / 2 or lacks_only_a_floor(sides):
        return False
    return bool(gap <= USUAL_GAP * usual_step(sides) or (len(sides) >= TRACED_SIDES and gap <= WIDEST_GAP * size))
