"""The stiffness of isotropic, linear elastic material.

E, ν  Young's modulus and Poisson's ratio
G     the shear modulus, E / 2(1 + ν)
κ     Kolosov's constant: 3 - 4ν in plane strain, and (3 - ν) / (1 + ν) in plane stress
"""

from dataclasses import dataclass
from typing import Literal

from overbreak.checks import Checks

Plane = Literal["strain", "stress"]


@dataclass(frozen=True)
class Material:
    """An elastic material in two dimensions.

    Attributes
    ----------
    young : float
        E, in kPa.
    poisson : float
        ν.
    plane : {"strain", "stress"}
        Which of the two is zero along the tunnel.
    """

    young: float
    poisson: float
    plane: Plane = "strain"

    @property
    def shear_modulus(self) -> float:
        """G, in kPa."""
        return self.young / (2 * (1 + self.poisson))

    @property
    def kappa(self) -> float:
        """Kolosov's constant κ."""
        if self.plane == "strain":
            return 3 - 4 * self.poisson
        return (3 - self.poisson) / (1 + self.poisson)

    @property
    def szz_ratio(self) -> float:
        """The change in szz over that in sxx + syy."""
        return self.poisson if self.plane == "strain" else 0.0


def checked_stiffness(check: Checks, young: float, poisson: float) -> dict[str, float]:
    """The fields `young` and `poisson` of ground, a zone or a lining."""
    return {"young": check.positive("young", young), "poisson": check.number("poisson", poisson, 0, 0.5)}
