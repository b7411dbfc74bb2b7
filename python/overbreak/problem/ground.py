"""The ground as a user describes it, and the material, initial state and region that follow from that."""

from dataclasses import dataclass

from overbreak.checks import Checks, set_fields
from overbreak.problem.initial import InitialState
from overbreak.problem.materials import Material, Plane
from overbreak.problem.regions import Region


@dataclass(frozen=True)
class Ground:
    """Uniform elastic ground under its own weight.

    Before anything is dug, `syy = unit_weight * y` and `sxx = szz = k0 * syy`. Since y is negative in the ground and
    tension is positive, all three are negative. Any consistent units serve; those named are the ones of case files.

    Parameters
    ----------
    young : float
        Young's modulus, in kPa.
    poisson : float
        Poisson's ratio, from 0 to 0.5.
    unit_weight : float
        In kN/m³.
    k0 : float
        Initial horizontal stress over vertical stress.
    plane : {"strain", "stress"}, default "strain"
        A long tunnel is in plane strain.

    Raises
    ------
    InputError
        With every value that is out of range.

    Examples
    --------
    >>> ground = ob.Ground(young=50e3, poisson=0.25, unit_weight=20, k0=0.8)
    >>> ground.shear_modulus, ground.kappa
    (20000.0, 2.0)
    """

    young: float
    poisson: float
    unit_weight: float
    k0: float
    plane: Plane = "strain"

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                young=check.positive("young", self.young),
                poisson=check.number("poisson", self.poisson, 0, 0.5),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                k0=check.number("k0", self.k0, 0),
                plane=check.choice("plane", self.plane, ("strain", "stress")),
            )

    @property
    def material(self) -> Material:
        """Its stiffness."""
        return Material(self.young, self.poisson, self.plane)

    @property
    def initial(self) -> InitialState:
        """Its stress before anything is dug."""
        return InitialState(self.unit_weight, self.k0)

    @property
    def region(self) -> Region:
        """Its stiffness and initial stress together."""
        return Region("ground", self.material, self.initial)

    @property
    def shear_modulus(self) -> float:
        """G = E / 2(1 + ν), in kPa."""
        return self.material.shear_modulus

    @property
    def kappa(self) -> float:
        """Kolosov's constant: 3 - 4ν in plane strain, and (3 - ν) / (1 + ν) in plane stress."""
        return self.material.kappa
