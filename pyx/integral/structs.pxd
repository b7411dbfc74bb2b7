"""The members of csrc/integral/wall_sums.h and integral.h that Cython uses. Those headers say what they mean."""

cdef extern from "integral/integral.h" nogil:
    enum:
        OB_MAX_ORDER
        OB_MAX_TERMS
        OB_MAX_DEPTH
        OB_NONE
        OB_STRESS
        OB_DISPLACEMENT
        OB_MAX_POTENTIALS
        OB_DENSITY_ONE
        OB_DENSITY_I

    const double OB_REACH
    const double OB_PROJECTED_REACH

    ctypedef struct ob_complex:
        double re, im

    ctypedef struct ob_split:
        double *re
        double *im

    ctypedef struct ob_half_plane:
        double kappa, precision

    ctypedef struct ob_plemelj:
        ob_complex value, mirrored, mirrored_log_derivative

    ctypedef struct ob_surface_terms:
        ob_plemelj X, Y

    ctypedef struct ob_panel:
        ob_complex origin, start, middle
        double half_length, corner
        ptrdiff_t child

    ctypedef struct ob_force:
        ob_complex strength

    ctypedef struct ob_strengths:
        ob_split a, b, c

    ctypedef struct ob_cell:
        ob_complex center
        double radius, far_distance2
        ptrdiff_t first, count, first_half, second_half, panel, expansion

    ctypedef struct ob_moment:
        pass

    ctypedef struct ob_near_memory:
        double *weights
        ptrdiff_t capacity, filled, next

    ctypedef struct ob_wall_sums:
        const ob_half_plane *half_plane
        int order
        const double *gauss_nodes
        const double *to_weights
        const ob_panel *panels
        ob_split points
        const ob_complex *from_middle
        const ob_surface_terms *surface_terms
        int n_potentials
        ob_strengths strengths[OB_MAX_POTENTIALS]
        ptrdiff_t force_count
        const ob_force *forces
        const ob_cell *cells
        ptrdiff_t root_count
        ptrdiff_t roots[2]
        int terms
        const ob_moment *moments

    ctypedef struct ob_targets:
        ptrdiff_t count
        ob_split z
        const double *corner
        ob_near_memory *memory
        ob_split conj_tangent_sq
        const double *phi_factor
        const double *traction_factor

    ctypedef struct ob_field_values:
        ob_split d_phi, deviator, displacement
