"""A run from the case to the manifest, the same with Prefect and without."""

import getpass
import platform
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from flows.runner import keys
from flows.runner.code import Code
from flows.runner.compute import Computation
from flows.runner.findings import Ledger
from flows.runner.gate import GATE, Verdict, examine
from flows.runner.tracker import Tracker
from schemas.gate.judgements import review
from schemas.tables.findings import FINDINGS
from schemas.tables.results.selections import SelectionRow
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.cases import Ingested, ingest, load_case, store_case
from tasks.pipeline.graph import Graph, model_graph
from tasks.pipeline.moving import move
from tasks.pipeline.records import INGEST, Manifest, StepRun, StoredCase
from tasks.pipeline.run import MANIFEST, Run
from tasks.pipeline.step import Resources, Step
from tasks.pipeline.store import Store, run_number

_LIBRARIES = ("standre", *keys.NUMERICAL, "pyarrow", "pandera", "great-expectations", "prefect")


@dataclass(frozen=True)
class Request:
    """What to run.

    A `snapshot` from `admit`, or a case that is `ingested` already, takes the place of `case` and
    `overrides`.
    """

    case: Path
    out: Path
    overrides: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    force: tuple[str, ...] = ()
    strict: bool = False
    snapshot: str = ""
    workers: int | None = None
    dask: str | None = None
    ingested: Ingested | None = None


def check(request: Request) -> Ledger:
    """The findings of the reader and the gate, whatever they are."""
    store = Store(request.out)
    ingested = _ingest(request, store)
    with store.locked():
        return examine(ingested.case, store, Code(store), request.strict).ledger


def admit(request: Request, tracker: Tracker) -> str:
    """Pass the gate, and keep the case as it passed. Returns the name of that snapshot."""
    store = Store(request.out)
    with _past_the_gate(request, store, Code(store), tracker) as (stored, _):
        data = stored.sealed()
        snapshot = f"case-{digests.of_bytes(data)[:32]}"
        store.write(f"cases/{snapshot}.json", data)
        return snapshot


def execute(request: Request, tracker: Tracker | None = None, graph: Graph | None = None) -> Run:
    """Pass the gate, compute what is stale, publish, and record the run."""
    tracker = tracker or Tracker()
    graph = graph or model_graph()
    steps = planned(request, graph)
    store = Store(request.out)
    code = Code(store)
    with _past_the_gate(request, store, code, tracker) as (stored, verdict):
        ledger = verdict.ledger
        # All code is read now, before a long step leaves time for it to be edited.
        for step in graph.steps.values():
            code.reached_from(step.function.__module__)
        code.remember()
        resources = Resources(request.workers, request.dask, tracker.watcher.batches)
        computation = Computation(ledger.case, store, code, resources)
        done: dict[str, StepRun] = {}
        for step in steps:
            done[step.name] = tracker.task(
                step.name,
                partial(computation.advance, step, step.name in request.force),
                after=graph.parents(step) or [GATE],
                cached=lambda outcome: outcome.state == "cached",
            )
            ledger.add(step.name, done[step.name].findings)
            if SelectionRow.TABLE.name in step.writes:
                ledger.add(
                    step.name, review(ledger.case, computation.table(SelectionRow.TABLE.name))
                )
            ledger.stop_if_barred()
        if not request.steps:
            ledger.add_unused_waivers()
            ledger.stop_if_barred()
        run = Run(store, _manifest(request, tracker, store, stored, verdict, done))
        folder = store.unfinished / run.id
        folder.mkdir()
        if not request.steps:
            run = tracker.task("report", partial(_publish, run, folder), after=done)
        # The run appears in one move, so that no reader ever meets half of one.
        store.write(f"{folder.relative_to(store.folder)}/{MANIFEST}", run.manifest.sealed())
        run.folder.parent.mkdir(exist_ok=True)
        move(folder, run.folder)
        return run


def planned(request: Request, graph: Graph) -> list[Step]:
    """The steps that a request needs; an unknown name is refused."""
    named = graph.needed_for((*request.steps, *request.force))
    return named if request.steps else list(graph.steps.values())


@contextmanager
def _past_the_gate(
    request: Request, store: Store, code: Code, tracker: Tracker
) -> Iterator[tuple[StoredCase, Verdict]]:
    """The only way to a stored case. It holds the lock."""
    ingested = tracker.task(INGEST, partial(_ingest, request, store))
    examined: list[Ledger] = []

    def gate() -> Verdict:
        verdict = examine(ingested.case, store, code, request.strict)
        examined[:] = [verdict.ledger]
        verdict.ledger.stop_if_barred()
        return verdict

    with store.locked():
        try:
            verdict = tracker.task(GATE, gate, [INGEST], lambda verdict: verdict.cached)
            yield store_case(ingested, store), verdict
        finally:
            for ledger in examined:
                tracker.findings(ledger.table())


def _ingest(request: Request, store: Store) -> Ingested:
    if not request.snapshot:
        return request.ingested or ingest(request.case, request.overrides)
    if request.overrides:
        raise InputError("A snapshot runs exactly as it passed the gate. Give it no overrides.")
    path = f"cases/{request.snapshot}.json"
    if not re.fullmatch(r"case-[0-9a-f]{32}", request.snapshot) or not store.holds(path):
        raise InputError(
            f"{store.folder} has no snapshot {request.snapshot!r}. Run the gate again."
        )
    return load_case(StoredCase.unsealed(store.read(path), path), store)


def _manifest(
    request: Request,
    tracker: Tracker,
    store: Store,
    stored: StoredCase,
    verdict: Verdict,
    done: dict[str, StepRun],
) -> Manifest:
    now = datetime.now(UTC).replace(microsecond=0)
    number = max(map(run_number, store.run_ids()), default=0) + 1
    ledger = verdict.ledger
    sources = {GATE: verdict.key} | {name: step.key for name, step in done.items()}
    return Manifest(
        id=f"{now:%Y%m%d-%H%M%S}-{number:04}",
        time=now,
        user=_user(),
        tracked=tracker.prefect_run_id is not None,
        prefect_run_id=tracker.prefect_run_id,
        strict=request.strict,
        targets=request.steps,
        seed=ledger.case.settings.simulation.seed,
        versions=keys.versions(*_LIBRARIES)
        | {"python": platform.python_version(), "system": platform.system()},
        waivers=ledger.waivers(),
        gate_key=verdict.key,
        compared_with=verdict.compared_with,
        case=stored,
        steps=done,
        findings=store.put(FINDINGS, ledger.table(), FINDINGS.name, sources),
    )


def _publish(run: Run, folder: Path) -> Run:
    from tasks.report.publish import publish

    report = publish(run, folder)
    files = {path.name: digests.of_file(path) for path in sorted(folder.iterdir())}
    fields = dict(run.manifest) | {"report": report.name, "files": files}
    return Run(run.store, Manifest(**fields))


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        # A container may run under a number that has no name.
        return "unknown"
