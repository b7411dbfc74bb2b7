"""From the poles of Eqs. 6 and 11 to the strengths a, b and c that the kernels sum, by Eq. 15.

A source point t carries  pole <1/(z - t)> + image <1/(z - conj t)> + dipole <1/(z - conj t)²>.
"""
from common.scalars cimport conj, cplx, inverse, make, scaled
from integral.structs cimport ob_plemelj, ob_strengths, ob_wall_sums


cdef void set_poles(const ob_strengths *strengths, Py_ssize_t point, const ob_plemelj *w, cplx pole, cplx image,
                    cplx dipole) noexcept nogil:
    """Eq. 15, where w holds the Plemelj function at the point."""
    cdef cplx over_mirrored = inverse(as_cplx(w.mirrored))
    cdef cplx simple_part = image - dipole * as_cplx(w.mirrored_log_derivative)
    put(strengths.a, point, pole * inverse(as_cplx(w.value)))
    put(strengths.b, point, conj(simple_part * over_mirrored))
    put(strengths.c, point, conj(dipole * over_mirrored))


cdef void set_density_poles(const ob_wall_sums *sums, const ob_strengths *strengths, Py_ssize_t n_nodes,
                            const cplx *q) noexcept nogil:
    """The nodes' terms of Eq. 6."""
    cdef Py_ssize_t node
    cdef cplx node_to_image
    for node in range(n_nodes):
        node_to_image = make(0, -2 * sums.points.im[node])
        set_poles(strengths, node, &sums.surface_terms[node].X, q[node], q[node], conj(q[node]) * node_to_image)


cdef void set_center_poles(const ob_wall_sums *sums, const ob_strengths *strengths, Py_ssize_t point, cplx force,
                           double dilatation) noexcept nogil:
    """One centre's terms of Eq. 6, from its A and B."""
    cdef cplx image = scaled(sums.half_plane.kappa, force)
    set_poles(strengths, point, &sums.surface_terms[point].X, force, image, make(dilatation, 0))
