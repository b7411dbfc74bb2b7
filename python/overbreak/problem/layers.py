"""Strata under the top layer, and the initial stress that their weight gives."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.checks import Checks, set_fields
from overbreak.problem.horizons import Horizon, Polyline, checked_top
from overbreak.problem.initial import InitialState
from overbreak.problem.materials import checked_stiffness
from overbreak.problem.strength import Criterion, check_strength


@dataclass(frozen=True)
class Layer:
    """A stratum, from its top down to the next layer. `Ground` is the top layer. It needs the method `Elements`.

    Give the layers from the top down. A layer pinches out where the top of a later one rises above its own, and it
    crops out where its top is above the surface. A top may cut an opening.

    Parameters
    ----------
    top : float or list of (float, float)
        A level y in m, or a polyline that is level beyond its ends.
    young : float
        Young's modulus at `top`, in kPa.
    poisson : float
        Poisson's ratio, from 0 to 0.5.
    unit_weight : float
        The total weight, in kN/m³.
    k0 : float
        Initial horizontal over vertical effective stress.
    young_gradient : float, default 0
        The growth of `young` for each metre below `top`, in kPa/m.
    strength : MohrCoulomb or HoekBrown, optional
        Its own strength, in place of the ground's.

    Examples
    --------
    Under 5 m of fill, 10 m down:

    >>> clay = ob.Layer(top=-5, young=60e3, poisson=0.3, unit_weight=20, k0=1.2)
    >>> fill = ob.Ground(15e3, 0.3, 18, k0=0.5, base=-35)
    >>> problem = ob.Problem(fill, ob.Profile.circle((0, -15), 3), layers=clay)
    >>> stress = problem.initial.at(np.zeros(1), np.array([-10.0]))
    >>> stress.syy.tolist(), stress.sxx.tolist()
    ([-190.0], [-228.0])
    """

    top: float | Polyline
    young: float
    poisson: float
    unit_weight: float
    k0: float
    _: KW_ONLY
    young_gradient: float = 0
    strength: Criterion | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                top=checked_top(check, "top", self.top),
                **checked_stiffness(check, self.young, self.poisson),
                unit_weight=check.number("unit_weight", self.unit_weight, 0),
                k0=check.number("k0", self.k0, 0),
                young_gradient=check.number("young_gradient", self.young_gradient, 0),
            )
            check_strength(check, self.strength)


@dataclass(frozen=True)
class Strata:
    """The top layer and those below it. Each tuple has an entry for each, so the first of `tops` is the surface.

    Attributes
    ----------
    tops : tuple of Horizon
        As they were given.
    unit_weights, k0s : tuple of float
        In kN/m³, and as ratios.
    """

    tops: tuple[Horizon, ...]
    unit_weights: tuple[float, ...]
    k0s: tuple[float, ...]

    @property
    def slopes(self) -> bool:
        """Whether the surface or any top is not level."""
        return not all(top.is_level for top in self.tops)

    def levels(self, x: Real) -> Real:
        """Where each layer really starts, once later layers and the surface have cut it.

        Parameters
        ----------
        x : ndarray
            In m.

        Returns
        -------
        ndarray
            y in m, by layer and x. A layer that is absent there starts where the next one does.
        """
        given = np.array([top.y_at(x) for top in self.tops])
        highest_from_here_down = np.maximum.accumulate(given[::-1])[::-1]
        return np.asarray(np.minimum(highest_from_here_down, given[0]))

    def layer_at(self, x: Real, y: Real) -> Index:
        """Which layer each point is in. A point on an interface is in the upper one.

        Parameters
        ----------
        x, y : ndarray
            Positions of one shape, in m.

        Returns
        -------
        ndarray of int
            0 for the top layer, and k + 1 for `problem.layers[k]`.
        """
        levels = self.levels(x)
        surface, tops = levels[0], levels[1:]
        return np.asarray(((y < tops) | (tops == surface)).sum(axis=0))

    def overburden(self, x: Real, y: Real) -> Real:
        """The weight of the column above each point.

        Parameters
        ----------
        x, y : ndarray
            Positions of one shape, in m.

        Returns
        -------
        ndarray
            In kPa.
        """
        depth_below_top = np.maximum(self.levels(x) - y, 0)
        gain_in_weight = np.diff(self.unit_weights, prepend=0)
        return np.tensordot(gain_in_weight, depth_below_top, 1)


@dataclass(frozen=True, kw_only=True)
class LayeredState(InitialState):
    """The initial stress under layers or terrain: the weight of the column above, and each layer's own `k0`.

    Where anything slopes this is not in equilibrium, and `Elements` adds what balances it.

    Attributes
    ----------
    strata : Strata
        The layers.
    """

    strata: Strata

    def _vertical_and_k0(self, x: Real, y: Real) -> tuple[Real, Real | float]:
        x, y = np.broadcast_arrays(x, y)
        return -self.strata.overburden(x, y), np.array(self.strata.k0s)[self.strata.layer_at(x, y)]


def check_layers(check: Checks, strata: Strata, layers: Sequence[Layer], base: float | None) -> None:
    """Each layer given has some thickness somewhere. The top layer may have none."""
    x = np.unique(np.concatenate([top.x for top in strata.tops]))
    x = np.union1d(x, np.linspace(x[0], x[-1], 1001))  # a lens may lie between the points of two other tops
    levels = strata.levels(x)
    floor = -np.inf if base is None else base
    for number in range(len(layers)):
        top = levels[number + 1]
        bottom = levels[number + 2] if number + 2 < len(levels) else floor
        if top.max() <= floor:
            check.fail(f"Layer {number} lies wholly below the base, y = {floor:g}. Remove it, or lower the base.")
        elif not (top > bottom).any():
            check.fail(
                f"Layer {number} has no thickness anywhere. Give the layers from the top down. A top is a level and "
                "not a depth, so it is negative under a surface at y = 0."
            )
        elif (top == levels[0]).all() and (strata.tops[number + 1].y_at(x) > top).all():
            check.fail(
                f"The top of layer {number} is above the surface everywhere, so nothing is left of the layers over "
                "it. A top is a level and not a depth, so it is negative under a surface at y = 0."
            )
