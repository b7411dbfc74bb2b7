"""Finding an opening by its index or by its name."""

from collections.abc import Sequence

from overbreak.checks import Checks, shown, suggestion
from overbreak.errors import InputError
from overbreak.problem.openings import Opening
from overbreak.problem.sequence import names_of


def opening_number(openings: Sequence[Opening], opening: int | str) -> int:
    """The index of an opening that is given either way. Any other value is an InputError."""
    if not openings:
        raise InputError("This problem has no opening, so there is no wall.")
    with Checks() as check:
        if not isinstance(opening, str):
            return check.integer("opening", opening, 0, len(openings) - 1)
        names = names_of(openings)
        if opening not in names:
            check.fail(f"opening is {shown(opening)}, which is not known. {suggestion(opening, names)}")
    return names.index(opening)
