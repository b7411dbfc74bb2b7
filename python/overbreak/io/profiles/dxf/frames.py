"""Telling a drawing's border and title block from a box tunnel."""

import math
import re
from collections.abc import Sequence

import shapely

from overbreak.io.profiles.dxf.outlines import Outline

FRAME_LAYER = re.compile(r"frame|border|sheet|title|paper|rahmen|cadre|cartouche|图框|圖框|図枠", re.IGNORECASE)
PAPER_SHAPE = math.sqrt(2)  # of the A sizes
PAPER_SLACK = 0.01
LARGEST_BOX = 30.0  # m; a wider rectangle is no tunnel
# A frame has at least this many times the area of what it frames. A lining or a clearance gauge fits more closely.
ROOMY = 2.0
# What is smaller may be a duct or a pipe in a box tunnel.
SMALLEST_FRAMED = 2.0  # m
SMALLEST_FRAMED_CIRCLE = 3.0  # m
FILLS_ITS_BOX = 0.999
NEARLY_A_BOX = 0.95
TITLE_BLOCK_MARGIN = 0.05  # of the frame's size


def is_rectangle(outline: Outline) -> bool:
    """With its sides along x and y."""
    return outline.ring is not None and outline.region.area > FILLS_ITS_BOX * outline.region.envelope.area


def frames_among(outlines: Sequence[Outline]) -> set[Outline]:
    """The rectangles that frame another outline, and the boxes of their title blocks."""
    rectangles = {outline for outline in outlines if is_rectangle(outline)}
    tree = shapely.STRtree([outline.region.envelope for outline in outlines])
    found: set[Outline] = set()
    for frame in rectangles:
        near = (outlines[k] for k in tree.query(frame.region.envelope, "covers"))
        inside = [other for other in near if other is not frame and _is_parallel(other, frame)]
        margin = TITLE_BLOCK_MARGIN * frame.size
        at_edge = {other for other in inside if other in rectangles and _is_in_corner(other, frame, margin)}
        framed = [other for other in inside if other not in at_edge and ROOMY * other.region.area < frame.region.area]
        if any(_can_only_be_framed(other, frame) for other in framed):
            titles = [box.region.envelope for box in at_edge if ROOMY * box.region.area < frame.region.area]
            cells = {other for other in framed if any(title.covers(other.region.envelope) for title in titles)}
            found |= {frame, *at_edge, *cells} if len(cells) < len(framed) else {frame}
    return found


def _is_parallel(outline: Outline, other: Outline) -> bool:
    return bool(abs(outline.plane.normal @ other.plane.normal) > 0.999)


def _is_in_corner(box: Outline, frame: Outline, margin: float) -> bool:
    left, low, right, high = (abs(a - b) < margin for a, b in zip(box.region.bounds, frame.region.bounds, strict=True))
    return (left or right) and (low or high)


def _can_only_be_framed(outline: Outline, frame: Outline) -> bool:
    left, low, right, high = frame.region.bounds
    paper_shaped = abs(frame.size / min(right - left, high - low) - PAPER_SHAPE) < PAPER_SLACK
    if FRAME_LAYER.search(frame.source.layer) and frame.source.layer != outline.source.layer:
        return True
    if frame.size > LARGEST_BOX or (paper_shaped and outline.size >= SMALLEST_FRAMED):
        return True
    if outline.ring is None or outline.is_circle:
        return outline.size >= SMALLEST_FRAMED_CIRCLE
    boxy = outline.region.area > NEARLY_A_BOX * outline.region.envelope.area
    return outline.size >= SMALLEST_FRAMED and not boxy
