"""Outlines from a DXF drawing. Arcs, ellipses and splines stay exact."""

import codecs
import io
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex
from overbreak.checks import place, suggestion
from overbreak.errors import InputError
from overbreak.geometry.segments import EllipticArc, Segment, Side, Spline
from overbreak.geometry.tangency import gaps
from overbreak.io.profiles.dxf.chains import Chain, Network
from overbreak.io.profiles.dxf.leftovers import LARGE, Leftovers, traced
from overbreak.io.profiles.rounding import end_play, mended
from overbreak.io.profiles.sections import MAX_FILE_BYTES, METRES_PER, ReadOptions, Section, onto_vertical_plane
from overbreak.io.text import decode, read_bytes
from overbreak.optional import require

INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"}
CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
MAX_ENTITIES = 100_000
MAX_NESTING = 16
# This many straight sides and no arc is a traced or surveyed line, not a drawn polygon.
TRACED_SIDES = 40
# Shares of the play that rounding allows. The least is tried first, so that outlines drawn close together stay apart.
PLAY_SHARES = (0.0, 0.4, 1.0)
MAX_PLAY = 0.1  # m; the ends of a nearly flat arc could otherwise reach for metres
# A gap over this share of a loop's size was meant, as in a letter or a symbol.
MAX_LOOP_GAP = 0.02


@dataclass(frozen=True)
class _Piece:
    """A segment that closes no outline by itself. `rank` is its entity's place in the drawing."""

    rank: int
    layer: str
    segment: Segment
    by_centre: bool


@dataclass(frozen=True)
class _Found:
    rank: int
    section: Section
    invert_guessed: bool = False


def _xy(point: Any) -> complex:
    return complex(point[0], point[1])


def _flattened(entities: Iterable[Any], inherited: str = "0", depth: int = 0) -> Iterator[tuple[Any, str]]:
    """With block references expanded. What a block holds on layer 0 takes the reference's layer."""
    if depth > MAX_NESTING:
        raise InputError("Blocks are nested too deeply, or refer to themselves. Explode the section's block.")
    for entity in entities:
        layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        layer = inherited if layer == "0" else layer
        yield entity, layer
        if entity.dxftype() == "INSERT":
            for reference in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield reference, layer
                yield from _flattened(reference.virtual_entities(), layer, depth + 1)


def _spline_segments(entity: Any) -> list[Segment]:
    curve = entity.construction_tool()
    knots, degree, weights = np.array(curve.knots()), curve.degree, curve.weights()
    controls = np.array([_xy(point) for point in curve.control_points])
    values, repeats = np.unique(knots[degree:-degree], return_counts=True)
    repeats[[0, -1]] = degree
    cuts = values[repeats >= degree - 1]  # where the tangent or the curvature may jump
    rational = np.array(weights) if len(weights) else None
    return [Spline((knots - a) / (b - a), controls, degree, rational) for a, b in itertools.pairwise(cuts)]


def _polyline_sides(entity: Any, sense: float) -> list[Segment]:
    if entity.dxftype() == "LWPOLYLINE":
        points, bulges = list(entity.vertices_in_wcs()), [row[0] for row in entity.get_points("b")]
    else:
        vertices = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]  # not a spline's frame
        points, bulges = [vertex.dxf.location for vertex in vertices], [vertex.dxf.bulge for vertex in vertices]
        points = list(entity.ocs().points_to_wcs(points)) if entity.is_2d_polyline else points
    z = [_xy(point) for point in points]
    sides = zip(z, z[1:] + z[:1] * bool(entity.is_closed), bulges, strict=False)
    return [Side(start, end, sense * bulge) for start, end, bulge in sides if abs(end - start) > 1e-12 * abs(start)]


def _segments(entity: Any) -> list[Segment]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [Side(_xy(dxf.start), _xy(dxf.end))] if _xy(dxf.start) != _xy(dxf.end) else []
    if kind == "SPLINE":
        return _spline_segments(entity)
    sense = math.copysign(1, dxf.extrusion.z)  # a mirrored entity is seen from behind
    if kind in ("LWPOLYLINE", "POLYLINE"):
        return _polyline_sides(entity, sense)
    if kind == "ELLIPSE":
        sweep = (dxf.end_param - dxf.start_param) % math.tau
        sweep = math.tau if sweep < 1e-9 or sweep > math.tau - 1e-6 else sweep
        return [EllipticArc(_xy(dxf.center), _xy(dxf.major_axis), _xy(entity.minor_axis), dxf.start_param, sweep)]
    sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360) if kind == "ARC" else 0
    if 1e-9 < sweep < math.tau - 1e-3:
        return [Side(_xy(entity.start_point), _xy(entity.end_point), sense * math.tan(sweep / 4))]
    return [EllipticArc(_xy(entity.ocs().to_wcs(dxf.center)), dxf.radius, 1j * dxf.radius, math.pi / 2, math.tau)]


def _upright_points(entity: Any) -> np.ndarray | None:
    """The vertices of a 3D polyline that stands in a vertical plane, as a surveyed section does."""
    if entity.dxftype() != "POLYLINE" or not entity.is_3d_polyline or len(entity) < 3:
        return None
    points = np.array([tuple(point) for point in entity.points()])
    return points if np.ptp(points[:, 2]) > 0.1 * np.ptp(points[:, :2], axis=0).max() else None


def _lies_flat(entity: Any) -> bool:
    if entity.dxftype() == "LINE":
        run = entity.dxf.end - entity.dxf.start
        return bool(abs(run.z) <= 1e-3 * run.magnitude)
    if entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return False
    return bool(abs(entity.dxf.extrusion.normalize().z) > 1 - 1e-9)


def _network(pieces: list[_Piece], play_share: float) -> Network:
    segments = [piece.segment for piece in pieces]
    return Network(segments, [play_share * min(end_play(segment), MAX_PLAY) for segment in segments])


def _unused(pieces: list[_Piece], network: Network, chains: list[Chain]) -> list[_Piece]:
    """A copy of a used piece is used too, or it would close the same outline again."""
    used = {edge for chain in chains for edge in network.with_copies(chain)}
    return [piece for edge, piece in enumerate(pieces) if edge not in used]


def _points_along(chain: Chain) -> Complex:
    return np.concatenate([segment.point(np.linspace(0, 1, 9)) for segment in chain.segments])


def _is_nearly_closed(loop: Chain) -> bool:
    z = _points_along(loop)
    return bool(gaps(loop.segments).max() <= MAX_LOOP_GAP * max(np.ptp(z.real), np.ptp(z.imag)))


def _lacks_only_a_floor(chain: Chain) -> bool:
    """Whether both ends are at the bottom, and well apart."""
    z = _points_along(chain)
    at_bottom = max(z[0].imag, z[-1].imag) < z.imag.min() + 0.1 * np.ptp(z.imag)
    return bool(at_bottom and abs(z[0] - z[-1]) > 0.25 * np.ptp(z.real) > 0)


def _refuse_unclosed(network: Network) -> None:
    """Say why loose pieces close no outline, if that can be told."""
    if branches := network.branches():
        raise InputError(f"More than two lines meet at {place(branches[0])}. Choose a layer with layer= (--layer).")
    if chains := [chain.segments for chain in network.open_chains()]:
        longest = max(chains, key=len)
        raise InputError(
            f"No outline is closed: there is a gap from {place(longest[0].ends()[0])} to "
            f"{place(longest[-1].ends()[1])}. Join the ends in the drawing."
        )


class _Drawing:
    def __init__(self, document: Any, options: ReadOptions) -> None:
        code = document.header.get("$INSUNITS", 0)
        drawn, self.options = INSUNITS.get(code), options
        if code and not drawn and not options.units:
            raise InputError(f"The drawing's unit, $INSUNITS = {code}, is not known. Give units= (--units).")
        self.unit = options.units or drawn
        self.scale, self.notes = METRES_PER[self.unit or "m"], list[str]()
        if drawn and self.unit != drawn:
            self.notes.append(f"The drawing's unit, {drawn}, was overridden by units={self.unit!r}.")
        elif self.scale != 1:
            self.notes.append(f"Lengths were converted from {self.unit} to metres.")
        self.found: list[_Found] = []
        self.loose: list[_Piece] = []
        self.tilted_lines: list[float] = []  # their lengths
        self.tilted_curves = 0
        self.layers: dict[str, None] = {}
        for rank, (entity, layer) in enumerate(_flattened(document.modelspace())):
            if rank > MAX_ENTITIES:
                raise InputError(f"The drawing has more than {MAX_ENTITIES:,} entities. Copy the section to a new one.")
            if entity.dxftype() in CURVES:
                self.layers[layer] = None
                if options.layer is None or layer.casefold() == options.layer.casefold():
                    self._take(rank, entity, layer)
        if tilted := self.tilted_curves + len(self.tilted_lines):
            self.notes.append(f"Ignored {tilted} curve(s) that do not lie in the XY plane.")

    def _take(self, rank: int, entity: Any, layer: str) -> None:
        if (upright := _upright_points(entity)) is not None:
            points, note = onto_vertical_plane(self.scale * upright)
            self.found.append(_Found(rank, Section(points, (*self.notes, note), bool(self.unit), layer=layer)))
        elif not _lies_flat(entity):
            if entity.dxftype() == "LINE":
                self.tilted_lines.append(self.scale * entity.dxf.start.distance(entity.dxf.end))
            else:
                self.tilted_curves += 1
        elif segments := [segment.mapped(self.scale, 0) for segment in _segments(entity)]:
            start, middle = segments[0].ends()[0], complex(segments[len(segments) // 2].point(np.array(0.5)))
            if abs(segments[-1].ends()[1] - start) < 1e-10 * abs(middle - start) + 1e-15 * abs(start):
                self.found.append(_Found(rank, self._section(layer, segments, [False] * len(segments))))
            else:
                self.loose += [_Piece(rank, layer, segment, entity.dxftype() == "ARC") for segment in segments]

    def _section(self, layer: str, drawn: Sequence[Segment], by_centre: Sequence[bool], *notes: str) -> Section:
        chain, repairs = mended(drawn, by_centre)
        straight = all(segment.straight for segment in chain)
        surveyed = straight and (len(chain) >= TRACED_SIDES or self.options.fit != "auto")
        t = np.zeros(1) if straight else np.arange(16) / 16
        z = np.concatenate([segment.point(t) for segment in chain])
        exact = () if surveyed else tuple(chain)
        notes = (*self.notes, *notes, *repairs)
        return Section(np.column_stack([z.real, z.imag]), notes, bool(self.unit), None, exact, layer)

    def join_loose(self) -> None:
        """Layer by layer; then what is left, since an outline may span layers. What is in none stays loose."""
        by_layer = defaultdict(list)
        for piece in self.loose:
            by_layer[piece.layer].append(piece)
        self.loose = [piece for pieces in by_layer.values() for piece in self._take_loops(pieces)]
        if len(by_layer) > 1:
            self.loose = self._take_loops(self.loose)
        for play_share in reversed(PLAY_SHARES):  # the most first, to follow an arch right down to its feet
            if self.loose and not self.found:
                self._take_open_arches(_network(self.loose, play_share))
        if self.loose and not self.found:
            _refuse_unclosed(_network(self.loose, max(PLAY_SHARES)))

    def _take_loops(self, pieces: list[_Piece]) -> list[_Piece]:
        """Returns the pieces that are left."""
        for play_share in PLAY_SHARES:
            if not pieces:
                break
            network = _network(pieces, play_share)
            loops = [loop for loop in network.loops() if not play_share or _is_nearly_closed(loop)]
            for loop in loops:
                first = pieces[min(loop.edges)]
                by_centre = [pieces[edge].by_centre for edge in loop.edges]
                section = self._section(first.layer, loop.segments, by_centre, f"Joined {len(by_centre)} loose pieces.")
                self.found.append(_Found(first.rank, section))
            pieces = _unused(pieces, network, loops)
        return pieces

    def _take_open_arches(self, network: Network) -> None:
        arches = [chain for chain in network.open_chains() if _lacks_only_a_floor(chain)]
        for arch in arches:
            first = self.loose[arch.edges[0]]
            start, end = arch.segments[0].ends()[0], arch.segments[-1].ends()[1]
            note = f"The outline is open from {place(start)} to {place(end)}; a straight invert closes it."
            by_centre = [self.loose[edge].by_centre for edge in arch.edges]
            section = self._section(first.layer, [*arch.segments, Side(end, start)], [*by_centre, False], note)
            self.found.append(_Found(first.rank, section, invert_guessed=True))
        self.loose = _unused(self.loose, network, arches)

    def sections(self) -> list[Section]:
        """In the order drawn, each with a note of what was passed over, and a warning if that may matter."""
        notes = (f"Ignored {len(self.loose)} line(s) or arc(s) that close no outline.",) if self.loose else ()
        runs = _network(self.loose, max(PLAY_SHARES)).runs() if self.loose else ()
        leftovers = Leftovers(run.segments for run in runs)
        sections = []
        for found in sorted(self.found, key=lambda found: found.rank):
            section, doubts = found.section, self._doubts_of_plane(found.section)
            if self.loose:
                doubts += leftovers.doubts(_wall_line(section), found.invert_guessed)
            sections.append(replace(section, notes=section.notes + notes, warnings=tuple(doubts)))
        return sections

    def _doubts_of_plane(self, section: Section) -> list[str]:
        """Short lines out of the plane are marks, and one long one is the tunnel's axis."""
        long_lines = sum(length > LARGE * section.extent.max() for length in self.tilted_lines)
        if not self.tilted_curves and long_lines <= 1:
            return []
        return [
            f"{self.tilted_curves + long_lines} curve(s) that do not lie in the XY plane were passed over, and may be "
            "the section or part of it. Turn them into that plane, or choose a layer with layer= (--layer)."
        ]


def _wall_line(section: Section) -> shapely.LineString:
    if section.segments:
        return traced(section.segments)
    return shapely.LineString(np.vstack([section.points, section.points[:1]]))


def _tidied(data: bytes) -> io.BytesIO:
    """As a CAD program writes it, after a text editor has saved it."""
    if b"\0" in data[:100]:
        data = decode(data, "The drawing").encode()
    return io.BytesIO(b"\n".join(line.rstrip() for line in data.removeprefix(codecs.BOM_UTF8).splitlines()) + b"\n")


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    """The outlines of a drawing's model space, by their index."""
    ezdxf, recover = (require(name, "dxf", "Reading DXF") for name in ("ezdxf", "ezdxf.recover"))
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        document = ezdxf.readfile(path) if data.startswith(b"AutoCAD Binary") else recover.read(_tidied(data))[0]
        drawing = _Drawing(document, options)
        drawing.join_loose()
    except InputError:
        raise
    except Exception as error:  # a damaged drawing fails in many ways
        raise InputError(f"This is not a DXF file that can be read ({error}). Export it again.") from None
    if options.layer is not None and options.layer.casefold() not in map(str.casefold, drawing.layers):
        raise InputError(f"There are no curves on layer {options.layer!r}. {suggestion(options.layer, drawing.layers)}")
    if not drawing.found:
        raise InputError("The model space holds no closed outline in the XY plane. " + " ".join(drawing.notes))
    return {str(index): section for index, section in enumerate(drawing.sections())}
