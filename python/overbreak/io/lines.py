"""The [[line]] tables of a case file."""

from dataclasses import dataclass

from overbreak.checks import Checks

MAX_LINE_POINTS = 100_000  # more is a slip of the keyboard, and would fill the disk with rows


@dataclass(frozen=True)
class Line:
    """A straight line along which a case's results are tabulated, such as a borehole.

    Parameters
    ----------
    start, end : (float, float)
        Its ends (x, y) in m, with y up. They must differ.
    n : int, default 101
        The number of evenly spaced points, with both ends counted.
    name : str, optional
        Its label in `lines.csv`. A line with no name is labelled by its number, from 0.
    """

    start: tuple[float, float]
    end: tuple[float, float]
    n: int = 101
    name: str = ""

    def __post_init__(self) -> None:
        with Checks() as check:
            if check.point("start", self.start) == check.point("end", self.end):
                check.fail("start and end are the same point. Give two.")
            check.integer("n", self.n, 2, MAX_LINE_POINTS)
            check.text("name", self.name)
