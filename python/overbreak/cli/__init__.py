"""The `overbreak` command. Each subcommand imports what it needs only when it runs."""

import atexit
import gc
import io
import os
import sys
from typing import Any

import click

from overbreak.cli.example import example
from overbreak.cli.fit import fit
from overbreak.cli.profile import profile
from overbreak.cli.serve import serve
from overbreak.cli.solve import solve
from overbreak.cli.study import study
from overbreak.errors import ConvergenceError, InputError

MAX_FAULTS_SHOWN = 30  # about a screenful
# At Python's own 700, searching the libraries' objects for garbage as they are imported takes a tenth of a solve.
OBJECTS_BETWEEN_COLLECTIONS = 100_000
# Exit statuses
FAILED = 1
BAD_INPUT = 2  # as click gives for a bad option
INTERRUPTED = 130  # as a shell gives for Ctrl-C


class _Commands(click.Group):
    """Turns the package's errors into messages and exit statuses."""

    def invoke(self, ctx: click.Context) -> Any:
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # spares the last search, of a process that is ending anyway
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a title may not fit the console's encoding
                stream.reconfigure(errors="replace")
        if "matplotlib" not in sys.modules:  # figures go to files, and a notebook's backend may not even import
            os.environ["MPLBACKEND"] = "agg"
        try:
            return super().invoke(ctx)
        except InputError as error:
            for fault in error.faults[:MAX_FAULTS_SHOWN]:
                click.echo(f"Error: {fault}", err=True)
            if len(error.faults) > MAX_FAULTS_SHOWN:
                click.echo(f"... and {len(error.faults) - MAX_FAULTS_SHOWN} more.", err=True)
            ctx.exit(BAD_INPUT)
        except ConvergenceError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(FAILED)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[example, fit, profile, serve, solve, study],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="overbreak")
def main() -> None:
    """Ground stress, lining forces and settlement for tunnels. Units are m, kPa and kN/m3."""
