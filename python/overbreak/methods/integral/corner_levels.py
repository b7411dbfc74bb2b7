"""The ever finer panels round a corner.

Level 0 is a corner's four panels in the mesh. Each further level has four panels of half the length, which together
cover the two inner panels of the level before. Arrays over levels have the shape (corners, levels, 4, ...).
"""

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.legendre import gauss
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import (
    INNER,
    INNER_AFTER,
    INNER_BEFORE,
    NONE,
    OUTER_AFTER,
    OUTER_BEFORE,
    PANELS_PER_CORNER,
    Panels,
)

# For each of a level's four panels: the inner panel on its side, the parameter of the vertex on its segment,
# and where it starts, in panel lengths from the vertex.
_INNER_ON_SIDE = [INNER_BEFORE, INNER_BEFORE, INNER_AFTER, INNER_AFTER]
_VERTEX_PARAMETER = np.array([1.0, 1.0, 0.0, 0.0])
_START_FROM_VERTEX = np.array([-2, -1, 0, 1])
# The children of the two inner panels begin at these panels of the next level.
_FIRST_CHILDREN = [OUTER_BEFORE, INNER_AFTER]


def level_derivatives(mesh: PanelMesh, which: Index, levels: int) -> Complex:
    """dt/ds at the nodes of the first levels of some of the mesh's corners."""
    corner_panels = mesh.corner_panels[which]
    first_span = mesh.span[corner_panels[:, _INNER_ON_SIDE]]
    halving = 0.5 ** np.arange(levels)
    span = first_span[:, None, :, None] * halving[:, None, None]
    along_panel = (gauss(mesh.order).nodes + 1) / 2
    from_vertex = span * (_START_FROM_VERTEX[:, None] + along_panel)
    segment = mesh.segment[corner_panels][:, None, :, None]
    _, derivative = mesh.walls.sample(segment, _VERTEX_PARAMETER[:, None] + from_vertex)
    return derivative * (span / 2)


def level_panels(dt_ds: Complex, vertex: Complex, origin: Complex) -> Panels:
    """The panels of all levels, corner by corner. Each corner's `vertex` is measured from its `origin`."""
    n_corners, levels, _, order = dt_ds.shape
    count = n_corners * levels * PANELS_PER_CORNER

    # The five ends of each level's panels, measured from the vertex, which keeps the digits of the tiny ones.
    chord = dt_ds @ gauss(order).weights
    ends = np.zeros((n_corners, levels, PANELS_PER_CORNER + 1), complex)
    start = ends[..., :-1]
    end = ends[..., 1:]
    start[..., INNER_BEFORE] = -chord[..., INNER_BEFORE]
    end[..., INNER_AFTER] = chord[..., INNER_AFTER]
    start[:, 0, OUTER_BEFORE] = start[:, 0, INNER_BEFORE] - chord[:, 0, OUTER_BEFORE]
    end[:, 0, OUTER_AFTER] = end[:, 0, INNER_AFTER] + chord[:, 0, OUTER_AFTER]
    start[:, 1:, OUTER_BEFORE] = start[:, :-1, INNER_BEFORE]
    end[:, 1:, OUTER_AFTER] = end[:, :-1, INNER_AFTER]

    # As in the mesh, a half length over order². All levels share the vertex, so there it is the finest level's.
    cutoff = np.abs(ends) / (2 * order**2)
    cutoff[..., INNER_AFTER] = cutoff[:, -1:, INNER_BEFORE]

    rounded = ends + vertex[:, None, None]
    rounding = ends - (rounded - vertex[:, None, None])
    return Panels(
        origin=np.repeat(origin, levels * PANELS_PER_CORNER),
        start=rounded[..., :-1].ravel(),
        end=rounded[..., 1:].ravel(),
        start_rounding=rounding[..., :-1].ravel(),
        end_rounding=rounding[..., 1:].ravel(),
        start_cutoff=cutoff[..., :-1].ravel(),
        end_cutoff=cutoff[..., 1:].ravel(),
        dt_ds=dt_ds.reshape(count, order),
        corner=np.full(count, NONE),
        projected=np.zeros(count, bool),
        child=np.full(count, NONE),
    )


def with_corner_levels(mesh: PanelMesh, levels: int) -> Panels:
    """The mesh's panels, then levels 1 to `levels` of each corner. Every inner panel but the last has children."""
    coarse = mesh.panels
    inner_before = mesh.corner_panels[:, INNER_BEFORE]
    inner_after = mesh.corner_panels[:, INNER_AFTER]
    dt_ds = level_derivatives(mesh, np.arange(len(mesh.corners)), levels + 1)[:, 1:]
    fine = level_panels(dt_ds, vertex=coarse.start[inner_after], origin=coarse.origin[inner_after])

    vertex_rounding = np.repeat(coarse.start_rounding[inner_after], levels * PANELS_PER_CORNER)
    fine.start_rounding[:] += vertex_rounding
    fine.end_rounding[:] += vertex_rounding

    # Level 1 shares its outermost ends with the mesh's panels.
    number = np.arange(len(fine)).reshape(-1, levels, PANELS_PER_CORNER)
    first = number[:, 0, OUTER_BEFORE]
    fine.start[first] = coarse.start[inner_before]
    fine.start_rounding[first] = coarse.start_rounding[inner_before]
    fine.start_cutoff[first] = coarse.start_cutoff[inner_before]
    last = number[:, 0, OUTER_AFTER]
    fine.end[last] = coarse.end[inner_after]
    fine.end_rounding[last] = coarse.end_rounding[inner_after]
    fine.end_cutoff[last] = coarse.end_cutoff[inner_after]

    panels = coarse.joined(fine)
    number += len(coarse)
    first_children = number[..., _FIRST_CHILDREN]
    panels.child[mesh.corner_panels[:, INNER]] = first_children[:, 0]
    panels.child[number[:, :-1, INNER]] = first_children[:, 1:]
    return panels
