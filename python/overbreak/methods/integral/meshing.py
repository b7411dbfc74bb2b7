"""Where the geometry alone says that panels must be cut, before anything is solved.

Each rule gives, for every panel, the number of parts to cut it into or the factor by which an end must shrink.
"""

import math

import numpy as np

from overbreak._core.integral import MAX_ORDER
from overbreak.arrays import Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.limits import MAX_NODES, MAX_SLENDERNESS, TooManyNodes, TooSlender
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import NONE
from overbreak.methods.integral.walls import Walls

# --- What the quadrature needs

MIN_ORDER = 8
# Interpolation one panel away from a singularity gains a factor of 5.8 a node, and 1 / log10(5.8) is 1.3.
NODES_PER_DIGIT = 1.3
# Near-wall quadrature finds one root of t(s) = z, so a panel must be nearly a graph over its chord, at an even speed.
MAX_TURNING = math.radians(92)
MAX_SPEED_RATIO = 3.0
# Half a panel's length over its depth. Its mirror image must be far enough away for the Gauss rule.
MAX_LENGTH_OVER_DEPTH = 1.0
# A projected panel is only as good as interpolation. So it needs this many times the depth of another,
# and this many half lengths clear of other walls and of the centre's pole.
PROJECTED_DEPTH_FACTOR = 2.5
PROJECTED_CLEARANCE = 2.8
# Half a panel's length over the thickness of a pillar, which magnifies any residual longer than itself.
MAX_LENGTH_OVER_PILLAR = 2.5
# A pillar more slender than this bends enough to magnify smooth errors, by the square of the excess.
STOCKY_PILLAR = 8

# --- Corners

# A kink of under tol / 20 rad changes the stress by less than tol, and one of under 1e-11 rad is rounding.
TOLERANCE_OVER_KINK = 20
ROUNDING_KINK = 1e-11
# A corner's panels start at this fraction of its shorter side, so that two at each end of a side leave a gap.
SIDE_OVER_CORNER_PANEL = 4.5
# The density is singular at a corner, so other panels must be short against their distance from it.
MAX_LENGTH_OVER_CORNER_DISTANCE = 2.2
SHRINK_TOWARDS_CORNER = 3.5  # a little over 1 + 2.2, so that the graded panels grow about as fast as that allows
# The singularity is too weak for that rule if the kink is under both this many times tol and this angle.
WEAK_KINK_OVER_TOLERANCE = 1e3
WEAK_KINK = 0.1  # rad

# --- Fitted to the work of solving tests/helpers/hard_cases.py, by bench/refit_integral_mesh.py.
# They only spare solves, since the residual has the last word.

SPARE_NODES = 4.6  # on each panel, beyond those that the digits of tol ask for
FIRST_TURNING = math.radians(60)  # of a panel of the first cut
JUMP_ERROR = 2.5  # the error at a jump in curvature, over (jump) (half length) / order²
TAIL_OVER_TOLERANCE = 2.0  # the size allowed to the last two Legendre coefficients of the equation's terms
POLE_WEIGHT = 5.0  # of the centre's pole among those terms

# --- Fitted to the time of solving blasted surveys and random walls, each of which would otherwise take two solves

# A spline's knots make its coefficients fall slowly, so it is allowed only this share of the tail above.
# With corners the residual is judged against a lesser stress.
SPLINE_TAIL_SHARE = 0.3
SPLINE_TAIL_SHARE_WITH_CORNERS = 0.15

# --- One round of cutting

MAX_ROUNDS = 60  # enough halvings to use up a double's digits
# The measures are rough on a panel that is far too long, so a round cuts only so far before measuring again.
MAX_PARTS_FOR_TURNING = 8
MAX_PARTS_FOR_TAIL = 3
MAX_PARTS_FOR_DEPTH_OR_SPEED = 2
MAX_TURNING_EXCESS_FOR_TAIL = 2  # the tail says nothing of a panel that turns more than twice too far
TAIL_ROUNDING = 3e-12  # no cut brings a tail under this
JUMP_EXCESS_LEFT = 1.5  # a panel this little too long for a jump is left to the residual
PARTS_ROUNDING = 1e-6  # keeps a turn of exactly 180° from taking four parts of 60°


def first_mesh(walls: Walls, tol: float, least_order: int = MIN_ORDER) -> PanelMesh:
    """The mesh to solve on first."""
    least_kink = max(tol / TOLERANCE_OVER_KINK, ROUNDING_KINK)
    corners = np.flatnonzero(np.abs(walls.turn) > least_kink)
    order = max(least_order, order_for(tol / walls.magnification))
    mesh = fit_to_geometry(_first_cuts(walls, order, corners, tol), tol)

    # A thin pillar bends under quadrature errors that are too smooth for the residual to show their effect.
    bending = (mesh.pillar_slenderness / STOCKY_PILLAR) ** 2
    order = max(least_order, order_for(tol / max(walls.magnification, bending)))
    if order == mesh.order:
        return mesh
    return fit_to_geometry(_first_cuts(walls, order, corners, tol), tol)


def order_for(tol: float) -> int:
    """The number of nodes on a panel. It is even, as the kernels take nodes in mirrored pairs."""
    digits = -math.log10(tol)
    order = 2 * math.ceil((NODES_PER_DIGIT * digits + SPARE_NODES) / 2)
    return min(MAX_ORDER, max(MIN_ORDER, order))


def fit_to_geometry(mesh: PanelMesh, tol: float) -> PanelMesh:
    """Refine until no rule asks for more. The costly search for neighbours waits until the others are met."""
    for _ in range(MAX_ROUNDS):
        if len(mesh) * mesh.order > MAX_NODES:
            break
        parts = _parts_for_shape(mesh, tol)
        if parts.max() > 1:
            mesh = mesh.cut(parts)
            continue
        shrink = _shrink_for_singularities(mesh, tol)
        if shrink.max() > 1:
            mesh = mesh.cut(parts, shrink)
            continue
        if mesh.pillar_slenderness > MAX_SLENDERNESS:
            raise TooSlender(_beside_thinnest_pillar(mesh))
        parts = _parts_for_neighbours(mesh)
        if parts.max() == 1:
            return mesh
        mesh = mesh.cut(parts)
    raise TooManyNodes(_start_of_shortest_panel(mesh))


def _first_cuts(walls: Walls, order: int, corners: Index, tol: float) -> PanelMesh:
    """From the outline alone: the corners' panels, and cuts for turning and for jumps in curvature."""
    segment = np.arange(len(walls.wall))
    low = np.zeros(len(segment))
    if len(corners):
        arriving = walls.previous[corners]
        before, after = _corner_panel_spans(walls, arriving, corners)
        segment = np.concatenate([segment, corners, corners, arriving, arriving])
        low = np.concatenate([low, after, 2 * after, 1 - 2 * before, 1 - before])
    mesh = PanelMesh.from_starts(walls, order, corners, segment, low)

    turning = np.minimum(walls.turning[mesh.segment], math.tau) * mesh.span
    parts = np.maximum(np.ceil(turning / FIRST_TURNING - PARTS_ROUNDING), 1).astype(np.intp)
    parts[mesh.corner_panels] = 1
    half_length = walls.length[mesh.segment] * mesh.span / (2 * parts)
    return mesh.cut(parts, shrink=_jump_excess(mesh, half_length, tol))


def _corner_panel_spans(walls: Walls, arriving: Index, leaving: Index) -> tuple[Real, Real]:
    """The spans of parameter, before and after each corner, that give panels of one length."""
    _, derivative = walls.sample(np.array([arriving, leaving]), np.array([[1.0], [0.0]]))
    speed_before, speed_after = np.abs(derivative)
    slower_speed = np.minimum(speed_before, speed_after)
    shorter_side = np.minimum(walls.length[arriving], walls.length[leaving])
    length = np.minimum(slower_speed, shorter_side) / SIDE_OVER_CORNER_PANEL
    return length / speed_before, length / speed_after


def _jump_excess(mesh: PanelMesh, half_length: Real, tol: float) -> Real:
    """How many times too long each panel is for a jump in curvature, by end."""
    return np.asarray(mesh.curvature_jumps * half_length * (JUMP_ERROR / (tol * mesh.order**2)))


def _parts_for_shape(mesh: PanelMesh, tol: float) -> Index:
    """For panels that turn too far, are too long for their depth, or are not resolved by their nodes."""
    panels = mesh.panels
    turn_between_nodes = np.angle(panels.dt_ds[:, 1:] * panels.dt_ds[:, :-1].conj())
    share_between_nodes = gauss(mesh.order).nodes[-1]
    by_turning = np.abs(turn_between_nodes).sum(axis=1) / (share_between_nodes * MAX_TURNING)

    depth = -panels.nodes.imag.max(axis=1)
    depth_factor = np.where(panels.projected, PROJECTED_DEPTH_FACTOR, 1.0)
    by_depth = panels.half_length * depth_factor / (MAX_LENGTH_OVER_DEPTH * depth)
    by_speed = panels.speed.max(axis=1) / (MAX_SPEED_RATIO * panels.speed.min(axis=1))
    by_tail = np.where(by_turning < MAX_TURNING_EXCESS_FOR_TAIL, _tail_excess(mesh, tol), 0.0)

    parts = np.minimum(np.maximum(by_depth, by_speed), MAX_PARTS_FOR_DEPTH_OR_SPEED)
    parts = np.maximum(parts, np.minimum(by_turning, MAX_PARTS_FOR_TURNING))
    parts = np.maximum(parts, np.minimum(by_tail, MAX_PARTS_FOR_TAIL))
    return np.asarray(np.ceil(parts).astype(np.intp))


def _tail_excess(mesh: PanelMesh, tol: float) -> Real:
    """How many times too long each panel is for a polynomial to follow the terms of the wall equation.

    The density is about as hard to resolve as they are. Their last Legendre coefficients go like length ** order.
    """
    panels = mesh.panels
    to_center = mesh.walls.center[mesh.wall, None] - panels.nodes
    center_pole = POLE_WEIGHT * to_center[:, :1] / to_center
    relative_dt_ds = panels.dt_ds / panels.speed[:, :1]
    terms = np.array([panels.conj_tangent_sq, relative_dt_ds, center_pole])
    last_two = terms @ gauss(mesh.order).to_series[:, -2:]
    tail = np.abs(last_two).sum(axis=2).max(axis=0)
    of_splines = SPLINE_TAIL_SHARE_WITH_CORNERS if len(mesh.corners) else SPLINE_TAIL_SHARE
    share = np.where(mesh.walls.is_spline[mesh.segment], of_splines, 1.0)
    allowed = share * TAIL_OVER_TOLERANCE * tol / mesh.walls.magnification + TAIL_ROUNDING
    return np.asarray((tail / allowed) ** (1 / mesh.order))


def _shrink_for_singularities(mesh: PanelMesh, tol: float) -> Real:
    """By end, for the panels that are too long for a corner or a jump in curvature on that side."""
    excess = _jump_excess(mesh, mesh.panels.half_length, tol)
    shrink = np.where(excess > JUMP_EXCESS_LEFT, excess, 1)
    if len(mesh.corners):
        too_long = mesh.span > MAX_LENGTH_OVER_CORNER_DISTANCE * _span_to_corner(mesh, tol)
        shrink[too_long] = SHRINK_TOWARDS_CORNER
        shrink[:, mesh.corner_panels] = 1
    return shrink


def _span_to_corner(mesh: PanelMesh, tol: float) -> Real:
    """By end, the parameter between each panel and a corner at that end of its segment; infinite if there is none."""
    walls = mesh.walls
    is_strong = np.abs(walls.turn[mesh.corners]) > min(WEAK_KINK_OVER_TOLERANCE * tol, WEAK_KINK)
    starts_at_corner = np.zeros(len(walls.wall), bool)
    starts_at_corner[mesh.corners] = is_strong
    ends_at_corner = np.zeros(len(walls.wall), bool)
    ends_at_corner[walls.previous[mesh.corners]] = is_strong
    has_corner = [starts_at_corner[mesh.segment], ends_at_corner[mesh.segment]]
    return np.where(has_corner, [mesh.low, 1 - mesh.high], np.inf)


def _parts_for_neighbours(mesh: PanelMesh) -> Index:
    """For corners that something else comes near, and for panels that are too long for a pillar."""
    panels = mesh.panels
    to_center = np.abs(panels.nodes[:, mesh.order // 2] - mesh.walls.center[mesh.wall])
    room = np.minimum(mesh.clearance.nearest_node, to_center)
    crowded = panels.projected & (room < PROJECTED_CLEARANCE * panels.half_length)
    # A corner's panels are let off: between the sides of a sharp wedge of ground, none is ever short against the gap.
    too_long = (panels.corner == NONE) & (panels.half_length > MAX_LENGTH_OVER_PILLAR * mesh.clearance.pillar)
    return np.where(crowded | too_long, 2, 1)


def _beside_thinnest_pillar(mesh: PanelMesh) -> complex:
    pillar = np.where(mesh.panels.corner == NONE, mesh.clearance.pillar, np.inf)
    return complex(mesh.panels.nodes[pillar.argmin(), 0])


def _start_of_shortest_panel(mesh: PanelMesh) -> complex:
    shortest = np.argmin(mesh.span * mesh.walls.length[mesh.segment], keepdims=True)
    start, _ = mesh.walls.sample(mesh.segment[shortest], mesh.low[shortest])
    return complex((start + mesh.walls.origin[mesh.wall[shortest]]).item())
