"""The parts of a problem that each have one material."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.problem.horizons import Horizon
from overbreak.problem.initial import InitialState
from overbreak.problem.materials import Material
from overbreak.problem.strength import Criterion


@dataclass(frozen=True)
class Region:
    """One body of material.

    Attributes
    ----------
    name : str
        What messages call it.
    material : Material
        Its stiffness.
    initial : InitialState
        The stress in it from which strain and displacement are counted.
    is_ring : bool
        Whether it is a ring of lining, and so not ground.
    strength : MohrCoulomb, HoekBrown or None
        That of a layer or a zone that has its own.
    young_gradient : float
        The growth of Young's modulus for each metre below `top`, in kPa/m.
    top : Horizon or None
        That of a layer.
    """

    name: str
    material: Material
    initial: InitialState
    is_ring: bool = False
    strength: Criterion | None = None
    young_gradient: float = 0.0
    top: Horizon | None = None

    def young_at(self, x: Real, y: Real) -> Real | float:
        """Young's modulus at some of its points.

        Parameters
        ----------
        x, y : ndarray
            Positions of one shape, in m.

        Returns
        -------
        ndarray or float
            In kPa. A plain number holds at all the points.
        """
        if not (self.young_gradient and self.top):
            return self.material.young
        return self.material.young + self.young_gradient * np.maximum(self.top.y_at(x) - y, 0)
