"""Loads on the ground's surface."""

from dataclasses import dataclass, field

from overbreak.checks import Checks, set_fields


@dataclass(frozen=True)
class StripLoad:
    """A uniform pressure on a strip of the surface, such as that of a building.

    Parameters
    ----------
    x : (float, float)
        The strip's left and right edges, in m. It must lie on the free part of the surface.
    pressure : float
        In kPa, positive downwards.
    name : str, optional
        What stages call it.

    Examples
    --------
    Just under the middle of a strip, the vertical stress is its pressure.

    >>> ground = ob.Ground(50e3, 0.3, unit_weight=0, k0=1)
    >>> problem = ob.Problem(ground, [], loads=ob.StripLoad((-5, 5), 100))
    >>> round(float(ob.solve(problem).at(0, -0.01).syy))
    -100
    """

    x: tuple[float, float]
    pressure: float
    name: str = field(default="", kw_only=True)

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(self, x=check.interval("x", self.x), pressure=check.number("pressure", self.pressure))
            check.text("name", self.name)
