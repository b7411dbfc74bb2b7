"""The functions of the half plane: Eqs. 4 and 12. methods/integral/half_plane.py has the symbols."""
from common.scalars cimport cplx
from integral.structs cimport ob_complex, ob_half_plane, ob_surface_terms

import numpy as np


cdef const ob_half_plane *half_plane_in(const unsigned char[::1] record) except NULL:
    require(holds(record.shape[0], 1, sizeof(ob_half_plane)))
    return <const ob_half_plane *> &record[0]


def surface_terms(const unsigned char[::1] half_plane, const cplx[::1] z, unsigned char[::1] out):
    """Write one ob_surface_terms to `out` for each point of the ground."""
    cdef const ob_half_plane *plane = half_plane_in(half_plane)
    require(holds(out.shape[0], z.shape[0], sizeof(ob_surface_terms)))
    with nogil:
        kernels.surface_terms_at(plane, z.shape[0], <const ob_complex *> &z[0], <ob_surface_terms *> &out[0])


def force_potential(const unsigned char[::1] half_plane, const cplx[::1] u):
    """Lambda(u) and Lambda(conj u), for -2 pi <= Im u <= pi."""
    cdef const ob_half_plane *plane = half_plane_in(half_plane)
    of_u = np.empty(u.shape[0], complex)
    of_conj_u = np.empty(u.shape[0], complex)
    cdef cplx[::1] direct = of_u
    cdef cplx[::1] mirrored = of_conj_u
    with nogil:
        kernels.force_potential(
            plane, u.shape[0], <const ob_complex *> &u[0], <ob_complex *> &direct[0], <ob_complex *> &mirrored[0]
        )
    return of_u, of_conj_u
