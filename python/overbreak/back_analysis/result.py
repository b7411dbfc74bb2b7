"""What a fit gives."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from overbreak.arrays import Real
from overbreak.problem.boundaries import Surface
from overbreak.results.readings import Readings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Estimate:
    """A fitted value, with its 95 % confidence interval.

    Attributes
    ----------
    value : float
        The best fit.
    low, high : float
        The ends of the interval, with the other unknowns free to follow. They stop at the bounds.
    bounds : (float, float)
        Those of the search.
    on_bound : bool
        Whether the value ended on one of them.
    identifiable : bool
        False if the readings do not feel it, or cannot tell it from others. `value` then means little.
    """

    value: float
    low: float
    high: float
    bounds: tuple[float, float]
    on_bound: bool
    identifiable: bool

    def __rmul__(self, factor: float) -> "Estimate":
        """In another unit, by a positive factor."""
        bounds = factor * self.bounds[0], factor * self.bounds[1]
        return replace(self, value=factor * self.value, low=factor * self.low, high=factor * self.high, bounds=bounds)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """What `fit` and `fit_trough` both find. Lengths are in m.

    Attributes
    ----------
    parameters : dict of str to Estimate
        By key.
    readings : Readings
        Those that were fitted.
    computed : ndarray
        The fitted model's value of each.
    surface : Surface
        That of the ground in which they were taken.
    degrees_of_freedom : int
        The number of readings, less that of the unknowns which have an effect of their own.
    chi_square, p_value : float or None
        The sum of (residual / std)², and the chance of so great a sum. They are None without `std`.
    indistinguishable : tuple of tuple of str
        Groups of keys that the readings cannot tell apart.
    unfelt : tuple of str
        Keys that do not change the readings.
    outliers : tuple of int
        The indices of readings that the rest contradict. They are still in the fit.
    converged : bool
        Whether the search reached a minimum.
    evaluations : int
        How often the model ran.
    warnings, notes : tuple of str
        The doubts, and what the intervals rest on.
    """

    parameters: dict[str, Estimate]
    readings: Readings
    computed: Real
    surface: Surface
    degrees_of_freedom: int
    chi_square: float | None
    p_value: float | None
    indistinguishable: tuple[tuple[str, ...], ...]
    unfelt: tuple[str, ...]
    outliers: tuple[int, ...]
    converged: bool
    evaluations: int
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def values(self) -> dict[str, float]:
        """The best fit of each key."""
        return {key: estimate.value for key, estimate in self.parameters.items()}

    @property
    def residuals(self) -> Real:
        """Measured less computed, in m."""
        return self.readings.value - self.computed

    def plot(self) -> "Figure":
        """Draw measured against computed, with a panel for each kind of reading.

        Returns
        -------
        matplotlib.figure.Figure
            To be saved with `savefig`.
        """
        from overbreak.plot.readings import readings_figure

        return readings_figure(self.readings, self.computed, self.surface, outliers=self.outliers)

    @property
    def rms(self) -> float:
        """The root mean square of the residuals, in m."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    def as_dict(self) -> dict[str, Any]:
        """Plain data, as `summary.json` holds it."""
        return {
            "parameters": {
                key: {**vars(estimate), "bounds": list(estimate.bounds)} for key, estimate in self.parameters.items()
            },
            "readings": len(self.readings),
            "degrees_of_freedom": self.degrees_of_freedom,
            "rms_residual_m": self.rms,
            "greatest_residual_m": float(np.abs(self.residuals).max()),
            "chi_square": self.chi_square,
            "p_value": self.p_value,
            "indistinguishable": [list(group) for group in self.indistinguishable],
            "unfelt": list(self.unfelt),
            "on_bound": [key for key, estimate in self.parameters.items() if estimate.on_bound],
            "outliers": [self.readings.label(entry) for entry in self.outliers],
            "converged": self.converged,
            "evaluations": self.evaluations,
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        values = ", ".join(f"{key} = {value:.4g}" for key, value in self.values.items())
        return f"<{type(self).__name__}: {values}>"
