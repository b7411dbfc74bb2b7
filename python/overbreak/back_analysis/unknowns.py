"""What a fit seeks, and the scale on which it moves."""

import math
from dataclasses import dataclass

# Positive bounds that lie this far apart, as a modulus's do, are searched by ratio and not by difference.
LOGARITHMIC_RATIO = 10
# The positions of the bounds. They avoid 0, since SciPy takes its first trust radius from the size of the start.
LOWEST, HIGHEST = 1.0, 2.0


@dataclass(frozen=True)
class Unknown:
    """A value between two bounds. The search sees only its position, so that all unknowns have one scale."""

    name: str
    low: float
    high: float
    guess: float | None = None

    @property
    def is_logarithmic(self) -> bool:
        """Whether equal steps in position are equal ratios in value."""
        return self.low > 0 and self.high >= LOGARITHMIC_RATIO * self.low

    @property
    def start(self) -> float:
        """The position of the guess, or the middle if the guess is absent or out of bounds."""
        if self.guess is None or not self.low <= self.guess <= self.high:
            return (LOWEST + HIGHEST) / 2
        if self.is_logarithmic:
            return LOWEST + math.log(self.guess / self.low) / math.log(self.high / self.low)
        return LOWEST + (self.guess - self.low) / (self.high - self.low)

    def value_at(self, position: float) -> float:
        """Rounding never takes it past a bound."""
        share = float(position) - LOWEST
        if share <= 0:
            return self.low
        if share >= 1:
            return self.high
        if self.is_logarithmic:
            return self.low * math.pow(self.high / self.low, share)
        return self.low + (self.high - self.low) * share
