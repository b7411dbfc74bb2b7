from common.scalars cimport conj, cplx, norm2, scaled


cdef struct Stress:
    double xx, yy, xy


cdef inline Stress stress_of(cplx first, cplx second, cplx zeta, cplx slope) noexcept nogil:
    """Eq. 6.6a, from the sums of Eqs. 6.3b and 6.3a before their division by the slope dz/dzeta."""
    cdef double shared = 1 / (norm2(slope) * norm2(zeta))
    cdef cplx reciprocal = scaled(shared * norm2(zeta), conj(slope)), radial = conj(zeta * slope)
    cdef double mean = 2 * (first * reciprocal).real
    cdef cplx deviator = (mean - conj(second * reciprocal)) * scaled(shared, radial * radial)
    return Stress(mean - deviator.real, mean + deviator.real, deviator.imag)
