"""The tree of cells that the kernels walk. Panels lie in order along the walls, so a cell is a run of them."""
from common.scalars cimport cplx, make, modulus, norm2
from integral.structs cimport OB_MAX_DEPTH, OB_NONE, OB_PROJECTED_REACH, OB_REACH, ob_cell, ob_panel, ob_wall_sums
from libc.math cimport INFINITY, sqrt

# A cell is expanded for targets beyond this many of its radii.
cdef double SEPARATION = 2.0
# With fewer points than this for each term of an expansion, the points themselves are cheaper.
cdef double POINTS_PER_TERM = 0.7
# The plain sums lose as many digits as a target's distance is small against the coordinates. So a panel counts as near
# within ROUNDING / accuracy of their size, up to the given share.
cdef double ROUNDING = 1e-15
cdef double MAX_ROUNDING_REACH = 1e-2


cdef struct Tree:
    const ob_wall_sums *sums
    ob_cell *cells  # room for two for each panel and centre
    Py_ssize_t n_cells
    Py_ssize_t n_expansions


cdef Py_ssize_t add_cell(Tree *tree, Py_ssize_t first, Py_ssize_t end, const Py_ssize_t *wall, int depth) noexcept:
    """Add a cell and all that it divides into, and return its number.

    It holds the panels from `first` up to `end`, whose walls are given. If wall is NULL it holds lone points.
    """
    cdef bint of_panels = wall != NULL
    cdef Py_ssize_t points_each = tree.sums.order if of_panels else 1
    cdef Py_ssize_t index = tree.n_cells
    cdef ob_cell *cell = &tree.cells[index]
    tree.n_cells += 1
    cell.first = first * points_each
    cell.count = (end - first) * points_each
    cell.panel = first if of_panels and end - first == 1 else OB_NONE
    enclose(tree.sums, cell)

    cdef double far_distance = near_reach(tree.sums, cell, first, end) if of_panels else 0
    cell.expansion = OB_NONE
    if cell.count > POINTS_PER_TERM * tree.sums.terms and cell.panel == OB_NONE and cell.radius > 0:
        cell.expansion = tree.n_expansions
        tree.n_expansions += 1
        far_distance = max(far_distance, SEPARATION * cell.radius)
    cell.far_distance2 = far_distance * far_distance

    cdef Py_ssize_t half = (first + end) // 2
    cell.first_half = OB_NONE
    cell.second_half = OB_NONE
    if end - first > 1 and far_distance > 0:
        # Cells are tighter if they part between walls, but only even halves bound the depth.
        if of_panels and wall[first] != wall[end - 1] and depth < OB_MAX_DEPTH // 2:
            half = nearest_change_of_wall(wall, half, first, end)
        cell.first_half = add_cell(tree, first, half, wall, depth + 1)
        cell.second_half = add_cell(tree, half, end, wall, depth + 1)
    return index


cdef void enclose(const ob_wall_sums *sums, ob_cell *cell) noexcept:
    """Set the cell's circle, about the middle of its points' bounding box."""
    cdef const double *x = sums.points.re + cell.first
    cdef const double *y = sums.points.im + cell.first
    cdef double radius2 = 0
    cdef Py_ssize_t i
    cell.center.re = middle_of_range(x, cell.count)
    cell.center.im = middle_of_range(y, cell.count)
    for i in range(cell.count):
        radius2 = max(radius2, norm2(make(x[i] - cell.center.re, y[i] - cell.center.im)))
    cell.radius = sqrt(radius2)


cdef double middle_of_range(const double *values, Py_ssize_t count) noexcept:
    cdef double low = INFINITY
    cdef double high = -INFINITY
    cdef Py_ssize_t i
    for i in range(count):
        low = min(low, values[i])
        high = max(high, values[i])
    return 0.5 * (low + high)


cdef double near_reach(const ob_wall_sums *sums, const ob_cell *cell, Py_ssize_t first, Py_ssize_t end) noexcept:
    """How far from the cell's centre any of its panels needs near-wall quadrature."""
    cdef double rounding_reach = min(MAX_ROUNDING_REACH, ROUNDING * 2 ** sums.half_plane.precision)
    cdef double reach = 0
    cdef double own_reach
    cdef const ob_panel *panel
    cdef cplx middle
    cdef Py_ssize_t i
    for i in range(first, end):
        panel = &sums.panels[i]
        middle = as_cplx(panel.origin) + as_cplx(panel.start) + as_cplx(panel.middle)
        own_reach = (OB_REACH if panel.child == OB_NONE else OB_PROJECTED_REACH) * panel.half_length
        own_reach = max(own_reach, rounding_reach * modulus(middle))
        reach = max(reach, modulus(middle - as_cplx(cell.center)) + own_reach)
    return reach


cdef Py_ssize_t nearest_change_of_wall(const Py_ssize_t *wall, Py_ssize_t half, Py_ssize_t first,
                                       Py_ssize_t end) noexcept:
    cdef Py_ssize_t step
    for step in range(end - first):
        if half - step > first and wall[half - step - 1] != wall[half - step]:
            return half - step
        if half + step < end and wall[half + step - 1] != wall[half + step]:
            return half + step
    return half
