"""Products of series. Nearly all of a solve's arithmetic is here."""
from common.blocks cimport SplitArray


cdef inline void correlate(SplitArray taps, Py_ssize_t tap_count, SplitArray signal, SplitArray out,
                           Py_ssize_t count) noexcept nogil:
    """out[i] = the sum over j of taps[j] signal[i + j]. With the taps or the signal reversed, it is a convolution.

    The kernel reads up to OB_SPARE values past the last of the signal that it needs.
    """
    kernels.correlate(tap_count, taps.re, taps.im, count, signal.re, signal.im, out.re, out.im)
