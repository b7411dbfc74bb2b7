cdef extern from "kernels.h" nogil:
    enum:
        OB_BLOCK
        OB_CHANNELS

    ctypedef struct ob_kernels:
        const char *name
        void (*correlate)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*horner)(Py_ssize_t, const double *, Py_ssize_t, const double *, const double *, double *,
                       double *, double *, double *) noexcept nogil
        void (*log_chain)(Py_ssize_t, const double *, const double *, Py_ssize_t, const double *,
                          const double *, double *, double *) noexcept nogil
        void (*logarithm)(Py_ssize_t, const double *, const double *, double *, double *) noexcept nogil
        void (*interpolate)(const double *, Py_ssize_t, Py_ssize_t, const double *, const double *,
                            double *) noexcept nogil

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
