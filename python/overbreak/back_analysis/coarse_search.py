"""A coarser mesh for the search, where the default one is dear.

`tol` bounds the error in stress, and so refines towards corners. Displacement is about 100 times as accurate, and
needs none of that.
"""

import numpy as np

from overbreak.arrays import Real
from overbreak.back_analysis.result import Fit
from overbreak.errors import ConvergenceError, InputError
from overbreak.io.case import Case
from overbreak.methods.integral import Integral
from overbreak.methods.integral.diagnostics import IntegralDiagnostics

COARSE = Integral(tol=1e-2)
COARSE_ERROR = 1e-4  # in its displacement, as a share of the greatest
DEAR_NODES = 500  # of the coarse mesh. With fewer, a fit at the default takes a second or two.
UNMEASURABLE_SHIFT = 3e-4  # of the greatest reading, so 3 µm in 10 mm
HARMLESS_SHIFT = 0.1  # of the residuals' scatter. It bounds how far the values move, in standard errors.


def is_worthwhile(case: Case) -> bool:
    """Whether the case leaves `tol` to its default, and has a large mesh even when that is coarse."""
    if case.method != Integral() or "tol" in (case.tables or {}).get("method", {}):
        return False
    try:
        diagnostics = COARSE.solve(case.problem).diagnostics
    except (InputError, ConvergenceError):
        return False
    return isinstance(diagnostics, IntegralDiagnostics) and diagnostics.nodes > DEAR_NODES


def holds(found: Fit, accurate: Real) -> bool:
    """Whether a coarse fit stands, given the readings as the case's own method computes them at its values."""
    shift = found.computed - accurate
    if np.abs(shift).max() <= UNMEASURABLE_SHIFT * np.abs(accurate).max():
        return True
    std = 1 if found.readings.std is None else found.readings.std
    scatter = np.sqrt(np.mean((found.residuals / std) ** 2))
    return bool(np.linalg.norm(shift / std) <= HARMLESS_SHIFT * scatter)
