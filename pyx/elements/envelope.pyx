"""The return of stress in plane strain, with its consistent tangent. principal_return.pyx has the symbols.

a, b   the principal directions in the plane, a the more tensile, at the angle θ from x; z is the third
"""
from libc.math cimport sqrt


cdef double ROUND = 1e-10  # a Mohr circle this small, against its centre, has no direction of its own


cdef struct PlaneStress:
    double xx
    double yy
    double xy
    double zz


cdef Mode return_plane(const Strength *strength, Lame lame, PlaneStress *stress, double *tangent) noexcept nogil:
    """In place. `tangent` is 3 by 3, from (εxx, εyy, γxy) to (σxx, σyy, σxy), and is set only if it yields."""
    cdef double centre = (stress.xx + stress.yy) / 2, half_difference = (stress.xx - stress.yy) / 2
    cdef double radius = sqrt(half_difference * half_difference + stress.xy * stress.xy)
    cdef int z = 0 if stress.zz > centre + radius else 2 if stress.zz < centre - radius else 1
    cdef int a = 1 if z == 0 else 0, b = 1 if z == 2 else 2
    cdef double trial[3]
    cdef Returned returned
    trial[a], trial[b], trial[z] = centre + radius, centre - radius, stress.zz
    cdef Mode mode = return_principal(strength, lame, trial, &returned)
    if mode == ELASTIC:
        return mode

    cdef bint is_round = radius <= ROUND * fabs(centre)
    cdef double cosine = 1 if is_round else half_difference / radius  # of 2θ
    cdef double sine = 0 if is_round else stress.xy / radius
    cdef double new_centre = (returned.stress[a] + returned.stress[b]) / 2
    cdef double new_radius = (returned.stress[a] - returned.stress[b]) / 2
    stress.xx, stress.yy = new_centre + new_radius * cosine, new_centre - new_radius * cosine
    stress.xy, stress.zz = new_radius * sine, returned.stress[z]

    # The stiffness in the axes a and b. That in shear comes from the turning of those axes.
    cdef double aa = principal_stiffness(&returned, lame, a, a), ab = principal_stiffness(&returned, lame, a, b)
    cdef double ba = principal_stiffness(&returned, lame, b, a), bb = principal_stiffness(&returned, lame, b, b)
    cdef double in_shear = (aa - ab - ba + bb) / 4 if is_round else lame.shear * new_radius / radius
    cdef double along_a[3]
    cdef double along_b[3]
    cdef double across[3]
    along_a[0], along_a[1], along_a[2] = (1 + cosine) / 2, (1 - cosine) / 2, sine / 2
    along_b[0], along_b[1], along_b[2] = (1 - cosine) / 2, (1 + cosine) / 2, -sine / 2
    across[0], across[1], across[2] = -sine, sine, cosine
    cdef int i, k
    for i in range(3):
        for k in range(3):
            tangent[3 * i + k] = (
                along_a[i] * (aa * along_a[k] + ab * along_b[k])
                + along_b[i] * (ba * along_a[k] + bb * along_b[k])
                + in_shear * across[i] * across[k]
            )
    return mode


cdef inline double principal_stiffness(const Returned *returned, Lame lame, int i, int k) noexcept nogil:
    """∂σi/∂εk."""
    cdef const double *row = returned.by_trial[i]
    return lame.first * (row[0] + row[1] + row[2]) + 2 * lame.shear * row[k]


cdef class Envelope:
    """One yield surface: σ1 - σ3 ≤ scale (offset - slope σ1)^power, and σ1 ≤ cutoff, which must not pass its tip."""

    cdef Strength strength

    def __init__(
        self, double scale, double offset, double slope, double power, double cutoff, double dilation_ratio
    ):
        self.strength = Strength(scale, offset, slope, power, cutoff, dilation_ratio)

    def return_stress(
        self,
        const Py_ssize_t[::1] points,
        const double[::1] shear_modulus,
        const double[::1] lame,
        const double[::1] pore_pressure,
        double[:, ::1] stress,
        double[:, ::1] tangent,
        unsigned char[::1] mode,
    ):
        """Bring total trial stresses back to it, in place, at some points of the arrays.

        `stress` has rows of xx, yy, xy and zz. `tangent` has nine, and is left alone where the point is elastic.
        `mode` becomes 0 there, 1 in shear and 2 in tension.
        """
        cdef Py_ssize_t count = mode.shape[0], n, i, k
        lengths = {shear_modulus.shape[0], lame.shape[0], pore_pressure.shape[0], stress.shape[1], tangent.shape[1]}
        if lengths != {count} or stress.shape[0] != 4 or tangent.shape[0] != 9:
            raise ValueError("array shapes do not match")
        cdef PlaneStress own
        cdef double stiffness[9]
        cdef double water
        with nogil:
            for n in range(points.shape[0]):
                i = points[n]
                if not 0 <= i < count:
                    continue
                water = pore_pressure[i]
                own = PlaneStress(stress[0, i] + water, stress[1, i] + water, stress[2, i], stress[3, i] + water)
                mode[i] = return_plane(&self.strength, Lame(shear_modulus[i], lame[i]), &own, stiffness)
                if mode[i] == ELASTIC:
                    continue
                stress[0, i], stress[1, i] = own.xx - water, own.yy - water
                stress[2, i], stress[3, i] = own.xy, own.zz - water
                for k in range(9):
                    tangent[k, i] = stiffness[k]
