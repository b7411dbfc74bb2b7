from integral.structs cimport (
    ob_cell,
    ob_complex,
    ob_field_values,
    ob_half_plane,
    ob_moment,
    ob_surface_terms,
    ob_targets,
    ob_wall_sums,
)


cdef extern from "common/kernels.h" nogil:
    enum:
        OB_BLOCK
        OB_CHANNELS
        OB_SPARE
        OB_STENCIL
        OB_WAVE_GROUP

    ctypedef struct ob_wave:
        pass

    ctypedef struct ob_wave_totals:
        double *cos_re
        double *cos_im
        double *sin_re
        double *sin_im

    ctypedef struct ob_kernels:
        const char *name
        void (*correlate)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*horner)(Py_ssize_t, const double *, Py_ssize_t, const double *, const double *, double *,
                       double *, double *, double *) noexcept nogil
        void (*waves)(int, Py_ssize_t, const ob_wave *, Py_ssize_t, const double *, const double *,
                      ob_wave_totals *) noexcept nogil
        void (*log_chain)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*logarithm)(Py_ssize_t, const double *, const double *, double *, double *) noexcept nogil
        void (*interpolate)(const double *, Py_ssize_t, Py_ssize_t, const double *, const double *,
                            double *) noexcept nogil
        void (*field)(const ob_wall_sums *, int, const ob_targets *, const ob_field_values *) noexcept nogil
        void (*expand)(const ob_wall_sums *, const ob_cell *, ob_moment *) noexcept nogil
        void (*assemble)(const ob_wall_sums *, Py_ssize_t, const ptrdiff_t *, const ob_targets *,
                         double *) noexcept nogil
        void (*surface_terms_at)(const ob_half_plane *, Py_ssize_t, const ob_complex *,
                                 ob_surface_terms *) noexcept nogil
        void (*force_potential)(const ob_half_plane *, Py_ssize_t, const ob_complex *, ob_complex *,
                                ob_complex *) noexcept nogil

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
