cdef extern from "common/kernels.h" nogil:
    enum:
        OB_BLOCK
        OB_CHANNELS
        OB_SPARE
        OB_MAX_ORDER
        OB_MAX_TERMS
        OB_MAX_DEPTH
        OB_NODE_ROWS
        OB_WEIGHT_ROWS

    const double OB_REACH
    const double OB_PROJECTED_REACH

    ctypedef struct ob_half_plane:
        double t1, t2, x0, kappa, precision
        double log_rate "lambda"
        double *middle
        double *left
        double *right
        double *far_right

    ctypedef struct ob_panel:
        double origin[2]
        double start[2]
        double middle[2]
        double half_length, projected, child

    ctypedef struct ob_cell:
        double center[2]
        double radius, accept
        ptrdiff_t first, count, panel, expansion
        ptrdiff_t halves[2]

    ctypedef struct ob_force:
        pass

    ctypedef struct ob_wall_sums:
        const ob_half_plane *half_plane
        int order, sets, terms
        const double *gauss_nodes
        const double *to_weights
        const ob_panel *panels
        ptrdiff_t node_count, root_count, force_count
        const double *nodes
        const double *strengths
        const ob_cell *cells
        ptrdiff_t roots[2]
        const double *moments
        const ob_force *forces

ctypedef void (*tabulator)(const ob_half_plane *, Py_ssize_t, const double *, const double *, double *,
                           Py_ssize_t) noexcept nogil


cdef extern from "common/kernels.h" nogil:
    ctypedef struct ob_kernels:
        const char *name
        void (*correlate)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*horner)(Py_ssize_t, const double *, Py_ssize_t, const double *, const double *, double *,
                       double *, double *, double *) noexcept nogil
        void (*waves)(int, Py_ssize_t, const double *, Py_ssize_t, const double *, const double *,
                      double *) noexcept nogil
        void (*log_chain)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*logarithm)(Py_ssize_t, const double *, const double *, double *, double *) noexcept nogil
        void (*interpolate)(const double *, Py_ssize_t, Py_ssize_t, const double *, const double *,
                            double *) noexcept nogil
        void (*field)(const ob_wall_sums *, int, Py_ssize_t, const double *, const double *, const double *, double *,
                      Py_ssize_t) noexcept nogil
        void (*expand)(const ob_wall_sums *, const ob_cell *, double *) noexcept nogil
        void (*assemble)(const ob_wall_sums *, Py_ssize_t, const ptrdiff_t *, Py_ssize_t, const double *,
                         double *) noexcept nogil
        tabulator weights_at, special

    const ob_kernels *ob_available(int rank)
    const ob_kernels *ob_select()


cdef inline const ob_kernels *chosen_kernels() except NULL:
    cdef const ob_kernels *kernels = ob_select()
    if kernels == NULL:
        raise ImportError(
            "OVERBREAK_SIMD names an instruction set that this machine cannot run. "
            "Unset it, or choose from avx512, avx2 and baseline."
        )
    return kernels
