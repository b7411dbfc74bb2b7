"""`overbreak solve --ground-reaction`"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from overbreak.errors import Collapse, InputError
from overbreak.io.case import Case
from overbreak.io.reaction_files import write_reactions
from overbreak.io.staging import staged
from overbreak.methods.series import Series
from overbreak.reaction import reaction_of
from overbreak.report.terminal import printable
from overbreak.results.reaction import GroundReaction


def reactions_of(case: Case) -> list[GroundReaction]:
    """The curve of each opening. Prints what each one shows."""
    if not case.problem.openings:
        raise InputError("--ground-reaction needs an opening, and this case has none.")
    method = None if isinstance(case.method, Series) else case.method  # which takes no stages
    curves = [reaction_of(case.problem, number, method) for number in range(len(case.problem.openings))]
    for curve in curves:
        click.echo(printable(_in_words(curve)) + "\n")
        for message in curve.warnings:
            click.echo(f"Warning, of the ground reaction: {printable(message)}", err=True)
    return curves


def _in_words(curve: GroundReaction) -> str:
    text = (
        f"Ground reaction of opening {curve.name}: unlined, it converges by {1000 * curve.convergence[-1]:.1f} mm "
        f"at a relief of {curve.relief[-1]:.3g}{', and then collapses' if curve.collapses else ''}."
    )
    line = curve.lining
    if line and line.convergence is not None:
        text += f" Its lining meets the curve at {line.pressure:.4g} kPa and {1000 * line.convergence:.1f} mm."
    return text


@contextmanager
def kept_on_collapse(curves: list[GroundReaction], folder: Path | None, *, plots: bool) -> Iterator[None]:
    """If the case itself collapses, its curves are still written, since they show what support it needs."""
    try:
        yield
    except Collapse:
        if curves and folder:
            with staged(folder, [], []) as scratch:
                write_reactions(curves, scratch, plots=plots)
            click.echo(f"Wrote only the ground reaction to {folder}.")
        raise
