"""`overbreak solve`"""

from pathlib import Path

import click


@click.command()
@click.argument("source", metavar="CASE", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", type=click.Path(path_type=Path), help="Folder for the results.")
@click.option("--no-plots", is_flag=True, help="Skip the figures.")
@click.option("--legacy", is_flag=True, help="Also write the six result files of the authors' Fortran.")
def solve(source: Path, output: Path | None, no_plots: bool, legacy: bool) -> None:
    """Solve a case file, print a summary, and write tables and figures to DIR."""
    from overbreak.cli.printing import summary_lines
    from overbreak.errors import InputError
    from overbreak.io.case import read_case
    from overbreak.io.outputs import write_outputs
    from overbreak.results.summary import summarize

    if legacy and output is None:
        raise InputError("--legacy writes files. Name a folder for them with -o.")
    case = read_case(source)
    solution = case.method.solve(case.problem)
    summary = summarize(solution, case.title)
    click.echo("\n".join(summary_lines(summary)))
    for message in summary["warnings"]:
        click.echo(f"Warning: {message}", err=True)
    if output is not None:
        names = write_outputs(solution, summary, output, plots=not no_plots, legacy=legacy, inputs=[source])
        click.echo(f"\nWrote to {output}: {', '.join(names)}")
