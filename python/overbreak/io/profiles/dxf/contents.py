"""Sorting a drawing's entities by what they can give, so that each is accounted for."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.dxf.curves import Curve, curve_of, hatch_boundaries, is_curve
from overbreak.io.profiles.dxf.placing import Placed, Source

HATCHES = ("HATCH", "MPOLYGON")
# These cannot be a section's wall. SOLID is the filled triangle of an arrowhead, and no solid body.
ANNOTATIONS = re.compile(
    r".*TEXT|ATTDEF|ATTRIB|.*DIMENSION|.*LEADER|TOLERANCE|ACAD_TABLE|SOLID|TRACE|SHAPE|XLINE|RAY|WIPEOUT|VIEWPORT|"
    r"IMAGE|OLE2?FRAME|LIGHT|POINT"
)
DIMENSION_POINTS_LAYER = "defpoints"


class Contents:
    """What a drawing holds on one layer, or on all. `layers` names every layer that has curves or points."""

    def __init__(self, entities: Iterable[Placed], layer: str | None) -> None:
        self.curves: list[Curve] = []
        self.hatch_boundaries: list[Curve] = []
        self.points: list[tuple[Source, Real]] = []
        self.layers: dict[str, None] = {}
        self.unread: Counter[str] = Counter()  # what may hold a wall, by its name in a message
        self._annotations: Counter[str] = Counter()
        self._without_length = 0
        self._clipped = 0
        for placed in entities:
            source = placed.source
            if is_curve(placed) or source.kind in (*HATCHES, "POINT"):
                self.layers[source.layer] = None
            if layer is None or source.layer.casefold() == layer.casefold():
                self._take(placed)
        positions = [curve.points for curve in self.curves + self.hatch_boundaries] + [row for _, row in self.points]
        if not all(np.isfinite(rows).all() for rows in positions):
            raise InputError("A coordinate is infinite or not a number. Export the drawing again.")

    def _take(self, placed: Placed) -> None:
        source = placed.source
        if is_curve(placed):
            if curve := curve_of(placed):
                self.curves.append(curve)
            else:
                self._without_length += 1
        elif source.kind in HATCHES:
            self.hatch_boundaries += hatch_boundaries(placed)
        elif source.kind == "POINT" and source.layer.casefold() != DIMENSION_POINTS_LAYER:
            self.points.append((source, placed.transform.points(placed.entity.dxf.location.xyz)))
        elif ANNOTATIONS.fullmatch(source.kind) or source.hidden:
            self._annotations[source.kind] += source.kind != "INSERT"
        elif source.kind == "INSERT":
            self._take_reference(placed)
        else:
            self.unread["mesh" if source.kind == "POLYLINE" else source.kind] += 1

    def _take_reference(self, placed: Placed) -> None:
        """The block's entities come by themselves, if the file holds them."""
        reference = placed.entity
        block = reference.block()
        if block is None or (block.block.is_xref and not len(block)):
            self.unread["external or missing block"] += 1
        elif reference.has_extension_dict and "ACAD_FILTER" in reference.get_extension_dict():
            self._clipped += 1

    def notes(self) -> list[str]:
        """What was ignored, and does not matter."""
        notes = []
        if annotations := +self._annotations:
            notes.append(f"Ignored annotations: {_counted(annotations)}.")
        if self._without_length:
            notes.append(f"Ignored {self._without_length} curve(s) of no length.")
        return notes

    def doubts(self) -> list[str]:
        """What was not read as it shows, and may matter."""
        doubts = []
        if self.unread:
            doubts.append(
                f"Entities that cannot be read may hold the section or part of it: {_counted(self.unread)}. "
                "Explode or bind them in the drawing, or choose a layer without them with layer= (--layer)."
            )
        if self._clipped:
            doubts.append(f"{self._clipped} clipped block(s) were read whole, with the parts that do not show.")
        return doubts


def _counted(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())
