"""Ground loss: the movement of a wall, given in place of the relief of its traction.

ε   the share by which the wall closes towards its centroid c: half the share of its area that is lost
ρ   the ovalisation, as a multiple of ε
U   the wall's movement, ux + i uy = -ε (z - c) + ε ρ conj(z - c), apart from a rigid motion
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex
from overbreak.checks import Checks, set_fields

# A face that loses more than a tenth of its area has collapsed. These bounds are wider, and only catch slips.
GREATEST_PERCENT = 50
GREATEST_OVALIZATION = 20
LEAST_TROUGH_WIDTH, GREATEST_TROUGH_WIDTH = 0.05, 3


@dataclass(frozen=True)
class GroundLoss:
    """The ground that closes in on a tunnel as it is bored. It takes the place of relief, support and lining.

    The wall closes evenly towards its centroid, and may also flatten. It is otherwise rigid, and floats so that it
    carries no net force or moment. No weight is removed, so the surface settles.

    Parameters
    ----------
    percent : float
        The area that is lost, as a percentage of the opening's: 1.5 is 1.5 %. It is also called the volume loss.
    ovalization : float, default 0
        The flattening, as a multiple of the even closure. With 1, the crown and the invert come in twice as far, and
        the sides stay where they are. More of it gives a deeper and narrower trough.
    trough_width : float, default 0.5
        K of the Gaussian trough that is reported beside the computed one: about 0.5 in clay, and 0.25 to 0.45 in sand.
        It does not change the solution.

    Examples
    --------
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), ground_loss=ob.GroundLoss(1.5, ovalization=0.6))
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.4, 20, k0=0.6), opening))
    >>> round(ob.wall_movement(solution).area_loss_percent, 3), bool(solution.at(0, 0).uy < 0)
    (1.5, True)
    """

    percent: float
    ovalization: float = 0
    trough_width: float = 0.5

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                percent=check.number("percent", self.percent, 0, GREATEST_PERCENT),
                ovalization=check.number("ovalization", self.ovalization, -GREATEST_OVALIZATION, GREATEST_OVALIZATION),
                trough_width=check.number("trough_width", self.trough_width, LEAST_TROUGH_WIDTH, GREATEST_TROUGH_WIDTH),
            )

    @property
    def closure(self) -> float:
        """ε, the inward movement over the distance from the centroid."""
        return self.percent / 200

    def movement(self, from_centroid: Complex) -> Complex:
        """The movement of points of the wall, apart from the rigid motion.

        Parameters
        ----------
        from_centroid : ndarray of complex
            z - c, in m.

        Returns
        -------
        ndarray of complex
            ux + i uy, in m.
        """
        return np.asarray(self.closure * (self.ovalization * from_centroid.conj() - from_centroid))
