"""The package's exceptions and warnings."""


class InputError(ValueError):
    """Input that cannot be solved. `faults` holds one message for each thing wrong with it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class ConvergenceError(RuntimeError):
    """A solve that gave no usable answer."""


class AccuracyWarning(UserWarning):
    """A result that is less accurate than was asked for, or than its method usually is."""
