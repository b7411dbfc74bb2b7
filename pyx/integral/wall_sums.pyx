"""Sums over the walls' nodes and the openings' centres. csrc/integral/wall_sums.h has the symbols."""
from common.kernels cimport OB_BLOCK
from common.scalars cimport cplx, make
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from integral.structs cimport (
    OB_DENSITY_I,
    OB_DENSITY_ONE,
    OB_DISPLACEMENT,
    OB_MAX_ORDER,
    OB_MAX_POTENTIALS,
    OB_MAX_TERMS,
    OB_NONE,
    OB_STRESS,
    ob_cell,
    ob_complex,
    ob_field_values,
    ob_force,
    ob_moment,
    ob_near_memory,
    ob_panel,
    ob_strengths,
    ob_surface_terms,
    ob_targets,
    ob_wall_sums,
)
from libc.math cimport NAN, ceil, log2

import numpy as np

cdef enum:
    LEAST_ORDER = 4  # no useful panel has fewer nodes
    STRENGTHS_PER_POTENTIAL = 3  # a, b and c
    ARRAYS_PER_BLOCK = 4  # the targets, and the three members of ob_field_values


cdef struct Block:
    # A block of targets and the field there, small enough for the stack.
    ob_targets targets
    ob_field_values field
    double room[2 * ARRAYS_PER_BLOCK * OB_BLOCK]


cdef void lay_out(Block *block) noexcept nogil:
    cdef double *room = block.room
    block.targets.z = take_split(&room, OB_BLOCK)
    block.targets.corner = NULL
    block.targets.memory = NULL
    block.field.d_phi = take_split(&room, OB_BLOCK)
    block.field.deviator = take_split(&room, OB_BLOCK)
    block.field.displacement = take_split(&room, OB_BLOCK)


cdef void *allocate(size_t n_bytes) except NULL:
    cdef void *memory = PyMem_Malloc(n_bytes)
    if memory == NULL:
        raise MemoryError()
    return memory


cdef class NearMemory:
    """Room for the near-wall weights of one WallSums at one array of targets. Only one thread may use it at a time."""
    cdef ob_near_memory memory

    def __cinit__(self, Py_ssize_t n_bytes):
        require(n_bytes > 0)
        self.memory.weights = <double *> allocate(n_bytes)
        self.memory.capacity = n_bytes // sizeof(double)

    def __dealloc__(self):
        PyMem_Free(self.memory.weights)


cdef class WallSums:
    """Source points: the panels' nodes, and then any centres. `half_plane`, `panels` and `terms` are records.

    With no half plane it has no centres, and can only assemble, with the whole plane's kernel.
    Threads may share `stress` and `fill`, once the tree is built and the strengths are loaded.
    """
    cdef ob_wall_sums sums
    cdef Tree tree
    cdef Py_ssize_t n_panels, n_nodes, n_centers
    cdef Py_ssize_t panels_root, centers_root  # the centres' cells come last
    cdef bint has_unit_densities
    cdef double *room  # for the points and their strengths
    cdef ob_moment *moments
    cdef object borrowed, borrowed_forces  # keep alive the arrays that `sums` points into

    def __cinit__(self, const unsigned char[::1] half_plane, const double[::1] gauss_nodes,
                  const double[:, ::1] to_weights, const unsigned char[::1] panels,
                  const cplx[::1] points, const cplx[::1] from_middle,
                  const unsigned char[::1] terms):
        cdef Py_ssize_t order = gauss_nodes.shape[0]
        cdef Py_ssize_t n_points = points.shape[0]
        self.n_panels = panels.shape[0] // sizeof(ob_panel)
        self.n_nodes = self.n_panels * order
        self.n_centers = n_points - self.n_nodes
        require(LEAST_ORDER <= order <= OB_MAX_ORDER and order % 2 == 0)
        require(to_weights.shape[0] == to_weights.shape[1] == order)
        require(self.n_panels > 0 and holds(panels.shape[0], self.n_panels, sizeof(ob_panel)))
        require(from_middle.shape[0] == self.n_nodes <= n_points)
        require(holds(terms.shape[0], n_points, sizeof(ob_surface_terms)))
        if half_plane is None:
            require(self.n_centers == 0)
        else:
            self.sums.half_plane = half_plane_in(half_plane)

        self.borrowed = (half_plane, gauss_nodes, to_weights, panels, from_middle, terms)
        self.sums.order = order
        self.sums.gauss_nodes = &gauss_nodes[0]
        self.sums.to_weights = &to_weights[0, 0]
        self.sums.panels = <const ob_panel *> &panels[0]
        self.sums.from_middle = <const ob_complex *> &from_middle[0]
        self.sums.surface_terms = <const ob_surface_terms *> &terms[0]

        cdef Py_ssize_t i
        self.room = <double *> allocate((1 + STRENGTHS_PER_POTENTIAL * OB_MAX_POTENTIALS) * n_points * sizeof(cplx))
        cdef double *room = self.room
        self.sums.points = take_split(&room, n_points)
        for i in range(n_points):
            put(self.sums.points, i, points[i])
        for i in range(OB_MAX_POTENTIALS):
            self.sums.strengths[i].a = take_split(&room, n_points)
            self.sums.strengths[i].b = take_split(&room, n_points)
            self.sums.strengths[i].c = take_split(&room, n_points)

    def __dealloc__(self):
        PyMem_Free(self.room)
        PyMem_Free(self.tree.cells)
        PyMem_Free(self.moments)

    def build_tree(self, const Py_ssize_t[::1] wall):
        """Build one tree over the first len(wall) panels, which run wall by wall, and one over the centres."""
        require(0 < wall.shape[0] <= self.n_panels)
        if self.n_centers == 0 or self.tree.cells != NULL:
            raise ValueError("a tree needs a half plane and centres, and is built once")
        cdef int terms_needed = 1 + <int> ceil(self.sums.half_plane.precision / log2(SEPARATION))
        self.sums.terms = min(terms_needed, <int> OB_MAX_TERMS)
        self.tree.sums = &self.sums
        self.tree.cells = <ob_cell *> allocate(2 * (wall.shape[0] + self.n_centers) * sizeof(ob_cell))
        self.sums.cells = self.tree.cells
        self.panels_root = add_cell(&self.tree, 0, wall.shape[0], &wall[0], 0)
        self.centers_root = add_cell(&self.tree, self.n_nodes, self.n_nodes + self.n_centers, NULL, 0)

        cdef Py_ssize_t n_moments = self.tree.n_expansions * (self.sums.terms + 1) * OB_MAX_POTENTIALS
        self.moments = <ob_moment *> allocate(n_moments * sizeof(ob_moment))
        self.sums.moments = self.moments

    def load_stress(self, const cplx[::1] q, const double[::1] dilatations, const cplx[::1] forces):
        """Load Eq. 6, from q at each node, and B and A at each centre. None stands for zeros."""
        require(q is None or q.shape[0] == self.n_nodes)
        require(dilatations is None or dilatations.shape[0] == self.n_centers)
        require(forces is None or forces.shape[0] == self.n_centers)
        cdef const ob_strengths *strengths = &self.sums.strengths[<int> OB_STRESS]
        cdef Py_ssize_t i
        cdef cplx force
        cdef double dilatation
        if q is not None:
            set_density_poles(&self.sums, strengths, self.n_nodes, &q[0])
        for i in range(self.n_centers):
            force = make(0, 0) if forces is None else forces[i]
            dilatation = 0 if dilatations is None else dilatations[i]
            set_center_poles(&self.sums, strengths, self.n_nodes + i, force, dilatation)
        self.finish_loading(1, with_panels=q is not None)

    def load_stress_and_displacement(self, const cplx[::1] q, const double[::1] dilatations,
                                     const unsigned char[::1] forces, const cplx[::1] pole,
                                     const cplx[::1] image, const cplx[::1] dipole):
        """Load Eq. 6 as `load_stress` does, but with records of the forces, and Eq. 11 from its poles at each point."""
        require(q.shape[0] == self.n_nodes)
        require(dilatations.shape[0] == self.n_centers and holds(forces.shape[0], self.n_centers, sizeof(ob_force)))
        require(pole.shape[0] == image.shape[0] == dipole.shape[0] == self.n_nodes + self.n_centers)
        self.borrowed_forces = forces
        self.sums.forces = <const ob_force *> &forces[0]
        self.sums.force_count = self.n_centers

        cdef const ob_strengths *stress = &self.sums.strengths[<int> OB_STRESS]
        cdef const ob_strengths *displacement = &self.sums.strengths[<int> OB_DISPLACEMENT]
        cdef Py_ssize_t i
        cdef cplx force
        set_density_poles(&self.sums, stress, self.n_nodes, &q[0])
        for i in range(self.n_centers):
            force = as_cplx(self.sums.forces[i].strength)
            set_center_poles(&self.sums, stress, self.n_nodes + i, force, dilatations[i])
        for i in range(self.n_nodes + self.n_centers):
            set_poles(displacement, i, &self.sums.surface_terms[i].Y, pole[i], image[i], dipole[i])
        self.finish_loading(OB_MAX_POTENTIALS, with_panels=True)

    def load_poles(self, stress, displacement, const unsigned char[::1] forces):
        """Load any Poles of the stress potential, and perhaps of the displacement potential.

        `forces` is None, or has a record for each centre. They add their terms to the displacement alone.
        """
        require(forces is None or holds(forces.shape[0], self.n_centers, sizeof(ob_force)))
        self.borrowed_forces = forces
        self.sums.force_count = 0 if forces is None else self.n_centers
        self.sums.forces = <const ob_force *> &forces[0] if self.sums.force_count else NULL
        self.set_all_poles(OB_STRESS, OB_STRESS, stress)
        if displacement is None:
            self.finish_loading(1, with_panels=True)
        else:
            self.set_all_poles(OB_DISPLACEMENT, OB_DISPLACEMENT, displacement)
            self.finish_loading(OB_MAX_POTENTIALS, with_panels=True)

    def load_unit_poles(self, of_one, of_i):
        """Make ready for `assemble`, from the Poles of the densities 1 and i."""
        self.set_all_poles(OB_DENSITY_ONE, OB_STRESS, of_one)
        self.set_all_poles(OB_DENSITY_I, OB_STRESS, of_i)
        self.has_unit_densities = True
        self.sums.n_potentials = 0

    cdef int set_all_poles(self, int place, int potential, poles) except -1:
        cdef const cplx[::1] pole = poles.pole
        cdef const cplx[::1] image = poles.image
        cdef const cplx[::1] dipole = poles.dipole
        require(pole.shape[0] == image.shape[0] == dipole.shape[0] == self.n_nodes + self.n_centers)
        cdef const ob_surface_terms *terms
        cdef Py_ssize_t i
        for i in range(pole.shape[0]):
            terms = &self.sums.surface_terms[i]
            set_poles(&self.sums.strengths[place], i, &terms.X if potential == OB_STRESS else &terms.Y,
                      pole[i], image[i], dipole[i])
        return 0

    cdef int finish_loading(self, int n_potentials, bint with_panels) except -1:
        """Choose the trees whose strengths have just been set, and form their multipole moments."""
        if self.moments == NULL:
            raise ValueError("there is no tree")
        self.has_unit_densities = False
        self.sums.n_potentials = n_potentials
        cdef Py_ssize_t first_cell = self.panels_root if with_panels else self.centers_root
        self.sums.roots[0] = first_cell
        self.sums.roots[1] = self.centers_root
        self.sums.root_count = 2 if with_panels else 1

        cdef Py_ssize_t per_expansion = (self.sums.terms + 1) * n_potentials
        cdef const ob_cell *cell
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.tree.n_cells - 1, first_cell - 1, -1):  # a cell's halves come after it
                cell = &self.tree.cells[i]
                if cell.expansion != OB_NONE:
                    kernels.expand(&self.sums, cell, &self.moments[cell.expansion * per_expansion])
        return 0

    def stress(self, const cplx[::1] z, const double[::1] corner, cplx[::1] d_phi,
               cplx[::1] deviator, NearMemory near=None):
        """Write Phi and (sxx - syy) / 2 + i sxy at z. corner is None, or as ob_targets has it."""
        cdef Py_ssize_t count = z.shape[0]
        require(d_phi.shape[0] == deviator.shape[0] == count)
        require(corner is None or corner.shape[0] == count)
        if self.sums.n_potentials == 0:
            raise ValueError("no stress is loaded")
        cdef Block block
        cdef Py_ssize_t start = 0
        cdef Py_ssize_t i
        with nogil:
            lay_out(&block)
            if near is not None:
                near.memory.next = 0
                block.targets.memory = &near.memory
            while start < count:
                block.targets.count = min(<Py_ssize_t> OB_BLOCK, count - start)
                for i in range(block.targets.count):
                    put(block.targets.z, i, z[start + i])
                if corner is not None:
                    block.targets.corner = &corner[start]
                kernels.field(&self.sums, 1, &block.targets, &block.field)
                for i in range(block.targets.count):
                    d_phi[start + i] = get(block.field.d_phi, i)
                    deviator[start + i] = get(block.field.deviator, i)
                start += block.targets.count

    def fill(self, const double[::1] x, const double[::1] y, double shift,
             const unsigned char[::1] in_ground, double compliance, out):
        """Write the ux, uy, sxx, syy and sxy of `out` at (x - shift, y); NaN outside the ground. compliance is 1/2G."""
        cdef double[::1] ux = out.ux
        cdef double[::1] uy = out.uy
        cdef double[::1] sxx = out.sxx
        cdef double[::1] syy = out.syy
        cdef double[::1] sxy = out.sxy
        cdef Py_ssize_t count = x.shape[0]
        require(y.shape[0] == in_ground.shape[0] == count)
        require(ux.shape[0] == uy.shape[0] == sxx.shape[0] == syy.shape[0] == sxy.shape[0] == count)
        if self.sums.n_potentials != OB_MAX_POTENTIALS:
            raise ValueError("no displacement is loaded")
        cdef Block block
        cdef Py_ssize_t point_of[OB_BLOCK]
        cdef Py_ssize_t next_point = 0
        cdef Py_ssize_t taken, point, i
        cdef double mean
        with nogil:
            lay_out(&block)
            while next_point < count:
                taken = 0
                while next_point < count and taken < OB_BLOCK:
                    if in_ground[next_point]:
                        point_of[taken] = next_point
                        block.targets.z.re[taken] = x[next_point] - shift
                        block.targets.z.im[taken] = y[next_point]
                        taken += 1
                    else:
                        ux[next_point] = uy[next_point] = sxx[next_point] = syy[next_point] = sxy[next_point] = NAN
                    next_point += 1
                block.targets.count = taken
                kernels.field(&self.sums, OB_MAX_POTENTIALS, &block.targets, &block.field)
                for i in range(taken):
                    point = point_of[i]
                    mean = 2 * block.field.d_phi.re[i]
                    ux[point] = compliance * block.field.displacement.re[i]
                    uy[point] = compliance * block.field.displacement.im[i]
                    sxx[point] = mean + block.field.deviator.re[i]
                    syy[point] = mean - block.field.deviator.re[i]
                    sxy[point] = block.field.deviator.im[i]

    def assemble(self, const Py_ssize_t[::1] panels, const cplx[::1] conj_tangent_sq,
                 const double[::1] phi_factor, const double[::1] traction_factor):
        """The real matrix from the density on some panels to phi_factor Phi + traction_factor (the traction) there.

        conj_tangent_sq is for all nodes, and the factors are for the nodes of those panels.
        """
        require(panels.shape[0] > 0 and conj_tangent_sq.shape[0] == self.n_nodes)
        require(phi_factor.shape[0] == traction_factor.shape[0] == panels.shape[0] * self.sums.order)
        if not self.has_unit_densities:
            raise ValueError("the unit densities are not loaded")
        cdef Py_ssize_t i
        for i in range(panels.shape[0]):
            if not 0 <= panels[i] < self.n_panels:
                raise IndexError("no such panel")

        cdef Py_ssize_t order = self.sums.order
        cdef Py_ssize_t count = panels.shape[0] * order
        result = np.empty((2 * count, 2 * count), order="F")
        cdef double[::1, :] matrix = result
        cdef double *corner = <double *> allocate(count * (sizeof(double) + 2 * sizeof(cplx)))
        cdef double *room = corner + count  # for the other two arrays of the targets
        cdef ob_targets targets
        cdef Py_ssize_t panel, node
        with nogil:
            targets.count = count
            targets.corner = corner
            targets.phi_factor = &phi_factor[0]
            targets.traction_factor = &traction_factor[0]
            targets.z = take_split(&room, count)
            targets.conj_tangent_sq = take_split(&room, count)
            for i in range(count):
                panel = panels[i // order]
                node = panel * order + i % order
                corner[i] = self.sums.panels[panel].corner
                put(targets.z, i, get(self.sums.points, node))
                put(targets.conj_tangent_sq, i, conj_tangent_sq[node])
            kernels.assemble(&self.sums, panels.shape[0], <const ptrdiff_t *> &panels[0], &targets, &matrix[0, 0])
        PyMem_Free(corner)
        return result
