"""How near other parts of the walls come to each panel."""
from libc.math cimport INFINITY, sqrt
from common.scalars cimport cplx, cross, dot, norm2

import numpy as np


def clearances(const cplx[:, ::1] nodes, const cplx[:, ::1] tangents, const double[::1] half_length,
               const Py_ssize_t[::1] zone, double reach):
    """Two rows, which are infinite where nothing lies within `reach` half lengths of a panel's middle.

    The first is the thickness of ground between the panel and a wall that faces it. The second is the distance
    from the panel's middle to the nearest node outside its own corner zone.
    """
    cdef Py_ssize_t count = nodes.shape[0], order = nodes.shape[1], p, q, i, j
    if not count == tangents.shape[0] == half_length.shape[0] == zone.shape[0] or not 1 < order == tangents.shape[1]:
        raise ValueError("array shapes do not match")
    result = np.full((2, count), INFINITY)
    cdef double[:, ::1] out = result
    cdef cplx[::1] middle = np.add(nodes[:, order // 2], nodes[:, order // 2 - 1]) / 2
    cdef double limit
    cdef cplx d
    with nogil:
        for p in range(count):
            for q in range(count):
                limit = reach * half_length[p] + 1.5 * half_length[q]
                if norm2(middle[q] - middle[p]) > limit * limit or p == q or 0 <= zone[p] == zone[q]:
                    continue
                for i in range(order):
                    out[1, p] = min(out[1, p], norm2(nodes[q, i] - middle[p]))
                    if dot(tangents[q, i], tangents[p, order // 2]) > 0:
                        continue
                    for j in range(order):
                        d = nodes[q, i] - nodes[p, j]
                        if (dot(tangents[q, i], tangents[p, j]) < -0.8 and cross(tangents[p, j], d) < 0
                                and cross(tangents[q, i], d) > 0):
                            out[0, p] = min(out[0, p], norm2(d))
            out[0, p], out[1, p] = sqrt(out[0, p]), sqrt(out[1, p])
    return result
