"""Which instruction sets the vector kernels can use here, and which they do."""
from common.kernels cimport ob_available


def active_instruction_set():
    """The path in use."""
    return kernels.name.decode()


def instruction_sets():
    """The paths that this machine can run, fastest first."""
    names = []
    while ob_available(len(names)) != NULL:
        names.append(ob_available(len(names)).name.decode())
    return names
