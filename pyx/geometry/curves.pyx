"""Queries on a closed, counter-clockwise curve made of polynomial pieces.

A place on the curve is u = piece + (s + 1) / 2, where s in [-1, 1] is the piece's own variable.

Each piece is cut into chords, and a binary tree of boxes over the chords finds the nearest point. Node 1 is the tree's
root, node k has the children 2k and 2k + 1, and so its sibling is k ^ 1.
"""
cimport cython
from common.arrays cimport complex_output, real_output
from common.scalars cimport cplx, cross, dot, make, modulus, norm2, scaled
from libc.math cimport INFINITY, atan2, fabs, fmod, sqrt

from collections import namedtuple

import numpy as np

# The stub, _core/geometry.pyi, says what each field holds.
Derivatives = namedtuple("Derivatives", "z slope bend", module=__name__)
Stations = namedtuple("Stations", "z tangent", module=__name__)
Joints = namedtuple("Joints", "z turn curvature_jump", module=__name__)
Projection = namedtuple("Projection", "distance places", module=__name__)

# Three searches use Newton's method in s. Each stops at a step whose square is lost in what it returns.
cdef const double LAST_LENGTH_STEP = 1e-8
cdef const double LAST_FOOT_STEP = 1e-6
cdef const double LAST_EXTREME_STEP = 1e-13  # smaller, since the step itself is not taken
# Seen from the centre of curvature the distance is level, and Newton's step has no bound. This gives it one.
cdef const double LEAST_CONVEXITY = 0.05

cdef enum:
    CHORDS_PER_CURVED_PIECE = 8
    MAX_LENGTH_STEPS = 20
    MAX_FOOT_STEPS = 12
    MAX_EXTREME_STEPS = 40  # enough for bisection alone
    MAX_SLIDE = 8  # chords; further than this, the tree is quicker
    ROOT = 1
    STACK_SIZE = 128  # twice the depth of any tree that fits in memory


cdef struct Box:
    double xmin, ymin, xmax, ymax


cdef struct Foot:  # the nearest point of the curve to some point
    double distance  # negative inside
    double place
    Py_ssize_t chord


cdef struct Span:  # the part of a piece that one chord cuts off
    Py_ssize_t piece
    double low, high  # of s


cdef inline double variable_at(double place, Py_ssize_t piece) noexcept nogil:
    return 2 * (place - piece) - 1


cdef inline double place_at(double s, Py_ssize_t piece) noexcept nogil:
    return piece + 0.5 * (s + 1)


cdef inline double clamp(double value, double low, double high) noexcept nogil:
    return min(high, max(low, value))


cdef inline double box_distance2(const Box *box, cplx z) noexcept nogil:
    """The square of the distance from a box; zero inside it."""
    cdef double dx = max(box.xmin - z.real, z.real - box.xmax, 0.0)
    cdef double dy = max(box.ymin - z.imag, z.imag - box.ymax, 0.0)
    return dx * dx + dy * dy


@cython.final
cdef class Curve:
    """position and length hold, for each piece, the monomial coefficients in s of z and of arc length."""
    cdef const cplx[:, ::1] position
    cdef const double[:, ::1] length
    cdef Py_ssize_t pieces, chords
    cdef Py_ssize_t first_leaf  # the node of chord 0
    cdef object storage  # holds all the arrays below, since each allocation costs more than a small curve's queries
    # At the start of each chord, and again at the end of the last:
    cdef cplx *vertex
    cdef cplx *tangent_sum  # of the unit tangents before and after it
    cdef double *place
    cdef double *sagitta  # of each chord: a bound on how far the curve strays from it
    cdef double *start_length  # of each piece, and then the perimeter
    cdef Box *box  # of each node

    def __init__(self, const cplx[:, ::1] position, const double[:, ::1] length, const unsigned char[::1] straight):
        self.position = position
        self.length = length
        self.pieces = position.shape[0]
        if (position.shape[1] != TERMS or length.shape[1] != TERMS
                or not 0 < self.pieces == length.shape[0] == straight.shape[0]):
            raise ValueError("array shapes do not match")
        cdef Py_ssize_t piece
        self.chords = 0
        for piece in range(self.pieces):
            self.chords += 1 if straight[piece] else CHORDS_PER_CURVED_PIECE
        self.allocate()
        for piece in range(self.pieces):
            self.start_length[piece + 1] = self.start_length[piece] + length_at(&length[piece, 0], 1).value
        self.cut_chords(&straight[0])
        self.build_tree()

    cdef allocate(self):
        self.first_leaf = 1
        while self.first_leaf < self.chords:
            self.first_leaf *= 2
        cdef Py_ssize_t ends = self.chords + 1
        cdef Py_ssize_t end_bytes = ends * (2 * sizeof(cplx) + 2 * sizeof(double))
        cdef Py_ssize_t box_bytes = 2 * self.first_leaf * sizeof(Box)
        cdef Py_ssize_t doubles = (end_bytes + box_bytes) // sizeof(double) + self.pieces + 1
        self.storage = np.zeros(doubles)
        self.vertex = <cplx *> real_output(self.storage, doubles)
        self.tangent_sum = self.vertex + ends
        self.place = <double *> (self.tangent_sum + ends)
        self.sagitta = self.place + ends
        self.start_length = self.sagitta + ends
        self.box = <Box *> (self.start_length + self.pieces + 1)

    cdef stored(self, const double *first, Py_ssize_t count):
        """A NumPy view of part of the storage."""
        cdef Py_ssize_t start = first - <const double *> self.vertex
        return self.storage[start:start + count]

    cdef CurvePoint point(self, Py_ssize_t piece, double s) noexcept nogil:
        return point_at(&self.position[piece, 0], s)

    cdef void cut_chords(self, const unsigned char *straight) noexcept:
        cdef Py_ssize_t piece, k, cuts
        cdef Py_ssize_t chord = 0
        cdef CurvePoint start, middle, end
        cdef double greatest_bend
        for piece in range(self.pieces):
            cuts = 1 if straight[piece] else CHORDS_PER_CURVED_PIECE
            end = self.point(piece, -1)
            for k in range(cuts):
                start = end
                middle = self.point(piece, (2.0 * k + 1) / cuts - 1)
                end = self.point(piece, (2.0 * k + 2) / cuts - 1)
                self.place[chord] = piece + <double> k / cuts
                self.vertex[chord] = start.z
                self.tangent_sum[chord] = self.tangent_sum[chord] + unit_tangent(start)
                self.tangent_sum[chord + 1] = self.tangent_sum[chord + 1] + unit_tangent(end)
                # Twice the usual bound, h² max|z''| / 8 with h = 2 / cuts, since the maximum is only sampled.
                greatest_bend = sqrt(max(norm2(start.bend), norm2(middle.bend), norm2(end.bend)))
                self.sagitta[chord] = greatest_bend / (cuts * cuts)
                chord += 1
        self.place[chord] = self.pieces
        self.vertex[chord] = self.vertex[0]
        self.tangent_sum[0] = self.tangent_sum[chord] = self.tangent_sum[0] + self.tangent_sum[chord]

    cdef void build_tree(self) noexcept:
        cdef Py_ssize_t node, chord
        cdef cplx a, b
        cdef double margin
        cdef Box left, right
        for chord in range(self.chords):
            a, b = self.vertex[chord], self.vertex[chord + 1]
            margin = self.sagitta[chord]
            self.box[self.first_leaf + chord] = Box(
                xmin=min(a.real, b.real) - margin,
                ymin=min(a.imag, b.imag) - margin,
                xmax=max(a.real, b.real) + margin,
                ymax=max(a.imag, b.imag) + margin,
            )
        for node in range(self.first_leaf + self.chords, 2 * self.first_leaf):  # the spare leaves are empty
            self.box[node] = Box(xmin=INFINITY, ymin=INFINITY, xmax=-INFINITY, ymax=-INFINITY)
        for node in reversed(range(ROOT, self.first_leaf)):
            left, right = self.box[2 * node], self.box[2 * node + 1]
            self.box[node] = Box(
                xmin=min(left.xmin, right.xmin),
                ymin=min(left.ymin, right.ymin),
                xmax=max(left.xmax, right.xmax),
                ymax=max(left.ymax, right.ymax),
            )

    @property
    def chord_places(self):
        """The place at the start of each chord, and at the end of the last."""
        return self.stored(self.place, self.chords + 1)

    @property
    def chord_ends(self):
        """The points at `chord_places`."""
        return self.stored(<const double *> self.vertex, 2 * (self.chords + 1)).view(complex)

    @property
    def piece_starts(self):
        """Arc length to the start of each piece, and then the perimeter."""
        return self.stored(self.start_length, self.pieces + 1)

    # Points from places and from arc lengths

    cdef inline Py_ssize_t piece_at(self, double place) noexcept nogil:
        """A place beyond either end, or NaN, gets the first or last piece."""
        return <Py_ssize_t> min(place, self.pieces - 0.5) if place > 0 else 0

    cdef inline Span span_of(self, Py_ssize_t chord) noexcept nogil:
        cdef Py_ssize_t piece = <Py_ssize_t> self.place[chord]
        return Span(piece, variable_at(self.place[chord], piece), variable_at(self.place[chord + 1], piece))

    def evaluate(self, const double[:] places):
        """z, dz/ds and d²z/ds²."""
        cdef Py_ssize_t count = places.shape[0]
        result = Derivatives(np.empty(count, complex), np.empty(count, complex), np.empty(count, complex))
        cdef cplx *z = complex_output(result.z, count)
        cdef cplx *slope = complex_output(result.slope, count)
        cdef cplx *bend = complex_output(result.bend, count)
        cdef Py_ssize_t i, piece
        cdef CurvePoint point
        with nogil:
            for i in range(count):
                piece = self.piece_at(places[i])
                point = point_at(&self.position[piece, 0], variable_at(places[i], piece))
                z[i] = point.z
                slope[i] = point.slope
                bend[i] = point.bend
        return result

    def joints(self, const Py_ssize_t[:] pieces):
        """At the start of each given piece: the point, the angle turned, and the jump in curvature."""
        cdef Py_ssize_t count = pieces.shape[0]
        result = Joints(np.empty(count, complex), np.empty(count), np.empty(count))
        cdef cplx *z = complex_output(result.z, count)
        cdef double *turn = real_output(result.turn, count)
        cdef double *jump = real_output(result.curvature_jump, count)
        cdef Py_ssize_t i, piece
        cdef CurvePoint before, after
        for i in range(count):
            piece = self.piece_at(pieces[i])
            before = self.point((piece + self.pieces - 1) % self.pieces, 1)
            after = self.point(piece, -1)
            z[i] = after.z
            turn[i] = atan2(cross(before.slope, after.slope), dot(before.slope, after.slope))
            jump[i] = curvature(after) - curvature(before)
        return result

    def arc_length(self, const double[:] places):
        """From the start of the first piece."""
        result = np.empty(places.shape[0])
        cdef double *out = real_output(result, places.shape[0])
        cdef Py_ssize_t i, piece
        for i in range(places.shape[0]):
            piece = self.piece_at(places[i])
            out[i] = self.start_length[piece] + length_at(&self.length[piece, 0], variable_at(places[i], piece)).value
        return result

    cdef Py_ssize_t piece_with(self, double arc_length, Py_ssize_t guess) noexcept nogil:
        """The piece that an arc length falls in."""
        if self.start_length[guess] <= arc_length < self.start_length[guess + 1]:
            return guess
        cdef Py_ssize_t low = 0
        cdef Py_ssize_t high = self.pieces
        cdef Py_ssize_t middle
        while high - low > 1:
            middle = (low + high) // 2
            if arc_length < self.start_length[middle]:
                high = middle
            else:
                low = middle
        return low

    cdef double variable_with(self, double arc_length, Py_ssize_t piece) noexcept nogil:
        """The s of a piece at which the curve has this arc length."""
        cdef double into_piece = arc_length - self.start_length[piece]
        cdef double s = 2 * into_piece / (self.start_length[piece + 1] - self.start_length[piece]) - 1
        cdef ArcLength reached
        cdef double step
        cdef int _
        for _ in range(MAX_LENGTH_STEPS):
            reached = length_at(&self.length[piece, 0], s)
            step = (reached.value - into_piece) / reached.slope
            s = clamp(s - step, -1, 1)
            if fabs(step) < LAST_LENGTH_STEP:
                break
        return s

    def along(self, const double[:] arc_length, double offset):
        """Points and unit tangents, at the given arc lengths past `offset`, round and round the curve."""
        cdef Py_ssize_t count = arc_length.shape[0]
        result = Stations(np.empty(count, complex), np.empty(count, complex))
        cdef cplx *z = complex_output(result.z, count)
        cdef cplx *tangent = complex_output(result.tangent, count)
        cdef double perimeter = self.start_length[self.pieces]
        cdef double wrapped
        cdef Py_ssize_t i
        cdef Py_ssize_t piece = 0
        cdef CurvePoint point
        with nogil:
            for i in range(count):
                wrapped = arc_length[i] + offset
                if not 0 < wrapped < perimeter:  # fmod is slow, and seldom needed
                    wrapped = fmod(wrapped, perimeter)
                    wrapped += perimeter if wrapped < 0 else 0
                piece = self.piece_with(wrapped, piece)
                point = point_at(&self.position[piece, 0], self.variable_with(wrapped, piece))
                z[i] = point.z
                tangent[i] = unit_tangent(point)
        return result

    # The farthest point in a direction

    cdef double variable_of_peak(self, Span span, cplx direction) noexcept nogil:
        """Where a span that rises and then falls is level: Newton's method, or bisection if that leaves the bracket."""
        cdef double low = span.low
        cdef double high = span.high
        cdef double s = 0.5 * (low + high)
        cdef double rise, step
        cdef CurvePoint point
        cdef int _
        for _ in range(MAX_EXTREME_STEPS):
            point = self.point(span.piece, s)
            rise = dot(point.slope, direction)
            if rise > 0:
                low = s
            else:
                high = s
            step = -rise / dot(point.bend, direction)
            if fabs(step) < LAST_EXTREME_STEP:
                break
            s = s + step if low < s + step < high else 0.5 * (low + high)
        return s

    def farthest(self, cplx direction):
        """The greatest component along a direction, and the place that has it."""
        cdef double best = -INFINITY
        cdef double best_place = 0
        cdef double s, reach
        cdef Py_ssize_t chord
        cdef Span span
        for chord in range(self.chords):
            reach = dot(self.vertex[chord], direction)
            if reach > best:
                best = reach
                best_place = self.place[chord]
        for chord in range(self.chords):  # the curve may go further between two vertices
            reach = max(dot(self.vertex[chord], direction), dot(self.vertex[chord + 1], direction))
            if reach + self.sagitta[chord] <= best:
                continue
            span = self.span_of(chord)
            if dot(self.point(span.piece, span.low).slope, direction) <= 0:
                continue
            if dot(self.point(span.piece, span.high).slope, direction) >= 0:
                continue
            s = self.variable_of_peak(span, direction)
            reach = dot(self.point(span.piece, s).z, direction)
            if reach > best:
                best = reach
                best_place = place_at(s, span.piece)
        return best, best_place

    # The nearest point, and which side a point is on

    cdef void try_chord(self, Py_ssize_t chord, cplx z, Foot *best) noexcept nogil:
        """Replace `best` if the curve over this chord comes nearer to z."""
        cdef cplx side = self.vertex[chord + 1] - self.vertex[chord]
        cdef cplx offset = z - self.vertex[chord]
        cdef double fraction = clamp(dot(offset, side) / norm2(side), 0, 1)
        if modulus(offset - scaled(fraction, side)) - self.sagitta[chord] >= fabs(best.distance):
            return

        cdef Span span = self.span_of(chord)
        cdef const cplx *coefficients = &self.position[span.piece, 0]
        cdef double s = span.low + fraction * (span.high - span.low)
        cdef CurvePoint point = point_at(coefficients, s)
        cdef double convexity, next_s, step
        cdef int _
        for _ in range(MAX_FOOT_STEPS):  # minimise |z - z(s)|² / 2, whose second derivative is the convexity
            offset = z - point.z
            convexity = max(norm2(point.slope) - dot(offset, point.bend), LEAST_CONVEXITY * norm2(point.slope))
            next_s = clamp(s + dot(offset, point.slope) / convexity, span.low, span.high)
            step = next_s - s
            s = next_s
            if fabs(step) < LAST_FOOT_STEP:  # Taylor's series then serves for the last point
                point.z = point.z + scaled(step, point.slope + scaled(0.5 * step, point.bend))
                break
            point = point_at(coefficients, s)

        offset = z - point.z
        cdef double distance = modulus(offset)
        if not distance < fabs(best.distance):
            return
        # At a corner, only the mean of the two tangents tells inside from outside.
        cdef cplx tangent = point.slope
        if s == span.low:
            tangent = self.tangent_sum[chord]
        elif s == span.high:
            tangent = self.tangent_sum[chord + 1]
        best.distance = distance if cross(tangent, offset) <= 0 else -distance
        best.place = place_at(s, span.piece)
        best.chord = chord

    cdef inline Py_ssize_t slide(self, Py_ssize_t chord, cplx z) noexcept nogil:
        """A few chords along towards z. A good first chord rules out the others cheaply."""
        cdef int _
        for _ in range(MAX_SLIDE):
            if chord + 1 < self.chords and dot(z - self.vertex[chord + 1], self.tangent_sum[chord + 1]) > 0:
                chord += 1
            elif chord > 0 and dot(z - self.vertex[chord], self.tangent_sum[chord]) < 0:
                chord -= 1
            else:
                break
        return chord

    cdef Foot nearest(self, cplx z, Py_ssize_t hint) noexcept nogil:
        """hint is a chord that may be near, such as the one found for the point before."""
        cdef Foot best = Foot(INFINITY, 0, 0)
        if not norm2(z) < INFINITY:
            return best
        hint = self.slide(hint, z)
        self.try_chord(hint, z, &best)

        # The rest of the curve hangs off the path from that chord to the root.
        cdef Py_ssize_t stack[STACK_SIZE]
        cdef Py_ssize_t depth = 0
        cdef Py_ssize_t node = self.first_leaf + hint
        cdef Py_ssize_t i, nearer
        while node > ROOT:
            if box_distance2(&self.box[node ^ 1], z) < best.distance * best.distance:
                stack[depth] = node ^ 1
                depth += 1
            node >>= 1
        for i in range(depth // 2):  # the nearest go on top
            stack[i], stack[depth - 1 - i] = stack[depth - 1 - i], stack[i]

        while depth:
            depth -= 1
            node = stack[depth]
            if box_distance2(&self.box[node], z) >= best.distance * best.distance:
                continue
            if node >= self.first_leaf:
                self.try_chord(node - self.first_leaf, z, &best)
                continue
            nearer = 2 * node
            if box_distance2(&self.box[nearer + 1], z) < box_distance2(&self.box[nearer], z):
                nearer += 1
            stack[depth] = nearer ^ 1
            stack[depth + 1] = nearer
            depth += 2
        return best

    def project(self, const cplx[:] z):
        """Each point's distance from the curve, negative inside, and its nearest place."""
        cdef Py_ssize_t count = z.shape[0]
        result = Projection(np.empty(count), np.empty(count))
        cdef double *distance = real_output(result.distance, count)
        cdef double *place = real_output(result.places, count)
        cdef Py_ssize_t i
        cdef Foot foot = Foot(0, 0, 0)
        with nogil:
            for i in range(count):
                foot = self.nearest(z[i], foot.chord)
                distance[i] = foot.distance
                place[i] = foot.place
        return result

    def greatest_distance(self, const cplx[:] z, cplx shift):
        """Of the shifted points, on either side of the curve."""
        cdef Py_ssize_t i
        cdef Foot foot = Foot(0, 0, 0)
        cdef double greatest = 0
        for i in range(z.shape[0]):
            foot = self.nearest(z[i] + shift, foot.chord)
            greatest = max(greatest, fabs(foot.distance))
        return greatest

    cdef bint encloses(self, cplx z) noexcept nogil:
        """Outside the chords' boxes, a ray to the right crosses the curve as often as it crosses the chords."""
        cdef Py_ssize_t stack[STACK_SIZE]
        cdef Py_ssize_t depth = 1
        cdef Py_ssize_t node, chord
        cdef const Box *box
        cdef bint inside = False
        stack[0] = ROOT
        while depth:
            depth -= 1
            node = stack[depth]
            box = &self.box[node]
            if not (box.ymin <= z.imag <= box.ymax and z.real <= box.xmax):  # the ray misses it
                continue
            if node < self.first_leaf:
                stack[depth] = 2 * node
                stack[depth + 1] = 2 * node + 1
                depth += 2
                continue
            chord = node - self.first_leaf
            if z.real >= box.xmin:
                return self.nearest(z, chord).distance < 0
            if (self.vertex[chord].imag > z.imag) != (self.vertex[chord + 1].imag > z.imag):
                inside = not inside
        return inside

    def first_outside(self, const cplx[:] z, cplx shift):
        """The index of the first point that, once shifted, is not strictly inside; None if all are."""
        cdef Py_ssize_t i
        for i in range(z.shape[0]):
            if not self.encloses(z[i] + shift):
                return i
        return None

    def clear_inside(self, const double[:] x, const double[:] y, cplx origin, double depth,
                     unsigned char[::1] flags):
        """Zero the flags of the points that lie more than depth inside. Points are measured from origin."""
        if not x.shape[0] == y.shape[0] == flags.shape[0]:
            raise ValueError("array lengths do not match")
        cdef Py_ssize_t i
        cdef Foot foot = Foot(-depth, 0, 0)
        cdef Box bounds = self.box[ROOT]
        cdef cplx z
        cdef cplx searched = 0  # the point that `foot` belongs to
        cdef double safe_radius
        with nogil:
            for i in range(x.shape[0]):
                z = make(x[i], y[i]) - origin
                if flags[i] == 0 or box_distance2(&bounds, z) > 0:
                    continue
                # Neighbours on a grid mostly lie in the disc that the last search showed to be on one side.
                safe_radius = foot.distance + depth
                if not norm2(z - searched) < safe_radius * safe_radius:
                    foot = self.nearest(z, foot.chord)
                    searched = z
                if foot.distance < -depth:
                    flags[i] = 0
