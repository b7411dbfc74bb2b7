"""Complex helpers that need no C99 complex type."""
from libc.math cimport cos, exp, sin, sqrt

ctypedef double complex cplx


cdef inline cplx make(double re, double im) noexcept nogil:
    cdef cplx z = 0
    z.real = re
    z.imag = im
    return z


cdef inline cplx conj(cplx z) noexcept nogil:
    return make(z.real, -z.imag)


cdef inline cplx scaled(double factor, cplx z) noexcept nogil:
    return make(factor * z.real, factor * z.imag)


cdef inline double dot(cplx a, cplx b) noexcept nogil:
    return a.real * b.real + a.imag * b.imag


cdef inline double cross(cplx a, cplx b) noexcept nogil:
    return a.real * b.imag - a.imag * b.real


cdef inline double norm2(cplx z) noexcept nogil:
    return dot(z, z)


cdef inline double modulus(cplx z) noexcept nogil:
    return sqrt(norm2(z))


cdef inline cplx inverse(cplx z) noexcept nogil:
    return scaled(1 / norm2(z), conj(z))


cdef inline cplx cexp(cplx z) noexcept nogil:
    return scaled(exp(z.real), make(cos(z.imag), sin(z.imag)))
