"""Which steps a run would compute, and why. Nothing is computed and nothing is written."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from flows.runner.code import Code
from flows.runner.keys import changes, step_basis
from flows.runner.strictness import as_computed
from schemas.case import Case
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.cases import in_order
from tasks.pipeline.graph import Graph
from tasks.pipeline.records import Basis, DamageError
from tasks.pipeline.run import read_run
from tasks.pipeline.store import Store

_RUNS_CONSULTED = 5


@dataclass(frozen=True)
class Status:
    """`stale` will be computed. `waiting` will be, unless its inputs come out as once before."""

    state: Literal["fresh", "stale", "waiting"]
    reason: str


def status(case: Case, store: Store, graph: Graph) -> dict[str, Status]:
    """A case that could not be read whole is refused, since nothing true can be said of it."""
    if unreadable := [finding for finding in case.findings if finding.severity == "critical"]:
        raise InputError(unreadable)
    if not store.exists:
        return dict.fromkeys(graph.steps, Status("stale", "never computed"))
    history = _History(store)
    settings = in_order(as_computed(case, history.was_strict()).settings)
    code = Code(store)
    contents = {name: digests.of_input(frame) for name, frame in case.tables.items()}
    states: dict[str, Status] = {}
    for name, step in graph.steps.items():
        basis = step_basis(step, settings, contents, code)
        if pending := [parent for parent in graph.parents(step) if states[parent].state != "fresh"]:
            if any(not changes(result.basis, basis) for result in store.results(name)):
                states[name] = Status("waiting", f"waits for {', '.join(pending)}")
            else:
                states[name] = Status("stale", history.reason(name, basis))
        elif (result := store.result(name, basis.key)) is None:
            states[name] = Status("stale", history.reason(name, basis))
        elif damage := store.damage(*result.writes.values()):
            states[name] = Status("stale", damage)
        else:
            states[name] = Status("fresh", "up to date")
            contents |= {table: artefact.content for table, artefact in result.writes.items()}
    return states


class _History:
    """What each step last ran on: in the latest run that had it, or else in its newest result."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._unread = store.run_ids()[-_RUNS_CONSULTED:]
        self._bases: dict[str, Basis] = {}

    def was_strict(self) -> bool:
        """Whether the latest run was. The next is taken to be like it."""
        with suppress(DamageError):
            for run in self._store.run_ids()[-1:]:
                return read_run(self._store, run).manifest.strict
        return False

    def reason(self, step: str, now: Basis) -> str:
        while step not in self._bases and self._unread:
            with suppress(DamageError):
                steps = read_run(self._store, self._unread.pop()).manifest.steps
                self._bases = {name: run.basis for name, run in steps.items()} | self._bases
        newest = (result.basis for result in self._store.results(step))
        before = self._bases.get(step) or next(newest, None)
        if before is None:
            return "never computed"
        changed = changes(before, now)
        return f"changed: {'; '.join(changed)}" if changed else "its stored result is missing"
