"""The finite-element baseline: circular openings, lined or not, by NGSolve with curved hp elements.

`case` is a case file's tables. `size` is that of the elements on a wall, and `grading` how fast they grow from it.
"""

from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ

Table = dict[str, Any]

ng.SetNumThreads(1)


def make_mesh(case: Table, size: float, order: int, grading: float) -> ng.Mesh:
    t1, t2 = case["ground"]["free_surface"]
    far = 100 * max(-t1, t2)
    outline = occ.WorkPlane().MoveTo(far, 0).LineTo(t2, 0).LineTo(t1, 0, "free").LineTo(-far, 0)
    ground, rings = outline.LineTo(-far, -far).LineTo(far, -far).Close().Face(), []
    for edge in ground.edges:
        edge.name = edge.name or "held"
    for vertex in ground.vertices:
        if abs(vertex.p[0]) < far:
            vertex.hpref, vertex.maxh = 1, 0.2 * (t2 - t1)
    for number, opening in enumerate(case["opening"]):
        hole = occ.Circle(tuple(opening["center"]), opening["radius"]).Face()
        hole.edges.name, hole.edges.maxh = f"wall{number}", size
        ground = ground - hole
        if "lining" in opening:
            rings.append(
                hole - occ.Circle(tuple(opening["center"]), opening["radius"] - opening["lining"]["thickness"]).Face()
            )
            rings[-1].faces.name = "lining"
    ground.faces.name = "ground"
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue([ground, *rings]), dim=2).GenerateMesh(grading=grading))
    mesh.RefineHP(2, 0.2)
    mesh.Curve(order)
    return mesh


def hooke(material: Table, u: Any) -> Any:
    strain, nu = ng.Sym(ng.Grad(u)), material["poisson"]
    return material["young"] / (1 + nu) * (strain + nu / (1 - 2 * nu) * ng.Trace(strain) * ng.Id(2))


def solve(case: Table, size: float, order: int, grading: float) -> tuple[ng.Mesh, Any]:
    """Returns the mesh and the total stress in the ground. All linings are taken to be like the first."""
    ground, lining = case["ground"], case["opening"][0].get("lining")
    mesh = make_mesh(case, size, order, grading)
    stress = initial = ground["unit_weight"] * ng.y * ng.CF((ground["k0"], 0, 0, 1), dims=(2, 2))
    for share, lined in (
        [(lining["installed_at"], False), (1 - lining["installed_at"], True)] if lining else [(1, False)]
    ):
        space = ng.VectorH1(mesh, order=order, dirichlet="held", definedon=".*" if lined else "ground")
        u, v = space.TnT()
        stiffness, load = ng.BilinearForm(space, symmetric=True), ng.LinearForm(space)
        stiffness += ng.InnerProduct(hooke(ground, u), ng.Grad(v)) * ng.dx("ground")
        for number, opening in enumerate(case["opening"]):
            outward = (ng.CF((ng.x, ng.y)) - ng.CF(tuple(opening["center"]))) / opening["radius"]
            load += share * (initial * outward) * v * ng.ds(f"wall{number}")
        if lined:
            stiffness += ng.InnerProduct(hooke(lining, u), ng.Grad(v)) * ng.dx("lining")
            load += -lining["unit_weight"] * v[1] * ng.dx("lining")
        moved = ng.GridFunction(space)
        moved.vec.data = stiffness.Assemble().mat.Inverse(space.FreeDofs(), "sparsecholesky") * load.Assemble().vec
        stress = stress + hooke(ground, moved)
    return mesh, stress


def wall_stress_error(mesh: ng.Mesh, stress: Any, reference: np.ndarray) -> float:
    """Over the peak, at the rows of a reference table that lie just inside the ground."""
    wall = reference[reference["kind"] == "wall"]
    exact = np.column_stack([wall["sxx"], wall["sxy"], wall["syy"]])
    found = stress(mesh(wall["x"].copy(), wall["y"].copy()))[:, [0, 1, 3]]
    return float(np.abs(found - exact).max() / np.abs(exact).max())
