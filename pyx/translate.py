"""Translate the Cython modules to C. meson.build runs this as `translate.py FOLDER MODULE...`.

Cython takes longer to start than to translate one of these modules, so one process does them all. A module whose
sources have not changed keeps its C file, and is therefore not compiled again.
"""

import sys
from pathlib import Path

from Cython.Compiler.Main import setuptools_main as cython_main

SOURCES = Path(__file__).parent
PACKAGE = "overbreak._core"
# This module holds the one copy of Cython's memoryview code that the others share.
RUNTIME = "runtime"
DIRECTIVES = (
    # Each function checks the shapes of its arrays once, on entry.
    "boundscheck=False",
    "wraparound=False",
    "initializedcheck=False",
    "cdivision=True",
    # Nothing inspects or pickles the compiled objects, and the code for that is slow to compile.
    "binding=False",
    "auto_pickle=False",
)


def cython(*arguments: str | Path) -> None:
    """Run Cython's command line in this process. It exits if there is an error."""
    sys.argv = ["cython", "-3", "--fast-fail", *map(str, arguments)]
    cython_main()


def sources_of(module: str) -> list[Path]:
    """Every file that can change a module's C code: its own, the declarations that any may use, and this script."""
    own = [SOURCES / f"{module}.pyx", *SOURCES.glob(f"{module}/*.pyx")]
    return [*own, *SOURCES.glob("*/*.pxd"), Path(__file__)]


def is_stale(c_file: Path, sources: list[Path]) -> bool:
    """Whether a C file is missing, or older than one of its sources."""
    return not c_file.exists() or any(source.stat().st_mtime_ns >= c_file.stat().st_mtime_ns for source in sources)


def write_dependencies(folder: Path, modules: list[str]) -> None:
    """Tell Ninja, in Make's syntax, which edits call for this script."""
    sources = {source.resolve() for module in modules for source in sources_of(module)}
    names = sorted(source.as_posix().replace(" ", "\\ ") for source in sources)
    first_output = (folder / f"{RUNTIME}.c").as_posix()
    (folder / "translate.d").write_text(f"{first_output}: {' '.join(names)}\n", encoding="utf-8")


def translate(folder: Path, modules: list[str]) -> None:
    """Bring the C files in a folder up to date."""
    stale = [module for module in modules if is_stale(folder / f"{module}.c", sources_of(module))]
    runtime = folder / f"{RUNTIME}.c"
    if is_stale(runtime, [Path(__file__)]):
        cython(f"--generate-shared={runtime}")
    for module in stale:
        cython(
            f"--directive={','.join(DIRECTIVES)}",
            f"--include-dir={SOURCES}",
            f"--module-name={PACKAGE}.{module}",
            f"--shared={PACKAGE}.{RUNTIME}",
            f"--output-file={folder / module}.c",
            SOURCES / f"{module}.pyx",
        )
    write_dependencies(folder, modules)


if __name__ == "__main__":
    translate(Path(sys.argv[1]), sys.argv[2:])
