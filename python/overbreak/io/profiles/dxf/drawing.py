"""All the outlines of a drawing, in every plane, with the doubts that its other curves raise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from overbreak.arrays import Real
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.io.profiles.dxf.chains import Network
from overbreak.io.profiles.dxf.choice import LARGEST_DUCT, LARGEST_MARK, MINOR, is_duct_beside
from overbreak.io.profiles.dxf.curves import Curve
from overbreak.io.profiles.dxf.finder import Finder, leftover_runs
from overbreak.io.profiles.dxf.frames import SMALLEST_FRAMED, is_rectangle
from overbreak.io.profiles.dxf.leftovers import LARGE, Leftovers
from overbreak.io.profiles.dxf.outlines import Kind, Outline, outline_of
from overbreak.io.profiles.dxf.pieces import Piece, points_along, size_of
from overbreak.io.profiles.dxf.placing import Source
from overbreak.io.profiles.dxf.plane import IN_PLANE, XY, Plane, best_plane, extent, is_straight
from overbreak.io.profiles.dxf.rings import Ring, unused
from overbreak.io.profiles.dxf.sheets import Sheet, sheets_of
from overbreak.io.profiles.dxf.surveys import point_sets, surveyed_polylines

# Beside a closed outline, an open curve is an arch only if it is shaped like a tunnel, and not like a hill or a roof.
LEAST_RISE = 0.25  # of its span
LEAST_FILL = 0.68  # of the box round it; a parabola fills two thirds
# Drawn lines that are off their plane by more than this share of the section's size are in doubt.
SURE_DEPTH = 0.01
SURVEYED_SIDES = 20
# Between these dips, either y or z may be the drawing's up.
UNSURE_DIPS = (math.radians(10), math.radians(60))
# A hatch that fills less than this share of its hull is a lining, and no opening.
LEAST_SOLIDITY = 0.5


@dataclass(frozen=True, eq=False)
class _Searched:
    """A plane's loose pieces, and the chains that they and the offcuts make."""

    sheet: Sheet
    loose: list[Piece]
    leftovers: Leftovers


class Drawing:
    """`outlines` are in no order. `fit` is the user's option of that name."""

    def __init__(
        self, curves: Sequence[Curve], hatches: Sequence[Curve], points: Sequence[tuple[Source, Real]], fit: str
    ) -> None:
        self._fit = fit
        self.outlines, curves = surveyed_polylines(curves)
        sheets, self._strays = sheets_of(curves)
        finders = [Finder(curve.pieces(sheet.plane) for curve in sheet.curves) for sheet in sheets]
        for boundary in hatches:
            self._take_hatch(boundary)
        surveys, self._stray_points = point_sets(points)
        self._spare_points = 0 if surveys else len(points)
        any_closed = bool(self.outlines) or any(finder.rings for finder in finders)
        self.outlines += surveys
        self._searched = [self._take(*pair, any_closed) for pair in zip(sheets, finders, strict=True)]

    def _take(self, sheet: Sheet, finder: Finder, any_closed: bool) -> _Searched:
        arches = [arch for arch in finder.arches if _is_an_arch(arch, any_closed)]
        for ring in finder.rings + arches:
            plain = ring.plain and sheet.plane is XY and all(piece.drawn for piece in ring.pieces)
            kind = Kind.ARCH if ring.floor else Kind.PLAIN if plain else Kind.PIECED
            self.outlines.append(_with_its_plane(outline_of(ring, kind, sheet.plane, self._fit), sheet.depth))
        loose = unused(finder.loose, arches)
        offcuts = [[offcut] for ring in finder.rings + arches for offcut in ring.long_offcuts]
        return _Searched(sheet, loose, Leftovers(leftover_runs(loose) + offcuts))

    def _take_hatch(self, boundary: Curve) -> None:
        if is_straight(boundary.points):
            return
        plane = best_plane(boundary.points)
        pieces = boundary.pieces(plane)
        finder = Finder([piece] for piece in pieces)
        for ring in finder.rings or finder.arches:
            outline = outline_of(ring, Kind.HATCH, plane, self._fit).told("The outline is the boundary of a hatch.")
            if ring.region.area < LEAST_SOLIDITY * ring.region.convex_hull.area:
                outline = outline.told(warnings=("The hatch is a thin band, and may be a lining and not the opening.",))
            self.outlines.append(_with_its_plane(outline, 0.0))

    def notes(self, outline: Outline) -> list[str]:
        """What was passed over for an outline."""
        notes = [f"Ignored {self._spare_points} POINT(s) that make no section."] if self._spare_points else []
        if elsewhere := len(self._strays) + sum(len(found.loose) for found in self._other_planes(outline.plane)):
            notes.append(f"Ignored {elsewhere} curve(s) that do not lie in the {_name(outline.plane)}.")
        if loose := sum(len(found.loose) for found in self._searched if found.sheet.plane is outline.plane):
            notes.append(f"Ignored {loose} line(s) or arc(s) that close no outline.")
        return notes

    def doubts(self, outline: Outline) -> list[str]:
        """The curves in no outline that may belong to one, or replace it."""
        doubts = self.doubts_of_loose(outline)
        sizes = [(extent(curve.points), not is_straight(curve.points)) for curve in self._strays]
        for found in self._other_planes(outline.plane):
            sizes += zip(found.leftovers.sizes.tolist(), found.leftovers.bent.tolist(), strict=True)
        if len(self._stray_points):
            sizes.append((extent(self._stray_points), True))
        # Short lines out of the plane are marks, and one long one is the tunnel's axis.
        weighty = [bent for size, bent in sizes if bent or size > LARGE * outline.size]
        if len(weighty) > 1 or any(weighty):
            doubts.append(
                f"{len(weighty)} curve(s) that do not lie in the {_name(outline.plane)} were passed over, and may be "
                "the section or part of it. Turn them into that plane, or choose a layer with layer= (--layer)."
            )
        return doubts

    def doubts_of_loose(self, outline: Outline) -> list[str]:
        """Warnings of the unused curves in an outline's plane that may be part of its wall."""
        guessed = outline.kind is Kind.ARCH
        own = [found for found in self._searched if found.sheet.plane is outline.plane]
        return [doubt for found in own for doubt in found.leftovers.doubts(outline.region.exterior, guessed)]

    def _other_planes(self, plane: Plane) -> list[_Searched]:
        return [found for found in self._searched if found.sheet.plane is not plane]

    def refuse_stand_in(self, outline: Outline) -> None:
        """Raise if an outline can only be a duct or a frame, and the section is a curve that does not close."""
        for line, curved in (chain for found in self._searched for chain in found.leftovers.plump()):
            if what := _stand_in(outline, line, curved):
                start, end = (place(complex(*line.coords[k])) for k in (0, -1))
                raise InputError(
                    f"A curve like a section is open from {start} to {end}, and the {outline} is more like a {what}. "
                    "Close the curve in the drawing, or take that outline with index= (--index)."
                )

    @property
    def has_open_figures(self) -> bool:
        """Whether any curve that closes nothing is bent, and as large as a tunnel."""
        return any((found.leftovers.bent & (found.leftovers.sizes > LARGEST_DUCT)).any() for found in self._searched)

    def why_none(self) -> str:
        """The likeliest reason that there is no outline."""
        if any(not is_straight(curve.points) for curve in self._strays) or len(self._strays) > 1:
            return (
                f"No outline is closed, and {len(self._strays)} curve(s) do not lie in one plane with the rest. "
                "Flatten the section in the drawing, or choose its layer with layer= (--layer)."
            )
        if len(self._stray_points):
            return (
                f"The drawing's {len(self._stray_points):,} POINT entities do not lie in one plane, or in one for each "
                "section. Choose a layer with layer= (--layer), or export them as a table with their chainages."
            )
        loose = max((found.loose for found in self._searched), key=len)
        return _why_unclosed(loose) if loose else "The model space holds no closed outline."


def _stand_in(outline: Outline, line: shapely.LineString, curved: bool) -> str | None:
    """What an outline would be, if an open line were the section."""
    hull = line.convex_hull
    # Straight lines that end above a small tunnel are its trench.
    trench = min(line.coords[0][1], line.coords[-1][1]) > outline.region.bounds[3]
    around = hull.covers(outline.region.envelope) and not trench
    if (curved or around) and is_duct_beside(outline.size, outline.region.area, hull.area):
        return "duct"
    framed = is_rectangle(outline) and outline.region.envelope.covers(hull) and size_of(hull) > SMALLEST_FRAMED
    return "frame" if curved and framed and hull.area < MINOR * outline.region.area else None


def _why_unclosed(loose: list[Piece]) -> str:
    network = Network([piece.segment for piece in loose], play_share=1)
    chain = max(network.open_chains(), key=lambda run: network.lengths[run.edges].sum(), default=None)
    if chain is None:
        where = next((network.position(end) for ends in network.ends for end in ends if network.is_loose(end)), None)
        there = "" if where is None else f": a curve stops at {place(where)}"
        return f"No outline is closed{there}. Join the ends in the drawing, or choose a layer with layer= (--layer)."
    start, end = chain.segments[0].ends()[0], chain.segments[-1].ends()[1]
    return f"No outline is closed: there is a gap from {place(start)} to {place(end)}. Join the ends in the drawing."


def _name(plane: Plane) -> str:
    return "XY plane" if plane is XY else "section's plane"


def _is_an_arch(arch: Ring, any_closed: bool) -> bool:
    """Any open curve will do where nothing is closed. Others must look the part, and be no lines of a grid."""
    if not any_closed and not arch.offcuts:
        return True
    of_a_grid = arch.offcuts and all(segment.straight for segment in arch.segments)
    if any_closed and (of_a_grid or arch.size < LARGEST_MARK):
        return False
    z = points_along(arch.segments)
    span, rise = np.ptp(z.real), np.ptp(z.imag)
    return bool(rise > LEAST_RISE * span and arch.region.area > LEAST_FILL * span * rise)


def _with_its_plane(outline: Outline, depth: float) -> Outline:
    """With a note of where it lies, unless that is exactly in XY. `depth` is how far its curves are off the plane."""
    plane = outline.plane
    if plane is not XY:
        across, up = (", ".join(f"{part:.3g}" for part in axis.round(3) + 0) for axis in (plane.across, plane.up))
        outline = outline.told(f"The section is not in the XY plane. Its x runs along ({across}), and its y ({up}).")
    if UNSURE_DIPS[0] < plane.dip < UNSURE_DIPS[1] and abs(plane.across[2]) + abs(plane.across[1]) > SURE_DEPTH:
        dip = math.degrees(plane.dip)
        outline = outline.told(warnings=(f"The section's plane dips {dip:.0f}°, so check which way is up.",))
    if depth <= IN_PLANE * outline.size:
        return outline
    said = f"Curves that are up to {depth:.2g} m off the section's plane were projected onto it."
    surveyed = outline.ring is not None and len(outline.ring.segments) >= SURVEYED_SIDES
    return outline.told(said) if surveyed or depth <= SURE_DEPTH * outline.size else outline.told(warnings=(said,))
