"""What may be a drawing's section: how it was drawn, where it lies, and its wall."""

import math
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
import shapely

from overbreak.arrays import as_rows
from overbreak.checks import place
from overbreak.geometry.segments import Segment
from overbreak.geometry.tangency import gaps, welded
from overbreak.io.profiles.dxf.meeting import EXACT, met_exactly
from overbreak.io.profiles.dxf.pieces import size_of, velocity_at
from overbreak.io.profiles.dxf.placing import Source
from overbreak.io.profiles.dxf.plane import Plane
from overbreak.io.profiles.dxf.rings import Ring
from overbreak.io.profiles.dxf.traces import TRACED_SIDES, usual_step
from overbreak.io.profiles.rounding import MAX_PIECES, mended
from overbreak.io.profiles.sections import Section

POINTS_ON_A_SEGMENT = 16
ROUNDNESS = 0.99  # the share of a circle's area that a duct holds, for its perimeter
# A bridge over this share of a trace's size, and this many of its steps, may hide part of the wall.
WIDE_BRIDGE = 0.05
WIDE_STEPS = 2.5


class Kind(Enum):
    """From the surest sign that this is the section to the least sure. Each value is the name in a message."""

    PLAIN = "closed outline"
    PIECED = "outline"  # among other lines, with its ends mended, or out of the XY plane
    ARCH = "open arch"
    HATCH = "hatch boundary"
    POINTS = "set of points"


@dataclass(frozen=True, eq=False)
class Outline:
    """`region` is in the plane's x and y. That of measured points is their hull, and they have no `ring`."""

    kind: Kind
    source: Source
    plane: Plane
    level: float
    region: shapely.Polygon
    section: Section
    ring: Ring | None = None

    @property
    def size(self) -> float:
        """The greater of its width and height, in m."""
        return size_of(self.region)

    @property
    def is_circle(self) -> bool:
        """Whether it is as round as a duct."""
        return bool(4 * math.pi * self.region.area > ROUNDNESS * self.region.length**2)

    def __str__(self) -> str:
        left, low, right, high = self.region.bounds
        centre = place(complex(round((left + right) / 2, 2), round((low + high) / 2, 2)))
        return f"{self.kind.value} of {right - left:.3g} by {high - low:.3g} m round {centre}"

    def told(self, *notes: str, warnings: tuple[str, ...] = ()) -> "Outline":
        """With more notes and warnings."""
        section = self.section
        return replace(
            self, section=replace(section, notes=section.notes + notes, warnings=section.warnings + warnings)
        )


def outline_of(ring: Ring, kind: Kind, plane: Plane, fit: str) -> Outline:
    """A ring with its rounding undone. A trace, or any polygon that `fit` asks for, is left as points to be fitted."""
    first = min(ring.pieces, key=lambda piece: piece.source.rank)
    sources = {piece.source for piece in ring.pieces}
    notes = [f"Joined {len(sources)} loose pieces."] if len(sources) > 1 and not ring.floor else []
    bridge_notes, bridge_doubts = _of_bridges(ring)
    chain, repairs = _closed(ring)

    straight = all(segment.straight for segment in chain)
    surveyed = straight and (len(chain) >= TRACED_SIDES or fit != "auto")
    if straight:
        z = np.array([segment.ends()[0] for segment in chain])
    else:
        z = np.concatenate([segment.point(np.arange(POINTS_ON_A_SEGMENT) / POINTS_ON_A_SEGMENT) for segment in chain])
    section = Section(
        as_rows(z),
        (*ring.notes, *notes, *bridge_notes, *repairs),
        unit_stated=True,
        segments=() if surveyed else tuple(chain),
        layer=first.source.layer,
        warnings=(*ring.warnings, *bridge_doubts),
    )
    region = ring.region if not ring.region.is_empty else shapely.Polygon(as_rows(z[[0, -1, 0, 0]]))
    return Outline(kind, first.source, plane, first.level, region, section, ring)


def _closed(ring: Ring) -> tuple[list[Segment], tuple[str, ...]]:
    """Exact curves whose ends miss are only lengthened or cut. Rounded ones are moved."""
    by_centre = [piece.source.kind == "ARC" and piece.drawn for piece in ring.pieces]
    gap = gaps(ring.segments).max()
    if gap > EXACT and len(ring.segments) <= MAX_PIECES and (met := met_exactly(ring.segments)):
        chain, repairs = mended(welded(met), by_centre)
        return chain, (f"Closed gaps of up to {gap:.2g} m along the curves themselves.", *repairs)
    return mended(ring.segments, by_centre)


def _of_bridges(ring: Ring) -> tuple[list[str], list[str]]:
    """A note for each gap that was bridged in a trace, or a warning if it is wide."""
    notes: list[str] = []
    doubts: list[str] = []
    for gap in (piece.segment for piece in ring.pieces if piece.bridge):
        width = abs(velocity_at(gap, 0))
        wide = width > max(WIDE_STEPS * usual_step(ring.segments), WIDE_BRIDGE * ring.size)
        said = f"The trace is not closed; a gap of {width:.2g} m at {place(gap.ends()[0])} was bridged."
        (doubts if wide else notes).append(said)
    return notes, doubts
