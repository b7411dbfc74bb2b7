"""From a problem's stages, or their defaults, to the steps that a method solves."""

import re
from collections.abc import Sequence
from dataclasses import replace

from overbreak.checks import Checks, shown, suggestion
from overbreak.problem.loads import StripLoad
from overbreak.problem.openings import Opening
from overbreak.problem.stages import Earthquake, Stage, Step

EARTHQUAKE = "earthquake"


def names_of(items: Sequence[Opening | StripLoad]) -> list[str]:
    """One with no name is called by its number."""
    return [item.name or str(number) for number, item in enumerate(items)]


def stage_phrase(name: str) -> str:
    """A stage within a sentence. One with no name is already called "stage 2"."""
    return name if re.fullmatch(r"stage \d+", name) else f"the stage {name!r}"


def before_the_works(openings: Sequence[Opening], loads: Sequence[StripLoad]) -> Step:
    """Intact ground."""
    count = len(openings)
    return Step("initial", (False,) * count, (0.0,) * count, (0,) * count, (0.0,) * count, (False,) * len(loads))


def steps_of(
    check: Checks,
    openings: Sequence[Opening],
    loads: Sequence[StripLoad],
    stages: Sequence[Stage],
    earthquake: Earthquake | None,
) -> tuple[Step, ...]:
    """Faults of the sequence go to `check`."""
    _check_distinct(check, "openings", names_of(openings))
    _check_distinct(check, "loads", names_of(loads))
    steps = _given_steps(check, openings, loads, stages) if stages else _default_steps(check, openings, loads)
    if earthquake:
        steps.append(replace(steps[-1], name=EARTHQUAKE, shear_strain=earthquake.shear_strain))
    _check_distinct(check, "stages", [step.name for step in steps])
    return tuple(steps)


def _check_distinct(check: Checks, kind: str, names: list[str]) -> None:
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        check.fail(f"Two {kind} are named {shown(repeated)}. Rename one.")


def _default_steps(check: Checks, openings: Sequence[Opening], loads: Sequence[StripLoad]) -> list[Step]:
    """All at once; or, with linings, the relief before they go in and then all the rest."""
    finished = Step(
        name="excavated",
        dug=(True,) * len(openings),
        relief=tuple(opening.relief for opening in openings),
        rings=tuple(len(opening.lining) for opening in openings),
        support_pressure=tuple(opening.support_pressure for opening in openings),
        loads=(True,) * len(loads),
    )
    if not any(finished.rings):
        return [finished]
    relief = tuple(_installed_at(check, number, opening) for number, opening in enumerate(openings))
    unlined = replace(before_the_works(openings, loads), name="before lining", dug=finished.dug, relief=relief)
    return [unlined, replace(finished, name="lined")]


def _installed_at(check: Checks, number: int, opening: Opening) -> float:
    if not opening.lining:
        return 0.0
    first, *others = (lining.installed_at for lining in opening.lining)
    if any(share not in (0, first) for share in others):
        check.fail(f"The rings of opening {number} differ in installed_at. Give stages, to put them in one by one.")
    if first > opening.relief:
        check.fail(
            f"Opening {number} has installed_at = {first:g}, but relief = {opening.relief:g}, and relief never falls."
        )
    return first


def _given_steps(
    check: Checks, openings: Sequence[Opening], loads: Sequence[StripLoad], stages: Sequence[Stage]
) -> list[Step]:
    steps = []
    step = before_the_works(openings, loads)
    for number, stage in enumerate(stages):
        step = _after(check, step, replace(stage, name=stage.name or f"stage {number}"), openings, loads)
        steps.append(step)
    _check_all_is_used(check, step, openings, loads)

    # An opening's support comes on with the last stage that names it, and so acts on its final face.
    last_named = [
        max((k for k, stage in enumerate(stages) if name in stage.install or name in stage.relief), default=0)
        for name in names_of(openings)
    ]
    for number, step in enumerate(steps):
        pairs = zip(openings, last_named, strict=True)
        support = tuple(opening.support_pressure if number >= last else 0.0 for opening, last in pairs)
        steps[number] = replace(step, support_pressure=support)
    return steps


def _after(check: Checks, before: Step, stage: Stage, openings: Sequence[Opening], loads: Sequence[StripLoad]) -> Step:
    where = f"Stage {shown(stage.name)}"
    dug, relief, rings, loaded = list(before.dug), list(before.relief), list(before.rings), list(before.loads)

    def known(kind: str, names: Sequence[str], among: list[str]) -> list[tuple[str, int]]:
        for name in names:
            if name not in among:
                advice = suggestion(name, among) if among else f"There is no {kind}."
                fault = f"{where} names the {kind} {shown(name)}, which is not known. {advice}"
                if fault not in check.faults:  # both install and relief may have the name
                    check.fail(fault)
        return [(name, among.index(name)) for name in names if name in among]

    for name, number in known("opening", stage.install, names_of(openings)):
        if rings[number] == len(openings[number].lining):
            check.fail(f"{where} installs a ring in {shown(name)}, which has no more. Give it another lining.")
        dug[number] = True
        rings[number] += 1
    for name, number in known("opening", list(stage.relief), names_of(openings)):
        if stage.relief[name] < relief[number]:
            check.fail(
                f"{where}: the relief of {shown(name)} falls from {relief[number]:g} to {stage.relief[name]:g}. "
                "Give the share reached in all, and not this stage's gain."
            )
        dug[number] = True
        relief[number] = stage.relief[name]
    for name, number in known("load", stage.loads, names_of(loads)):
        if loaded[number]:
            check.fail(f"{where}: the load {shown(name)} is already on. Name it in one stage only.")
        loaded[number] = True
    return Step(stage.name, tuple(dug), tuple(relief), tuple(rings), before.support_pressure, tuple(loaded))


def _check_all_is_used(check: Checks, last: Step, openings: Sequence[Opening], loads: Sequence[StripLoad]) -> None:
    for number, (name, opening) in enumerate(zip(names_of(openings), openings, strict=True)):
        if not last.dug[number]:
            check.fail(f"No stage names the opening {shown(name)}. Give it a relief in one.")
        elif last.rings[number] < len(opening.lining):
            check.fail(f"No stage installs ring {last.rings[number]} of the opening {shown(name)}. Add it to install.")
        if any(lining.installed_at for lining in opening.lining):
            check.fail(
                f"The opening {shown(name)} has installed_at, but stages say when its lining goes in. Remove it."
            )
        if opening.relief not in (1, last.relief[number]):
            check.fail(f"The opening {shown(name)} has a relief of its own, but stages set that. Remove it.")
    for name, is_on in zip(names_of(loads), last.loads, strict=True):
        if not is_on:
            check.fail(f"No stage names the load {shown(name)}. Add it to the loads of one.")
