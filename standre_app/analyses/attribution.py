"""The change in ES, one-year risk and MVM between two runs, attributed to groups of inputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import pandas as pd
from pydantic import ValidationError

from flows.runner.code import code_in
from flows.runner.compute import Computation
from flows.runner.gate import examine
from flows.runner.together import sample_together, up_to_sampling
from flows.runner.tracker import Watcher
from schemas.case import Case
from schemas.currencies import with_implied_currencies
from standre.errors import InputError
from standre_app.analyses.changes import Change, changes
from standre_app.analyses.groups import (
    GROUPS,
    OTHER,
    in_year,
    mixed,
    table_group,
    with_attritional_history,
)
from tasks.pipeline.run import Run
from tasks.pipeline.step import Resources
from tasks.pipeline.store import Store
from tasks.solvency.ratio import ratio_in

CODE_VERSION = "code version"
_NEEDED = ("risk", "allocation", "sst_input")
# A run of release 0.1 lacks the last.
_WANTED = (*_NEEDED, "sst_ratio")
_HISTORY, _LOSSES = table_group("aep_history"), table_group("large_losses")


@dataclass(frozen=True)
class Figures:
    """Levels or changes, in millions. `components` is the Euler allocation, which sums to `es`.

    `sst_ratio` is 2.5 for 250%. It is None for a case without one, and for a change from or to it.
    """

    es: float
    mvm: float
    expected_result: float
    one_year_risk: float
    components: dict[str, float]
    sst_ratio: float | None = None

    def __sub__(self, other: "Figures") -> "Figures":
        return Figures(
            self.es - other.es,
            self.mvm - other.mvm,
            self.expected_result - other.expected_result,
            self.one_year_risk - other.one_year_risk,
            {
                name: self.components.get(name, 0.0) - other.components.get(name, 0.0)
                for name in self.components | other.components
            },
            None
            if self.sst_ratio is None or other.sst_ratio is None
            else self.sst_ratio - other.sst_ratio,
        )

    @property
    def is_nil(self) -> bool:
        singles = (self.es, self.mvm, self.expected_result, self.sst_ratio)
        return not any((*singles, *self.components.values()))


@dataclass(frozen=True)
class Attribution:
    """`steps` lead from `before` to `after`. Groups that moved together are joined by ` + `."""

    before: Figures
    after: Figures
    steps: Mapping[str, Figures]
    changes: Sequence[Change]

    @property
    def components(self) -> list[str]:
        """Those that contribute to the ES of either run."""
        levels = (self.before.components, self.after.components)
        return [name for name in levels[0] | levels[1] if any(each.get(name) for each in levels)]


class _Computed(NamedTuple):
    case: Case
    computation: Computation


def attribute(
    before: Run, after: Run, store: Store, resources: Resources, watcher: Watcher
) -> Attribution:
    """Swap the groups that changed one after another, with the first run's random numbers."""
    stored = [_stored_figures(run) for run in (before, after)]
    first, last = before.case, after.case
    if first.settings.sst_currency != last.settings.sst_currency:
        raise InputError(
            f"Run {before.id} is in {first.settings.sst_currency} and run {after.id} in "
            f"{last.settings.sst_currency}, so their amounts cannot be compared."
        )
    earlier, later = with_implied_currencies(first, last)
    aligned = in_year(earlier, last.settings.current_year)
    # Relabelling the years makes every history differ, also one that nobody touched.
    listed, differences = changes([earlier, aligned], later)
    remaining = [group for group in GROUPS if any(c.group == group for c in differences)]
    # Relabelled large losses would be taken out of the wrong years of the later history.
    years_clash = (
        first.settings.current_year != last.settings.current_year
        and _LOSSES in remaining
        and any(change.input.startswith("aep_history") for change in differences)
    )

    with store.locked():
        watcher.task("the two runs with today's code")
        runs = [
            _Computed(c, Computation(c, store, code_in(store), resources)) for c in (first, last)
        ]
        start, end = map(_figures_of, runs)
        exclusions = runs[1].computation.results("aep_exclusions")["aep_exclusions"]
        taken_out = _taken_out(last, exclusions)

        @cache
        def prepared(swapped: frozenset[str]) -> _Computed | None:
            is_apart = years_clash and _HISTORY in swapped and _LOSSES not in swapped
            history = taken_out if is_apart else None
            return _mixture(aligned, later, swapped, history, store, resources)

        def is_ready(swapped: frozenset[str]) -> bool:
            return swapped == frozenset(remaining) or prepared(swapped) is not None

        @cache
        def figures(swapped: frozenset[str]) -> Figures | None:
            if swapped == frozenset(remaining):
                return end
            try:
                mixture = prepared(swapped)
                return _figures_of(mixture) if mixture else None
            except InputError:
                return None

        # The mixtures are sampled together. Only then is it known whether a later step refuses one.
        watcher.task("calibrating the mixtures of the two")
        likely = [prepared(swapped) for _, swapped in _moves(remaining, is_ready)[:-1]]
        watcher.task("sampling the mixtures")
        sample_together(
            [each.computation for each in likely if each],
            replace(resources, progress=watcher.batches),
        )
        steps, level = {}, start
        for together, swapped in _moves(remaining, lambda each: figures(each) is not None):
            reached = figures(swapped)
            assert reached is not None
            steps[" + ".join(together)], level = reached - level, reached

    # What today's code makes of each run's inputs, against what the run itself recorded.
    by_code = (stored[1] - stored[0]) - (level - start)
    if (start, level) != tuple(stored) or _code_differs(before, after):
        steps = {CODE_VERSION: by_code} | steps
    unlisted = set(GROUPS) - {change.group for change in listed}
    if len(steps) > 1:
        unlisted.add(OTHER)
    steps = {name: s for name, s in steps.items() if name not in unlisted or not s.is_nil}
    return Attribution(stored[0], stored[1], steps, listed)


def _moves(
    groups: Sequence[str], is_valid: Callable[[frozenset[str]], bool]
) -> list[tuple[list[str], frozenset[str]]]:
    """The groups of each move, and all that are swapped after it.

    A move is the next group, with as few later ones as it takes to make a valid case.
    """
    moves, done = [], frozenset[str]()
    while left := [group for group in groups if group not in done]:
        length = next(n for n in range(1, len(left) + 1) if is_valid(done.union(left[:n])))
        together = left[:length]
        for group in reversed(together[1:-1]):
            if is_valid(done.union(together) - {group}):
                together.remove(group)
        done = done.union(together)
        moves.append((together, done))
    return moves


def _taken_out(case: Case, exclusions: pd.DataFrame) -> "pd.Series[float]":
    """The large losses' part of the historical loss ratios, by segment and year."""
    history = case.tables["aep_history"]
    rows = history[history["premium"] > 0].merge(exclusions, on=["segment", "year"])
    rows = rows.set_index(["segment", "year"])
    return rows["amount"] / rows["premium"]


def _mixture(
    before: Case,
    after: Case,
    swapped: frozenset[str],
    taken_out: "pd.Series[float] | None",
    store: Store,
    resources: Resources,
) -> _Computed | None:
    """A mixed case, ready for its sampling. None if the gate or a step refuses it."""
    try:
        case = mixed(before, after, swapped)
        if taken_out is not None:
            case = with_attritional_history(case, taken_out)
        verdict = examine(case, store, code_in(store), look_back=False, rows_have_passed=True)
        verdict.ledger.stop_if_barred()
        return _Computed(case, up_to_sampling(case, store, resources))
    except (InputError, ValidationError):
        return None


def _figures_of(computed: _Computed) -> Figures:
    case, computation = computed
    typed = case.settings.expected_result
    if typed is None or case.settings.sst:
        return _figures(computation.results(*_WANTED))
    # The bridge to the expected result simulates too, and would here only check the typed one.
    tables = computation.results("risk", "allocation", "mvm_run_off")
    return _figures_with(tables, float(tables["mvm_run_off"]["cost"].sum()), typed)


def _figures(tables: Mapping[str, pd.DataFrame]) -> Figures:
    items = tables["sst_input"].set_index("item")["value"]
    return _figures_with(tables, float(items["mvm"]), float(items["expected_result"]))


def _figures_with(tables: Mapping[str, pd.DataFrame], mvm: float, result: float) -> Figures:
    es = float(tables["risk"].set_index("scope")["es"]["total"])
    shares = tables["allocation"].groupby("component", sort=False)["es"].sum()
    return Figures(
        es,
        mvm=mvm,
        expected_result=result,
        one_year_risk=es - result,
        components={str(name): float(each) for name, each in shares.items()},
        sst_ratio=ratio_in(tables["sst_ratio"]) if "sst_ratio" in tables else None,
    )


def _stored_figures(run: Run) -> Figures:
    if not set(_NEEDED) <= set(run.tables):
        raise InputError(f"Run {run.id} is of single steps, and has no ES and MVM to compare.")
    return _figures({name: run.table(name) for name in _WANTED if name in run.tables})


def _code_differs(before: Run, after: Run) -> bool:
    steps = before.manifest.steps
    return any(
        (steps[name].basis.code, steps[name].basis.versions)
        != (step.basis.code, step.basis.versions)
        for name, step in after.manifest.steps.items()
        if name in steps
    )
