"""The traction on a wall, by Eq. 8. It is compiled because every step of GMRES needs it."""
from common.scalars cimport cplx, make

import numpy as np


def traction(const cplx[::1] d_phi, const cplx[::1] deviator, const cplx[::1] conj_tangent_sq):
    """Normal stress + i shear stress, from Phi, (sxx - syy) / 2 + i sxy, and conj(dt) / dt."""
    require(d_phi.shape[0] == deviator.shape[0] == conj_tangent_sq.shape[0])
    result = np.empty(d_phi.shape[0], complex)
    cdef cplx[::1] out = result
    cdef Py_ssize_t i
    for i in range(d_phi.shape[0]):
        out[i] = make(2 * d_phi[i].real, 0) - conj_tangent_sq[i] * deviator[i]
    return result
