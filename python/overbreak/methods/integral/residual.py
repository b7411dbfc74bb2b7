"""The error estimate of Eq. 20, from the traction that is left on the true wall between the nodes.

The computed field is an exact elastic one that meets the surface conditions, so its only error is that residual.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.errors import ConvergenceError
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.legendre import gauss
from overbreak.methods.integral.loading import Loading
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import INNER
from overbreak.methods.integral.potential import Potential
from overbreak.methods.integral.walls import Walls

# --- Fitted by bench/refit_integral_error.py

# The error in stress over the residual in traction. It covers nine in ten solves of the hard test cases.
ERROR_OVER_RESIDUAL = 4.0
# A wedge of ground under this angle magnifies rounding by more than the residual shows.
THIN_WEDGE = 1.5  # rad
WEDGE_ROUNDING = 5e-11  # the error at that angle, from wedges of 2° to 33°
WEDGE_ROUNDING_POWER = 3

# --- The stress that errors are relative to

# Displacement follows the load rather than the peak stress, and so does the stress away from a corner.
# So the peak counts only up to this many times the largest traction.
MAX_CONCENTRATION = 20
MAX_CONCENTRATION_WITH_CORNERS = 2
# Beside a vertex the stress is unbounded, so the residual may be judged against this share of the stress there.
LOCAL_STRESS_SHARE = 0.5
# A wedge of ground under this angle bends under a residual, with the inverse square of its angle.
BENDING_WEDGE = 2  # rad

# --- Where the residual is checked

# A polynomial is worst at a panel's ends. The check stays this far inside them, in the panel's own variable.
END_GAP = 1e-6
# Beside a vertex: at both ends and the middle of each level's outer panel, as shares of the corner's inner panel.
# Twelve levels reach well inside CORNER_RADIUS, where the tolerance is no longer promised.
FROM_VERTEX = np.outer(0.5 ** np.arange(12), [0.9999, 0.75, 0.5001]).ravel()
# Points beyond this share are checked even on a panel that lies wholly inside that radius.
ALWAYS_CHECKED = 0.7


class PanelErrors(NamedTuple):
    """The estimated error in stress."""

    relative: Real  # for each panel
    stress_scale: float  # the stress that it is relative to


class _CheckPoints(NamedTuple):
    panel: Index
    parameter: Real  # on the panel's segment


def panel_errors(mesh: PanelMesh, potential: Potential, loading: Loading) -> PanelErrors:
    """How much error the residual on each panel may cause."""
    panel, parameter = _check_points(mesh)
    wall = mesh.wall[panel]
    from_origin, derivative = mesh.walls.sample(mesh.segment[panel], parameter)
    z = from_origin + mesh.walls.origin[wall]
    conj_tangent_sq = derivative.conj() / derivative

    induced = potential.sources.stress_at(z)
    target_traction = loading.target_traction(wall, z, conj_tangent_sq)
    residual = np.abs(induced.traction(conj_tangent_sq) - target_traction)
    if not np.isfinite(residual).all():
        raise ConvergenceError("The solve gave no finite stress. Check the outlines for slivers and spikes.")

    total_stress = induced.plus(loading.background(z)).magnitude()
    concentration = MAX_CONCENTRATION_WITH_CORNERS if len(mesh.corners) else MAX_CONCENTRATION
    from_load = concentration * float(np.abs(target_traction).max())
    stress_scale = min(induced.magnitude().max(), total_stress.max(), from_load) or 1.0
    beside_vertex = np.maximum(stress_scale, LOCAL_STRESS_SHARE * total_stress)
    local_scale = np.where(mesh.panels.projected[panel], beside_vertex, stress_scale)

    worst = np.zeros(len(mesh))
    np.maximum.at(worst, panel, residual / local_scale)
    wedge_angle = np.pi + mesh.walls.turn[mesh.corners, None]
    worst[mesh.corner_panels] *= np.maximum(1, (BENDING_WEDGE / wedge_angle) ** 2)
    return PanelErrors(ERROR_OVER_RESIDUAL * worst, float(stress_scale))


def rounding_in_wedges(walls: Walls) -> float:
    """The least error that the thinnest wedge of ground allows."""
    angle = math.pi + float(walls.turn.min())
    if angle >= THIN_WEDGE:
        return 0.0
    return WEDGE_ROUNDING * (THIN_WEDGE / angle) ** WEDGE_ROUNDING_POWER


def _check_points(mesh: PanelMesh) -> _CheckPoints:
    s = between_nodes(mesh.order)
    is_plain = ~mesh.panels.projected
    panel = np.repeat(np.flatnonzero(is_plain), len(s))
    parameter = mesh.parameter(s)[is_plain].ravel()
    if not len(mesh.corners):
        return _CheckPoints(panel, parameter)
    extra = _towards_vertices(mesh)
    return _CheckPoints(np.append(panel, extra.panel), np.append(parameter, extra.parameter))


@cache
def between_nodes(order: int) -> Real:
    """Half way between the nodes, and next to the ends, in a panel's own variable."""
    nodes = gauss(order).nodes
    return np.concatenate([[-1 + END_GAP], (nodes[1:] + nodes[:-1]) / 2, [1 - END_GAP]])


def _towards_vertices(mesh: PanelMesh) -> _CheckPoints:
    """On the corners' inner panels, as near to the vertex as the tolerance is promised."""
    inner = mesh.corner_panels[:, INNER].ravel()
    exempt_share = CORNER_RADIUS * mesh.walls.size[mesh.wall[inner]] / (2 * mesh.panels.half_length[inner])
    which, point = np.nonzero(np.minimum(exempt_share, ALWAYS_CHECKED)[:, None] <= FROM_VERTEX)
    panel = inner[which]
    from_vertex = FROM_VERTEX[point] * mesh.span[panel]
    is_after_vertex = which % 2 == 1
    return _CheckPoints(panel, np.where(is_after_vertex, from_vertex, 1 - from_vertex))
