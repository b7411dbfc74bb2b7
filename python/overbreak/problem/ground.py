"""The ground as a user describes it, and the material, initial state and region that follow from that."""

from dataclasses import KW_ONLY, dataclass

from overbreak.checks import Checks, set_fields, shown
from overbreak.problem.initial import FieldStress, InitialState
from overbreak.problem.materials import Material, Plane, checked_stiffness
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
    water_table : float, optional
        The y of a level of still water, in m, at or below the surface. Water weighs 9.81 kN/m³, so with it the units
        must be those named. `unit_weight` is then the total weight, and `k0` applies to effective stress.
    field_stress : FieldStress, optional
        A uniform initial stress, added to that of gravity.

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
    _: KW_ONLY
    water_table: float | None = None
    field_stress: FieldStress | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                **checked_stiffness(check, self.young, self.poisson),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                k0=check.number("k0", self.k0, 0),
                plane=check.choice("plane", self.plane, ("strain", "stress")),
            )
            if self.water_table is not None:
                set_fields(self, water_table=check.number("water_table", self.water_table))
                if self.water_table > 0:
                    check.fail(
                        f"water_table is {self.water_table:g}, which is above the surface. It is a level, and not a "
                        f"depth: for water {self.water_table:g} m down, give {-self.water_table:g}."
                    )
            if not isinstance(self.field_stress, FieldStress | None):
                check.fail(f"field_stress is {shown(self.field_stress)}. Give a FieldStress.")

    @property
    def material(self) -> Material:
        """Its stiffness."""
        return Material(self.young, self.poisson, self.plane)

    @property
    def initial(self) -> InitialState:
        """Its stress before anything is dug."""
        return InitialState(self.unit_weight, self.k0, self.water_table, self.field_stress)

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
