"""The package's exceptions and warnings."""

import warnings
from collections.abc import Iterable


class Malformed(str):
    """The message of a fault in a case's make-up, such as an unknown key, which no change of its numbers would mend."""


class CutThrough(str):
    """The message of a fault in which the wall reaches its lining's inner face. A study counts these as failures."""


class InputError(ValueError):
    """Input that cannot be read or solved. It is a `ValueError`.

    Parameters
    ----------
    *faults : str
        One message for each thing that is wrong. They are kept in `faults`.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)

    def within(self, where: str) -> "InputError":
        """The same faults, each under the name of the file or table that holds it.

        Parameters
        ----------
        where : str
            The name. If it is empty, the faults are left as they are.

        Returns
        -------
        InputError
            A new error.
        """
        return InputError(*(type(fault)(f"{where}: {fault}") if where else fault for fault in self.faults))


class ConvergenceError(RuntimeError):
    """A solve that gave no usable answer."""


class Collapse(ConvergenceError):
    """Plastic ground that cannot carry a stage. It is a `ConvergenceError`.

    Parameters
    ----------
    message : str
        What happened, and where.
    stage : str
        The stage's name. It is "initial" if the ground does not stand before anything is dug.
    share : float
        The share of that stage's relief and loads that stood, from 0 to 1.
    relief : tuple of float
        For each opening, the last share of its relief that stood.
    """

    def __init__(self, message: str, stage: str = "", share: float = 0.0, relief: tuple[float, ...] = ()) -> None:
        super().__init__(message)
        self.stage = stage
        self.share = share
        self.relief = relief


class AccuracyWarning(UserWarning):
    """A result that is less accurate than was asked for, or that is in doubt."""


def warn_of(messages: Iterable[str]) -> None:
    """Raise each as an AccuracyWarning, at the line that called the public function that calls this."""
    for message in messages:
        warnings.warn(message, AccuracyWarning, stacklevel=3)
