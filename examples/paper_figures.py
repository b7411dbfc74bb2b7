"""Redraw the content of Figs. 4 to 11 and 14 to 16 of arXiv:2404.08852.

Usage: python examples/paper_figures.py [FOLDER]
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import overbreak as ob
from overbreak.plot.sheets import mapping_figure, new_figure
from overbreak.plot.style import BLUE, GREY, VERMILION

GROUND = ob.Ground(young=20e3, poisson=0.3, unit_weight=20, k0=0.8)
FINITE_ELEMENTS = Path(__file__).parent.parent / "tests" / "data" / "fem"
ARC_LENGTH = "arc length from the invert (m)"
LABELS = {
    "hoop": "hoop stress (kPa, tension +)",
    "normal": "normal stress (kPa, tension +)",
    "shear": "shear stress (kPa)",
    "sxx": "σxx (kPa, tension +)",
    "syy": "σyy (kPa, tension +)",
    "sxy": "σxy (kPa)",
    "ux": "ux (mm, right +)",
    "uy": "uy (mm, up +)",
}
SECTION_7_5 = {  # a, alpha and b of Eq. 7.4; the authors' 2N and k2
    15: (
        20.038580,
        5.3478912e-2,
        [-6.1574816e-3, -4.1469518e-4, -4.7331423e-6, 3.0791176e-7, 9.9983977e-9, -4.8124310e-11],
        24,
        0.5,
    ),
    16: (
        20.129710,
        5.4057535e-2,
        [
            2.4127561e-4,
            -4.9415696e-4,
            -3.0263293e-5,
            -8.8660255e-7,
            -5.7930598e-9,
            6.1401095e-10,
            2.8342474e-11,
        ],
        60,
        0.7,
    ),
}


def paper_case(depth: float = 10, reach: float = 10, **settings: int) -> ob.Solution:
    """Series.solve raises no warnings: several of these figures show the method outside its range."""
    profile = ob.Profile.half_ellipses((0, -depth), left=4, right=6, half_height=5)
    return ob.Series(**settings).solve(ob.Problem(GROUND, profile, (-reach, reach)))


def values(field: ob.Field, name: str) -> np.ndarray:
    return getattr(field, name) * (1000 if name in ("ux", "uy") else 1)


def panels(title: str, names: tuple[str, ...], xlabel: str) -> tuple[Figure, dict]:
    figure = new_figure(title, 12, 6.5)
    axes = {name: figure.add_subplot(2, 3, number + 1) for number, name in enumerate(names)}
    for name, ax in axes.items():
        ax.set(xlabel=xlabel, ylabel=LABELS[name])
    return figure, axes


def with_legend(figure: Figure) -> Figure:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="center", bbox_to_anchor=(0.85, 0.27))
    return figure


def lanczos(on_wall: bool) -> Figure:
    names = ("hoop", "normal", "shear", "ux", "uy") if on_wall else ("sxx", "syy", "sxy", "ux", "uy")
    title = f"Lanczos filter along the {'wall' if on_wall else 'surface'}: Case 1, x0 = 1"
    figure, axes = panels(title, names, "angle in the annulus (degrees)")
    for filtered, colour in ((False, GREY), (True, VERMILION)):
        solution = paper_case(lanczos=filtered)
        field = solution.wall() if on_wall else solution.surface()
        angle = (np.arange(721) if on_wall else np.arange(720, 0, -1)) * 360 / 721
        for name, ax in axes.items():
            ax.plot(angle, values(field, name), color=colour, linewidth=1, label="filtered" if filtered else "raw")
    return with_legend(figure)


def convergence(title: str, solutions: dict[str, ob.Solution]) -> Figure:
    figure = new_figure(title, 11, 7.5)
    on_surface, on_wall = figure.subplots(2, 2)
    for (label, solution), shade in zip(solutions.items(), np.linspace(0.9, 0, len(solutions)), strict=True):
        style = {"color": colormaps["viridis"](shade), "label": label}
        surface, wall = solution.surface(np.linspace(-60, 60, 601)), solution.wall()
        for ax, name in zip(on_surface, ("sxx", "uy"), strict=True):
            ax.plot(surface.x, values(surface, name), **style)
            ax.set(xlabel="x along the surface (m)", ylabel=LABELS[name])
        for ax, name in zip(on_wall, ("hoop", "uy"), strict=True):
            ax.plot(wall.s, values(wall, name), **style)
            ax.set(xlabel=ARC_LENGTH, ylabel=LABELS[name])
    figure.legend(*on_wall[0].get_legend_handles_labels(), loc="outside right center")
    return figure


def against_finite_elements() -> Figure:
    figure, axes = panels("Series against finite elements: Case 1", ("sxx", "syy", "sxy", "ux", "uy"), ARC_LENGTH)
    for reach, colour in ((5000, VERMILION), (100, BLUE)):
        wall = paper_case(reach=reach).wall(n=720)
        table = np.genfromtxt(FINITE_ELEMENTS / f"case1_T{reach}.csv", delimiter=",", names=True, dtype=None)
        table = table[table["kind"] == "wall"]
        s = wall.s[np.hypot(wall.x - table["x"][:, None], wall.y - table["y"][:, None]).argmin(axis=1)]
        for name, ax in axes.items():
            ax.plot(wall.s, values(wall, name), color=colour, label=f"Series, x0 = {reach // 10}")
            reference = table[name] * (1000 if name in ("ux", "uy") else 1)
            ax.plot(
                s,
                reference,
                "o",
                color=colour,
                fillstyle="none",
                label=f"finite elements, x0 = {reach // 10}",
            )
    return with_legend(figure)


def section_7_5(number: int) -> Figure:
    a, alpha, b, count, assignment = SECTION_7_5[number]
    zeta = alpha * np.exp(2j * np.pi * np.arange(count) / count)  # Eq. 7.5
    z = -1j * a * (1 + zeta) / (1 - zeta) + 1j * sum(c * (zeta**k - zeta**-k) for k, c in enumerate(b, 1))
    problem = ob.Problem(GROUND, ob.Profile.conformal(a, alpha, b), (-5000, 5000))
    series = ob.Series(terms=60, collocation=np.column_stack([z.real, z.imag]), assignment=assignment)
    figure, axes = panels(
        "A shape of Eq. 7.4, T = ±5,000 m, where Series underestimates the heave", ("hoop", "ux", "uy"), ARC_LENGTH
    )
    section = figure.add_subplot(2, 3, 4, aspect="equal", xlabel="x (m)", ylabel="y (m, up)")
    for method, style in ((series, {"color": VERMILION}), (ob.Integral(), {"color": BLUE, "linestyle": "--"})):
        wall = method.solve(problem).wall(n=720)
        for name, ax in axes.items():
            ax.plot(wall.s, values(wall, name), label=type(method).__name__, **style)
    section.plot(wall.x, wall.y, "k", z.real, z.imag, ".")
    return with_legend(figure)


def figures() -> Iterator[tuple[int, Figure]]:
    for case, depth in enumerate((10, 8, 6, 5.2), 1):
        yield 3 + case, mapping_figure(paper_case(depth), f"The two-way map of Case {case}")
    yield 8, lanczos(on_wall=False)
    yield 9, lanczos(on_wall=True)
    widths = {f"x0 = {x0}": paper_case(reach=10 * x0) for x0 in (1, 10, 50, 100, 200, 500)}
    yield 10, convergence("Width of the free surface: Case 1", widths)
    orders = {f"N0 = {n}": paper_case(reach=5000, terms=n) for n in (5, 10, 20, 30, 40, 50, 60, 70, 80)}
    yield 11, convergence("Number of terms: Case 1, x0 = 500", orders)
    yield 14, against_finite_elements()
    for number in SECTION_7_5:
        yield number, section_7_5(number)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "figures")
    folder.mkdir(parents=True, exist_ok=True)
    for number, figure in figures():
        figure.savefig(folder / f"fig{number:02}.png", dpi=110)
