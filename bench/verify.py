"""Print the tables of docs/verification.md."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import closed_forms
import hard_cases
import overbreak as ob
from support import DATA, DISPLACEMENT, STRESS, error, paper_problem, read_table

TOLERANCES = (1e-2, 1e-4, 1e-6, 1e-8, 1e-10)


def table(header: list[str], rows: Iterable[list[object]]) -> None:
    print("\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print(
            "| " + " | ".join(f"{cell:.0e}" if isinstance(cell, float) else str(cell) for cell in row) + " |",
            flush=True,
        )


def sweep(name: str, measure: Callable[[float], float], finest: float = 1e-10) -> list[object]:
    return [name, *(float(measure(tol)) if tol >= finest else "" for tol in TOLERANCES)]


def against_finer(cases: dict[str, Callable[[], ob.Problem]], finest: float) -> Callable[[float], float]:
    references = [ob.Integral(finest / 10).solve(make()) for make in cases.values()]

    def worst(tol: float) -> float:
        solved = ((ob.Integral(tol).solve(reference.problem), reference) for reference in references)
        return max(max(hard_cases.errors_against(*pair)) for pair in solved if pair[0].diagnostics.converged)

    return worst


def exact_rows() -> Iterable[list[object]]:
    yield sweep("Jeffery's pressurised hole, cover 1 % of the diameter", closed_forms.jeffery_error)
    yield sweep("strip load on a half plane", closed_forms.strip_error)
    yield sweep("Kirsch, 10⁷ m deep", closed_forms.kirsch_error, 1e-6)
    yield sweep("Inglis, axes 4:1, 10⁷ m deep", closed_forms.inglis_error, 1e-6)
    for corners, name in ((False, "smooth"), (True, "cornered")):
        yield sweep(
            f"manufactured poles, worst of 5 {name} pairs of openings",
            lambda tol, corners=corners: max(closed_forms.manufactured_error(tol, seed, corners) for seed in range(5)),
            1e-8 if corners else 1e-10,
        )
    for cases, name, finest in ((hard_cases.SMOOTH, "smooth", 1e-10), (hard_cases.CORNERED, "cornered", 1e-8)):
        yield sweep(f"a finer solve, worst of {len(cases)} hard {name} cases", against_finer(cases, finest), finest)


def finite_element_rows() -> Iterable[list[object]]:
    for path in sorted((DATA / "fem").glob("*.toml")):
        solution, wanted = ob.read_case(path).solve(), read_table(path.with_suffix(".csv"))
        found = solution.at(wanted["x"], wanted["y"])
        yield [
            path.stem,
            solution.diagnostics["nodes"],
            error(found, wanted, STRESS),
            error(found, wanted, DISPLACEMENT),
        ]


def series_rows() -> Iterable[list[object]]:
    for case, depth, reach in [
        (1, 10, 10),
        (1, 10, 100),
        (1, 10, 500),
        (1, 10, 5000),
        (2, 8, 100),
        (3, 6, 100),
        (4, 5.2, 100),
    ]:
        series, exact = (method.solve(paper_problem(depth, reach)) for method in (ob.Series(), ob.Integral(1e-6)))
        errors = [
            f"{100 * error(series.wall(n=720), exact.wall(n=720), names):.1f} %" for names in (STRESS, DISPLACEMENT)
        ]
        heave = " / ".join(f"{1000 * solution.at(0, 0).uy:.1f}" for solution in (series, exact))
        yield [case, f"±{reach}", *errors, heave, "yes" if series.warnings else "no"]


if __name__ == "__main__":
    table(["against", *(f"tol {tol:g}" for tol in TOLERANCES)], exact_rows())
    table(["case", "nodes", "stress", "displacement"], finite_element_rows())
    table(["case", "T (m)", "wall stress", "wall displacement", "heave, Series / true (mm)", "warns"], series_rows())
