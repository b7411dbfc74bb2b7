"""Which instruction sets the vector kernels can use here, and which they do."""
from common.kernels cimport chosen_kernels, ob_available, ob_kernels

cdef const ob_kernels *kernels = chosen_kernels()


def active():
    """The path in use."""
    return kernels.name.decode()


def available():
    """The paths that this machine can run, fastest first."""
    names = []
    while ob_available(len(names)) != NULL:
        names.append(ob_available(len(names)).name.decode())
    return names
