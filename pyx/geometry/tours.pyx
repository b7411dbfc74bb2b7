"""Short closed tours through points: a greedy first one, and moves that shorten it until no crossing is left."""
cimport cython
from common.arrays cimport complex_output
from common.scalars cimport cplx, modulus, norm2
from libc.math cimport INFINITY

import numpy as np

cdef const double LEAST_GAIN = 1e-12  # of the tour's length; a smaller gain may be rounding, and undone for ever
cdef const double LEAST_DETOUR = 0.05  # a run that adds less than this to the way past it is not worth a search

cdef enum:
    MAX_PASSES = 50
    LONGEST_RUN = 3  # the usual limit for Or-opt
    NO_LINK = -1


cdef void reverse(cplx *z, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    while first < last:
        z[first], z[last] = z[last], z[first]
        first += 1
        last -= 1


cdef bint reverse_stretches(cplx *z, Py_ssize_t count, double least_gain) noexcept nogil:
    """One pass of 2-opt: the sides after i and after j give way to those from i to j and from i + 1 to j + 1.

    z[count] repeats z[0].
    """
    cdef Py_ssize_t i, j
    cdef double old_length, new_length
    cdef bint changed = False
    for i in range(count - 2):
        for j in range(i + 2, count):
            # One of the new sides must be the shorter, and testing that needs no square root.
            if norm2(z[j] - z[i]) >= norm2(z[i + 1] - z[i]) and norm2(z[j + 1] - z[i + 1]) >= norm2(z[j + 1] - z[j]):
                continue
            old_length = modulus(z[i + 1] - z[i]) + modulus(z[j + 1] - z[j])
            new_length = modulus(z[j] - z[i]) + modulus(z[j + 1] - z[i + 1])
            if old_length > new_length + least_gain:
                reverse(z, i + 1, j)
                changed = True
    return changed


cdef struct Insertion:
    double added_length
    Py_ssize_t after  # the run goes into the side after this point
    bint backward


cdef Insertion best_insertion(const cplx *z, Py_ssize_t count, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
    """The side where the run from first to last, either way round, adds least."""
    cdef Insertion best = Insertion(INFINITY, 0, False)
    cdef Py_ssize_t j
    cdef double side, forward, backward
    for j in range(count):
        if first - 1 <= j <= last:
            continue
        side = modulus(z[j + 1] - z[j])
        forward = modulus(z[first] - z[j]) + modulus(z[j + 1] - z[last]) - side
        backward = modulus(z[last] - z[j]) + modulus(z[j + 1] - z[first]) - side
        if min(forward, backward) < best.added_length:
            best = Insertion(min(forward, backward), j, backward < forward)
    return best


cdef void move_run(cplx *z, Py_ssize_t first, Py_ssize_t last, Insertion to) noexcept nogil:
    """Reversing the points that the run passes, and then those and the run together, leaves only the run reversed."""
    if not to.backward:
        reverse(z, first, last)
    if to.after > last:
        reverse(z, last + 1, to.after)
        reverse(z, first, to.after)
    else:
        reverse(z, to.after + 1, first - 1)
        reverse(z, to.after + 1, last)


cdef bint move_runs(cplx *z, Py_ssize_t count, Py_ssize_t run, double least_gain) noexcept nogil:
    """One pass of Or-opt: each run of this many points moves, if that shortens the tour."""
    cdef Py_ssize_t first, last
    cdef double way_past, saved
    cdef Insertion insertion
    cdef bint changed = False
    for first in range(1, count - run + 1):
        last = first + run - 1
        way_past = modulus(z[last + 1] - z[first - 1])
        saved = modulus(z[first] - z[first - 1]) + modulus(z[last + 1] - z[last]) - way_past
        if saved <= least_gain + LEAST_DETOUR * way_past:
            continue
        insertion = best_insertion(z, count, first, last)
        if insertion.added_length < saved - least_gain:
            move_run(z, first, last, insertion)
            changed = True
    return changed


def shortened(const cplx[:] ring):
    """The same points, with stretches reversed and short runs moved until neither shortens the tour."""
    cdef Py_ssize_t count = ring.shape[0]
    if count < 4:
        return np.array(ring)
    closed = np.append(ring, ring[0])
    cdef cplx *z = complex_output(closed, count + 1)
    cdef double least_gain = LEAST_GAIN * np.abs(np.diff(closed)).sum()
    cdef Py_ssize_t run, _
    cdef bint changed
    with nogil:
        for _ in range(MAX_PASSES):
            changed = reverse_stretches(z, count, least_gain)
            for run in range(1, LONGEST_RUN + 1):
                changed |= move_runs(z, count, run, least_gain)
            if not changed:
                break
    return closed[:count]


@cython.final
cdef class GreedyTour:
    """A path through `count` points, at least three, grown by taking each link offered that keeps it a path."""
    cdef Py_ssize_t[::1] first_link, second_link  # each point's neighbours, in the order that it got them
    cdef Py_ssize_t[::1] other_end  # of the stretch that a point ends

    def __init__(self, Py_ssize_t count):
        if count < 3:
            raise ValueError("a tour needs three points")
        self.first_link = np.full(count, NO_LINK, np.intp)
        self.second_link = np.full(count, NO_LINK, np.intp)
        self.other_end = np.arange(count, dtype=np.intp)

    def ends(self):
        """The points that can take another link. Two are left when the path is whole."""
        return np.flatnonzero(np.equal(self.second_link, NO_LINK))

    cdef void add_neighbour(self, Py_ssize_t point, Py_ssize_t neighbour) noexcept:
        if self.first_link[point] == NO_LINK:
            self.first_link[point] = neighbour
        else:
            self.second_link[point] = neighbour

    def link(self, const Py_ssize_t[:] first, const Py_ssize_t[:] second):
        """Offer links, in order."""
        cdef Py_ssize_t count = self.other_end.shape[0]
        cdef Py_ssize_t k, a, b, far_a, far_b
        for k in range(min(first.shape[0], second.shape[0])):
            a, b = first[k], second[k]
            if not (0 <= a < count and 0 <= b < count):
                raise IndexError("no such point")
            if a == b or self.other_end[a] == b:  # it would close a loop
                continue
            if self.second_link[a] != NO_LINK or self.second_link[b] != NO_LINK:
                continue
            self.add_neighbour(a, b)
            self.add_neighbour(b, a)
            far_a, far_b = self.other_end[a], self.other_end[b]
            self.other_end[far_a] = far_b
            self.other_end[far_b] = far_a

    def path(self):
        """The points' numbers, from one end to the other."""
        ends = self.ends()
        if len(ends) != 2:
            raise ValueError("the path is not whole")
        result = np.empty(self.other_end.shape[0], np.intp)
        cdef Py_ssize_t[::1] out = result
        cdef Py_ssize_t k, following
        cdef Py_ssize_t previous = NO_LINK
        cdef Py_ssize_t here = ends[0]
        for k in range(out.shape[0]):
            out[k] = here
            following = self.second_link[here] if self.first_link[here] == previous else self.first_link[here]
            previous = here
            here = following
        return result
