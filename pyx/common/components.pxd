"""The arrays of results/components.py, which a method fills in."""
from common.arrays cimport real_output
from libc.math cimport NAN


cdef struct Components:
    double *ux
    double *uy
    double *sxx
    double *syy
    double *sxy


cdef inline Components components_of(named, Py_ssize_t count) except *:
    cdef Components arrays
    arrays.ux = real_output(named.ux, count)
    arrays.uy = real_output(named.uy, count)
    arrays.sxx = real_output(named.sxx, count)
    arrays.syy = real_output(named.syy, count)
    arrays.sxy = real_output(named.sxy, count)
    return arrays


cdef inline void set_no_value(const Components *out, Py_ssize_t point) noexcept nogil:
    out.ux[point] = out.uy[point] = out.sxx[point] = out.syy[point] = out.sxy[point] = NAN
