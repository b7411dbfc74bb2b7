"""What a solve by finite elements knows of its own accuracy and effort."""

from dataclasses import dataclass

from overbreak.results.solution import Diagnostics


@dataclass(frozen=True)
class ElementsDiagnostics(Diagnostics):
    """The accuracy that `Elements` reached, and what it took. Fields read by name or by key.

    Attributes
    ----------
    error_estimate : float
        The estimated error, as a share of the peak as `tol` is. It comes from a second solve with elements one order
        lower. It is not a strict bound.
    converged : bool
        Whether that estimate is within `tol`, or within ten times `tol` if the ground yields. If not, the solution has
        a warning that says so.
    elements : int
        The number of triangles.
    order : int
        The degree of the displacement in each.
    unknowns : int
        The number of coefficients of the displacement.
    solves : int
        The number of meshes up to the best one, which the other fields describe.
    load_steps : int
        The steps that plastic ground was loaded in, over all the stages. It is 0 for elastic ground.
    """

    error_estimate: float
    converged: bool
    elements: int
    order: int
    unknowns: int
    solves: int
    load_steps: int = 0
