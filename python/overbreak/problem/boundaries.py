"""Where the ground ends at the top."""

from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.geometry.profile import Profile
from overbreak.problem.horizons import Horizon

WALL_CUTS = 8  # of each chord of a wall, when it is set against terrain


@dataclass(frozen=True)
class Surface:
    """The top of the ground.

    Attributes
    ----------
    horizon : Horizon
        The terrain, or else the level y = 0.
    """

    horizon: Horizon

    @cached_property
    def level(self) -> float:
        """The y of its highest point, in m. With no terrain it is 0."""
        return float(self.horizon.y.max())

    @cached_property
    def is_level(self) -> bool:
        """Whether it has one y throughout."""
        return self.horizon.is_level

    def depth(self, y: float) -> float:
        """How far a level lies below the surface's highest point.

        Parameters
        ----------
        y : float
            In m.

        Returns
        -------
        float
            In m, positive in the ground.
        """
        return self.level - y

    def y_at(self, x: ArrayLike, depth: float = 0.0) -> Real:
        """The level of the surface, or of a line that lies a depth below it.

        Parameters
        ----------
        x : array_like
            In m.
        depth : float, default 0
            In m, positive in the ground.

        Returns
        -------
        ndarray
            y at each x, in m.
        """
        return self.horizon.y_at(x) - depth

    def cover(self, profile: Profile) -> float:
        """The least thickness of the ground over a wall, measured vertically.

        Parameters
        ----------
        profile : Profile
            The wall.

        Returns
        -------
        float
            In m. It is negative if the wall breaks the surface.
        """
        if self.is_level:
            _, _, _, top = profile.bounds
            return self.depth(top)
        wall = profile.origin + profile.outline.polyline(WALL_CUTS)
        over_wall = self.y_at(wall.real) - wall.imag
        deepest_inside = profile.distance(self.horizon.x, self.horizon.y).min()  # the tip of a gully may cut in
        return float(over_wall.min() if deepest_inside > 0 else min(over_wall.min(), deepest_inside))

    def centre_depth(self, profile: Profile) -> float:
        """The depth halfway between the top and the bottom of a wall.

        Parameters
        ----------
        profile : Profile
            The wall.

        Returns
        -------
        float
            In m.
        """
        left, bottom, right, top = profile.bounds
        above = self.level if self.is_level else float(self.y_at((left + right) / 2))
        return above - (bottom + top) / 2


LEVEL_SURFACE = Surface(Horizon.of(0.0))
