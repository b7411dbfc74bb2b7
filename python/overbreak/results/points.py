"""From the coordinates that a user gives to the flat arrays that the kernels take."""

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.parallel import CHUNK, in_chunks

COPIED_AT_ONCE = 8 * CHUNK  # points. A shorter copy is quicker than starting a thread.


def coordinates(name: str, value: ArrayLike) -> Real:
    """As an array of floats. Anything but real numbers is refused."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{name} is {shown(value)}. Give a real number or an array of them.")
    return array.astype(float, copy=False)


def common_shape(x: Real, y: Real) -> tuple[int, ...]:
    """The shape that the two broadcast to."""
    if x.shape == y.shape:
        return x.shape
    try:
        return np.broadcast_shapes(x.shape, y.shape)
    except ValueError:
        raise InputError(
            f"x has shape {x.shape} and y has shape {y.shape}, which do not broadcast. "
            "For a grid, pass x[None, :] and y[:, None]."
        ) from None


def flat_copies(x: Real, y: Real, shape: tuple[int, ...], workers: int | None) -> tuple[Real, Real]:
    """Broadcast to `shape`. Threads share a long copy, most of whose time goes on touching new memory."""
    full_x, full_y = np.empty(shape), np.empty(shape)
    if full_x.size <= COPIED_AT_ONCE:
        full_x[...] = x
        full_y[...] = y
    else:
        x, y = np.broadcast_arrays(x, y)

        def copy_rows(part: slice) -> None:
            full_x[part] = x[part]
            full_y[part] = y[part]

        in_chunks(copy_rows, len(x), workers, chunk=max(1, COPIED_AT_ONCE * len(x) // x.size))
    return full_x.ravel(), full_y.ravel()
