"""A field's quantities as a pandas DataFrame or an xarray Dataset."""

from typing import Any

from overbreak.arrays import Real
from overbreak.optional import require
from overbreak.results import quantities


def dataframe(table: dict[str, Real], description: dict[str, str]) -> Any:
    """One row for each point."""
    pandas = require("pandas", "arrays", "to_dataframe")
    frame = pandas.DataFrame({name: values.ravel() for name, values in table.items()})
    frame.attrs.update(description, units=quantities.units(table))
    return frame


def dataset(table: dict[str, Real], description: dict[str, str]) -> Any:
    """With s, x and y as its coordinates."""
    xarray = require("xarray", "arrays", "to_xarray")
    units = quantities.units(table)
    dims, coords = _coordinates(table)
    variables = {name: values for name, values in table.items() if name not in ("s", "x", "y")}
    return xarray.Dataset(
        {name: (dims, values, {"units": units[name]}) for name, values in variables.items()},
        {name: (*entry, {"units": units[name]}) for name, entry in coords.items()},
        description,
    )


def _coordinates(table: dict[str, Real]) -> tuple[tuple[str, ...], dict[str, tuple[tuple[str, ...], Real]]]:
    """The names of the dimensions, and each coordinate's own dimensions and values."""
    for rows, columns in (("x", "y"), ("y", "x")):
        if _is_grid(table[rows], table[columns]):
            return (rows, columns), {rows: ((rows,), table[rows][:, 0]), columns: ((columns,), table[columns][0])}
    dims: tuple[str, ...]
    if "s" in table:
        dims = ("s",)
    elif table["x"].ndim == 1:
        dims = ("point",)
    else:
        dims = tuple(f"dim_{k}" for k in range(table["x"].ndim))
    return dims, {name: (dims, table[name]) for name in ("s", "x", "y") if name in table}


def _is_grid(by_row: Real, by_column: Real) -> bool:
    if by_row.ndim != 2 or not by_row.size:
        return False
    return bool((by_row == by_row[:, :1]).all() and (by_column == by_column[:1]).all())
