"""Importing the packages of optional features."""

from importlib import import_module
from typing import Any

from overbreak.errors import InputError


class MissingExtra(InputError, ImportError):
    """An optional package is not installed."""


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        package = module.split(".")[0]
        command = f'pip install "overbreak[{extra}]"'
        raise MissingExtra(f"{purpose} needs {package}. Install it with: {command}") from None
