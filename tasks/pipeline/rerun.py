"""The tables as they would be after a change, in memory.

The flow's own steps compute them, so a challenger or a sensitivity shows what a run would give.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from schemas.settings.case import Settings
from schemas.settings.view import declared
from standre.errors import Finding, InputError
from tasks.pipeline.step import Inputs, Resources, Step


@dataclass(frozen=True)
class Rerun:
    """The changed tables and settings, the rerun steps' findings, and the first refusal.

    The tables of a step that refuses are left out, with all that follows from them.
    """

    inputs: Inputs
    findings: list[Finding]
    refusal: InputError | None

    def whole(self) -> Inputs:
        """All the tables, or the refusal."""
        if self.refusal:
            raise self.refusal
        return self.inputs


def rerun(
    steps: Iterable[Step],
    before: Inputs,
    tables: Mapping[str, pd.DataFrame],
    settings: Settings | None = None,
) -> Rerun:
    """Replace `tables` and `settings`, and compute those of `steps` that see a difference."""
    settings = settings or before.settings
    now, findings, refusal = {**before.tables, **tables}, [], None
    for step in steps:
        if all(name in now for name in step.reads):
            if _sees_the_same(step, before, Inputs(now, settings)):
                continue
            try:
                written, found = step(now, settings, Resources(quiet=True))
            except InputError as error:
                refusal = refusal or error
            else:
                now |= written
                findings += found
                continue
        for name in step.writes:
            now.pop(name, None)
    return Rerun(Inputs(now, settings), findings, refusal)


def _sees_the_same(step: Step, before: Inputs, now: Inputs) -> bool:
    return all(
        before[name] is now[name]
        or step.view(name, before[name]).equals(step.view(name, now[name]))
        for name in step.reads
    ) and (
        before.settings is now.settings
        or declared(before.settings, step.settings) == declared(now.settings, step.settings)
    )


def leading_to(steps: Sequence[Step], tables: Iterable[str]) -> list[Step]:
    """Those of `steps` that write the `tables`, and their ancestors, in order."""
    wanted, found = set(tables), []
    for step in reversed(steps):
        if wanted.intersection(step.writes):
            wanted.update(step.reads)
            found.append(step)
    return found[::-1]


def following_from(steps: Sequence[Step], table: str) -> list[Step]:
    """Those of `steps` that read the `table`, and their descendants, in order."""
    reached, found = {table}, []
    for step in steps:
        if reached.intersection(step.reads):
            reached.update(step.writes)
            found.append(step)
    return found


def with_reruns(*steps: Step) -> tuple[Step, ...]:
    """The steps. One that declares `varies` gets the steps to rerun, and all that they see."""
    linked: list[Step] = []
    for step in steps:
        if step.varies is None:
            linked.append(step)
            continue
        between = following_from(leading_to(linked, step.varies.up_to), step.varies.table)
        reads = (*step.reads, *(name for each in between for name in (*each.reads, *each.writes)))
        settings = (*step.settings, *(path for each in between for path in each.settings))
        linked.append(
            replace(
                step,
                reads=tuple(dict.fromkeys(reads)),
                settings=tuple(dict.fromkeys(settings)),
                reruns=tuple(between),
            )
        )
    return tuple(linked)
