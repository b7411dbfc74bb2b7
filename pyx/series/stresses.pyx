"""From the sums of Eq. 6.3 to a stress."""
from common.components cimport Components
from common.scalars cimport conj, cplx, norm2, scaled


cdef struct Stress:
    double xx, yy, xy


cdef inline Stress stress_of(cplx phi_prime, cplx traction, cplx zeta, cplx slope) noexcept nogil:
    """Eq. 6.6a. phi_prime and traction are the sums of Eqs. 6.3b and 6.3a, not yet divided by slope, dz/dzeta."""
    cdef cplx conj_radial = conj(zeta * slope)  # in the ground, zeta * slope points the way that |zeta| grows
    cdef double per_radial2 = 1 / (norm2(slope) * norm2(zeta))
    cdef cplx per_slope = scaled(per_radial2 * norm2(zeta), conj(slope))  # spares a second division
    cdef double mean = 2 * (phi_prime * per_slope).real
    cdef cplx polar_deviator = mean - conj(traction * per_slope)
    cdef cplx deviator = polar_deviator * scaled(per_radial2, conj_radial * conj_radial)  # (syy - sxx) / 2 + i sxy
    return Stress(mean - deviator.real, mean + deviator.real, deviator.imag)


cdef inline void set_field(const Components *out, Py_ssize_t point, cplx displacement, Stress stress) noexcept nogil:
    out.ux[point], out.uy[point] = displacement.real, displacement.imag
    out.sxx[point] = stress.xx
    out.syy[point] = stress.yy
    out.sxy[point] = stress.xy
