"""Describes the installed package's interface: names, arguments, commands, and what its files hold.

`python tests/helpers/interface.py` prints the description as JSON. It uses nothing but released names, so it also runs
against a released version.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shutil
import sys
import tempfile
import tomllib
from importlib import import_module
from pathlib import Path

import click

import overbreak as ob
from overbreak.cli import main

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
EXPORTS = ("write_csv", "write_json", "write_vtk", "write_dxf")
# What programs import by its path: the examples use the figures' helpers, and `pyproject.toml` the command.
IMPORTS = {
    "overbreak.cli": ["main"],
    "overbreak.geometry.profile": ["Profile"],
    "overbreak.io.exports": EXPORTS,
    "overbreak.plot.sheets": ["mapping_figure", "new_figure"],
    "overbreak.plot.style": ["BLUE", "GREEN", "GREY", "VERMILION"],
}

GROUND = """
[ground]
young = 300e3
poisson = 0.25
unit_weight = 24
k0 = 0.7
"""
CIRCLE = """
[[opening]]
shape = "circle"
center = [0, -15]
radius = 4
"""
SURVEYED = """
[[opening]]
file = "rings.csv"
index = 0
cover = 10
design = { shape = "circle", center = [0, 0], radius = 3 }
"""
CORNERED = """
[[opening]]
shape = "polygon"
points = [[12, -16], [16, -16], [16, -13], [14, -14], [12, -13]]
"""
LOAD_AND_LINE = """
[[load]]
x = [2, 10]
pressure = 100
[[line]]
start = [8, 0]
end = [8, -20]
"""
MOHR_COULOMB = "[strength]\ncohesion = 330\nfriction_angle = 32\n"
HOEK_BROWN = '[strength]\ncriterion = "hoek_brown"\nsigma_ci = 5e3\ngsi = 40\nmi = 10\n'
COMPRESSION_POSITIVE = "[output]\ncompression_positive = true\n"
SERIES = '[method]\nname = "series"\n'
SWEEP = '[study]\noverstress = true\n[study.sweep]\n"ground.k0" = [0.5]\n'

# Between them these reach every optional key and column. Each is a subcommand, a case file, and further flags.
RUNS = {
    "plain": ("solve", GROUND + CIRCLE),
    "full": ("solve", GROUND + SURVEYED + CORNERED + LOAD_AND_LINE + MOHR_COULOMB),
    "compression_positive": ("solve", GROUND + CIRCLE + LOAD_AND_LINE + HOEK_BROWN + COMPRESSION_POSITIVE),
    "series": ("solve", GROUND + CIRCLE + SERIES, "--legacy"),
    "sweep": ("study", GROUND + CIRCLE + CORNERED + MOHR_COULOMB + COMPRESSION_POSITIVE + SWEEP, "-j", "1"),
    "series_sweep": ("study", GROUND + CIRCLE + SERIES + SWEEP.replace("true", "false"), "-j", "1"),
    "drive": ("study", (DATA / "study_format_1_drive" / "case.toml").read_text(encoding="utf-8"), "-j", "1"),
    "random": ("study", (DATA / "study_format_1" / "case.toml").read_text(encoding="utf-8"), "-j", "1"),
}


def public_names():
    """Everything that is reached by name from `import overbreak as ob`."""
    return {
        **{name: getattr(ob, name) for name in ob.__all__},
        **{f"plot.{name}": getattr(ob.plot, name) for name in ob.plot.__all__},
        **{f"export.{name}": getattr(ob.export, name) for name in getattr(ob.export, "__all__", EXPORTS)},
    }


def names_in_reference():
    """What the pages of the API reference show, as dotted names below `overbreak`."""
    text = "\n".join(page.read_text(encoding="utf-8") for page in sorted((ROOT / "docs" / "api").glob("*.md")))
    return re.findall(r"^::: overbreak\.(\S+)$", text, re.M)


def sample_objects():
    """One of each object that a user makes or is given, by the name of its class."""
    ground = ob.Ground(300e3, 0.25, 24, 0.7)
    design = ob.Profile.circle((0, -15), 4)
    roughness = ob.Roughness(0.15, 0.06, 1.0)
    problem = ob.Problem(ground, design)
    solution = ob.solve(problem)
    rock = ob.MohrCoulomb(330, 32)
    study = ob.Study(tomllib.loads(GROUND + CIRCLE + SWEEP))
    with tempfile.TemporaryDirectory() as folder:
        study_result = ob.run_study(study, folder, workers=1, plots=False)
    return {
        "Ground": ground,
        "Profile": design,
        "Fit": ob.read_profile(DATA / "study_format_1_drive" / "rings.csv", index=0).fit,
        "Roughness": roughness,
        "Comparison": ob.compare_profiles(design, roughness.apply(design, 1)),
        "Opening": problem.openings[0],
        "StripLoad": ob.StripLoad((2, 10), 100),
        "Problem": problem,
        "Integral": ob.Integral(),
        "Series": ob.Series(),
        "ConformalMap": ob.ConformalMap(design, (-100, 100)),
        "Solution": solution,
        "IntegralDiagnostics": solution.diagnostics,
        "SeriesDiagnostics": ob.Series().solve(problem).diagnostics,
        "Field": solution.at(0, 0),
        "LineField": solution.line((8, 0), (8, -20)),
        "WallField": solution.wall(),
        "MohrCoulomb": rock,
        "HoekBrown": ob.HoekBrown(5e3, 40, 10),
        "Overstress": ob.overstress(solution, rock)[0],
        "SurfaceMovement": ob.surface_movement(solution),
        "WallMovement": ob.wall_movement(solution),
        "Case": study.case(0),
        "Study": study,
        "StudyResult": study_result,
        "InputError": ob.InputError("a fault"),
    }


def members(sample):
    """The names without an underscore that an object has. Of a solution, those that every method gives."""
    if isinstance(sample, ob.Solution):
        names = [*dir(ob.Solution), "problem", "method", "diagnostics", "warnings"]
    else:
        names = dir(sample)
    inherited = dir(ValueError) if isinstance(sample, ValueError) else []
    return sorted({name for name in names if not name.startswith("_") and name not in inherited})


def arguments(value):
    """The arguments of a function or a class, such as ["x", "n=101", "*", "warn=True"]. None for anything else."""
    is_exception = inspect.isclass(value) and issubclass(value, Exception)
    if is_exception or not (inspect.isroutine(value) or inspect.isclass(value)):
        return None
    signature = inspect.signature(value)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    found = [str(parameter) for parameter in bare]
    keyword_only = [parameter.kind is parameter.KEYWORD_ONLY for parameter in bare]
    if any(keyword_only):
        found.insert(keyword_only.index(True), "*")
    return found


def describe_names():
    """The arguments of every function, class and method, and None for every other name."""
    found = {name: arguments(value) for name, value in public_names().items()}
    for module, names in IMPORTS.items():
        found |= {f"{module}.{name}": arguments(getattr(import_module(module), name)) for name in names}
    for owner, sample in sample_objects().items():
        found |= {f"{owner}.{name}": arguments(getattr(sample, name)) for name in members(sample)}
    return found


def describe_commands():
    """For each flag and argument of each command: its type, its number of values, and its default."""
    found = {}
    for command in (main, *main.commands.values()):
        for parameter in command.params:
            facts = parameter.to_info_dict()
            described = {key: facts[key] for key in ("nargs", "multiple", "required", "default")}
            described["type"] = facts["type"]["param_type"]
            described["choices"] = list(facts["type"].get("choices", ()))
            flags = ["ARGUMENT"] if isinstance(parameter, click.Argument) else parameter.opts
            found |= {f"{command.name} {flag}": described for flag in flags}
    return found


def key_paths(value, path=""):
    """Every key of some JSON, such as "openings[].movement.crown"."""
    if isinstance(value, dict):
        for key, inner in value.items():
            inner_path = f"{path}.{key}" if path else key
            yield inner_path
            yield from key_paths(inner, inner_path)
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, f"{path}[]")


def describe_file(path):
    """The keys of a JSON file, or the columns of a CSV file. Columns with no headings are numbered."""
    if path.suffix == ".json":
        return sorted(set(key_paths(json.loads(path.read_text(encoding="utf-8")))))
    if path.suffix != ".csv":
        return []
    with path.open(newline="", encoding="utf-8-sig") as file:
        first_row = next(csv.reader(file))
    has_headings = first_row[0][0].isalpha()
    return first_row if has_headings else list(range(len(first_row)))


def describe_run(name):
    """What each file of one of RUNS holds."""
    command, case, *flags = RUNS[name]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copy(DATA / "study_format_1_drive" / "rings.csv", folder)
        Path("case.toml").write_text(case, encoding="utf-8")
        with contextlib.redirect_stdout(io.StringIO()):
            status = main([command, "case.toml", "-o", "out", "--no-plots", *flags], standalone_mode=False)
        assert not status, f"The run {name} ended with status {status}."
        written = [path for path in sorted(Path("out").iterdir()) if not path.name.startswith(".")]
        return {path.name: describe_file(path) for path in written}


def describe_exports():
    """What the files of `ob.export` hold."""
    wall = ob.solve(ob.Problem(ob.Ground(300e3, 0.25, 24, 0.7), ob.Profile.circle((0, -15), 4))).wall()
    with tempfile.TemporaryDirectory() as folder:
        ob.export.write_csv(wall, Path(folder, "wall.csv"))
        ob.export.write_csv(wall.induced, Path(folder, "induced.csv"))
        ob.export.write_json(wall, Path(folder, "wall.json"))
        return {path.name: describe_file(path) for path in sorted(Path(folder).iterdir())}


def as_lines(table, depth):
    """JSON with one entry on each line, down to this depth, so that a change shows as a short difference."""
    if depth == 0:
        return json.dumps(table)
    return (
        "{\n" + ",\n".join(f"{json.dumps(key)}: {as_lines(value, depth - 1)}" for key, value in table.items()) + "\n}"
    )


if __name__ == "__main__":
    files = {name: describe_run(name) for name in RUNS} | {"exports": describe_exports()}
    sys.stdout.write(as_lines({"names": describe_names(), "commands": describe_commands(), "files": files}, 2) + "\n")
