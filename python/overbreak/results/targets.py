"""The movement of monitoring targets, whose coordinates may have been rounded off the material that holds them."""

from collections.abc import Callable

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.problem.layout import VOID
from overbreak.problem.sequence import stage_phrase
from overbreak.results.gaussian import Trough
from overbreak.results.solution import Solution

# A target this near a face is on it. That allows for coordinates to 0.1 m, and for a prism's bracket.
SNAP_METRES = 0.1
SNAP_SHARE = 0.03  # of an opening's size, or of the depth, if that is less, as in a laboratory model
MAX_NAMED = 5  # targets in one error

Label = Callable[[int], str]


def solution_movement(z: Complex, read: Solution, zeroed: Solution | None, label: Label) -> Complex:
    """ux + i uy of targets, between the ends of two stages. `label` names a target from its index."""
    z, regions = _placed(z, read)
    if len(lost := np.flatnonzero(regions == VOID)):
        raise _error([f"{label(k)}: {_why_lost(z[k], read)}" for k in lost[:MAX_NAMED]], len(lost))
    moved = np.zeros(len(z), complex)
    for region in np.unique(regions).tolist():
        own = regions == region
        moved[own] = _movement(read, z[own], region)
        # A ring's displacement counts from when it went in, so before then it is 0.
        if zeroed is not None and _stands(region, zeroed):
            moved[own] -= _movement(zeroed, z[own], region)
    return moved


def trough_movement(z: Complex, trough: Trough, label: Label) -> Complex:
    """ux + i uy of targets."""
    reach = min(SNAP_METRES, SNAP_SHARE * max(tunnel.depth for tunnel in trough.tunnels))
    field = trough.at(z.real, np.where(z.imag <= reach, np.minimum(z.imag, 0), z.imag))
    if len(lost := np.flatnonzero(np.isnan(field.uy))):
        cover = min(tunnel.cover for tunnel in trough.tunnels)
        extent = f"holds from the surface, at y = 0, down to the crown, at y = {-cover:g}"
        faults = [
            f"{label(k)}: {place(z[k])} is outside the Gaussian trough, which {extent}." for k in lost[:MAX_NAMED]
        ]
        raise _error(faults, len(lost))
    return np.asarray(field.ux + 1j * field.uy)


def _placed(z: Complex, solution: Solution) -> tuple[Complex, Index]:
    """The targets, moved onto the surface or the face that they have just missed, and the region of each."""
    problem = solution.problem
    level = problem.surface.y_at(z.real)
    reach = min(SNAP_METRES, SNAP_SHARE * problem.length_scale)
    z = np.where((z.imag > level) & (z.imag <= level + reach), z.real + 1j * level, z)
    regions = problem.region_at(z.real.copy(), z.imag.copy(), solution.stage)

    placed = z.copy()
    nearest = np.full(len(z), np.inf)
    for face in problem.layout.boundaries:
        if face.opening is None or not face.stands_at(problem.steps[solution.stage]):
            continue
        profile = face.profile
        distances, places = profile.outline.project(z - profile.origin)[:2]
        is_near = np.abs(distances) <= min(SNAP_METRES, SNAP_SHARE * profile.size)
        is_on = is_near & (np.abs(distances) < nearest)
        nearest[is_on] = np.abs(distances[is_on])
        on_face = profile.origin + profile.outline.points_at(places)
        placed[is_on] = np.where(distances < 0, on_face, z)[is_on]
        regions[is_on] = face.outer
    return placed, regions


def _movement(solution: Solution, z: Complex, region: int) -> Complex:
    field = solution._sample(z.real, z.imag, None, region=region)
    return np.asarray(field.ux + 1j * field.uy)


def _stands(region: int, solution: Solution) -> bool:
    problem = solution.problem
    step = problem.steps[solution.stage]
    if not problem.regions[region].is_ring:
        return True
    return any(face.stands_at(step) and face.inner_at(step) == region for face in problem.layout.boundaries)


def _why_lost(z: complex, solution: Solution) -> str:
    problem = solution.problem
    level = float(problem.surface.y_at(z.real))
    base = problem.ground.base
    if base is not None and z.imag < base:
        return f"{place(z)} is {base - z.imag:.3g} m below the base, which is at y = {base:g} and does not move."
    if z.imag > level and problem.ground.terrain:
        return (
            f"{place(z)} is {z.imag - level:.3g} m above the terrain, which is at y = {level:g} there. "
            "Give y as a level above the terrain's own datum."
        )
    if z.imag > level:
        return (
            f"{place(z)} is {z.imag - level:.3g} m above the surface, which is at y = {level:g}. "
            "Give y from the surface, negative below it, and not as a level above a datum."
        )
    step = problem.steps[solution.stage]
    faces = [face for face in problem.layout.boundaries if face.opening is not None and face.stands_at(step)]
    innermost = (face for face in faces if face.inner_at(step) == VOID)
    distance, opening = min((float(face.profile.distance(z.real, z.imag)), face.opening) for face in innermost)
    when = f" at {stage_phrase(step.name)}" if len(problem.steps) > 1 else ""
    return f"{place(z)} is {-distance:.3g} m inside opening {opening}{when}. Correct it, or leave it out."


def _error(faults: list[str], count: int) -> InputError:
    more = [f"{count - len(faults)} more point(s) are out of place."] if count > len(faults) else []
    return InputError(*faults, *more)
