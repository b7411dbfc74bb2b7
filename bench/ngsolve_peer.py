"""The finite-element baseline: openings, lined or not, by NGSolve with curved hp elements.

`case` is a case file's tables. Every wall must be star-shaped about its centre.
"""

from typing import Any, NamedTuple

import ngsolve as ng
import numpy as np
from netgen import occ

Table = dict[str, Any]

SPLINE_POINTS_PER_WAVE = 24
SPLINE_POINTS_PER_HALF = 200
LAYER_RATIO = 0.2  # of each layer of elements round a singular point, to the layer outside it

ng.SetNumThreads(1)


class Settings(NamedTuple):
    size: float  # of the elements on a wall
    order: int
    grading: float  # how fast the elements grow from there
    layers: int = 2  # round each corner, and each end of the free surface
    per_radius: float = 2  # elements along a length of wall equal to its radius of curvature
    at_corner: float = 1  # the size at a corner, over `size`


def _polygon(points: list[complex], bulges: list[float]) -> Any:
    edges = []
    for start, end, bulge in zip(points, points[1:] + points[:1], bulges, strict=True):
        middle = (start + end) / 2 - 0.5j * bulge * (end - start)
        first, between, last = (occ.Pnt(z.real, z.imag, 0) for z in (start, middle, end))
        edges.append(occ.ArcOfCircle(first, between, last) if bulge else occ.Segment(first, last))
    face = occ.Face(occ.Wire(edges))
    face.vertices.hpref = 1  # a jump in curvature is singular too
    return face


def _spline(points: np.ndarray, periodic: bool) -> Any:
    return occ.SplineInterpolation([occ.Pnt(z.real, z.imag, 0) for z in points], periodic=periodic)


def _half_ellipses(shape: Table) -> Any:
    angle, centre = np.linspace(-np.pi / 2, np.pi / 2, SPLINE_POINTS_PER_HALF), complex(*shape["center"])
    right = centre + shape["right"] * np.cos(angle) + 1j * shape["half_height"] * np.sin(angle)
    left = centre - shape["left"] * np.cos(angle) - 1j * shape["half_height"] * np.sin(angle)
    face = occ.Face(occ.Wire([_spline(right, periodic=False), _spline(left, periodic=False)]))
    face.vertices.hpref = 1
    return face


def _polar(shape: Table) -> Any:
    count = SPLINE_POINTS_PER_WAVE * max(order for order, _, _ in shape["harmonics"])
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    waves = sum(height * np.cos(order * angle + np.radians(phase)) for order, height, phase in shape["harmonics"])
    points = complex(*shape["center"]) + (shape["radius"] + waves) * np.exp(1j * angle)
    return occ.Face(occ.Wire([_spline(points, periodic=True)]))


def _face(shape: Table, inset: float = 0) -> Any:
    """What a wall encloses, after it is moved in by `inset`."""
    if shape["shape"] == "circle":
        return occ.Circle(tuple(shape["center"]), shape["radius"] - inset).Face()
    if shape["shape"] == "d_shape":
        centre, radius, down = complex(*shape["center"]), shape["radius"] - inset, 1j * (shape["wall_height"] - inset)
        return _polygon([centre + z for z in (radius - down, radius, -radius, -radius - down)], [0, 1, 0, 0])
    if shape["shape"] == "polygon" and not inset:
        return _polygon([complex(*point) for point in shape["points"]], shape["bulges"])
    if shape["shape"] == "half_ellipses" and not inset:
        return _half_ellipses(shape)
    if shape["shape"] == "polar" and not inset:
        return _polar(shape)
    raise ValueError(f"the baseline cannot draw a {shape['shape']} moved in by {inset}")


def make_mesh(case: Table, settings: Settings) -> tuple[ng.Mesh, list[tuple[float, float]]]:
    """Returns the mesh, and the centre of each opening."""
    t1, t2 = case["ground"]["free_surface"]
    far = 100 * max(-t1, t2)
    outline = occ.WorkPlane().MoveTo(far, 0).LineTo(t2, 0).LineTo(t1, 0, "free").LineTo(-far, 0)
    ground, rings, centres = outline.LineTo(-far, -far).LineTo(far, -far).Close().Face(), [], []
    for edge in ground.edges:
        edge.name = edge.name or "held"
    for vertex in ground.vertices:
        if abs(vertex.p[0]) < far:
            vertex.hpref, vertex.maxh = 1, 0.2 * (t2 - t1)
    for number, opening in enumerate(case["opening"]):
        hole = _face(opening)
        hole.edges.name, hole.edges.maxh = f"wall{number}", settings.size
        for vertex in hole.vertices:
            if vertex.hpref:
                vertex.maxh = settings.at_corner * settings.size
        centres.append(tuple(opening.get("center") or (hole.center.x, hole.center.y)))
        ground = ground - hole
        if "lining" in opening:
            rings.append(hole - _face(opening.get("design", opening), opening["lining"]["thickness"]))
            rings[-1].faces.name = "lining"
    ground.faces.name = "ground"
    geometry = occ.OCCGeometry(occ.Glue([ground, *rings]), dim=2)
    mesh = ng.Mesh(geometry.GenerateMesh(grading=settings.grading, curvaturesafety=settings.per_radius))
    mesh.RefineHP(settings.layers, LAYER_RATIO)
    mesh.Curve(settings.order)
    return mesh, centres


def hooke(material: Table, u: Any) -> Any:
    strain, nu = ng.Sym(ng.Grad(u)), material["poisson"]
    return material["young"] / (1 + nu) * (strain + nu / (1 - 2 * nu) * ng.Trace(strain) * ng.Id(2))


def _into_ground(centre: tuple[float, float]) -> Any:
    normal = ng.specialcf.normal(2)
    return ng.IfPos(normal * (ng.CF((ng.x, ng.y)) - ng.CF(centre)), normal, -normal)


def _displacement(stiffness: Any, load: Any) -> Any:
    """The unknowns inside each element are condensed out before the factorisation."""
    moved, force = ng.GridFunction(stiffness.space), load.Assemble().vec
    stiffness.Assemble()
    force.data += stiffness.harmonic_extension_trans * force
    moved.vec.data = stiffness.mat.Inverse(stiffness.space.FreeDofs(coupling=True), "sparsecholesky") * force
    moved.vec.data += stiffness.harmonic_extension * moved.vec
    moved.vec.data += stiffness.inner_solve * force
    return moved


def solve(case: Table, settings: Settings) -> tuple[ng.Mesh, Any]:
    """Returns the mesh and the total stress in the ground. All linings are taken to be like the first."""
    ground, lining = case["ground"], case["opening"][0].get("lining")
    mesh, centres = make_mesh(case, settings)
    stress = initial = ground["unit_weight"] * ng.y * ng.CF((ground["k0"], 0, 0, 1), dims=(2, 2))
    stages = [(lining["installed_at"], False), (1 - lining["installed_at"], True)] if lining else [(1, False)]
    for share, lined in stages:
        space = ng.VectorH1(mesh, order=settings.order, dirichlet="held", definedon=".*" if lined else "ground")
        u, v = space.TnT()
        stiffness, load = ng.BilinearForm(space, symmetric=True, condense=True), ng.LinearForm(space)
        stiffness += ng.InnerProduct(hooke(ground, u), ng.Grad(v)).Compile() * ng.dx("ground")
        for number, opening in enumerate(case["opening"]):
            relieved = initial + opening.get("support_pressure", 0) * ng.Id(2)
            load += share * (relieved * _into_ground(centres[number])) * v * ng.ds(f"wall{number}")
        if lined:
            stiffness += ng.InnerProduct(hooke(lining, u), ng.Grad(v)).Compile() * ng.dx("lining")
            load += -lining["unit_weight"] * v[1] * ng.dx("lining")
        stress = stress + hooke(ground, _displacement(stiffness, load))
    return mesh, stress


def stress_at(mesh: ng.Mesh, stress: Any, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Rows of sxx, syy and sxy."""
    return np.asarray(stress(mesh(x.copy(), y.copy()))[:, [0, 3, 1]].T)
