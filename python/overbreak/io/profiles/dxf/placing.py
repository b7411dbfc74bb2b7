"""Every entity of a drawing, with its blocks opened: where it stands, on which layer, and whether it shows."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError

MAX_ENTITIES = 100_000
MAX_NESTING = 16


@dataclass(frozen=True, eq=False)
class Transform:
    """Takes rows (x, y, z) to `rows @ axes + origin`. Unlike a block reference, it can hold a shear."""

    axes: Real
    origin: Real

    def points(self, rows: Any) -> Real:
        """Where it puts rows (x, y, z)."""
        return np.asarray(np.array(rows, float) @ self.axes + self.origin)

    def after(self, inner: "Transform") -> "Transform":
        """The transform that applies `inner`, and then this one."""
        return Transform(inner.axes @ self.axes, self.points(inner.origin))


@dataclass(frozen=True)
class Source:
    """The entity that a curve came from. `rank` is its place in the drawing, and `kind` its DXF type."""

    rank: int
    kind: str
    layer: str
    hidden: bool


@dataclass(frozen=True)
class Placed:
    """An ezdxf entity, and the transform from its block's coordinates to the world's, in metres."""

    entity: Any
    source: Source
    transform: Transform


@dataclass(frozen=True)
class _Context:
    """What the references round an entity hand down to it."""

    transform: Transform
    layer: str = "0"
    hidden: bool = False
    depth: int = 0


def object_axes(entity: Any) -> Real:
    """Rows: the axes of an entity's own coordinate system (its OCS)."""
    system = entity.ocs()
    return np.array([system.ux.xyz, system.uy.xyz, system.uz.xyz])


def placed_entities(document: Any, metres: float, chosen_layer: str | None) -> Iterator[Placed]:
    """The model space in the order drawn. A layer that the user chose shows, even if it is off or frozen."""
    walk = _Walk(document, chosen_layer)
    return walk.through(document.modelspace(), _Context(Transform(metres * np.eye(3), np.zeros(3))))


def _decoded(name: str) -> str:
    """ezdxf leaves escapes such as \\U+96A7 in the names of a binary file."""
    if "\\" not in name:
        return name
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

    return decode_mif_to_unicode(decode_dxf_unicode(name))


def _cells(reference: Any, base_point: Any) -> Iterator[Transform]:
    """From a block's coordinates to those round its reference, for each cell of an array."""
    dxf = reference.dxf
    axes = object_axes(reference)
    cosine, sine = math.cos(math.radians(dxf.rotation)), math.sin(math.radians(dxf.rotation))
    turned = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]]) @ axes
    scaled = np.diag([dxf.xscale, dxf.yscale, dxf.zscale]) @ turned
    origin = np.array(dxf.insert.xyz) @ axes - np.array(base_point.xyz) @ scaled
    rows = max(dxf.row_count, 1) if dxf.row_spacing else 1
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    for row in range(rows):
        for column in range(columns):
            # The grid turns with the reference, but is not scaled.
            step = np.array([column * dxf.column_spacing, row * dxf.row_spacing, 0])
            yield Transform(scaled, origin + step @ turned)


class _Walk:
    def __init__(self, document: Any, chosen_layer: str | None) -> None:
        layers = {_decoded(layer.dxf.name).casefold(): layer for layer in document.layers}
        layers.pop((chosen_layer or "").casefold(), None)
        self._frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self._off = {name for name, layer in layers.items() if layer.is_off()}
        self._ranks = itertools.count()

    def through(self, entities: Iterable[Any], context: _Context) -> Iterator[Placed]:
        if context.depth > MAX_NESTING:
            raise InputError("Blocks are nested too deeply, or refer to themselves. Explode the section's block.")
        for entity in entities:
            own_layer = _decoded(_attribute(entity, "layer", "0"))
            layer = context.layer if own_layer == "0" else own_layer
            # Freezing a reference's layer hides its whole block. Turning it off hides only what takes that layer.
            all_hidden = context.hidden or bool(_attribute(entity, "invisible", 0)) or layer.casefold() in self._frozen
            hidden = all_hidden or layer.casefold() in self._off
            yield Placed(entity, Source(self._next_rank(), entity.dxftype(), layer, hidden), context.transform)
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                inside = replace(context, layer=layer, hidden=all_hidden, depth=context.depth + 1)
                for cell in _cells(entity, block.block.dxf.base_point):
                    self._next_rank()  # so that a vast array of an empty block ends too
                    yield from self.through(block, replace(inside, transform=context.transform.after(cell)))

    def _next_rank(self) -> int:
        rank = next(self._ranks)
        if rank > MAX_ENTITIES:
            raise InputError(f"The drawing has more than {MAX_ENTITIES:,} entities. Copy the section to a new one.")
        return rank


def _attribute(entity: Any, name: str, default: Any) -> Any:
    """Entities that ezdxf does not know keep their layer apart from the usual attributes."""
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    return entity.graphic_properties().get(name, default) if hasattr(entity, "graphic_properties") else default
