"""Where the ground ends at the top."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.geometry.profile import Profile


@dataclass(frozen=True)
class Surface:
    """The top of the ground, which is level.

    Attributes
    ----------
    level : float
        Its y, in m. Every problem has it at 0.
    """

    level: float = 0.0

    def depth(self, y: float) -> float:
        """How far a level lies below the surface.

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
        return np.full(np.shape(x), self.level - depth)

    def cover(self, profile: Profile) -> float:
        """The thickness of the ground over a wall.

        Parameters
        ----------
        profile : Profile
            The wall.

        Returns
        -------
        float
            In m. It is negative if the wall breaks the surface.
        """
        _, _, _, top = profile.bounds
        return self.depth(top)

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
        _, bottom, _, top = profile.bounds
        return self.depth((bottom + top) / 2)


LEVEL_SURFACE = Surface()
