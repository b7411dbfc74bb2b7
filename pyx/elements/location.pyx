"""Which curved triangle a point is in, and where in it."""
from common.scalars cimport cplx, cross
from libc.math cimport INFINITY, fabs, fmax

import numpy as np


cdef enum:
    NEWTON_STEPS = 12
    MAX_DEPTH = 64

cdef double INSIDE = 1e-10  # in ξ and η: this near to a triangle ends the search
cdef double NEWTON_REACH = 2  # a point farther than this from the straight triangle is not in the curved one
cdef double NEWTON_DONE = 1e-7  # the step after this one would be rounding
cdef double EXTRAPOLATION = 1e-3  # a point that is farther outside its triangle is read at this distance


cdef inline double how_far_outside(Place place) noexcept nogil:
    return fmax(fmax(-place.xi, -place.eta), place.xi + place.eta - 1)


cdef inline Place solve_for_place(cplx offset, cplx by_xi, cplx by_eta) noexcept nogil:
    cdef double jacobian = cross(by_xi, by_eta)
    return Place(cross(offset, by_eta) / jacobian, cross(by_xi, offset) / jacobian)


cdef inline Place drawn_in(Place place) noexcept nogil:
    """Towards the centroid, until it is no farther outside than polynomials can be trusted."""
    cdef double share = (CENTROID + EXTRAPOLATION) / (CENTROID + fmax(how_far_outside(place), EXTRAPOLATION))
    return Place(CENTROID + share * (place.xi - CENTROID), CENTROID + share * (place.eta - CENTROID))


cdef class Triangles:
    """Curved triangles in a binary tree of boxes.

    `corners` are at (ξ, η) = (1, 0), (0, 1) and (0, 0), and `shapes` are polynomials that start from the last of them.
    `boxes` holds the left, bottom, right and top of each node: node 1 is the root, and the children of k are 2k and
    2k + 1. The second half of the nodes are leaves. `leaves` gives their triangles, or -1.
    """

    cdef const cplx[:, ::1] corners
    cdef const cplx[:, ::1] shapes
    cdef const unsigned char[::1] is_curved
    cdef const double[:, ::1] boxes
    cdef const Py_ssize_t[::1] leaves
    cdef int degree

    def __init__(self, corners, shapes, is_curved, boxes, leaves):
        count = len(corners)
        if corners.shape != (count, 3) or len(shapes) != count or len(is_curved) != count:
            raise ValueError("array shapes do not match")
        if boxes.shape != (2 * len(leaves), 4) or leaves.max() >= count:
            raise ValueError("the tree does not match the triangles")
        self.corners, self.shapes, self.is_curved, self.boxes, self.leaves = corners, shapes, is_curved, boxes, leaves
        self.degree = degree_of(shapes.shape[1])

    cdef Place place_in(self, Py_ssize_t triangle, cplx z) noexcept nogil:
        cdef const cplx *corner = &self.corners[triangle, 0]
        cdef cplx offset = z - corner[2]
        cdef Place straight = solve_for_place(offset, corner[0] - corner[2], corner[1] - corner[2])
        cdef Place place = straight, step
        cdef Mapped point
        cdef int _
        if not self.is_curved[triangle] or how_far_outside(straight) > NEWTON_REACH:
            return straight
        place = drawn_in(straight)
        for _ in range(NEWTON_STEPS):
            point = map_place(&self.shapes[triangle, 0], self.degree, place)
            step = solve_for_place(offset - point.z, point.by_xi, point.by_eta)
            place = Place(place.xi + step.xi, place.eta + step.eta)
            if fabs(step.xi) + fabs(step.eta) < NEWTON_DONE:
                return place
        return Place(-NEWTON_REACH, -NEWTON_REACH)

    cdef Py_ssize_t nearest(
        self, cplx z, const Py_ssize_t *labels, Py_ssize_t wanted, Place *found
    ) noexcept nogil:
        cdef Py_ssize_t stack[MAX_DEPTH]
        cdef Py_ssize_t depth = 1, first_leaf = self.leaves.shape[0], best = -1, node, triangle
        cdef double least = INFINITY
        cdef const double *box
        cdef Place place
        stack[0] = 1
        while depth and least > INSIDE:
            depth -= 1
            node = stack[depth]
            box = &self.boxes[node, 0]
            if not (box[0] <= z.real <= box[2] and box[1] <= z.imag <= box[3]):
                continue
            if node < first_leaf:
                stack[depth], stack[depth + 1] = 2 * node, 2 * node + 1
                depth += 2
                continue
            triangle = self.leaves[node - first_leaf]
            if triangle >= 0 and labels[triangle] == wanted:
                place = self.place_in(triangle, z)
                if how_far_outside(place) < least:
                    best, least, found[0] = triangle, how_far_outside(place), place
        return best

    def locate(self, const cplx[::1] z, const Py_ssize_t[::1] wanted, const Py_ssize_t[::1] labels):
        """For each point, the nearest triangle with the label wanted, or -1; ξ and η; and whether it is in it."""
        cdef Py_ssize_t count = z.shape[0], last = -1, i
        if wanted.shape[0] != count or labels.shape[0] != self.corners.shape[0]:
            raise ValueError("array lengths do not match")
        result = np.empty(count, np.intp), np.empty(count), np.empty(count), np.empty(count, np.uint8)
        cdef Py_ssize_t[::1] triangle = result[0]
        cdef double[::1] xi = result[1], eta = result[2]
        cdef unsigned char[::1] is_inside = result[3]
        cdef Place place = Place(0, 0)
        cdef bint is_in_last
        with nogil:
            for i in range(count):
                is_in_last = last >= 0 and labels[last] == wanted[i]
                if is_in_last:  # as most points of a grid are. One on an edge is searched for, so that order is moot.
                    place = self.place_in(last, z[i])
                    is_in_last = how_far_outside(place) < -EXTRAPOLATION
                if not is_in_last:
                    last = self.nearest(z[i], &labels[0], wanted[i], &place)
                triangle[i] = last
                is_inside[i] = last >= 0 and how_far_outside(place) <= EXTRAPOLATION
                place = drawn_in(place)
                xi[i], eta[i] = place.xi, place.eta
        return result
