"""3D points as slices across a tunnel: which belong together, and where each lies in its slice's plane."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real, as_complex
from overbreak.io.profiles.grouping.coverage import flatness, is_outline, middle_of, sampled, size_of
from overbreak.io.profiles.sections import onto_vertical_plane

UP = np.array([0.0, 0.0, 1.0])
# In metres. Slices are apart if a gap this wide has no points.
SLICE_GAP = 0.2
# In metres. Hand-picked shots of one section stay this close to its plane.
SCATTER = 0.5
MIN_POINTS = 5  # in a slice that only its geometry marks out
# A slice's spread along the tunnel over that across it: above THICK it is in doubt, and above SOLID it is no slice.
THICK, SOLID = 0.15, 0.5
MAX_ROWS_IN_TURN = 200_000  # rows are followed one by one, which is slow


@dataclass(frozen=True)
class Slice:
    """The 3D points of one section, projected onto its plane."""

    points: Real  # all of them, in the plane
    note: str
    far: Mask  # the few that lie well off the plane
    thickness: float  # as THICK measures it, without those


def _depths(points: Real, normal: Real) -> Real:
    along = points @ normal
    return np.asarray(np.abs(along - np.median(along)))


def _horizontal_normals(count: int) -> Real:
    angles = np.arange(count) * np.pi / count
    return np.column_stack([np.cos(angles), np.sin(angles), np.zeros(count)])


def _upright_normal(centred: Real) -> Real:
    plan = centred[:, :2]
    return np.append(np.linalg.eigh(plan.T @ plan)[1][:, 0], 0)


def is_level(points: Real) -> bool:
    """Whether x and y hold the section, with z along the tunnel."""
    level_spread = points[:, 2].std()
    least_plan_spread = (points @ _upright_normal(points - points.mean(axis=0))).std()
    return bool(np.ptp(points[:, 2]) < 0.05 or level_spread < least_plan_spread / 2)


def _normal(points: Real) -> Real:
    return UP if is_level(points) else _upright_normal(points - points.mean(axis=0))


def _thickness(points: Real) -> float:
    if is_level(points):
        return float(points[:, 2].std() / max(points[:, :2].std(axis=0).max(), 1e-12))
    return flatness(points[:, :2])


def in_plane(points: Real) -> Real:
    """The points in their own plane, whether they are given in 2D or 3D."""
    return points[:, :2] if points.shape[1] == 2 or is_level(points) else onto_vertical_plane(points)[0]


def _far_points(points: Real) -> Mask:
    """Set-ups and backsights. Even one would swing a least-squares plane, so the plane is sought without a few."""
    none = np.zeros(len(points), bool)
    if len(points) <= MIN_POINTS or _depths(points, _normal(points)).max() < SCATTER / 2:
        return none
    sample = sampled(points)
    spare = min(max(3, len(sample) // 10), len(sample) // 4)
    normals = np.vstack([_horizontal_normals(360), UP])
    along = sample @ normals.T
    depths = np.sort(np.abs(along - np.median(along, axis=0)), axis=0)[-1 - spare]
    best = int(depths.argmin())
    size = size_of(np.quantile(sample, [0.1, 0.9], axis=0))
    far = _depths(points, normals[best]) > max(SCATTER, size / 10, 4 * depths[best])
    return far if _thickness(points[~far]) < THICK else none


def slice_of(points: Real, wanted: Mask, heading: Real | None, keep_all: bool) -> Slice:
    """The points in the plane of those that are wanted. x is to the right when facing `heading`."""
    far = np.zeros(len(points), bool)
    if not keep_all:
        far[wanted] = _far_points(points[wanted])
    used = wanted & ~far
    thickness = _thickness(points[used])
    if is_level(points[used]):
        note = f"z varies by only {np.ptp(points[used, 2]):.3g} m, so x and y were taken as the section's own plane."
        return Slice(points[:, :2], note, far, thickness)
    projected, note = onto_vertical_plane(points[used], heading)
    plan = np.column_stack([points[:, :2] - points[used, :2].mean(axis=0), np.ones(len(points))])
    offset = plan @ np.linalg.lstsq(plan[used], projected[:, 0], rcond=1e-6)[0]
    flat = np.column_stack([offset, points[:, 2]])
    flat[used] = projected
    return Slice(flat, note, far, thickness)


def split_slices(points: Real, scatter: float = SLICE_GAP / 2) -> list[Index]:
    """The rows of each slice, in order. Points within `scatter` of one plane are one slice."""
    whole = [np.arange(len(points))]
    if len(points) < 2 * MIN_POINTS or _depths(points, _normal(points)).max() < scatter:
        return whole
    for groups in _partitions(points - points.mean(axis=0)):
        if slices := _checked(points, groups):
            return slices
    return whole


def _partitions(points: Real) -> Iterator[list[Index]]:
    for axis in _likely_axes(sampled(points)):
        groups = _split_at_gaps(points @ axis)
        if axis[2] == 0 and 1 < len(groups) <= len(points) / 2:
            within = np.concatenate([points[rows] - points[rows].mean(axis=0) for rows in groups])
            groups = _split_at_gaps(points @ _upright_normal(within))
        yield groups
    if len(points) <= MAX_ROWS_IN_TURN:
        yield _rejoined(points, _split_in_turn(as_complex(points)))


def _likely_axes(points: Real) -> list[Real]:
    """The directions in which the points bunch most. Straight side walls bunch too, so there are several."""
    normals = _horizontal_normals(360)
    along = np.sort(points @ normals.T, axis=0)
    bunching = np.array([(row.searchsorted(row + SLICE_GAP / 2) - np.arange(len(row))).sum() for row in along.T])
    best = normals[bunching.argmax()]
    elsewhere = np.abs(normals @ best) < np.cos(np.radians(30))
    return [best, normals[np.where(elsewhere, bunching, 0).argmax()], UP]


def _split_at_gaps(along: Real) -> list[Index]:
    order = np.argsort(along)
    return [np.sort(rows) for rows in np.split(order, 1 + np.flatnonzero(np.diff(along[order]) > SLICE_GAP))]


def _split_in_turn(plan: Complex) -> list[Index]:
    """For a curved drive or scattered shots: a slice ends at the first row that leaves its line in plan."""
    starts = list[int]()
    count, total, squares = 0, 0j, 0j
    first, reach = 0j, 0.0
    for row, point in enumerate(plan.tolist()):
        if reach > 4 * SCATTER:  # long enough to have a direction
            direction = (squares - total**2 / count) ** 0.5
            if abs(((point - first - total / count) * direction.conjugate()).imag) > SCATTER * abs(direction):
                starts.append(row)
                count, total, squares, reach = 0, 0j, 0j, 0.0
        if not count:
            first = point
        count += 1
        total += point - first
        squares += (point - first) ** 2
        reach = max(reach, abs(point - first))
    return np.split(np.arange(len(plan)), starts)


def _rejoined(points: Real, runs: list[Index]) -> list[Index]:
    """A set-up among a slice's rows cuts it into runs, of which most points still share one plane."""

    def mostly_in_plane(rows: Index, plane: Index) -> bool:
        middle = points[plane].mean(axis=0)
        depths = np.abs((points[rows] - middle) @ _upright_normal(points[plane] - middle))
        return len(plane) >= MIN_POINTS and bool(np.quantile(depths, 0.6) < SLICE_GAP)

    joined = runs[:1]
    for run in runs[1:]:
        if mostly_in_plane(run, joined[-1]) or mostly_in_plane(joined[-1], run):
            joined[-1] = np.append(joined[-1], run)
        else:
            joined.append(run)
    return joined


def _checked(points: Real, groups: list[Index]) -> list[Index]:
    """The groups, if each is a slice, with the few loose points given to the nearest. Otherwise none."""
    slices = [rows for rows in groups if len(rows) >= MIN_POINTS]
    loose = [row for rows in groups if len(rows) < MIN_POINTS for row in rows]
    if len(slices) < 2 or len(loose) > max(3, len(points) // 10) or not _follow_one_another(points, slices):
        return []
    middles = np.array([points[rows].mean(axis=0) for rows in slices])
    for row in loose:
        nearest = int(np.linalg.norm(middles - points[row], axis=1).argmin())
        slices[nearest] = np.sort(np.append(slices[nearest], row))
    # Along the drive, starting from the end that the file starts from.
    return slices if np.median(slices[0]) <= np.median(slices[-1]) else slices[::-1]


def _follow_one_another(points: Real, slices: list[Index]) -> bool:
    """Whether they are thin walls of much the same size, each clear of the plane of the next."""
    extents, last_middle = [], None
    for rows in slices:
        near = points[rows][~_far_points(points[rows])]
        flat, middle = in_plane(near), near.mean(axis=0)
        if _thickness(near) > THICK or not is_outline(flat) or not _has_sides(flat):
            return False
        if last_middle is not None and abs((middle - last_middle) @ _normal(near)) < SLICE_GAP:
            return False
        extents.append(np.ptp(flat, axis=0))
        last_middle = middle
    return bool((np.min(extents, axis=0) > np.max(extents, axis=0) / 3).all())


def _has_sides(flat: Real) -> bool:
    """Whether there are points about halfway across and halfway up. A cut along the tunnel has only two lines."""
    return bool((np.abs(flat - middle_of(flat)) < 0.4 * np.ptp(flat, axis=0)).any(axis=0).all())
