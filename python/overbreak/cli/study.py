"""`overbreak study`"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

# In the names of the columns of stress and strength, of which only those that lead are printed.
STRESS_WORDS = ("hoop", "sigma3", "strength_factor")
SECTIONS_NAMED = 20  # of those whose lining is cut through; more would push the rest off the screen


def _ranked_line(case: dict[str, Any]) -> str:
    """One of the worst cases: its value, and then its number and inputs."""
    inputs = []
    for key, value in case.items():
        if key != "value":
            inputs.append(f"{key} {value:.6g}" if isinstance(value, float) else f"{key} {value}")
    return f"  {case['value']:>11.5g}  {', '.join(inputs)}"


def _probability(chance: dict[str, Any]) -> str:
    low, high = chance["interval_95"]
    return f"{chance['probability']:.3g} (95 % interval {low:.3g} to {high:.3g})"


def _lining_lines(lining: dict[str, Any], cases: int, solved: int) -> Iterator[str]:
    """What a study found of its linings."""
    if volume := lining.get("volume"):
        against = "" if volume["design_m3"] is None else f", against the design's {volume['design_m3']:,.1f} m³"
        yield f"Lining {volume['as_built_m3']:,.1f} m³ in {volume['length_m']:.5g} m{against}."
    if lining["factor_under_1"] is not None:
        yield f"The lining's factor of safety is under 1 in {lining['factor_under_1']:,} of {solved:,} solved cases."
    if lining["cut_through"]:
        yield f"The wall cuts through the lining in {lining['cut_through']:,} of {cases:,} cases."
    sections = lining.get("cut_through_sections", [])
    yield from ("  section {section}, chainage {chainage_m:.8g} m".format(**cut) for cut in sections[:SECTIONS_NAMED])
    if len(sections) > SECTIONS_NAMED:
        yield f"  and {len(sections) - SECTIONS_NAMED:,} more, in summary.json"
    if failure := lining.get("failure"):
        yield f"Probability that the lining's factor of safety is under 1: {_probability(failure)}"
        counted = "  That is {failures:,} of {of_cases:,} samples".format(**failure)
        yield f"{counted}, of which {lining['cut_through']:,} are cut through."
        if failure["left_out"]:
            yield f"  It leaves out {failure['left_out']:,} more that could not be solved."


def _building_lines(building: dict[str, Any]) -> Iterator[str]:
    """How often a building falls in each category of damage."""
    from overbreak.results.damage import CATEGORY_NAMES

    yield f"Damage to {building['name']}"
    for category, count in enumerate(building["cases_by_category"]):
        chance = f": probability {_probability(building['category'][category])}" if "category" in building else ""
        yield f"  {category} {CATEGORY_NAMES[category]:<22}{count:>7,} case{'s' * (count != 1)}{chance}"


def _lines(summary: dict[str, Any]) -> Iterator[str]:
    """A study's summary, for the terminal."""
    yield summary["title"]
    yield "{cases:,} cases: {failed:,} failed, {with_warnings:,} with warnings. Stress is {sign}.".format(**summary)
    yield from ("  case {case}: {error}".format(**failure) for failure in summary["first_errors"])
    if collapse := summary.get("collapse"):
        yield f"The ground collapses in {collapse['collapsed']:,} of {summary['cases']:,} cases."
        if "probability" in collapse:
            yield f"Probability of collapse: {_probability(collapse)}"
    if volume := summary.get("volume"):
        yield (
            "Over-break {overbreak_m3:.4g} m³ and under-break {underbreak_m3:.4g} m³ in {length_m:.5g} m; "
            "the longest gap between sections is {longest_gap_m:.3g} m."
        ).format(**volume)
    for where, key in (("at the standoff", "overstress_at_standoff"), ("on the wall", "overstress")):
        if chance := summary.get(key):
            yield f"Probability of overstress {where}: {_probability(chance)}"
    if lining := summary.get("lining"):
        yield from _lining_lines(lining, summary["cases"], summary["cases"] - summary["failed"])
    for building in summary.get("buildings", []):
        yield from _building_lines(building)
    for name, cases in summary["worst"].items():
        if name not in summary["ranked_by"] and any(word in name for word in STRESS_WORDS):
            continue
        yield f"Worst {name}"
        yield from map(_ranked_line, cases)
    yield from summary["notes"]


@click.command()
@click.argument("case", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", required=True, type=click.Path(path_type=Path), help="Study folder.")
@click.option("-j", "--workers", type=int, help="Processes to use; by default, every core within the CPU quota.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers instead.")
@click.option("--no-plots", is_flag=True, help="Skip the figures.")
def study(case: Path, output: Path, workers: int | None, scheduler: str | None, no_plots: bool) -> None:
    """Run or resume the sweep, drive or random study in CASE. Exits with 1 if any case failed."""
    from overbreak.report.terminal import printable
    from overbreak.study.runner import run_study

    result = run_study(case, output, workers=workers, scheduler=scheduler, plots=not no_plots)
    summary = result.summary
    lines = [printable(line) for line in _lines(summary)]
    click.echo("\n".join(line for line in lines if line))
    for warned in summary["first_warnings"]:
        click.echo(printable("Warning: case {case}: {warnings}".format(**warned)), err=True)
    unlisted = summary["with_warnings"] - len(summary["first_warnings"])
    if unlisted:
        click.echo(f"Warning: {unlisted:,} more cases have warnings, in the rows.", err=True)
    closing = f"Rows are in {output / 'results.csv'}"
    if result.resumed:
        closing += f"; {result.resumed:,} were there already"
    click.echo(closing)
    if result.failed:
        raise SystemExit(1)
