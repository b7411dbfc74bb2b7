"""`overbreak fit`"""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import click

from overbreak.errors import InputError

if TYPE_CHECKING:
    from overbreak.back_analysis.case_fit import CaseFit
    from overbreak.back_analysis.trough_fit import TroughFit


GREATEST_UNEXPLAINED = 0.5  # of the levels' mean square: a trough that leaves more, as of heave, is not reported


def _trough(found: "CaseFit") -> "TroughFit | None":
    """None unless there is levelling that shows settlement while an opening is dug."""
    from overbreak.back_analysis.trough_fit import fit_trough_quietly

    try:
        trough = fit_trough_quietly(found.readings, found.case.problem)
    except InputError:
        return None
    levels = trough.readings.value
    return trough if trough.rms**2 < GREATEST_UNEXPLAINED * float((levels**2).mean()) else None


@click.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", type=click.Path(path_type=Path), help="Folder for the results.")
@click.option("--no-plots", is_flag=True, help="Skip the figure.")
def fit(case: Path, output: Path | None, no_plots: bool) -> None:
    """Fit the keys under [fit.vary] in CASE to its readings, and write the fitted case to DIR."""
    from overbreak.back_analysis.case_fit import fit_quietly
    from overbreak.back_analysis.outputs import write_outputs
    from overbreak.back_analysis.wording import fit_block, fit_findings, trough_block, with_keys_named
    from overbreak.io.case import case_summary
    from overbreak.report.terminal import WIDTH, block_text, printable

    found = fit_quietly(case)
    trough = _trough(found)
    blocks = [fit_block(found), *([trough_block(trough)] if trough else [])]
    findings = textwrap.fill(fit_findings(found), WIDTH)
    click.echo("\n\n".join(filter(None, [printable(found.case.title), findings, *map(block_text, blocks)])))
    summary = case_summary(found.case, found.solution)
    for message in (*(with_keys_named(warning, found) for warning in found.warnings), *summary.warnings):
        click.echo(f"Warning: {printable(message)}", err=True)
    if output is not None:
        names = write_outputs(found, trough, summary, output, plots=not no_plots, source=case)
        click.echo(f"\nWrote to {output}: {', '.join(names)}")
