"""Nearest neighbours by trying every pair, which for a few hundred points is quicker than building a tree."""
from common.scalars cimport cplx, norm2

import numpy as np


def nearest_of_all(const cplx[:] among, const cplx[:] z, Py_ssize_t count):
    """For each z, a row of the distances to its `count` nearest in `among`, and one of their numbers.

    The nearest comes first, and of two that are as near, the earlier. A row that runs short ends in infinities.
    """
    if count < 1:
        raise ValueError("count must be 1 or more")
    squares = np.full((z.shape[0], count), np.inf)
    numbers = np.full((z.shape[0], count), among.shape[0], np.intp)
    cdef double[:, ::1] square = squares
    cdef Py_ssize_t[:, ::1] number = numbers
    cdef Py_ssize_t point, other, rank
    cdef double distance2
    with nogil:
        for point in range(z.shape[0]):
            for other in range(among.shape[0]):
                distance2 = norm2(among[other] - z[point])
                rank = count - 1
                if not distance2 < square[point, rank]:
                    continue
                while rank > 0 and distance2 < square[point, rank - 1]:
                    square[point, rank] = square[point, rank - 1]
                    number[point, rank] = number[point, rank - 1]
                    rank -= 1
                square[point, rank] = distance2
                number[point, rank] = other
    return np.sqrt(squares), numbers
