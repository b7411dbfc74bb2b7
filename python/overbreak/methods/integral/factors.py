"""LU factors that the cases of a sweep share, where only the right side changes from one to the next.

Whether to factor depends on the study and the mesh, and never on what is already kept. So a case rounds alike on
any worker.
"""

from collections.abc import Callable
from typing import Any

from overbreak.arrays import Real
from overbreak.methods.integral import dense
from overbreak.reuse import expected_repeats, reused

USUAL_GMRES_STEPS = 12  # for walls with nothing inside them
MAX_ENTRIES = 40_000_000  # of all the stages' matrices together: 320 MB
# Assembling and factoring costs about as much as rows² / this many steps of GMRES.
ROWS_SQUARED_PER_STEP = 12_000
# Each worker factors for itself, and using the factors takes time too. So only a share of the repeats is counted on.
SHARE_OF_REPEATS = 0.5


def factoring_pays(rows: int, gmres_steps: float, stages: int = 1) -> bool:
    """Whether the cases that share a matrix are enough to repay its factors, given the steps that each would take."""
    repeats = expected_repeats()
    steps_spared = SHARE_OF_REPEATS * repeats * gmres_steps
    return repeats > 1 and stages * rows**2 <= MAX_ENTRIES and rows**2 / ROWS_SQUARED_PER_STEP < steps_spared


def solve_by_factors(key: Any, matrix: Callable[[], Real], right_side: Real, stages: int = 1) -> Real:
    """The unknowns. `key` holds all that the matrix depends on."""
    return reused("factors", key, lambda: dense.factored(matrix()), keep=stages)(right_side)
