"""The options for reading survey and CAD files, which several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def _regions(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[list[float]] | None:
    try:
        return [[float(number) for number in text.split(",")] for text in texts] or None
    except ValueError:
        raise click.BadParameter("Give numbers with commas between them, such as 1.5,3.9,0.6.") from None


_READING = (
    click.option("--units", help="Unit of the file's lengths: m, mm, cm, ft, usft or in."),
    click.option("--columns", help='What each column holds, such as "point,x,y" or "x,y,bulge".'),
    click.option("--delimiter", help="The character between columns."),
    click.option("--decimal", help='The decimal mark, "." or ",".'),
    click.option("--sheet", help="Name of the workbook's sheet."),
    click.option("--angle-unit", help="deg, gon, rad, or dms for D.MMSS."),
    click.option("--angle-zero", help="Where angle 0 points: right (default), up, left or down."),
    click.option("--clockwise", is_flag=True, default=None, help="Angles increase clockwise."),
    click.option("--section", help="Chainage or ring to take from a file of many."),
    click.option("--layer", help="DXF layer to read."),
    click.option("--index", type=int, help="Which outline or section to take, from 0."),
    click.option("--smoothing", type=float, help="Smoothing length in m; shorter roughness is dropped."),
    click.option("--fit", help="auto (default), smooth, polygon or circle."),
    click.option(
        "--exclude",
        multiple=True,
        metavar="REGION",
        callback=_regions,
        help="Leave out the points in X,Y,RADIUS or XMIN,YMIN,XMAX,YMAX, in m; may be repeated.",
    ),
    click.option("--exclude-codes", help='Leave out the points with these codes, such as "DUCT,CABLE*".'),
    click.option("--keep-all", is_flag=True, default=None, help="Take every point as rock, and none as clutter."),
)


def reading_options(command: Command) -> Command:
    """A decorator that gives a command every reading option."""
    for option in reversed(_READING):
        command = option(command)
    return command


def given(options: dict[str, Any]) -> dict[str, Any]:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value is not None and value is not False}
