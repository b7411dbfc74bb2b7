"""Which of a drawing's outlines are offered as its sections, when the user has named none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from overbreak.arrays import as_rows
from overbreak.io.profiles.dxf.frames import frames_among
from overbreak.io.profiles.dxf.leftovers import ON_WALL
from overbreak.io.profiles.dxf.outlines import Kind, Outline
from overbreak.io.profiles.dxf.pieces import distances, points_along
from overbreak.io.profiles.dxf.surveys import goes_round

# Outlines that keep within this share of their size of each other are one, drawn twice.
COPY = 3e-4
COPY_ON_ONE_LAYER = 1e-3  # on two layers, they may be the wall at two dates
# An outline is a duct or a drain if it is under this size, beside one of this many times its area.
LARGEST_DUCT = 2.0  # m
DWARFED = 8.0
LARGEST_MARK = 0.5  # m; an arrowhead, a bar or a letter, beside what is larger than a duct
SURE_TUNNEL = 3.0  # m; an open curve round so large a drawn section is its bolts' reach, or the ground
# These are ratios of an outline's area to that of the one that is taken.
MINOR = 0.25
FILL = 0.75  # a smaller hatch inside the section is its backfill, or the like
SAME_SECTION = 2.0  # up to here, points or a hatch over an outline are of the same tunnel
OVERLAP = 1 / 3  # of the smaller outline
FEW_SIDES = 6


@dataclass
class Choice:
    """The outlines that are offered, and what to say of the others."""

    offered: list[Outline]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def is_duct_beside(size: float, area: float, other_area: float) -> bool:
    """Whether an outline of this size and area is small enough to be a duct beside the other."""
    return size < LARGEST_DUCT and DWARFED * area < other_area


def chosen(outlines: Sequence[Outline]) -> Choice:
    """`outlines` are in the order of their indices."""
    return _Choosing(outlines).choice


class _Choosing:
    def __init__(self, outlines: Sequence[Outline]) -> None:
        self._indices = {outline: index for index, outline in enumerate(outlines)}
        self.choice = Choice(list(outlines))
        self._drop_hidden()
        self._drop(_marks(self.choice.offered), "mark(s) too small to be a section")
        halves = {half for outline in self.choice.offered if outline.ring for half in outline.ring.halves}
        self._drop([outline for outline in self.choice.offered if outline.ring in halves], "half section(s)")
        copies = _copies(self.choice.offered)
        self._patterns = {copy.source for copy in copies if copy.kind is Kind.HATCH}
        self._drop(copies, "repeated outline(s)")
        self._drop(frames_among(self.choice.offered), "rectangle(s) of the drawing's frame")
        if any(outline.kind is not Kind.POINTS for outline in self.choice.offered):
            marks = [found for found in self._of(Kind.POINTS) if not goes_round(found.section.points)]
            self._drop(marks, "set(s) of points that go round no section")
        self._drop(self._construction_figures(), "figure(s) that construction lines close")
        self._weigh_kinds()

    def _of(self, kind: Kind) -> list[Outline]:
        return [outline for outline in self.choice.offered if outline.kind is kind]

    def _remove(self, outlines: Sequence[Outline] | set[Outline]) -> None:
        removed = set(outlines)
        self.choice.offered = [outline for outline in self.choice.offered if outline not in removed]

    def _drop(self, outlines: Sequence[Outline] | set[Outline], what: str) -> None:
        if outlines:
            first = min(self._indices[outline] for outline in outlines)
            self.choice.notes.append(f"Passed over {len(outlines)} {what}; index={first} reads the first.")
            self._remove(outlines)

    def _doubt(self, outlines: Sequence[Outline], lead: str = "The drawing also holds") -> None:
        if outlines:
            largest = _largest(outlines)
            others = f", and {len(outlines) - 1} more" if len(outlines) > 1 else ""
            self.choice.warnings.append(
                f"{lead} this {largest}, on layer {largest.source.layer}{others}. It may be the section: "
                f"read it with index={self._indices[largest]} (--index), or choose a layer with layer= (--layer)."
            )

    def _drop_hidden(self) -> None:
        hidden = [outline for outline in self.choice.offered if outline.source.hidden]
        if not hidden or len(hidden) == len(self.choice.offered):
            return
        self._drop(hidden, "hidden outline(s)")
        shown = _largest(self.choice.offered)
        if is_duct_beside(shown.size, shown.region.area, _largest(hidden).region.area):
            self._doubt(hidden, "The drawing hides")

    def _construction_figures(self) -> list[Outline]:
        """Rectangles and triangles of overshooting lines that cross a better outline, as grid lines do."""
        figures = [found for found in self._of(Kind.PIECED) if _is_figure(found)]
        others = [found for found in self.choice.offered if found.size >= LARGEST_DUCT and not _is_figure(found)]
        return [
            figure
            for figure in figures
            if any(
                _share_a_plane(figure, other)
                and other.region.area > MINOR * figure.region.area
                and figure.region.exterior.crosses(other.region.exterior)
                for other in others
            )
        ]

    def _weigh_kinds(self) -> None:
        """Take the surest kind that holds more than ducts. Keep another only where it is a real rival."""
        kinds = [kind for kind in Kind if self._of(kind)]
        ducts = []
        while len(kinds) > 1:
            rival = _largest([outline for kind in kinds[1:] for outline in self._of(kind)])
            if not all(is_duct_beside(own.size, own.region.area, rival.region.area) for own in self._of(kinds[0])):
                break
            ducts += self._of(kinds.pop(0))
        taken = self._of(kinds[0])
        if kinds[0] is not Kind.PLAIN:
            area = _largest(taken).region.area
            ducts += [own for own in taken if is_duct_beside(own.size, own.region.area, area)]
            taken = [own for own in taken if own not in ducts]
        minor, doubtful = [], []
        for other in (outline for kind in kinds[1:] for outline in self._of(kind)):
            if self._is_minor(other, taken):
                minor.append(other)
            elif _is_second_view(other, taken):
                doubtful.append(other)
        self._remove(doubtful)
        self._drop(ducts + minor, "lesser outline(s)")
        # A small outline that stands apart from the section may be a tunnel itself.
        apart = [duct for duct in ducts if duct.size > LARGEST_DUCT / 2 and not _under(duct, self.choice.offered)]
        self._doubt(doubtful + apart)

    def _is_minor(self, other: Outline, taken: list[Outline]) -> bool:
        under = _under(other, taken)
        ratio = _area_ratio(other, under or taken)
        if other.kind is Kind.HATCH:
            beside_its_outline = other.source in self._patterns and _largest(taken).size >= LARGEST_DUCT
            return beside_its_outline or ratio < (FILL if under else MINOR)
        return ratio < MINOR and (bool(under) or other.size < LARGEST_DUCT)


def _largest(outlines: Sequence[Outline]) -> Outline:
    return max(outlines, key=lambda outline: outline.region.area)


def _area_ratio(outline: Outline, others: Sequence[Outline]) -> float:
    """To the largest of the others, which may enclose nothing."""
    largest = _largest(others).region.area
    return outline.region.area / largest if largest else math.inf


def _marks(outlines: Sequence[Outline]) -> list[Outline]:
    """Those that are tiny, or enclose nothing."""
    largest = _largest(outlines)
    if largest.size < LARGEST_DUCT or not largest.region.area:
        return []
    return [found for found in outlines if found.size < LARGEST_MARK or not found.region.convex_hull.area]


def _is_figure(outline: Outline) -> bool:
    ring = outline.ring
    if ring is None or not ring.offcuts or len(ring.segments) > FEW_SIDES:
        return False
    return all(segment.straight for segment in ring.segments)


def _share_a_plane(outline: Outline, other: Outline) -> bool:
    parallel = outline.plane.across @ other.plane.across > 0.9999 and outline.plane.up @ other.plane.up > 0.9999
    return bool(parallel and abs(outline.level - other.level) < ON_WALL * outline.size)


def _under(outline: Outline, others: Sequence[Outline]) -> list[Outline]:
    """The outlines that one overlaps."""
    hull = outline.region.convex_hull
    return [
        other
        for other in others
        if _share_a_plane(outline, other)
        and hull.intersection(other.region.convex_hull).area > OVERLAP * min(hull.area, other.region.area)
    ]


def _is_second_view(other: Outline, taken: list[Outline]) -> bool:
    """Whether a less sure outline is of the same tunnel as one that is taken, or a far smaller one."""
    under = _under(other, taken)
    ratio = _area_ratio(other, under or taken)
    if not under:
        return ratio < MINOR
    if other.kind is Kind.ARCH and _largest(under).size >= SURE_TUNNEL and not _largest(under).is_circle:
        return True
    return ratio < {Kind.ARCH: 1.0, Kind.HATCH: SAME_SECTION, Kind.POINTS: SAME_SECTION}.get(other.kind, MINOR)


def _copies(outlines: Sequence[Outline]) -> list[Outline]:
    """Those that repeat one of a surer kind, or an earlier one."""
    ranked = sorted(outlines, key=lambda outline: list(Kind).index(outline.kind))
    tree = shapely.STRtree([outline.region.envelope for outline in ranked])
    copies: dict[Outline, None] = {}
    for number, outline in enumerate(ranked):
        near = tree.query(tree.geometries[number])
        originals = (ranked[k] for k in sorted(near) if k < number and ranked[k] not in copies)
        if any(_repeats(outline, original) for original in originals):
            copies[outline] = None
    return list(copies)


def _lies_on(arch: Outline, other: Outline) -> bool:
    """Whether all that is drawn of an arch is another outline's wall."""
    assert arch.ring is not None
    drawn = as_rows(points_along([segment for segment in arch.ring.segments if segment is not arch.ring.floor]))
    return bool(distances(other.region.exterior, drawn).max() <= ON_WALL * other.size)


def _repeats(outline: Outline, original: Outline) -> bool:
    """A hatch's boundary is often chords of the outline, so it may keep less closely to it."""
    if not _share_a_plane(outline, original):
        return False
    if outline.kind is Kind.ARCH and original.kind is not Kind.ARCH:
        return _lies_on(outline, original)
    share = COPY_ON_ONE_LAYER if outline.source.layer == original.source.layer else COPY
    share = ON_WALL if outline.kind is Kind.HATCH else share
    tolerance = share * outline.size
    if np.abs(np.subtract(outline.region.bounds, original.region.bounds)).max() > ON_WALL * outline.size:
        return False
    wall, original_wall = (found.region.exterior.simplify(tolerance / 8) for found in (outline, original))
    if outline.kind is Kind.POINTS and original.ring:  # marks on the vertices
        return bool(distances(original_wall, outline.section.points).max() <= tolerance)
    return bool(wall.hausdorff_distance(original_wall) <= tolerance)
