"""The doubts about a problem's walls, each named by its opening."""

from collections.abc import Iterator

from overbreak.geometry.comparison import FAR_FROM_DESIGN, doubts_against_design
from overbreak.problem import Problem


def wall_doubts(problem: Problem) -> Iterator[str]:
    """What each profile and its design carry, and whether the two are far apart."""
    for number, opening in enumerate(problem.openings):
        own = list(opening.profile.warnings)
        if opening.design and not any(text.startswith(FAR_FROM_DESIGN) for text in own):
            own += doubts_against_design(opening.design, opening.profile)
        yield from (f"Opening {number}: {text}" for text in own)
        if opening.design:
            # A roughened wall has taken over those of its design.
            yield from (f"Opening {number}, design: {text}" for text in opening.design.warnings if text not in own)
