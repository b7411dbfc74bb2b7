"""Short closed tours through points: a greedy first one, and moves that shorten it until no crossing is left."""
from libc.math cimport INFINITY
from common.scalars cimport cplx, modulus, norm2

import numpy as np

cdef enum:
    MAX_PASSES = 50
    LONGEST_MOVED = 3


cdef void reverse(cplx *z, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    while first < last:
        z[first], z[last] = z[last], z[first]
        first += 1
        last -= 1


cdef bint reverse_stretches(cplx *z, Py_ssize_t count, double least_gain) noexcept nogil:
    """One pass of 2-opt. z[count] repeats z[0]."""
    cdef Py_ssize_t i, j
    cdef double first, second
    cdef bint changed = False
    for i in range(count - 2):
        for j in range(i + 2, count):
            first = norm2(z[j] - z[i])
            second = norm2(z[j + 1] - z[i + 1])
            if first >= norm2(z[i + 1] - z[i]) and second >= norm2(z[j + 1] - z[j]):
                continue
            if (modulus(z[i + 1] - z[i]) + modulus(z[j + 1] - z[j])
                    > modulus(z[j] - z[i]) + modulus(z[j + 1] - z[i + 1]) + least_gain):
                reverse(z, i + 1, j)
                changed = True
    return changed


cdef bint move_runs(cplx *z, Py_ssize_t count, Py_ssize_t run, double least_gain) noexcept nogil:
    """One pass of Or-opt: each run of points goes, either way round, into the side where it adds least."""
    cdef Py_ssize_t first, last, j, best
    cdef double saved, side, forward, backward, least
    cdef bint changed = False, turned
    for first in range(1, count - run + 1):
        last = first + run - 1
        saved = modulus(z[first] - z[first - 1]) + modulus(z[last + 1] - z[last]) - modulus(z[last + 1] - z[first - 1])
        if saved <= least_gain + 0.05 * modulus(z[last + 1] - z[first - 1]):  # it is hardly a detour
            continue
        least, best, turned = INFINITY, 0, False
        for j in range(count):
            if first - 1 <= j <= last:
                continue
            side = modulus(z[j + 1] - z[j])
            forward = modulus(z[first] - z[j]) + modulus(z[j + 1] - z[last]) - side
            backward = modulus(z[last] - z[j]) + modulus(z[j + 1] - z[first]) - side
            if min(forward, backward) < least:
                least, best, turned = min(forward, backward), j, backward < forward
        if least < saved - least_gain:
            changed = True
            if not turned:
                reverse(z, first, last)
            if best > last:
                reverse(z, last + 1, best)
                reverse(z, first, best)
            else:
                reverse(z, best + 1, first - 1)
                reverse(z, best + 1, last)
    return changed


def shortened(const cplx[:] ring):
    """The same points, with stretches reversed and short runs moved until neither shortens the tour."""
    cdef Py_ssize_t count = ring.shape[0], run, _
    if count < 4:
        return np.array(ring)
    result = np.append(ring, ring[:1])
    cdef cplx[::1] z = result
    cdef double least_gain = 1e-12 * np.abs(np.diff(result)).sum()
    cdef bint changed
    with nogil:
        for _ in range(MAX_PASSES):
            changed = reverse_stretches(&z[0], count, least_gain)
            for run in range(1, LONGEST_MOVED + 1):
                changed |= move_runs(&z[0], count, run, least_gain)
            if not changed:
                break
    return result[:count]


cdef class GreedyTour:
    """A path through `count` points, at least three, grown by taking each link offered that keeps it a path."""
    cdef Py_ssize_t[:, ::1] links  # two neighbours for each point; -1 for none
    cdef Py_ssize_t[::1] other_end

    def __init__(self, Py_ssize_t count):
        if count < 3:
            raise ValueError("a tour needs three points")
        self.links = np.full((count, 2), -1, np.intp)
        self.other_end = np.arange(count, dtype=np.intp)

    def ends(self):
        """The points that can take another link. Two are left when the path is whole."""
        return np.flatnonzero(np.asarray(self.links)[:, 1] < 0)

    def link(self, const Py_ssize_t[:] first, const Py_ssize_t[:] second):
        """Offer links, in order."""
        cdef Py_ssize_t k, a, b, far_a, far_b, count = self.links.shape[0]
        for k in range(min(first.shape[0], second.shape[0])):
            a, b = first[k], second[k]
            if not (0 <= a < count and 0 <= b < count):
                raise IndexError("no such point")
            if a == b or self.other_end[a] == b or self.links[a, 1] >= 0 or self.links[b, 1] >= 0:
                continue
            self.links[a, 1 if self.links[a, 0] >= 0 else 0] = b
            self.links[b, 1 if self.links[b, 0] >= 0 else 0] = a
            far_a, far_b = self.other_end[a], self.other_end[b]
            self.other_end[far_a], self.other_end[far_b] = far_b, far_a

    def path(self):
        """The points' numbers, from one end to the other."""
        ends = self.ends()
        if len(ends) != 2:
            raise ValueError("the path is not whole")
        result = np.empty(self.links.shape[0], np.intp)
        cdef Py_ssize_t[::1] out = result
        cdef Py_ssize_t k, previous = -1, here = ends[0]
        for k in range(out.shape[0]):
            out[k] = here
            previous, here = here, self.links[here, 0] + self.links[here, 1] - previous
        return result
