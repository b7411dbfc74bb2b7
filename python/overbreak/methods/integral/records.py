"""NumPy's view of the structs in csrc/integral/wall_sums.h, which says what each member means.

Members have the same names and order on both sides. The compiled core takes an array of them as bytes.
"""

import numpy as np
from numpy.typing import NDArray

from overbreak._core.integral import MAX_ORDER, MAX_TERMS, STRUCT_BYTES

Records = NDArray[np.void]


def _mirror_of(struct: str, members: list[tuple[object, ...]]) -> np.dtype[np.void]:
    dtype: np.dtype[np.void] = np.dtype(members, align=True)
    if dtype.itemsize != STRUCT_BYTES[struct]:
        raise ImportError(f"The compiled core's {struct} is not the one that this code expects. Rebuild overbreak.")
    return dtype


HALF_PLANE = _mirror_of(
    "ob_half_plane",
    [
        ("t1", float),
        ("t2", float),
        ("x0", float),
        ("kappa", float),
        ("lambda", float),
        ("precision", float),
        ("middle_series", complex, MAX_TERMS),
        ("left_series", complex, MAX_TERMS),
        ("right_series", complex, MAX_TERMS),
        ("right_constant", complex),
    ],
)

PANEL = _mirror_of(
    "ob_panel",
    [
        ("origin", complex),
        ("start", complex),
        ("end", complex),
        ("start_rounding", complex),
        ("end_rounding", complex),
        ("middle", complex),
        ("half_length", float),
        ("start_cutoff", float),
        ("end_cutoff", float),
        ("shape_error", float),
        ("corner", float),
        ("projected", float),
        ("child", np.intp),
        ("shape", complex, MAX_ORDER + 1),
    ],
)

PLEMELJ = _mirror_of(
    "ob_plemelj",
    [
        ("value", complex),
        ("mirrored", complex),
        ("log_derivative", complex),
        ("mirrored_log_derivative", complex),
    ],
)

SURFACE_TERMS = _mirror_of(
    "ob_surface_terms",
    [
        ("log_map", complex),
        ("ratio", complex),
        ("d_ratio", complex),
        ("d2_ratio", complex),
        ("X", PLEMELJ),
        ("Y", PLEMELJ),
    ],
)

FORCE = _mirror_of(
    "ob_force",
    [
        ("center", complex),
        ("log_map", complex),
        ("strength", complex),
        ("pole", complex),
        ("image", complex),
    ],
)


def as_bytes(records: Records) -> NDArray[np.uint8]:
    """The same memory, as the compiled core takes it."""
    return np.frombuffer(records, np.uint8)
