"""Parts of a site that seem to be given in different frames, such as chainages with offsets, or levels with depths."""

from collections.abc import Iterator

from overbreak.problem import Problem

# A line is far from the openings if the gap is more than its own width, and than so many sizes of the opening.
FAR_SIZES = 20


def frame_warnings(problem: Problem) -> Iterator[str]:
    """They hold in any units."""
    yield from _far_line_warnings(problem)
    water_table, base = problem.ground.water_table, problem.ground.base
    if water_table is not None and base is not None and water_table < base:
        yield (
            f"water_table is {water_table:g}, which is below the base at {base:g}, so all the ground is dry. "
            "Is it measured from the surface? Give it as a level, in the frame of the base."
        )


def _far_line_warnings(problem: Problem) -> Iterator[str]:
    names = ["The terrain", *(f"The top of layer {number}" for number in range(len(problem.layers)))]
    profiles = [opening.profile for opening in problem.openings]
    for name, line in zip(names, problem.layout.strata.tops, strict=True):
        if line.is_level or not profiles:
            continue
        start, end = line.x[0], line.x[-1]
        gaps = [max(start - profile.centroid[0], profile.centroid[0] - end) for profile in profiles]
        if all(gap > max(end - start, FAR_SIZES * profile.size) for gap, profile in zip(gaps, profiles, strict=True)):
            yield (
                f"{name} is given from x = {start:g} to {end:g}, which is {min(gaps):.5g} m from the nearest opening, "
                "so it is taken as level there. Are they in different frames? A file's origin option moves it."
            )
