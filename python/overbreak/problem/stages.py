"""The order of the works: stages as a user gives them, and the state that each one leaves."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from overbreak.checks import Checks, set_fields, shown

# Free-field shear strains of real earthquakes are under about 1 %. A larger number was meant as a percentage.
GREATEST_SHEAR_STRAIN = 0.05


@dataclass(frozen=True)
class Stage:
    """One step of the works. Rings go in first; then relief rises, and loads come on.

    An opening is intact ground until a stage first names it. What is then relieved is the traction that its outline
    carried at that time. An opening or a load with no `name` is called by its number, as in `"0"`.

    Parameters
    ----------
    name : str, optional
        Its key in `solution.stages`. The default is "stage" and its number.
    install : list of str, optional
        Openings whose next ring goes in. Name one twice for two rings.
    relief : dict, optional
        For some openings, by name, the share of relief that they have reached in all. It never falls.
    loads : list of str, optional
        The loads that come on.

    Examples
    --------
    >>> stages = [ob.Stage("dug", relief={"main": 0.4}), ob.Stage("lined", install=["main"], relief={"main": 1})]
    >>> lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)
    >>> opening = ob.Opening(ob.Profile.circle((0, -12), 3), name="main", lining=lining)
    >>> solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.6), opening, stages=stages))
    >>> [stage.stage_name for stage in solution.stages]
    ['dug', 'lined']
    """

    name: str = ""
    install: tuple[str, ...] = ()
    relief: Mapping[str, float] = field(default_factory=dict, hash=False)
    loads: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        with Checks() as check:
            check.text("name", self.name)
            set_fields(self, install=_names(check, "install", self.install), loads=_names(check, "loads", self.loads))
            if isinstance(self.relief, Mapping):
                shares = {str(key): check.number(f"relief.{key}", share, 0, 1) for key, share in self.relief.items()}
                set_fields(self, relief=shares)
            else:
                check.fail(f"relief is {shown(self.relief)}. Give a share for each opening, as in {{ east = 0.4 }}.")


def _names(check: Checks, key: str, value: object) -> tuple[str, ...]:
    """From one name or several. A whole number names what has no other name."""
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, str | Mapping) else [value]
    if all(isinstance(item, str | int) and not isinstance(item, bool) for item in items):
        return tuple(map(str, items))
    check.fail(f'{key} is {shown(value)}. Give a list of names, such as ["east"].')
    return ()


@dataclass(frozen=True)
class Earthquake:
    """Racking by a shear wave that travels upwards. It adds a last stage, in which the free field is sheared.

    Parameters
    ----------
    shear_strain : float
        The engineering shear strain of the free field at the tunnel's depth, as a plain number: 0.002 is 0.2 %.
        The free field moves by `ux = shear_strain * y`. A check of capacity takes both signs.
    """

    shear_strain: float

    def __post_init__(self) -> None:
        with Checks() as check:
            strain = check.number("shear_strain", self.shear_strain, -GREATEST_SHEAR_STRAIN, GREATEST_SHEAR_STRAIN)
            set_fields(self, shear_strain=strain)


@dataclass(frozen=True)
class Step:
    """How far the works have come at the end of a stage. Each tuple has an entry for each opening, or each load.

    Attributes
    ----------
    name : str
        That of the stage.
    dug : tuple of bool
        Whether the opening has been named yet. Until then it is intact ground.
    relief : tuple of float
        Its share of relief.
    rings : tuple of int
        How many of its rings stand.
    support_pressure : tuple of float
        On its innermost face, in kPa.
    loads : tuple of bool
        Whether the load is on.
    shear_strain : float
        Of the free field.
    """

    name: str
    dug: tuple[bool, ...]
    relief: tuple[float, ...]
    rings: tuple[int, ...]
    support_pressure: tuple[float, ...]
    loads: tuple[bool, ...]
    shear_strain: float = 0.0
