"""Outlines from a DXF drawing. Arcs, ellipses and splines stay exact."""

import codecs
import io
import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.checks import place, suggestion
from overbreak.errors import InputError
from overbreak.geometry.segments import EllipticArc, Segment, Side, Spline
from overbreak.io.profiles.chains import Network
from overbreak.io.profiles.sections import MAX_FILE_BYTES, METRES_PER, ReadOptions, Section, onto_vertical_plane
from overbreak.io.text import decode, read_bytes
from overbreak.optional import require

INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm"}
CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
MAX_ENTITIES = 100_000
MAX_NESTING = 16
# This many straight sides and no arc is a traced or surveyed line, not a drawn polygon.
TRACED_SIDES = 40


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
        self.found: list[tuple[int, Section]] = []
        self.loose: list[tuple[int, str, Segment]] = []
        self.layers: dict[str, None] = {}
        tilted = 0
        for rank, (entity, layer) in enumerate(_flattened(document.modelspace())):
            if rank > MAX_ENTITIES:
                raise InputError(f"The drawing has more than {MAX_ENTITIES:,} entities. Copy the section to a new one.")
            if entity.dxftype() in CURVES:
                self.layers[layer] = None
                if options.layer is None or layer.casefold() == options.layer.casefold():
                    tilted += not self._take(rank, entity, layer)
        if tilted:
            self.notes.append(f"Ignored {tilted} curve(s) that do not lie in the XY plane.")

    def _take(self, rank: int, entity: Any, layer: str) -> bool:
        if (upright := _upright_points(entity)) is not None:
            points, note = onto_vertical_plane(self.scale * upright)
            self.found.append((rank, Section(points, (*self.notes, note), bool(self.unit), layer=layer)))
        elif not _lies_flat(entity):
            return False
        elif segments := [segment.mapped(self.scale, 0) for segment in _segments(entity)]:
            start, middle = segments[0].ends()[0], complex(segments[len(segments) // 2].point(np.array(0.5)))
            if abs(segments[-1].ends()[1] - start) < 1e-10 * abs(middle - start) + 1e-15 * abs(start):
                self.add(rank, layer, segments)
            else:
                self.loose += [(rank, layer, segment) for segment in segments]
        return True

    def add(self, rank: int, layer: str, chain: list[Segment], *notes: str) -> None:
        straight = all(segment.straight for segment in chain)
        traced = straight and (len(chain) >= TRACED_SIDES or self.options.fit != "auto")
        t = np.zeros(1) if straight else np.arange(16) / 16
        z = np.concatenate([segment.point(t) for segment in chain])
        exact = () if traced else tuple(chain)
        section = Section(np.column_stack([z.real, z.imag]), (*self.notes, *notes), bool(self.unit), None, exact, layer)
        self.found.append((rank, section))

    def join_loose(self) -> None:
        """Layer by layer; then what is left, since an outline may span layers."""
        by_layer = defaultdict(list)
        for item in self.loose:
            by_layer[item[1]].append(item)
        left = [item for items in by_layer.values() for item in self._join(items, Network([i[2] for i in items]))]
        if not left:
            return
        network = Network([item[2] for item in left])
        unclosed = list(network.open_chains())
        left_over = self._join(left, network)
        closed = bool(self.found)
        for chain, edges in [] if closed else unclosed:
            z = np.concatenate([segment.point(np.linspace(0, 1, 9)) for segment in chain])
            floor = max(z[0].imag, z[-1].imag) < z.imag.min() + 0.1 * np.ptp(z.imag)
            if floor and abs(z[0] - z[-1]) > 0.25 * np.ptp(z.real) > 0:
                note = f"The outline is open from {place(z[0])} to {place(z[-1])}; a straight invert closes it."
                self.add(*left[edges[0]][:2], [*chain, Side(chain[-1].ends()[1], chain[0].ends()[0])], note)
        if not self.found and (branches := network.branches()):
            raise InputError(f"More than two lines meet at {place(branches[0])}. Choose a layer with layer= (--layer).")
        if not self.found and unclosed:
            chain = max(unclosed, key=lambda found: len(found[0]))[0]
            raise InputError(
                f"No outline is closed: there is a gap from {place(chain[0].ends()[0])} to "
                f"{place(chain[-1].ends()[1])}. Join the ends in the drawing."
            )
        if left_over and closed:
            self.notes.append(f"Ignored {len(left_over)} line(s) or arc(s) that close no outline.")

    def _join(self, items: list[tuple[int, str, Segment]], network: Network) -> list[tuple[int, str, Segment]]:
        used: set[int] = set()
        for chain, edges in network.loops():
            gap = network.moved[edges].max()
            note = f"Joined {len(chain)} loose pieces" + (
                f", closing gaps of up to {gap:.2g} m." if gap > 1e-9 else "."
            )
            self.add(*items[min(edges)][:2], chain, note)
            used.update(edges)
        # A copy of a used piece is used too, or it would close the same outline again.
        corners = {frozenset(network.ends[edge]) for edge in used}
        return [item for item, ends in zip(items, network.ends, strict=True) if frozenset(ends) not in corners]


def _tidied(data: bytes) -> io.BytesIO:
    """As a CAD program writes it, after a text editor has saved it."""
    if b"\0" in data[:100]:
        data = decode(data, "The drawing").encode()
    return io.BytesIO(b"\n".join(line.rstrip() for line in data.removeprefix(codecs.BOM_UTF8).splitlines()) + b"\n")


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    ezdxf, recover = (require(name, "dxf", "Reading DXF") for name in ("ezdxf", "ezdxf.recover"))
    data = read_bytes(path, MAX_FILE_BYTES)
    try:
        document = ezdxf.readfile(path) if data.startswith(b"AutoCAD Binary") else recover.read(_tidied(data))[0]
        drawing = _Drawing(document, options)
        known = len(drawing.notes)
        drawing.join_loose()
    except InputError:
        raise
    except Exception as error:  # a damaged drawing fails in many ways
        raise InputError(f"This is not a DXF file that can be read ({error}). Export it again.") from None
    if options.layer is not None and options.layer.casefold() not in map(str.casefold, drawing.layers):
        raise InputError(f"There are no curves on layer {options.layer!r}. {suggestion(options.layer, drawing.layers)}")
    if not drawing.found:
        raise InputError("The model space holds no closed outline in the XY plane. " + " ".join(drawing.notes))
    ranked = [section for _, section in sorted(drawing.found, key=lambda found: found[0])]
    return {str(k): replace(item, notes=item.notes + tuple(drawing.notes[known:])) for k, item in enumerate(ranked)}
