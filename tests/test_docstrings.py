"""Every public name has a docstring that describes its parameters, and the examples in docstrings run as written."""

import ast
import doctest
import inspect
import pkgutil
import re
from functools import cached_property
from pathlib import Path
from typing import Protocol

import matplotlib.pyplot as plt
import numpy as np
import pytest

import interface
import overbreak as ob

PACKAGE = Path(ob.__file__).parent


def docstrings(node, name):
    """The dotted name, text and first line of each docstring in a syntax tree."""
    if text := ast.get_docstring(node):
        yield name, text, node.body[0].lineno
    for child in node.body:
        if isinstance(child, ast.ClassDef | ast.FunctionDef):
            yield from docstrings(child, f"{name}.{child.name}")


def examples():
    """Read from the source, because doctest's own finder passes over cached properties."""
    for path in sorted(PACKAGE.rglob("*.py")):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for name, text, line in docstrings(ast.parse(path.read_text(encoding="utf-8")), module):
            if ">>>" in text:
                yield pytest.param(text, path, line, id=name)


@pytest.mark.parametrize(("text", "path", "line"), list(examples()))
def test_example(text, path, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {"ob": ob, "np": np}, path.stem, str(path), line - 1)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failures = []
    try:
        outcome = runner.run(example, out=failures.append)
    finally:
        plt.close("all")
    assert outcome.attempted > 0
    assert outcome.failed == 0, "".join(failures)


def public_callables():
    """Each class and function of the API reference, and the methods and properties of those classes."""
    found = {name: pkgutil.resolve_name(f"overbreak.{name}") for name in interface.names_in_reference()}
    classes = {name: value for name, value in found.items() if inspect.isclass(value)}
    for owner, kind in classes.items():
        for name in dir(kind):
            member = inspect.getattr_static(kind, name)
            if isinstance(member, cached_property):
                member = member.func
            elif isinstance(member, property):
                member = member.fget
            elif isinstance(member, classmethod | staticmethod):
                member = member.__func__
            if inspect.isfunction(member) and not name.startswith("_"):
                found[f"{owner}.{name}"] = member
    return found


def documented_names(text, headings):
    """The names that the sections with these headings describe. One entry may serve several, as in `x, y : float`."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}$", text, flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    entries = [line for heading in headings for line in sections.get(heading, "").splitlines() if line[:1].strip()]
    return {name.strip(" *\\") for entry in entries for name in entry.partition(":")[0].split(",")}


def docstring_faults(value):
    """What a docstring lacks. A class may describe its arguments as Attributes, or leave inherited ones to its base."""
    text = inspect.cleandoc(value.__doc__ or "")
    if not text or text.startswith(f"{value.__name__}("):  # the latter is what a dataclass writes for itself
        return ["a docstring"]
    if not inspect.isclass(value):
        described = documented_names(text, ["Parameters"])
    elif issubclass(value, Exception) or inspect.isabstract(value) or Protocol in value.__bases__:
        return []  # a user never calls these
    else:
        texts = [inspect.cleandoc(kind.__doc__ or "") for kind in value.__mro__]
        described = {name for text in texts for name in documented_names(text, ["Parameters", "Attributes"])}
    return [name for name in inspect.signature(value).parameters if name not in {"self", "cls", *described}]


def test_every_public_name_is_documented_with_its_parameters():
    faults = {name: docstring_faults(value) for name, value in public_callables().items()}
    assert {name: missing for name, missing in faults.items() if missing} == {}
