"""The warnings about a problem's walls, each named by its opening."""

from collections.abc import Iterator

from overbreak.geometry.allowances import FAR_FROM_DESIGN, warnings_against_design
from overbreak.problem import Problem


def wall_warnings(problem: Problem) -> Iterator[str]:
    """What each profile and its design carry, and whether the two are far apart."""
    for number, opening in enumerate(problem.openings):
        own = list(opening.profile.warnings)
        was_compared = any(text.startswith(FAR_FROM_DESIGN) for text in own)
        if opening.design and not was_compared:
            own += warnings_against_design(opening.design.outline, opening.profile.outline)
        for text in own:
            yield f"Opening {number}: {text}"
        for text in opening.design.warnings if opening.design else ():
            if text not in own:  # a roughened wall has taken over those of its design
                yield f"Opening {number}, design: {text}"
