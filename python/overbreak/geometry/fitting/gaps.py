"""Finding the stretches that have no points, and putting the bridges across them into the ring."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from overbreak.arrays import Complex, Index, Mask
from overbreak.geometry.fitting import rings

GAP_STEPS = 2.2  # a link is a gap once it is this many times as long as those round it
NARROWEST_GAP = 30  # fit in the section's size; the spline crosses a narrower one unaided
FLOOR_SLOPE = 0.5  # rad; under a chord that slopes less lies the floor

# An unsurveyed invert is low, wide and nearly level.
INVERT_HEIGHT = 0.02  # of the section's height: its lower end is within this of the lowest node
INVERT_WIDTH = 0.25  # of the section's width
INVERT_COSINE = 0.85  # of its slope

BridgeKind = Literal[
    "curve",  # a smooth curve between the two sides
    "corner",  # the two sides, carried on until they meet
    "line",
    "mirrored",  # the shape of the section's other side
    "guided",  # the shape of the design
    "invert",  # a line for an unsurveyed floor
    "design",  # the design's invert for an unsurveyed floor
]


@dataclass(frozen=True, eq=False)
class Bridge:
    """The wall across one gap. `path` includes the nodes at both ends, and `corners` marks its kinks."""

    kind: BridgeKind
    path: Complex
    corners: Mask
    turns: tuple[float, float]  # from the wall onto the gap's chord, and from that onto the wall

    @property
    def chord(self) -> complex:
        """From its start to its end."""
        return complex(self.path[-1] - self.path[0])

    @property
    def length(self) -> float:
        """Of the chord."""
        return abs(self.chord)

    @property
    def is_invert(self) -> bool:
        """Whether it stands for a floor that was not surveyed."""
        return self.kind in ("invert", "design")

    @property
    def is_in_the_floor(self) -> bool:
        """Whether the ground is under it."""
        return bool(abs(np.angle(self.chord)) < FLOOR_SLOPE)


def is_invert(ring: Complex, node: int) -> bool:
    """Whether the link from this node is a wide floor."""
    start = ring[node]
    end = ring[(node + 1) % len(ring)]
    chord = end - start
    is_low = min(start.imag, end.imag) < ring.imag.min() + INVERT_HEIGHT * np.ptp(ring.imag)
    is_wide = chord.real > INVERT_WIDTH * np.ptp(ring.real)
    is_level = chord.real > INVERT_COSINE * abs(chord)
    return bool(is_low and is_wide and is_level)


def find_gaps(ring: Complex) -> Index:
    """The nodes that a gap follows."""
    longest_link = np.maximum(GAP_STEPS * rings.usual_spacing(ring), rings.extent(ring) / NARROWEST_GAP)
    return np.flatnonzero(rings.steps(ring) > longest_link)


def bridged(ring: Complex, gaps: Index, bridges: list[Bridge]) -> tuple[Complex, Mask]:
    """The ring with the bridges' nodes put in, and which of its nodes are corners."""
    is_corner = np.zeros(len(ring), bool)
    if not bridges:
        return ring, is_corner
    for start, bridge in zip(gaps, bridges, strict=True):
        is_corner[start] |= bridge.corners[0]
        is_corner[(start + 1) % len(ring)] |= bridge.corners[-1]
    new_nodes = [bridge.path[1:-1] for bridge in bridges]
    new_corners = [bridge.corners[1:-1] for bridge in bridges]
    at = np.repeat(gaps + 1, [len(nodes) for nodes in new_nodes])
    return np.insert(ring, at, np.concatenate(new_nodes)), np.insert(is_corner, at, np.concatenate(new_corners))
