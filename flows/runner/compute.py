"""Taking a step's tables from the store, or computing and storing them."""

import time
from collections.abc import Iterable, Mapping

import pandas as pd

from flows.runner.code import Code, code_in
from flows.runner.keys import step_basis
from schemas.case import Case
from schemas.gate.places import locate
from schemas.tables.catalogue import TABLES
from standre.errors import InputError
from tasks.pipeline.cases import in_order
from tasks.pipeline.graph import model_graph
from tasks.pipeline.records import Artefact, Basis, State, StepResult, StepRun, storable
from tasks.pipeline.step import Inputs, Resources, Step
from tasks.pipeline.store import Store, result_path


class Computation:
    """The steps of one case, advanced in order while the store is locked."""

    def __init__(self, case: Case, store: Store, code: Code, resources: Resources) -> None:
        self._case = case
        self._store = store
        self._code = code
        self._resources = resources
        self._settings = in_order(case.settings)
        self._frames = dict(case.tables)
        self._contents = store.contents(case.tables)
        self._advanced: set[str] = set()
        self.artefacts: dict[str, Artefact] = {}

    def advance(
        self, step: Step, force: bool = False, resources: Resources | None = None
    ) -> StepRun:
        started = time.perf_counter()
        basis = self._basis(step)
        key = basis.key
        result = None if force else self._sound_result(step, key)
        state: State = "cached"
        if result is None:
            result, state = (
                self._compute(step, basis, key, resources or self._resources),
                "computed",
            )
        self._advanced.add(step.name)
        self.artefacts |= result.writes
        self._contents |= {name: artefact.content for name, artefact in result.writes.items()}
        seconds = round(time.perf_counter() - started, 3)
        return StepRun(**dict(result), state=state, seconds=seconds)

    def reach(self, targets: Iterable[str]) -> None:
        """Advance those steps that the `targets` (steps or tables; none means all) still need."""
        graph = model_graph()
        for step in graph.needed_for(graph.writers.get(name, name) for name in targets):
            if step.name not in self._advanced:
                self.advance(step)

    def results(self, *tables: str) -> dict[str, pd.DataFrame]:
        """Just these tables, after the steps that they need."""
        self.reach(tables)
        return {name: self.table(name) for name in tables}

    def table(self, name: str) -> pd.DataFrame:
        """A result always comes from the store, so that computed and cached ones are alike."""
        if name not in self._frames:
            self._frames[name] = self._store.get(self.artefacts[name])
        return self._frames[name]

    def key(self, step: Step) -> str:
        """The cache key of a step whose parents have been advanced."""
        return self._basis(step).key

    def is_cached(self, step: Step) -> bool:
        return self._sound_result(step, self.key(step)) is not None

    def inputs(self, step: Step) -> Inputs:
        """What the step would see."""
        return step.inputs({name: self.table(name) for name in step.reads}, self._settings)

    def _basis(self, step: Step) -> Basis:
        return step_basis(step, self._settings, self._contents, self._code)

    def _sound_result(self, step: Step, key: str) -> StepResult | None:
        result = self._store.result(step.name, key)
        return None if result is None or self._store.damage(*result.writes.values()) else result

    def _compute(self, step: Step, basis: Basis, key: str, resources: Resources) -> StepResult:
        tables = {name: self.table(name) for name in step.reads}
        try:
            frames, findings = step(tables, self._settings, resources)
        except InputError as error:
            raise InputError(locate(list(error.findings), self._case)) from error
        writes = {
            name: self._store.put(TABLES[name], frame, step.name, basis.reads)
            for name, frame in frames.items()
        }
        result = StepResult(key=key, basis=basis, writes=writes, findings=storable(findings))
        self._store.keep(result_path(step.name, key), result)
        return result


def evaluate(
    case: Case, store: Store, targets: Iterable[str] = (), resources: Resources | None = None
) -> Mapping[str, pd.DataFrame]:
    """The result tables of the `targets` (steps or tables; none means all) and their ancestors.

    The steps are cached in the store, but no run is recorded, and the gate is the caller's affair.
    """
    with store.locked():
        computation = Computation(case, store, code_in(store), resources or Resources())
        computation.reach(targets)
        return {name: computation.table(name) for name in computation.artefacts}
