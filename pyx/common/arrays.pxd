"""The memory of contiguous NumPy arrays, for those that arrive as the named fields of a Python object.

Each function checks an array's type and its number of elements, and costs far less than a memoryview does. The pointer
is good for as long as the caller keeps the array.
"""
from common.scalars cimport cplx
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport strcmp


cdef inline void *array_memory(array, Py_ssize_t size, const char *format, int flags) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags)
    cdef void *memory = view.buf
    cdef bint fits = strcmp(view.format, format) == 0 and view.len == size * view.itemsize
    PyBuffer_Release(&view)
    if not fits:
        raise ValueError("an array has the wrong type or size")
    return memory


cdef inline const double *real_input(array, Py_ssize_t size) except? NULL:
    return <const double *> array_memory(array, size, b"d", 0)


cdef inline const cplx *complex_input(array, Py_ssize_t size) except? NULL:
    return <const cplx *> array_memory(array, size, b"Zd", 0)


cdef inline double *real_output(array, Py_ssize_t size) except? NULL:
    return <double *> array_memory(array, size, b"d", PyBUF_WRITABLE)


cdef inline cplx *complex_output(array, Py_ssize_t size) except? NULL:
    return <cplx *> array_memory(array, size, b"Zd", PyBUF_WRITABLE)
