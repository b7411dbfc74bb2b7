"""The weighted residuals as a function of the unknowns' positions, and their derivatives."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from overbreak.arrays import Real
from overbreak.back_analysis.unknowns import HIGHEST, LOWEST, Unknown
from overbreak.errors import ConvergenceError, InputError, Malformed

Values = dict[str, float]

# Steps are shares of the distance between the bounds.
SHORTEST_STEP = 1e-13  # which rounding still lets a position take
LONGEST_STEP = 0.25
STEP_SLACK = 5  # a step is kept while its effect is within this factor of the wanted one
STEP_ATTEMPTS = 6


class Misfit:
    """(computed - measured) / std. It is NaN wherever the model has no answer.

    `tol` is the model's error as a share of its greatest value. A mesh that adapts makes that error jump, so a
    difference is taken over a step that changes the result by √tol, which balances the jump against curvature.
    """

    def __init__(
        self, model: Callable[[Values], Real], unknowns: Sequence[Unknown], measured: Real, std: Real, tol: float
    ) -> None:
        self.model = model
        self.unknowns = unknowns
        self.measured = measured
        self.std = std
        self.tol = tol
        self.steps = np.full(len(unknowns), math.sqrt(tol))
        self.first_error: InputError | ConvergenceError | None = None
        self._computed: dict[bytes, Real] = {}

    def __call__(self, position: Real) -> Real:
        """The weighted residuals."""
        return (self.computed(position) - self.measured) / self.std

    @property
    def evaluations(self) -> int:
        """How often the model has run."""
        return len(self._computed)

    @property
    def noise(self) -> float:
        """The model's own error in a typical weighted residual, near a good fit."""
        return self.tol * float(np.abs(self.measured).max() / np.median(self.std))

    def values(self, position: Real) -> Values:
        """By name."""
        return {unknown.name: unknown.value_at(at) for unknown, at in zip(self.unknowns, position, strict=True)}

    def computed(self, position: Real) -> Real:
        """The model's value of each reading."""
        key = position.tobytes()
        if key not in self._computed:
            try:
                self._computed[key] = self.model(self.values(position))
            except (InputError, ConvergenceError) as error:
                if isinstance(error, InputError) and any(isinstance(fault, Malformed) for fault in error.faults):
                    raise
                self.first_error = self.first_error or error
                self._computed[key] = np.full(len(self.measured), np.nan)
        return self._computed[key]

    def cost(self, position: Real) -> float:
        """The sum of squares, which is infinite where the model has no answer."""
        total = float(np.sum(self(position) ** 2))
        return total if math.isfinite(total) else math.inf

    def derivative(self, position: Real, index: int, *, central: bool = False) -> Real:
        """Of the residuals, by one position. It is zero if the change is lost in the model's error."""
        here = self.computed(position)
        peak = np.abs(here).max() or np.abs(self.measured).max()
        for _ in range(STEP_ATTEMPTS):
            step, change = self._either_side(position, index)
            effect = np.abs(change).max() / peak
            if not self._adapt_step(index, effect):
                break
        if not effect > self.tol:
            return np.zeros_like(here)
        if central and np.isfinite(opposite := self._change(position, index, -step)).all():
            change = (change - opposite) / 2
        return np.asarray(change / step / self.std)

    def jacobian(self, position: Real, *, central: bool = False) -> Real:
        """A column for each unknown."""
        return np.column_stack([self.derivative(position, index, central=central) for index in range(len(position))])

    def _either_side(self, position: Real, index: int) -> tuple[float, Real]:
        """A step forwards, or backwards if that fails, and the change that it makes."""
        step = float(self.steps[index])
        change = self._change(position, index, step)
        if np.isfinite(change).all():
            return step, change
        return -step, self._change(position, index, -step)

    def _change(self, position: Real, index: int, step: float) -> Real:
        moved = position.copy()
        moved[index] += step
        if not LOWEST <= moved[index] <= HIGHEST:
            return np.full(len(self.measured), np.nan)
        return self.computed(moved) - self.computed(position)

    def _adapt_step(self, index: int, effect: float) -> bool:
        """Scale a step towards the wanted effect, and say whether it changed."""
        wanted = math.sqrt(self.tol)
        if wanted / STEP_SLACK <= effect <= wanted * STEP_SLACK:
            return False
        factor = 1 / STEP_SLACK**2 if math.isnan(effect) else wanted / max(effect, self.tol)
        earlier = self.steps[index]
        self.steps[index] = np.clip(earlier * factor, SHORTEST_STEP, LONGEST_STEP)
        return bool(self.steps[index] != earlier)
