"""The convergence-confinement diagram of one opening."""

from dataclasses import dataclass

from overbreak.arrays import Real


@dataclass(frozen=True)
class SupportLine:
    """How a lining takes up load as the wall converges.

    Attributes
    ----------
    installed_at : float
        The share of relief at which it goes in.
    start : float
        The wall's convergence by then, in m.
    stiffness : float
        The mean pressure on it for each metre of further convergence, in kPa/m.
    pressure, convergence : float or None
        Where the line meets the ground's curve, in kPa and m. They are None if the curve ends before that.
    """

    installed_at: float
    start: float
    stiffness: float
    pressure: float | None
    convergence: float | None


@dataclass(frozen=True, eq=False, repr=False)
class GroundReaction:
    """The ground reaction curve of an unlined opening. Each array has a value for each `relief`.

    Attributes
    ----------
    name : str
        That of the opening, or its number.
    relief : ndarray
        The share of the wall's initial traction that is gone. It rises from 0.
    pressure : ndarray
        The mean normal traction that is left on the wall, in kPa, compression positive.
    convergence : ndarray
        The mean inward movement of the wall, in m. For a circle it is the loss of radius.
    crown : ndarray
        The crown's settlement, in m, positive downwards.
    sides : ndarray
        The mean inward movement of the two sides, in m: half of the horizontal closure.
    plastic_depth : ndarray
        How far from the wall the ground has yielded, in m. It is 0 in elastic ground.
    collapses : bool
        Whether the ground collapses before full relief. The arrays then end just short of that.
    lining : SupportLine or None
        None if the opening has no lining, or if the ground collapses before it goes in.
    warnings : tuple of str
        Every doubt, and the collapse if there is one.
    """

    name: str
    relief: Real
    pressure: Real
    convergence: Real
    crown: Real
    sides: Real
    plastic_depth: Real
    collapses: bool
    lining: SupportLine | None
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        end = "collapses after" if self.collapses else "up to"
        return f"<GroundReaction: {end} a relief of {self.relief[-1]:.3g}, convergence {self.convergence[-1]:.4g} m>"
