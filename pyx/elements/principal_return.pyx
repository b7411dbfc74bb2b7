"""The return of principal effective stresses to the yield surface, by a backward Euler step. Tension is positive.

t, σ   the trial and the returned stresses, each in the order 1 ≥ 2 ≥ 3
G, λ   Lamé's constants
S(σ1)  the greatest σ1 - σ3 that the ground bears: scale (offset - slope σ1)^power, Eq. E3
T      the tension cut-off
j      (1 + sin ψ) / (1 - sin ψ): shearing strains the ground by γ (j, 0, -1), Eq. E4
"""
from libc.math cimport fabs, fmax, fmin, pow


cdef enum Mode:
    ELASTIC = 0
    SHEAR = 1
    TENSION = 2

cdef enum:
    MAX_ROOT_STEPS = 60

cdef double ROOT_FOUND = 1e-14  # of the stresses
cdef double LEAST_BASE = 1e-14  # keeps Hoek-Brown's slope finite at its tip


cdef struct Strength:
    double scale
    double offset
    double slope
    double power
    double cutoff
    double dilation_ratio


cdef struct Lame:
    double shear
    double first


cdef struct Returned:
    double stress[3]
    double by_trial[3][3]  # ∂σ/∂t


cdef inline double capacity(const Strength *strength, double s1) noexcept nogil:
    """S."""
    cdef double base = fmax(strength.offset - strength.slope * s1, 0)
    return strength.scale * (base if strength.power == 1 else pow(base, strength.power))


cdef inline double passive_ratio(const Strength *strength, double s1) noexcept nogil:
    """dσ3/dσ1 along the envelope, 1 - S′."""
    cdef double base = fmax(strength.offset - strength.slope * s1, LEAST_BASE)
    return 1 + strength.scale * strength.slope * strength.power * pow(base, strength.power - 1)


cdef Mode return_to_cutoff(const Strength *strength, Lame lame, const double *trial, Returned *out) noexcept nogil:
    """With σ1 = T, the others lie between T - S(T) and T.

    Gives the way in which it strains most, or ELASTIC if the ground would not crack at all, but only shear.
    """
    cdef double high = strength.cutoff, low = high - capacity(strength, high)
    cdef double misfit, least_misfit = -1, excess, drop = 0, own_drop, bound, opening = 0, closing = 0
    cdef int at_high, at_low, clipped = 0, i, k
    # Plastic swelling lowers every stress by one `drop`. Try each count of stresses at either bound.
    for at_high in range(1, 4):
        for at_low in range(4 - at_high):
            excess = -at_high * high - at_low * low
            for i in range(3):
                excess += trial[i] * (i < at_high or i >= 3 - at_low)
            own_drop = lame.first * excess / (2 * lame.shear + lame.first * (at_high + at_low))
            misfit = 0
            for i in range(3):
                bound = high if i < at_high else low if i >= 3 - at_low else trial[i] - own_drop
                misfit += fabs(fmin(fmax(trial[i] - own_drop, low), high) - bound)
            if least_misfit < 0 or misfit < least_misfit:
                least_misfit, drop = misfit, own_drop
    for i in range(3):
        out.stress[i] = fmin(fmax(trial[i] - drop, low), high)
        excess = trial[i] - drop - out.stress[i]  # 2G times the plastic strain
        opening += fmax(excess, 0)
        closing += fmax(-excess, 0)
        clipped += excess != 0
    if opening <= strength.dilation_ratio * closing:
        return ELASTIC
    for i in range(3):
        for k in range(3):
            if out.stress[i] != trial[i] - drop:
                out.by_trial[i][k] = 0
            elif out.stress[k] != trial[k] - drop:
                out.by_trial[i][k] = -lame.first / (2 * lame.shear + lame.first * clipped)
            else:
                out.by_trial[i][k] = i == k
    return TENSION if opening - strength.dilation_ratio * closing > closing else SHEAR


cdef double return_in_shear(
    const Strength *strength, Lame lame, const double *trial, int joined, Returned *out
) noexcept nogil:
    """Gives γ. σ2 is `joined` to σ1 (0) or to σ3 (2) on an edge of the pyramid, and to itself (1) on a face."""
    cdef double flow[3]
    cdef double start[3]
    cdef double fall[3]  # of each stress, for a unit γ
    cdef double by_start[3][3]
    cdef double j = strength.dilation_ratio, s1, gamma, misfit, ratio
    cdef int i, k, _
    flow[0], flow[1], flow[2] = j, 0, -1
    flow[1] = flow[joined] = flow[joined] / 2
    for i in range(3):
        start[i] = 0
        for k in range(3):
            by_start[i][k] = ((k == 1) + (k == joined)) / 2.0 if i == 1 or i == joined else i == k
            start[i] += by_start[i][k] * trial[k]
        fall[i] = lame.first * (j - 1) + 2 * lame.shear * flow[i]

    # σ1 - σ3 - S is convex and rises with σ1, so Newton's steps from above converge.
    s1 = fmin(start[0], strength.cutoff)
    for _ in range(MAX_ROOT_STEPS):
        gamma = (start[0] - s1) / fall[0]
        ratio = passive_ratio(strength, s1)
        misfit = s1 - (start[2] - gamma * fall[2]) - capacity(strength, s1)
        if misfit <= ROOT_FOUND * (fabs(start[0]) + fabs(start[2])):
            break
        s1 -= misfit / (ratio - fall[2] / fall[0])
    for i in range(3):
        out.stress[i] = start[i] - gamma * fall[i]
        for k in range(3):
            out.by_trial[i][k] = by_start[i][k] - fall[i] * (
                (ratio * by_start[0][k] - by_start[2][k]) / (ratio * fall[0] - fall[2])
            )
    return gamma


cdef Mode return_principal(const Strength *strength, Lame lame, const double *trial, Returned *out) noexcept nogil:
    """`out` is left alone if the trial stress is elastic."""
    cdef Mode mode
    if trial[0] > strength.cutoff:
        mode = return_to_cutoff(strength, lame, trial, out)
        if mode != ELASTIC:
            return mode
    elif trial[0] - trial[2] <= capacity(strength, trial[0]):
        return ELASTIC
    cdef double gamma = return_in_shear(strength, lame, trial, 1, out)
    cdef double until_first_edge = (trial[0] - trial[1]) / (2 * lame.shear * strength.dilation_ratio)
    cdef double until_last_edge = (trial[1] - trial[2]) / (2 * lame.shear)
    if gamma > fmin(until_first_edge, until_last_edge):
        return_in_shear(strength, lame, trial, 0 if until_first_edge < until_last_edge else 2, out)
    return SHEAR
