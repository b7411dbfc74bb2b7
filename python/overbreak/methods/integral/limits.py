"""The problems that are too large or too slender for the integral method, and what to tell the user about them."""

from overbreak.checks import Checks, place
from overbreak.methods.integral.walls import flatness
from overbreak.problem import Problem

# These keep a solve within an ordinary computer's memory.
MAX_NODES = 200_000
MAX_CORNER_BYTES = 1e9
# An opening's size over its cover or a pillar, and over its own thickness. Rounding swamps anything more slender.
MAX_SLENDERNESS = 10_000
MAX_FLATNESS = 400
# So that a cover that was meant to be just at the limit passes.
COVER_MARGIN = 1.001


class BeyondLimit(Exception):
    """The walls cannot be meshed. Raised where the user's coordinates and tolerance are not known."""

    def advice(self, tol: float, shift: float) -> str:
        """The message for the user, whose x is ours plus `shift`."""
        raise NotImplementedError


class TooManyNodes(BeyondLimit):
    """The mesh has passed MAX_NODES."""

    def __init__(self, finest_point: complex) -> None:
        self.finest_point = finest_point

    def advice(self, tol: float, shift: float) -> str:
        """Says where the panels are finest."""
        return (
            f"The walls need more than the limit of {MAX_NODES:,} nodes at tol = {tol:g}; the finest detail is "
            f"near {place(self.finest_point + shift)}. Raise tol, or smooth the outline with Profile.from_points."
        )


class TooSlender(BeyondLimit):
    """A pillar is more slender than MAX_SLENDERNESS."""

    def __init__(self, point: complex) -> None:
        self.point = point

    def advice(self, tol: float, shift: float) -> str:
        """Says where the pillar is."""
        return (
            f"The pillar near {place(self.point + shift)} is thinner than the limit of "
            f"1/{MAX_SLENDERNESS:,} of the opening's size. Widen it, or draw one outline without it."
        )


class TooManyCorners(BeyondLimit):
    """The corners would need more than MAX_CORNER_BYTES."""

    def __init__(self, needed_bytes: float) -> None:
        self.needed_bytes = needed_bytes

    def advice(self, tol: float, shift: float) -> str:
        """Says how much memory they would need."""
        return (
            f"The walls' corners need about {self.needed_bytes / 1e9:.1f} GB at tol = {tol:g}, and the limit is "
            f"{MAX_CORNER_BYTES / 1e9:g} GB. Raise tol, or smooth the outline with Profile.from_points."
        )


def check_slenderness(problem: Problem) -> None:
    """Refuse a cover or an opening that is too thin. Pillars are only found while meshing."""
    with Checks() as check:
        for number, opening in enumerate(problem.openings):
            if opening.profile.size > COVER_MARGIN * MAX_SLENDERNESS * problem.cover(number):
                check.fail(f"The cover of opening {number} is under 1/{MAX_SLENDERNESS:,} of its size. Deepen it.")
            if flatness(opening.profile) > MAX_FLATNESS:
                check.fail(f"Opening {number} is a crack, thinner than 1/{MAX_FLATNESS} of its size. Widen it.")
