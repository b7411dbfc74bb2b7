"""Queries on a closed, counter-clockwise curve made of polynomial pieces.

A place on the curve is u = piece + (s + 1) / 2, where s in [-1, 1] is the piece's own variable.
Each piece is cut into chords, and a binary tree of boxes over the chords finds the nearest point.
"""
from libc.math cimport INFINITY, atan2, fabs, fmod, sqrt
from common.scalars cimport cplx, cross, dot, make, modulus, norm2, scaled

import numpy as np

cdef enum:
    TERMS = 17
    CHORDS_PER_CURVED_PIECE = 8


cdef struct Jet:
    cplx z, first, second


cdef struct Foot:
    double distance, u
    Py_ssize_t chord


cdef inline Jet jet(const cplx *c, double s) noexcept nogil:
    cdef Jet out
    cdef int k
    out.z = out.first = out.second = 0
    for k in range(TERMS - 1, -1, -1):
        out.second = scaled(s, out.second) + out.first
        out.first = scaled(s, out.first) + out.z
        out.z = scaled(s, out.z) + c[k]
    out.second = scaled(2, out.second)
    return out


cdef inline double curvature(Jet at) noexcept nogil:
    return cross(at.first, at.second) / (norm2(at.first) * modulus(at.first))


cdef inline double real_value(const double *c, double s, double *slope) noexcept nogil:
    cdef double value = 0
    cdef int k
    slope[0] = 0
    for k in range(TERMS - 1, -1, -1):
        slope[0] = slope[0] * s + value
        value = value * s + c[k]
    return value


def evaluate_pieces(const cplx[:, ::1] position, const Py_ssize_t[:] piece, const double[:] s):
    """Rows z and dz/ds, on any table of pieces."""
    if position.shape[1] != TERMS or piece.shape[0] != s.shape[0]:
        raise ValueError("array shapes do not match")
    result = np.empty((2, s.shape[0]), complex)
    cdef cplx[:, ::1] out = result
    cdef Py_ssize_t i
    cdef Jet at
    for i in range(s.shape[0]):
        if not 0 <= piece[i] < position.shape[0]:
            raise IndexError("no such piece")
        at = jet(&position[piece[i], 0], s[i])
        out[0, i], out[1, i] = at.z, at.first
    return result


cdef class Curve:
    """position and length hold, for each piece, the monomial coefficients in s of z and of arc length."""
    cdef const cplx[:, ::1] position
    cdef const double[:, ::1] length
    cdef object storage  # holds all the arrays below, since each allocation costs more than a small curve's queries
    cdef cplx *vertex
    cdef cplx *tangent_sum
    cdef double *place
    cdef double *sagitta
    cdef double *start_length
    cdef double (*box)[4]  # xmin, ymin, -xmax, -ymax
    cdef Py_ssize_t pieces, chords, leaves

    def __init__(self, const cplx[:, ::1] position, const double[:, ::1] length, const unsigned char[::1] straight):
        cdef Py_ssize_t piece, k, cuts, chord = 0
        cdef double slope
        cdef Jet start, middle, end
        self.position, self.length, self.pieces = position, length, position.shape[0]
        if (position.shape[1] != TERMS or length.shape[1] != TERMS
                or not 0 < self.pieces == length.shape[0] == straight.shape[0]):
            raise ValueError("array shapes do not match")
        self.chords = 0
        for piece in range(self.pieces):
            self.chords += 1 if straight[piece] else CHORDS_PER_CURVED_PIECE
        self.allocate()
        for piece in range(self.pieces):
            self.start_length[piece + 1] = self.start_length[piece] + real_value(&length[piece, 0], 1, &slope)
            cuts = 1 if straight[piece] else CHORDS_PER_CURVED_PIECE
            end = jet(&position[piece, 0], -1)
            for k in range(cuts):
                start = end
                middle = jet(&position[piece, 0], (2.0 * k + 1) / cuts - 1)
                end = jet(&position[piece, 0], (2.0 * k + 2) / cuts - 1)
                self.place[chord], self.vertex[chord] = piece + <double> k / cuts, start.z
                self.tangent_sum[chord] = self.tangent_sum[chord] + scaled(1 / modulus(start.first), start.first)
                self.tangent_sum[chord + 1] = self.tangent_sum[chord + 1] + scaled(1 / modulus(end.first), end.first)
                # Twice the usual bound, h² max|z''| / 8, since the maximum is only sampled.
                self.sagitta[chord] = sqrt(max(norm2(start.second), norm2(middle.second), norm2(end.second)))
                self.sagitta[chord] /= cuts * cuts
                chord += 1
        self.place[chord], self.vertex[chord] = self.pieces, self.vertex[0]
        self.tangent_sum[0] = self.tangent_sum[chord] = self.tangent_sum[0] + self.tangent_sum[chord]
        self.build_tree()

    cdef allocate(self):
        cdef Py_ssize_t ends = self.chords + 1
        self.leaves = 1
        while self.leaves < self.chords:
            self.leaves *= 2
        self.storage = np.zeros(6 * ends + self.pieces + 1 + 8 * self.leaves)
        cdef double[::1] cells = self.storage
        self.vertex, self.tangent_sum = <cplx *> &cells[0], <cplx *> &cells[2 * ends]
        self.place, self.sagitta, self.start_length = &cells[4 * ends], &cells[5 * ends], &cells[6 * ends]
        self.box = <double (*)[4]> &cells[6 * ends + self.pieces + 1]

    cdef stored(self, const double *first, Py_ssize_t count):
        cdef Py_ssize_t start = first - <const double *> self.vertex
        return self.storage[start:start + count]

    cdef build_tree(self):
        cdef Py_ssize_t node, k
        cdef cplx a, b
        for node in range(self.leaves + self.chords, 2 * self.leaves):
            for k in range(4):
                self.box[node][k] = INFINITY
        for k in range(self.chords):
            a, b, node = self.vertex[k], self.vertex[k + 1], self.leaves + k
            self.box[node][0] = min(a.real, b.real) - self.sagitta[k]
            self.box[node][1] = min(a.imag, b.imag) - self.sagitta[k]
            self.box[node][2] = -max(a.real, b.real) - self.sagitta[k]
            self.box[node][3] = -max(a.imag, b.imag) - self.sagitta[k]
        for node in range(self.leaves - 1, 0, -1):
            for k in range(4):
                self.box[node][k] = min(self.box[2 * node][k], self.box[2 * node + 1][k])

    @property
    def chord_places(self):
        return self.stored(self.place, self.chords + 1)

    @property
    def chord_ends(self):
        return self.stored(<const double *> self.vertex, 2 * self.chords + 2).view(complex)

    @property
    def piece_starts(self):
        """Arc length to the start of each piece, and then the perimeter."""
        return self.stored(self.start_length, self.pieces + 1)

    cdef inline Py_ssize_t piece_at(self, double u) noexcept nogil:
        return <Py_ssize_t> min(u, self.pieces - 0.5) if u > 0 else 0

    def evaluate(self, const double[:] u):
        """Rows z, dz/ds and d²z/ds²."""
        result = np.empty((3, u.shape[0]), complex)
        cdef cplx[:, ::1] out = result
        cdef Py_ssize_t i, piece
        cdef Jet at
        with nogil:
            for i in range(u.shape[0]):
                piece = self.piece_at(u[i])
                at = jet(&self.position[piece, 0], 2 * (u[i] - piece) - 1)
                out[0, i], out[1, i], out[2, i] = at.z, at.first, at.second
        return result

    def joints(self, const Py_ssize_t[:] pieces):
        """At the start of each given piece: the point, the angle turned, and the jump in curvature."""
        result = np.empty(pieces.shape[0], complex), np.empty(pieces.shape[0]), np.empty(pieces.shape[0])
        cdef cplx[::1] point = result[0]
        cdef double[::1] turn = result[1], jump = result[2]
        cdef Py_ssize_t i, piece
        cdef Jet before, after
        for i in range(pieces.shape[0]):
            piece = self.piece_at(pieces[i])
            before = jet(&self.position[(piece + self.pieces - 1) % self.pieces, 0], 1)
            after = jet(&self.position[piece, 0], -1)
            point[i], jump[i] = after.z, curvature(after) - curvature(before)
            turn[i] = atan2(cross(before.first, after.first), dot(before.first, after.first))
        return result

    def arc_length(self, const double[:] u):
        result = np.empty(u.shape[0])
        cdef double[::1] out = result
        cdef Py_ssize_t i, piece
        cdef double slope
        for i in range(u.shape[0]):
            piece = self.piece_at(u[i])
            out[i] = self.start_length[piece] + real_value(&self.length[piece, 0], 2 * (u[i] - piece) - 1, &slope)
        return result

    cdef Py_ssize_t piece_with(self, double arc_length, Py_ssize_t guess) noexcept nogil:
        cdef Py_ssize_t low = 0, high = self.pieces, middle
        if self.start_length[guess] <= arc_length < self.start_length[guess + 1]:
            return guess
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if arc_length < self.start_length[middle] else (middle, high)
        return low

    def along(self, const double[:] arc_length, double offset):
        """Rows of points and unit tangents, at the given arc lengths past `offset`, round and round the curve."""
        result = np.empty((2, arc_length.shape[0]), complex)
        cdef cplx[:, ::1] out = result
        cdef Py_ssize_t i, piece = 0, _
        cdef double s, wanted, step, slope, perimeter = self.start_length[self.pieces]
        cdef Jet at
        with nogil:
            for i in range(arc_length.shape[0]):
                wanted = fmod(arc_length[i] + offset, perimeter)
                wanted += perimeter * (wanted < 0)
                piece = self.piece_with(wanted, piece)
                wanted -= self.start_length[piece]
                s = 2 * wanted / (self.start_length[piece + 1] - self.start_length[piece]) - 1
                for _ in range(20):
                    step = real_value(&self.length[piece, 0], s, &slope) - wanted
                    step /= slope
                    s = min(1.0, max(-1.0, s - step))
                    if fabs(step) < 1e-8:
                        break
                at = jet(&self.position[piece, 0], s)
                out[0, i], out[1, i] = at.z, scaled(1 / modulus(at.first), at.first)
        return result

    def farthest(self, cplx direction):
        """The greatest component along a direction, and the place that has it."""
        cdef Py_ssize_t k, piece, _
        cdef double best = -INFINITY, best_u = 0, low, high, s, step, value
        cdef Jet at
        cdef const cplx *c
        for k in range(self.chords):
            if dot(self.vertex[k], direction) > best:
                best, best_u = dot(self.vertex[k], direction), self.place[k]
        for k in range(self.chords):
            if max(dot(self.vertex[k], direction), dot(self.vertex[k + 1], direction)) + self.sagitta[k] <= best:
                continue
            piece = <Py_ssize_t> self.place[k]
            c = &self.position[piece, 0]
            low, high = 2 * (self.place[k] - piece) - 1, 2 * (self.place[k + 1] - piece) - 1
            if dot(jet(c, low).first, direction) <= 0 or dot(jet(c, high).first, direction) >= 0:
                continue
            s = 0.5 * (low + high)
            for _ in range(40):  # Newton's method, or bisection where that leaves the bracket
                at = jet(c, s)
                low, high = (s, high) if dot(at.first, direction) > 0 else (low, s)
                step = -dot(at.first, direction) / dot(at.second, direction)
                if fabs(step) < 1e-13:
                    break
                s = s + step if low < s + step < high else 0.5 * (low + high)
            value = dot(jet(c, s).z, direction)
            if value > best:
                best, best_u = value, piece + 0.5 * (s + 1)
        return best, best_u

    cdef inline double box_distance2(self, Py_ssize_t node, cplx z) noexcept nogil:
        cdef double dx = max(self.box[node][0] - z.real, z.real + self.box[node][2], 0.0)
        cdef double dy = max(self.box[node][1] - z.imag, z.imag + self.box[node][3], 0.0)
        return dx * dx + dy * dy

    cdef void try_chord(self, Py_ssize_t k, cplx z, Foot *best) noexcept nogil:
        cdef cplx side = self.vertex[k + 1] - self.vertex[k], offset = z - self.vertex[k], tangent
        cdef double along = min(1.0, max(0.0, dot(offset, side) / norm2(side)))
        if modulus(offset - scaled(along, side)) - self.sagitta[k] >= fabs(best.distance):
            return
        cdef Py_ssize_t piece = <Py_ssize_t> self.place[k], _
        cdef double low = 2 * (self.place[k] - piece) - 1, high = 2 * (self.place[k + 1] - piece) - 1
        cdef double s = low + along * (high - low), stiffness, moved, step
        cdef Jet at = jet(&self.position[piece, 0], s)
        for _ in range(12):
            offset = z - at.z
            stiffness = max(norm2(at.first) - dot(offset, at.second), 0.05 * norm2(at.first))
            moved = min(high, max(low, s + dot(offset, at.first) / stiffness))
            step, s = moved - s, moved
            if fabs(step) < 1e-6:  # what remains is of the order of its square
                at.z = at.z + scaled(step, at.first + scaled(0.5 * step, at.second))
                break
            at = jet(&self.position[piece, 0], s)
        offset = z - at.z
        if modulus(offset) < fabs(best.distance):
            # At a corner, only the mean of the two tangents tells inside from outside.
            tangent = self.tangent_sum[k] if s == low else self.tangent_sum[k + 1] if s == high else at.first
            best.distance = modulus(offset) if cross(tangent, offset) <= 0 else -modulus(offset)
            best.u, best.chord = piece + 0.5 * (s + 1), k

    cdef inline Py_ssize_t slide(self, Py_ssize_t k, cplx z) noexcept nogil:
        """A few chords along towards z. A good first chord rules out the others cheaply."""
        cdef Py_ssize_t _
        for _ in range(8):
            if k + 1 < self.chords and dot(z - self.vertex[k + 1], self.tangent_sum[k + 1]) > 0:
                k += 1
            elif k > 0 and dot(z - self.vertex[k], self.tangent_sum[k]) < 0:
                k -= 1
            else:
                break
        return k

    cdef Foot nearest(self, cplx z, Py_ssize_t hint) noexcept nogil:
        cdef Py_ssize_t stack[128]
        cdef Py_ssize_t depth = 0, node, nearer
        cdef Foot best = Foot(INFINITY, 0, 0)
        if not norm2(z) < INFINITY:
            return best
        hint = self.slide(hint, z)
        self.try_chord(hint, z, &best)
        node = self.leaves + hint
        while node > 1:  # the rest of the curve hangs off the path from that chord to the root
            if self.box_distance2(node ^ 1, z) < best.distance * best.distance:
                stack[depth] = node ^ 1
                depth += 1
            node //= 2
        for node in range(depth // 2):  # the nearest go on top
            stack[node], stack[depth - 1 - node] = stack[depth - 1 - node], stack[node]
        while depth:
            depth -= 1
            node = stack[depth]
            if self.box_distance2(node, z) >= best.distance * best.distance:
                continue
            if node >= self.leaves:
                self.try_chord(node - self.leaves, z, &best)
                continue
            nearer = 2 * node + (self.box_distance2(2 * node + 1, z) < self.box_distance2(2 * node, z))
            stack[depth], stack[depth + 1] = nearer ^ 1, nearer
            depth += 2
        return best

    def project(self, const cplx[:] z):
        """Each point's distance from the curve, negative inside, and its nearest place."""
        distances, places = np.empty(z.shape[0]), np.empty(z.shape[0])
        cdef double[::1] distance = distances, place = places
        cdef Py_ssize_t i
        cdef Foot foot = Foot(0, 0, 0)
        with nogil:
            for i in range(z.shape[0]):
                foot = self.nearest(z[i], foot.chord)
                distance[i], place[i] = foot.distance, foot.u
        return distances, places

    cdef bint encloses(self, cplx z) noexcept nogil:
        """Outside the chords' boxes, a ray to the right crosses the curve as often as it crosses the chords."""
        cdef Py_ssize_t stack[128]
        cdef Py_ssize_t depth = 1, node, k
        cdef bint inside = False
        stack[0] = 1
        while depth:
            depth -= 1
            node = stack[depth]
            if not (self.box[node][1] <= z.imag <= -self.box[node][3] and z.real <= -self.box[node][2]):
                continue
            if node < self.leaves:
                stack[depth], stack[depth + 1] = 2 * node, 2 * node + 1
                depth += 2
                continue
            k = node - self.leaves
            if z.real >= self.box[node][0]:
                return self.nearest(z, k).distance < 0
            inside ^= (self.vertex[k].imag > z.imag) != (self.vertex[k + 1].imag > z.imag)
        return inside

    def first_outside(self, const cplx[:] z, cplx shift):
        """The index of the first point that, once shifted, is not strictly inside; None if all are."""
        cdef Py_ssize_t i
        for i in range(z.shape[0]):
            if not self.encloses(z[i] + shift):
                return i
        return None

    def greatest_distance(self, const cplx[:] z, cplx shift):
        """Of the shifted points, on either side of the curve."""
        cdef Py_ssize_t i
        cdef Foot foot = Foot(0, 0, 0)
        cdef double greatest = 0
        for i in range(z.shape[0]):
            foot = self.nearest(z[i] + shift, foot.chord)
            greatest = max(greatest, fabs(foot.distance))
        return greatest

    def clear_inside(self, const double[:] x, const double[:] y, cplx origin, double depth,
                     unsigned char[::1] flags):
        """Zero the flags of the points that lie more than depth inside. Points are measured from origin."""
        if not x.shape[0] == y.shape[0] == flags.shape[0]:
            raise ValueError("array lengths do not match")
        cdef Py_ssize_t i
        cdef Foot foot = Foot(-depth, 0, 0)
        cdef cplx z, last = 0
        with nogil:
            for i in range(x.shape[0]):
                z = make(x[i], y[i]) - origin
                if flags[i] == 0 or self.box_distance2(1, z) > 0:
                    continue
                # Neighbours on a grid mostly lie in the disc that the last search showed to be on one side.
                if not norm2(z - last) < (foot.distance + depth) * (foot.distance + depth):
                    foot, last = self.nearest(z, foot.chord), z
                if foot.distance < -depth:
                    flags[i] = 0
