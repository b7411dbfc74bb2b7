"""Triangles over the ground that follow the walls, for contours, areas and export."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.results.extremes import corner_clearance

Window = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax

WALL_POINTS = 512
BACKGROUND_CELLS = 110


@dataclass(frozen=True, eq=False)
class Grid:
    z: Complex
    triangles: Index  # counter-clockwise
    window: Window
    nearest: Index  # opening
    distance: Real  # from it
    regular: Mask  # clear of sharp corners, T1 and T2


def default_window(problem: Problem, margin: float = 1.0) -> Window:
    """The openings and loads, with `margin` opening sizes round them, and the surface if it is near."""
    left, right = problem.extent
    boxes = np.array([opening.profile.bounds for opening in problem.openings] or [(left, 0, right, 0)])
    size = max((opening.profile.size for opening in problem.openings), default=right - left)
    reach, top = margin * size, float(boxes[:, 3].max())
    top = 0.0 if problem.loads or top + 2 * reach > 0 else top + reach
    return left - reach, float(boxes[:, 1].min()) - reach, right + reach, top


def _layers(profile: Profile, cell: float) -> Complex:
    """The wall, and copies ever further out and coarser, until they are as coarse as the background."""
    outline = profile.outline
    count = WALL_POINTS * 2 ** min(2, len(outline.position) // 128)
    corners = outline.joints[0][np.abs(outline.joints[1]) > CORNER_ANGLE]
    s = (np.arange(count) + 0.5) * (outline.perimeter / count)
    z, tangent = outline.along(s)
    step = outline.perimeter / count
    parts, offset, stride = [corners, z[outline.corner_distance(s) > 0.3 * step]], 0.0, 1
    fan = np.exp(2j * np.pi * np.arange(24) / 24)
    for layer in range(40):
        offset += 0.7 * stride * step
        moved = np.append(
            (z - 1j * tangent * offset)[layer % 2 * stride // 2 :: stride], corners[:, None] + offset * fan
        )
        parts.append(moved[outline.curve.project(moved)[0] > 0.98 * offset])
        stride *= 1 + (layer % 8 == 7)
        if stride * step > cell:
            break
    return profile.origin + np.concatenate(parts)


def ground_grid(problem: Problem, window: Window | None = None) -> Grid:
    from scipy.spatial import Delaunay, KDTree

    with Checks() as check:
        ends = default_window(problem) if window is None else check.array("window", window).tolist()
    if len(ends) != 4 or ends[0] >= ends[2] or ends[1] >= min(ends[3], 0):
        raise InputError(f"window is {window}. Give (xmin, ymin, xmax, ymax) of a rectangle that holds some ground.")
    left, low, right, high = float(ends[0]), float(ends[1]), float(ends[2]), min(float(ends[3]), 0.0)
    cell = max(right - left, high - low) / BACKGROUND_CELLS
    across, down = (np.linspace(a, b, 2 + int((b - a) / cell)) for a, b in ((left, right), (low, high)))
    z, profiles = (across + 1j * down[:, None]).ravel(), [opening.profile for opening in problem.openings]

    def distances(points: Complex) -> Real:
        return np.array([p.distance(points.real, points.imag) for p in profiles] or [np.full(len(points), np.inf)])

    if profiles:
        layers = [_layers(profile, cell) for profile in profiles]
        near = np.concatenate([part[distances(part).argmin(axis=0) == k] for k, part in enumerate(layers)])
        top = near.real[(near.imag > high) & (near.imag < high + cell)][::4] + 1j * high  # for thin cover
        near = np.append(near[near.imag < high], top)
        near = near[(near.real > left) & (near.real < right) & (near.imag > low)]
        on_edge = (z.real == left) | (z.real == right) | (z.imag == low) | (z.imag == high)
        crowded = (
            KDTree(np.column_stack([near.real, near.imag])).query(np.column_stack([z.real, z.imag]))[0] < 0.7 * cell
        )
        z = np.append(near, z[on_edge | ~crowded])
        z = z[(distances(z) > [[-profile.rounding] for profile in profiles]).all(axis=0)]
    if len(z) < 8:
        raise InputError(f"window is {window}, which lies inside an opening. Give one that holds some ground.")
    triangles = Delaunay(np.column_stack([z.real - left, z.imag - low])).simplices.astype(np.intp)
    each = distances(z)
    distance, vertices = np.maximum(each.min(axis=0), 0), z[triangles]
    spans_wall = (distance[triangles] < 1e-9 * cell).all(axis=1)  # a sliver along a concave stretch
    size = ((vertices[:, 1] - vertices[:, 0]).conj() * (vertices[:, 2] - vertices[:, 0])).imag
    triangles = triangles[(distances(vertices.mean(axis=1)).min(axis=0) > 0) & ~spans_wall & (size > 1e-12 * cell**2)]
    regular = np.abs(z[:, None] - problem.free_surface).min(axis=1) > 4 * cell
    for profile in profiles:
        for corner in profile.origin + profile.outline.joints[0][profile.outline.joints[1] > CORNER_ANGLE]:
            regular &= np.abs(z - corner) > corner_clearance(profile)
    return Grid(z, triangles, (left, low, right, high), each.argmin(axis=0), distance, regular)
