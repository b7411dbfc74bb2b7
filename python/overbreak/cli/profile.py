"""`overbreak profile`"""

from pathlib import Path
from typing import Any

import click

from overbreak.cli.options import given, reading_options


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("-o", "--plot", metavar="IMAGE", type=click.Path(path_type=Path), help="Draw the points and the wall.")
@reading_options
def profile(file: Path, plot: Path | None, **options: Any) -> None:
    """Show what is read from a survey or CAD FILE."""
    from overbreak.errors import InputError
    from overbreak.io.profiles import quiet_profile
    from overbreak.io.staging import staged_file
    from overbreak.report.terminal import block_text, printable
    from overbreak.report.wording import profile_block

    if plot is not None and plot.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"Cannot draw to {plot}. Give a name that ends in .png, .pdf or .svg.")
    wall = quiet_profile(file, given(options))
    click.echo(block_text(profile_block(wall)))
    for message in wall.warnings:
        click.echo(f"Warning: {printable(message)}", err=True)
    if plot is not None:
        from overbreak.plot import profile as draw
        from overbreak.plot.sheets import DOTS_PER_INCH, new_figure

        figure = new_figure(file.name, 7, 6)
        draw(wall, ax=figure.add_subplot())
        with staged_file(plot) as target:
            figure.savefig(target, dpi=DOTS_PER_INCH)
