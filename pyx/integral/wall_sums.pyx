"""Sums over the walls' nodes for the integral method. csrc/integral/wall_sums.h describes the tables."""
from common.blocks cimport split_block
from common.kernels cimport (
    OB_BLOCK,
    OB_MAX_DEPTH,
    OB_MAX_ORDER,
    OB_MAX_TERMS,
    OB_NODE_ROWS,
    OB_PROJECTED_REACH,
    OB_REACH,
    OB_WEIGHT_ROWS,
    ob_cell,
    ob_force,
    ob_half_plane,
    ob_wall_sums,
    ob_panel,
    tabulator,
)
from libc.math cimport INFINITY, M_PI, NAN, ceil, log, log2, sqrt
from common.scalars cimport cplx, make, modulus, norm2

import numpy as np

# A cell is expanded for targets beyond this many of its radii.
cdef double SEPARATION = 2.0

PANEL_COLUMNS = sizeof(ob_panel) // sizeof(double)
SERIES_TERMS = OB_MAX_TERMS


cdef class HalfPlane:
    """series holds Lambda's middle, left and right coefficients. Series are cut at a relative error of accuracy."""
    cdef ob_half_plane plane

    def __init__(self, double t1, double t2, double x0, double kappa, double accuracy, const cplx[:, :] series,
                 cplx far_right):
        cdef int k
        if series.shape[0] != 3 or series.shape[1] != OB_MAX_TERMS:
            raise ValueError("array shapes do not match")
        self.plane.t1, self.plane.t2, self.plane.x0, self.plane.kappa = t1, t2, x0, kappa
        self.plane.log_rate, self.plane.precision = log(kappa) / (2 * M_PI), -log2(accuracy)
        for k in range(OB_MAX_TERMS):
            self.plane.middle[2 * k], self.plane.middle[2 * k + 1] = series[0, k].real, series[0, k].imag
            self.plane.left[2 * k], self.plane.left[2 * k + 1] = series[1, k].real, series[1, k].imag
            self.plane.right[2 * k], self.plane.right[2 * k + 1] = series[2, k].real, series[2, k].imag
        self.plane.far_right[0], self.plane.far_right[1] = far_right.real, far_right.imag

    cdef tabulate(self, tabulator function, int rows, const cplx[:] z):
        result = np.empty((rows, z.shape[0]), complex)
        cdef cplx[:, ::1] out = result
        cdef double work[2 + 2 * OB_WEIGHT_ROWS][OB_BLOCK]
        cdef Py_ssize_t start = 0, count, i, k
        with nogil:
            while start < z.shape[0]:
                count = split_block(z, start, work[0], work[1])
                function(&self.plane, count, work[0], work[1], work[2], OB_BLOCK)
                for k in range(rows):
                    for i in range(count):
                        out[k, start + i] = make(work[2 + 2 * k][i], work[3 + 2 * k][i])
                start += count
        return result

    def weights(self, const cplx[:] z):
        """Rows l, K, K' and K''; then W(z), W(conj z) and W'/W at each of those, for X and for Y."""
        return self.tabulate(kernels.weights_at, OB_WEIGHT_ROWS, z)

    def special(self, const cplx[:] u):
        """Rows Lambda(u) and Lambda(conj u), for -2 pi <= Im u <= pi."""
        return self.tabulate(kernels.special, 2, u)


cdef class WallSums:
    """Panels and their nodes. With no half plane it can only assemble, with the whole plane's kernel.

    Threads may share `field` and `fill`, once `build_tree` and `load` are done.
    """
    cdef ob_wall_sums layers
    cdef HalfPlane half_plane
    cdef const double[:, ::1] panels, nodes, to_weights, forces
    cdef const double[::1] gauss_nodes
    cdef const double[:, :, ::1] strengths
    cdef double[::1] moments
    cdef unsigned char[::1] cell_bytes
    cdef ob_cell *cells
    cdef Py_ssize_t cell_count, expansions

    def __init__(self, HalfPlane half_plane, const double[::1] gauss_nodes, const double[:, ::1] to_weights,
                 const double[:, ::1] panels, const double[:, ::1] nodes):
        cdef Py_ssize_t order = gauss_nodes.shape[0]
        if (not 4 <= order <= OB_MAX_ORDER or order % 2 or not to_weights.shape[0] == to_weights.shape[1] == order
                or panels.shape[1] != PANEL_COLUMNS or nodes.shape[0] != OB_NODE_ROWS
                or not 0 < panels.shape[0] * order <= nodes.shape[1]):
            raise ValueError("array shapes do not match")
        self.half_plane, self.gauss_nodes, self.to_weights = half_plane, gauss_nodes, to_weights
        self.panels, self.nodes = panels, nodes
        self.layers.half_plane = NULL if half_plane is None else &half_plane.plane
        self.layers.order, self.layers.gauss_nodes, self.layers.to_weights = order, &gauss_nodes[0], &to_weights[0, 0]
        self.layers.panels = <const ob_panel *> &panels[0, 0]
        self.layers.node_count, self.layers.nodes = nodes.shape[1], &nodes[0, 0]

    def build_tree(self, const Py_ssize_t[::1] wall):
        """One tree over the first len(wall) panels, which run wall by wall, and one over the centres."""
        cdef Py_ssize_t first_center = self.panels.shape[0] * self.layers.order
        cdef Py_ssize_t centers = self.layers.node_count - first_center
        if self.half_plane is None or not 0 < wall.shape[0] <= self.panels.shape[0]:
            raise ValueError("a tree needs a half plane and panels")
        self.layers.terms = min(<int> OB_MAX_TERMS, 1 + <int> ceil(self.half_plane.plane.precision / log2(SEPARATION)))
        self.cell_bytes = np.empty(2 * (wall.shape[0] + centers) * sizeof(ob_cell), np.uint8)
        self.layers.cells = self.cells = <ob_cell *> &self.cell_bytes[0]
        self.cell_count = self.expansions = 0
        self.layers.roots[0] = self.add_cell(0, wall.shape[0], &wall[0], 0)
        self.layers.root_count = 2 if centers else 1
        if centers:
            self.layers.roots[1] = self.add_cell(first_center, self.layers.node_count, NULL, 0)

    cdef Py_ssize_t add_cell(self, Py_ssize_t first, Py_ssize_t last, const Py_ssize_t *wall, int depth) noexcept:
        """Over a range of panels, or of lone nodes if wall is NULL."""
        cdef Py_ssize_t index = self.cell_count, each = self.layers.order if wall else 1, i, half = (first + last) // 2
        cdef ob_cell *cell = &self.cells[index]
        cdef const ob_panel *panel
        # The plain sums lose as many digits as a target's distance is small against the coordinates.
        cdef double reach = 0, own, noise = min(1e-2, 1e-15 * 2 ** self.half_plane.plane.precision)
        cdef cplx middle
        self.cell_count += 1
        cell.first, cell.count = first * each, (last - first) * each
        self.enclose(cell)
        cell.panel = first if wall and last - first == 1 else -1
        cell.expansion = cell.halves[0] = cell.halves[1] = -1
        for i in range(first, last if wall else first):
            panel = &self.layers.panels[i]
            middle = make(panel.origin[0] + panel.start[0], panel.origin[1] + panel.start[1])
            middle = middle + make(panel.middle[0], panel.middle[1])
            own = (OB_PROJECTED_REACH if panel.child >= 0 else OB_REACH) * panel.half_length
            own = max(own, noise * modulus(middle))
            reach = max(reach, modulus(middle - make(cell.center[0], cell.center[1])) + own)
        if cell.count > 0.7 * self.layers.terms and cell.panel < 0:  # else the nodes themselves are cheaper
            cell.expansion, reach = self.expansions, max(reach, SEPARATION * cell.radius)
            self.expansions += 1
        cell.accept = reach * reach
        if last - first > 1 and reach > 0:
            if wall and wall[first] != wall[last - 1] and depth < OB_MAX_DEPTH // 2:
                half = self.nearest_boundary(wall, half, first, last)
            cell.halves[0] = self.add_cell(first, half, wall, depth + 1)
            cell.halves[1] = self.add_cell(half, last, wall, depth + 1)
        return index

    cdef Py_ssize_t nearest_boundary(self, const Py_ssize_t *wall, Py_ssize_t half, Py_ssize_t first,
                                     Py_ssize_t last) noexcept:
        cdef Py_ssize_t step
        for step in range(last - first):
            if half - step > first and wall[half - step - 1] != wall[half - step]:
                return half - step
            if half + step < last and wall[half + step - 1] != wall[half + step]:
                return half + step
        return half

    cdef void enclose(self, ob_cell *cell) noexcept:
        cdef Py_ssize_t i, axis
        cdef double low, high, radius2 = 0
        for axis in range(2):
            low, high = INFINITY, -INFINITY
            for i in range(cell.first, cell.first + cell.count):
                low, high = min(low, self.nodes[axis, i]), max(high, self.nodes[axis, i])
            cell.center[axis] = 0.5 * (low + high)
        for i in range(cell.first, cell.first + cell.count):
            radius2 = max(radius2, norm2(make(self.nodes[0, i] - cell.center[0], self.nodes[1, i] - cell.center[1])))
        cell.radius = sqrt(radius2)

    def load(self, const double[:, :, ::1] strengths, const double[:, ::1] forces=None):
        """Take one or two sets of strengths, and form their multipole moments if there is a tree."""
        cdef Py_ssize_t i, size
        if (not 1 <= strengths.shape[0] <= 2 or strengths.shape[1] != 6 or strengths.shape[2] != self.layers.node_count
                or (forces is not None and forces.shape[1] * sizeof(double) != sizeof(ob_force))):
            raise ValueError("array shapes do not match")
        self.strengths, self.forces, self.layers.sets = strengths, forces, strengths.shape[0]
        self.layers.strengths = &strengths[0, 0, 0]
        self.layers.force_count = 0 if forces is None else forces.shape[0]
        self.layers.forces = <const ob_force *> &forces[0, 0] if self.layers.force_count else NULL
        size = (self.layers.terms + 1) * 4 * self.layers.sets
        self.moments = np.empty(self.expansions * size + 1)
        self.layers.moments = &self.moments[0]
        with nogil:
            for i in range(self.cell_count):
                if self.cells[i].expansion >= 0:
                    kernels.expand(&self.layers, &self.cells[i], &self.moments[self.cells[i].expansion * size])

    def field(self, const cplx[:] z, cplx[:, :] out, const double[::1] zones=None):
        """Fill the rows Phi, (sxx - syy) / 2 + i sxy and, if there is a third, 2G (ux + i uy)."""
        cdef int sets = out.shape[0] - 1
        if (not 1 <= sets <= self.layers.sets or self.layers.root_count == 0 or out.shape[1] != z.shape[0]
                or (zones is not None and zones.shape[0] != z.shape[0])):
            raise ValueError("array shapes do not match, or nothing is loaded")
        cdef double work[8][OB_BLOCK]
        cdef Py_ssize_t start = 0, count, i, k
        cdef const double *zone = NULL
        with nogil:
            while start < z.shape[0]:
                count = split_block(z, start, work[0], work[1])
                if zones is not None:
                    zone = &zones[start]
                kernels.field(&self.layers, sets, count, work[0], work[1], zone, work[2], OB_BLOCK)
                for k in range(sets + 1):
                    for i in range(count):
                        out[k, start + i] = make(work[2 + 2 * k][i], work[3 + 2 * k][i])
                start += count

    def fill(self, const double[:] x, const double[:] y, double shift, const unsigned char[::1] wanted,
             double compliance, double[:, :] out):
        """Write ux, uy, sxx, syy and sxy at (x - shift, y) to the rows of out; NaN where not wanted."""
        if (not x.shape[0] == y.shape[0] == wanted.shape[0] == out.shape[1] or out.shape[0] < 5
                or self.layers.sets != 2 or self.layers.root_count == 0):
            raise ValueError("array shapes do not match, or nothing is loaded")
        cdef double work[8][OB_BLOCK]
        cdef Py_ssize_t index[OB_BLOCK]
        cdef Py_ssize_t at = 0, count, i, k
        with nogil:
            while at < x.shape[0]:
                count = 0
                while at < x.shape[0] and count < OB_BLOCK:
                    if wanted[at]:
                        index[count], work[0][count], work[1][count] = at, x[at] - shift, y[at]
                        count += 1
                    else:
                        for k in range(5):
                            out[k, at] = NAN
                    at += 1
                kernels.field(&self.layers, 2, count, work[0], work[1], NULL, work[2], OB_BLOCK)
                for i in range(count):
                    k = index[i]
                    out[0, k], out[1, k] = compliance * work[6][i], compliance * work[7][i]
                    out[2, k], out[3, k] = 2 * work[2][i] + work[4][i], 2 * work[2][i] - work[4][i]
                    out[4, k] = work[5][i]

    def assemble(self, const Py_ssize_t[::1] panels, const double[:, ::1] targets):
        """The real matrix from the density on some panels to traction. The sets loaded are those of 1 and i."""
        cdef Py_ssize_t i, count = targets.shape[1]
        if self.layers.sets != 2 or targets.shape[0] != 5 or count == 0 or panels.shape[0] == 0:
            raise ValueError("array shapes do not match, or nothing is loaded")
        for i in range(panels.shape[0]):
            if not 0 <= panels[i] < self.panels.shape[0]:
                raise IndexError("no such panel")
        result = np.empty((2 * count, 2 * panels.shape[0] * self.layers.order), order="F")
        cdef double[::1, :] matrix = result
        with nogil:
            kernels.assemble(
                &self.layers, panels.shape[0], <const ptrdiff_t *> &panels[0], count, &targets[0, 0], &matrix[0, 0]
            )
        return result
