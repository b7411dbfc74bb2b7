"""Zones of ground with a stiffness of their own."""

from dataclasses import dataclass, field

from overbreak.checks import Checks, set_fields, shown
from overbreak.geometry.profile import Profile
from overbreak.problem.materials import checked_stiffness
from overbreak.problem.strength import Criterion, check_strength


@dataclass(frozen=True)
class Zone:
    """Ground of another stiffness, such as grouted or blast-damaged ground. Its initial stress is that of the rest.

    It may hold whole openings and other zones. If it crosses a wall, another zone or the surface, it needs the method
    `Elements`. Where two overlap, the smaller one holds.

    Parameters
    ----------
    profile : Profile
        Its outline.
    young : float
        Young's modulus, in kPa.
    poisson : float
        Poisson's ratio, from 0 to 0.5.
    strength : MohrCoulomb or HoekBrown, optional
        Its own strength, in place of the ground's.

    Examples
    --------
    A grouted ring of ground lets the wall close by less.

    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> wall = ob.Profile.circle((0, -20), 3)
    >>> grout = ob.Zone(ob.Profile.circle((0, -20), 6), young=500e3, poisson=0.25)
    >>> grouted, plain = ob.Problem(ground, wall, zones=grout), ob.Problem(ground, wall)
    >>> ob.wall_movement(ob.solve(grouted)).area_loss < ob.wall_movement(ob.solve(plain)).area_loss / 4
    True
    """

    profile: Profile
    young: float
    poisson: float
    strength: Criterion | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        with Checks() as check:
            if not isinstance(self.profile, Profile):
                check.fail(f"profile is {shown(self.profile)}. Give a Profile, such as Profile.circle(...).")
            set_fields(self, **checked_stiffness(check, self.young, self.poisson))
            check_strength(check, self.strength)
