"""`overbreak study`"""

from pathlib import Path

import click


@click.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", required=True, type=click.Path(path_type=Path), help="Study folder.")
@click.option("-j", "--workers", type=int, help="Processes to use; by default, every core within the CPU quota.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers instead.")
@click.option("--no-plots", is_flag=True, help="Skip the figures.")
def study(case: Path, output: Path, workers: int | None, scheduler: str | None, no_plots: bool) -> None:
    """Run or resume the sweep, drive or random study in CASE. Exits with 1 if any case failed."""
    from overbreak.report.terminal import printable
    from overbreak.study.plan import read_study
    from overbreak.study.runner import run_study
    from overbreak.study.terminal import study_text

    planned = read_study(case)
    result = run_study(planned, output, workers=workers, scheduler=scheduler, plots=not no_plots)
    summary = result.summary
    click.echo(study_text(planned, summary))
    for warned in summary["first_warnings"]:
        click.echo(printable("Warning: case {case}: {warnings}".format(**warned)), err=True)
    unlisted = summary["with_warnings"] - len(summary["first_warnings"])
    if unlisted:
        click.echo(f"Warning: {unlisted:,} more cases have warnings, in the rows.", err=True)
    closing = f"\nThe report is {output / 'report.html'}. Rows are in {output / 'results.csv'}"
    if result.resumed:
        closing += f"; {result.resumed:,} were there already"
    click.echo(closing)
    if result.failed:
        raise SystemExit(1)
