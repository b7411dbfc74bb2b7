"""How near other parts of the walls come to each panel."""
from common.scalars cimport cplx, cross, dot, norm2, scaled
from libc.math cimport INFINITY, sqrt

import numpy as np

# Every node lies within this many half lengths of its panel's middle, with room to spare.
cdef double PANEL_RADIUS = 1.5
# Two walls face each other if the cosine between their tangents is under this: they are within 37° of opposite.
cdef double FACING_COSINE = -0.8


cdef inline bint ground_lies_between(cplx tangent, cplx other_tangent, cplx to_other) noexcept nogil:
    """Whether two points of wall face each other across ground, which is on the right of each."""
    if not dot(other_tangent, tangent) < FACING_COSINE:
        return False
    return cross(tangent, to_other) < 0 and cross(other_tangent, to_other) > 0


def clearances(const cplx[:, ::1] nodes, const cplx[:, ::1] tangents, const double[::1] half_length,
               const Py_ssize_t[::1] corner, double reach):
    """Two arrays, which are infinite where nothing lies within `reach` half lengths of a panel's middle.

    The first is the thickness of ground between each panel and a wall that faces it. The second is the distance from
    its middle to the nearest node of another panel. Both leave out the panels of its own corner.
    """
    cdef Py_ssize_t count = nodes.shape[0]
    cdef Py_ssize_t order = nodes.shape[1]
    require(count == tangents.shape[0] == half_length.shape[0] == corner.shape[0])
    require(1 < order == tangents.shape[1])
    pillar_array = np.empty(count)
    nearest_array = np.empty(count)
    cdef double[::1] pillar = pillar_array
    cdef double[::1] nearest = nearest_array
    cdef cplx[::1] middle = np.empty(count, complex)
    cdef Py_ssize_t mid_node = order // 2
    cdef Py_ssize_t panel, other, i, j
    cdef double limit, pillar2, nearest2
    cdef cplx to_other
    with nogil:
        for panel in range(count):
            middle[panel] = scaled(0.5, nodes[panel, mid_node] + nodes[panel, mid_node - 1])
        for panel in range(count):
            pillar2 = INFINITY
            nearest2 = INFINITY
            for other in range(count):
                limit = reach * half_length[panel] + PANEL_RADIUS * half_length[other]
                if norm2(middle[other] - middle[panel]) > limit * limit:
                    continue
                if other == panel or 0 <= corner[panel] == corner[other]:
                    continue
                for i in range(order):
                    nearest2 = min(nearest2, norm2(nodes[other, i] - middle[panel]))
                    if dot(tangents[other, i], tangents[panel, mid_node]) > 0:  # it cannot face any node of this panel
                        continue
                    for j in range(order):
                        to_other = nodes[other, i] - nodes[panel, j]
                        if ground_lies_between(tangents[panel, j], tangents[other, i], to_other):
                            pillar2 = min(pillar2, norm2(to_other))
            pillar[panel] = sqrt(pillar2)
            nearest[panel] = sqrt(nearest2)
    return pillar_array, nearest_array
