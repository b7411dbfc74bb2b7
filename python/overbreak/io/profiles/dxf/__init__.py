"""Outlines from a DXF drawing. Arcs, ellipses and splines stay exact. docs/drawings.md says what is read.

The way from a file to its sections is `document`, `placing`, `contents`, `sheets`, `finder`, `drawing`, `choice`.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.dxf.choice import LARGEST_DUCT, Choice, chosen
from overbreak.io.profiles.dxf.contents import Contents
from overbreak.io.profiles.dxf.document import Opened, opened
from overbreak.io.profiles.dxf.drawing import Drawing
from overbreak.io.profiles.dxf.outlines import Kind, Outline
from overbreak.io.profiles.dxf.placing import placed_entities
from overbreak.io.profiles.dxf.plane import XY
from overbreak.io.profiles.dxf.units import Unit, unit_of
from overbreak.io.profiles.sections import ReadOptions, Section

HIDDEN = "The outline is hidden in the drawing, or part of it is: it is invisible, or its layer is off or frozen."


def read_drawing(path: Path, units: str | None, layer: str | None) -> tuple[Opened, Unit, Contents]:
    """The file, its unit of length, and what its model space holds, in metres."""
    try:
        file = opened(path)
        unit = unit_of(file.document.header.get("$INSUNITS", 0), units)
        return file, unit, Contents(placed_entities(file.document, unit.metres, layer), layer)
    except InputError:
        raise
    except Exception as error:  # a damaged drawing fails in many ways
        raise InputError(f"This is not a DXF file that can be read ({error}). Export it again.") from None


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    """The sections of a drawing's model space, by their index.

    Parameters
    ----------
    path : Path
        A text or binary DXF file.
    options : ReadOptions
        With `index` or `section`, every outline is given, so that frames, copies and hidden ones can be chosen too.

    Returns
    -------
    dict of str to Section
        In metres, each with notes of what was passed over and warnings where that may matter.
    """
    file, unit, contents = read_drawing(path, options.units, options.layer)
    if options.layer is not None and options.layer.casefold() not in map(str.casefold, contents.layers):
        missing = f"There are no curves on layer {options.layer!r}. {suggestion(options.layer, contents.layers)}"
        raise InputError(" ".join([missing, *contents.doubts()]))

    shown, hidden = _drawings(contents, options.fit)
    outlines = _in_order_of_index(shown.outlines, hidden.outlines)
    if not outlines:
        on_paper = any(layout.query("LWPOLYLINE POLYLINE ARC CIRCLE") for layout in _paper_spaces(file.document))
        paper = ["Curves in paper space are not read: move the section to the model space."] if on_paper else []
        raise InputError(" ".join([shown.why_none(), *paper, *contents.doubts(), *file.warnings]))
    named = options.index is not None or options.section is not None
    choice = Choice(outlines) if named else chosen(outlines)
    if not named and len(choice.offered) == 1:
        _refuse_stand_in(choice.offered[0], shown, contents)

    sections = {}
    offered = set(choice.offered)
    for index, outline in enumerate(outlines):
        if outline in offered:
            section = outline.section
            notes = (*unit.notes, *file.notes, *section.notes, *choice.notes, *contents.notes(), *shown.notes(outline))
            doubts = (*file.warnings, *section.warnings, *choice.warnings, *contents.doubts())
            sections[str(index)] = replace(
                section,
                notes=notes,
                warnings=(*doubts, *_doubts_of_curves(outline, shown, hidden)),
                unit_stated=unit.name is not None,
                metres_per_unit=unit.metres,
                kind=None if outline.kind in (Kind.PLAIN, Kind.PIECED) else outline.kind.value,
            )
    return sections


def _paper_spaces(document: Any) -> list[Any]:
    return [layout for layout in document.layouts if not layout.is_modelspace]


def _drawings(contents: Contents, fit: str) -> tuple[Drawing, Drawing]:
    """Of what shows and of what is hidden. Where neither closes an outline alone, the second is of both together."""

    def drawing(*hidden: bool) -> Drawing:
        curves = [curve for curve in contents.curves if curve.source.hidden in hidden]
        hatches = [boundary for boundary in contents.hatch_boundaries if boundary.source.hidden in hidden]
        return Drawing(curves, hatches, [point for point in contents.points if point[0].hidden in hidden], fit)

    shown, hidden = drawing(False), drawing(True)
    if not shown.outlines and any(curve.source.hidden for curve in contents.curves):
        hidden = drawing(False, True)
    return shown, hidden


def _in_order_of_index(shown: list[Outline], hidden: list[Outline]) -> list[Outline]:
    """Plain outlines first, as drawn, so that whatever else a drawing holds does not change their indices."""
    outlines = shown + [replace(outline, source=replace(outline.source, hidden=True)) for outline in hidden]
    leading = [outline for outline in outlines if outline.kind is Kind.PLAIN]
    leading = leading or [outline for outline in outlines if outline.kind is Kind.ARCH and outline.plane is XY]
    first = set(leading)
    return sorted(outlines, key=lambda outline: (outline not in first, outline.source.rank))


def _refuse_stand_in(outline: Outline, shown: Drawing, contents: Contents) -> None:
    """Raise if the only outline is more likely something beside the section."""
    shown.refuse_stand_in(outline)
    if outline.ring and all(piece.source.hidden for piece in outline.ring.pieces) and shown.has_open_figures:
        raise InputError(f"{shown.why_none()} The {outline} is hidden; take it with index= (--index).")
    if contents.unread and outline.size < LARGEST_DUCT / 2:
        raise InputError(f"The {outline} may be only a duct; take it with index= (--index). {contents.doubts()[0]}")


def _doubts_of_curves(outline: Outline, shown: Drawing, hidden: Drawing) -> list[str]:
    if outline.source.hidden:
        return [HIDDEN, *hidden.doubts(outline)]
    # An invert that is hidden is a better guess than a straight one.
    return shown.doubts(outline) + (hidden.doubts_of_loose(outline) if outline.kind is Kind.ARCH else [])
