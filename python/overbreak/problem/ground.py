"""The ground as a user describes it, and the material, initial state and region that follow from that."""

from dataclasses import KW_ONLY, dataclass

from overbreak.checks import Checks, set_fields, shown
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.problem.horizons import Horizon, Polyline, checked_polyline
from overbreak.problem.initial import FieldStress, InitialState
from overbreak.problem.materials import Material, Plane, checked_stiffness
from overbreak.problem.regions import Region
from overbreak.problem.strength import Criterion, check_strength


@dataclass(frozen=True)
class Ground:
    """The ground under its own weight. If the problem has layers, this is the top one.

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
    base : float, optional
        The y of a rigid, rough base, in m. All the surface is then free. This and the next three need `Elements`.
    young_gradient : float, default 0
        The growth of `young` for each metre below the surface, in kPa/m.
    terrain : list of (float, float), optional
        The surface, in place of y = 0: a polyline that is level beyond its ends. It needs `base`.
    plastic : bool, default False
        Whether the ground yields, in every layer and zone. It needs `strength`.
    strength : MohrCoulomb or HoekBrown, optional
        What plastic ground yields by, unless a layer or a zone has its own. In a case file it is `[strength]`.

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
    base: float | None = None
    young_gradient: float = 0
    terrain: Polyline | None = None
    plastic: bool = False
    strength: Criterion | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                **checked_stiffness(check, self.young, self.poisson),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                k0=check.number("k0", self.k0, 0),
                plane=check.choice("plane", self.plane, ("strain", "stress")),
                young_gradient=check.number("young_gradient", self.young_gradient, 0),
                plastic=check.flag("plastic", self.plastic),
            )
            if self.terrain is not None:
                set_fields(self, terrain=checked_polyline(check, "terrain", self.terrain))
                if self.base is None:
                    check.fail("terrain needs a base. Give the level of firm ground, well below the openings.")
            self._check_level(check, "water_table", "water")
            self._check_level(check, "base", "a base")
            if self.base == self.surface.horizon.y.min():
                check.fail(f"base is {self.base:g}, which is at the surface. Lower it.")
            self._check_plasticity(check)
            if not isinstance(self.field_stress, FieldStress | None):
                check.fail(f"field_stress is {shown(self.field_stress)}. Give a FieldStress.")

    def _check_level(self, check: Checks, name: str, what: str) -> None:
        if getattr(self, name) is None:
            return
        level = check.number(name, getattr(self, name))
        set_fields(self, **{name: level})
        lowest = self.surface.horizon.y.min()
        if level > lowest and self.terrain:
            check.fail(f"{name} is {level:g}, which is above the terrain's lowest point, y = {lowest:g}. Lower it.")
        elif level > lowest:
            check.fail(
                f"{name} is {level:g}, which is above the surface. It is a level, and not a depth: for {what} "
                f"{level:g} m down, give {-level:g}."
            )

    def _check_plasticity(self, check: Checks) -> None:
        check_strength(check, self.strength)
        if self.plastic and self.strength is None:
            check.fail("plastic ground needs a strength to yield by. Give one.")
        if self.plastic and self.plane == "stress":
            check.fail('plastic ground is solved in plane strain only. Remove plane = "stress".')

    @property
    def surface(self) -> Surface:
        """Its top."""
        return Surface(Horizon(self.terrain)) if self.terrain else LEVEL_SURFACE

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
        return Region(
            "ground", self.material, self.initial, young_gradient=self.young_gradient, top=self.surface.horizon
        )

    @property
    def shear_modulus(self) -> float:
        """G = E / 2(1 + ν), in kPa."""
        return self.material.shear_modulus

    @property
    def kappa(self) -> float:
        """Kolosov's constant: 3 - 4ν in plane strain, and (3 - ν) / (1 + ν) in plane stress."""
        return self.material.kappa
