"""Arrays of structs arrive from Python as bytes. methods/integral/records.py checks its dtypes against these sizes."""
from common.scalars cimport cplx, make
from integral.structs cimport (
    OB_MAX_ORDER,
    OB_MAX_TERMS,
    ob_complex,
    ob_force,
    ob_half_plane,
    ob_panel,
    ob_plemelj,
    ob_split,
    ob_surface_terms,
)

MAX_ORDER = OB_MAX_ORDER
MAX_TERMS = OB_MAX_TERMS
STRUCT_BYTES = {
    "ob_half_plane": sizeof(ob_half_plane),
    "ob_panel": sizeof(ob_panel),
    "ob_plemelj": sizeof(ob_plemelj),
    "ob_surface_terms": sizeof(ob_surface_terms),
    "ob_force": sizeof(ob_force),
}


cdef int require(bint shapes_match) except -1:
    if not shapes_match:
        raise ValueError("array shapes do not match")
    return 0


cdef inline bint holds(Py_ssize_t n_bytes, Py_ssize_t count, Py_ssize_t struct_bytes) noexcept:
    return n_bytes == count * struct_bytes


cdef inline cplx as_cplx(ob_complex z) noexcept nogil:
    return make(z.re, z.im)


cdef inline cplx get(ob_split array, Py_ssize_t i) noexcept nogil:
    return make(array.re[i], array.im[i])


cdef inline void put(ob_split array, Py_ssize_t i, cplx z) noexcept nogil:
    array.re[i] = z.real
    array.im[i] = z.imag


cdef inline ob_split take_split(double **room, Py_ssize_t count) noexcept nogil:
    """An array of `count` complex numbers from the front of `room`, which moves on past it."""
    cdef ob_split array
    array.re = room[0]
    array.im = room[0] + count
    room[0] += 2 * count
    return array
