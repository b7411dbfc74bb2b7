"""What a solve by the integral method knows of its own accuracy and effort."""

from dataclasses import dataclass

from overbreak.results.solution import Diagnostics


@dataclass(frozen=True)
class IntegralDiagnostics(Diagnostics):
    """The accuracy that `Integral` reached, and what it took. Fields read by name or by key.

    Attributes
    ----------
    error_estimate : float
        The estimated error, relative to the peak wall stress as `tol` is. It comes from the traction that is left on
        the walls between the nodes, and is usually a few times the true error. It is not a strict bound.
    converged : bool
        Whether that estimate is within `tol`. If not, the solution has a warning that says so.
    nodes : int
        The number of nodes on all walls. Each has one complex unknown.
    panels : int
        The number of panels that the walls are cut into.
    corners : int
        The number of joints that were treated as corners. A slight kink counts once `tol` is tight enough to feel it.
    solves : int
        The number of meshes that were tried. The other fields describe the best of them.
    solver : {"direct", "gmres", "closed form", "sum of cases"}
        How the wall equation was solved. It is "closed form" if there is no opening, and "sum of cases" if a study
        made the case from others.
    gmres_steps : int
        The steps that GMRES took, also if a direct solve then took over.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.6)
    >>> box = ob.Profile.rectangle((0, -10), 6, 4)
    >>> diagnostics = ob.solve(ob.Problem(ground, box), ob.Integral(tol=1e-4)).diagnostics
    >>> diagnostics.converged, diagnostics.corners
    (True, 4)
    >>> diagnostics["error_estimate"] < 1e-4
    True
    """

    error_estimate: float
    converged: bool
    nodes: int = 0
    panels: int = 0
    corners: int = 0
    solves: int = 0
    solver: str = "closed form"
    gmres_steps: int = 0
