"""A run from the case to the manifest, the same with Prefect and without."""

import platform
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from flows.runner import keys
from flows.runner.code import Code, code_in, whole_source
from flows.runner.compute import Computation
from flows.runner.findings import Ledger
from flows.runner.gate import GATE, Verdict, examine
from flows.runner.preview import findings_of, preview, simulating_steps
from flows.runner.snapshots import (
    LATEST,
    keep_snapshot,
    latest_snapshot,
    open_snapshot,
    standing_run,
)
from flows.runner.strictness import as_computed
from flows.runner.suites import suite_files
from flows.runner.tracker import Tracker
from flows.runner.users import user_name
from schemas.addresses import for_year
from schemas.tables.catalogue import TABLES
from schemas.tables.findings import FINDINGS
from standre.errors import InputError
from standre.prescribed.load import DEFAULT_EDITION
from tasks.pipeline import digests
from tasks.pipeline.cases import Ingested, ingest, load_case, store_case
from tasks.pipeline.graph import Graph, model_graph
from tasks.pipeline.moving import move
from tasks.pipeline.readings import StoredTables
from tasks.pipeline.records import INGEST, Manifest, StepRun, StoredCase
from tasks.pipeline.run import MANIFEST, Run
from tasks.pipeline.step import Resources, Step
from tasks.pipeline.store import Store, run_number

_LIBRARIES = ("standre", *keys.NUMERICAL, "pyarrow", "pandera", "great-expectations", "prefect")
_READERS = ("numpy", "pandas", "pyarrow", "python-calamine", "xlrd")


@dataclass(frozen=True)
class Request:
    """What to run.

    A `snapshot` from `admit`, or a case that is `ingested` already, takes the place of `case` and
    `overrides`. A `year` must be the case's `current_year`, and fills `{year}` in the two paths.
    With `only_if_changed`, a whole run is not made again if the latest has the same inputs.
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
    year: int | None = None
    only_if_changed: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "case", for_year(self.case, self.year))
        object.__setattr__(self, "out", for_year(self.out, self.year))


def check(request: Request, steps_too: bool = True, store: Store | None = None) -> Ledger:
    """The findings of the reader, the gate and the steps before the simulation, of any severity.

    A `store` takes the place of the request's output folder.
    """
    store = store or Store(request.out)
    request = _as_gated(request, store)
    ingested = read(request, store)
    with store.locked():
        code = code_in(store)
        ledger = examine(ingested.case, store, code, request.strict).ledger
        if steps_too:
            preview(ledger, store, code, model_graph())
        return ledger


def admit(request: Request, tracker: Tracker) -> str:
    """Pass the gate, and keep the case as it passed. Returns the name of that snapshot."""
    store = Store(request.out)
    code = code_in(store)
    with _past_the_gate(request, store, code, tracker) as (stored, verdict):

        def pass_the_steps() -> None:
            preview(verdict.ledger, store, code, model_graph())
            verdict.ledger.stop_if_barred()

        # Under rule set 1 their findings could not stop this flow, and the run shows them.
        if verdict.ledger.case.settings.gate.rule_set > 1:
            tracker.task("preview", pass_the_steps, after=[GATE])
        return keep_snapshot(store, stored, request.strict)


def execute(request: Request, tracker: Tracker | None = None, graph: Graph | None = None) -> Run:
    """Pass the gate, compute what is stale, publish, and record the run."""
    tracker = tracker or Tracker()
    graph = graph or model_graph()
    steps = planned(request, graph)
    store = Store(request.out)
    request = _as_gated(request, store)
    code = code_in(store)
    with _past_the_gate(request, store, code, tracker) as (stored, verdict):
        may_skip = request.only_if_changed and not (request.steps or request.force)
        if may_skip and (standing := standing_run(store, stored, request.strict)):
            return standing
        ledger = verdict.ledger
        # All code is read now, before a long step leaves time for it to be edited.
        for step in graph.steps.values():
            code.reached_from(step.function.__module__)
        code.remember()
        resources = Resources(request.workers, request.dask, tracker.watcher.batches)
        computation = Computation(as_computed(ledger.case, request.strict), store, code, resources)
        done: dict[str, StepRun] = {}
        simulating = simulating_steps(graph)
        for step in steps:
            # A strict run gathers the warnings of all quick steps, to list them in one pass.
            if step.name in simulating:
                ledger.stop_if_barred()
            done[step.name] = tracker.task(
                step.name,
                partial(computation.advance, step, step.name in request.force),
                after=graph.parents(step) or [GATE],
                cached=lambda outcome: outcome.state == "cached",
            )
            ledger.add(step.name, findings_of(step, done[step.name], computation, ledger.case))
        if not request.steps:
            ledger.add_unused_waivers()
        ledger.stop_if_barred()
        files = dict(suite_files(verdict.suites))
        manifest = _manifest(request, tracker, store, stored, verdict, done, files)
        run = Run(store, manifest, ledger.case)
        if verdict.last_year and not request.steps:
            run = _beside_last_year(run, verdict.last_year, computation)
        folder = store.unfinished / run.id
        folder.mkdir()
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        if not request.steps:
            run = tracker.task("report", partial(_publish, run, folder), after=done)
        # The run appears in one move, so that no reader ever meets half of one.
        store.write(f"{folder.relative_to(store.folder)}/{MANIFEST}", run.manifest.sealed())
        run.folder.parent.mkdir(exist_ok=True)
        move(folder, run.folder)
        return Run(store, run.manifest)


def planned(request: Request, graph: Graph) -> list[Step]:
    """The steps that a request needs; an unknown name is refused."""
    named = graph.needed_for((*request.steps, *request.force))
    return named if request.steps else list(graph.steps.values())


@contextmanager
def _past_the_gate(
    request: Request, store: Store, code: Code, tracker: Tracker
) -> Iterator[tuple[StoredCase, Verdict]]:
    """The only way to a stored case. It holds the lock."""
    ingested = tracker.task(INGEST, partial(read, request, store))
    examined: list[Ledger] = []

    def gate() -> Verdict:
        verdict = examine(ingested.case, store, code, request.strict)
        examined[:] = [verdict.ledger]
        verdict.ledger.stop_if_barred()
        return verdict

    with store.locked(), tracker.holding(store):
        try:
            verdict = tracker.task(GATE, gate, [INGEST], lambda verdict: verdict.cached)
            yield store_case(ingested, store), verdict
        finally:
            for ledger in examined:
                tracker.findings(ledger.table())


def read(request: Request, store: Store) -> Ingested:
    """The case of a request, if it is of the right year."""
    if not request.snapshot:
        ingested = request.ingested or ingest(
            request.case, request.overrides, stored=_stored_tables(store)
        )
    elif request.overrides or (request.ingested and request.ingested.overrides):
        raise InputError("A snapshot runs exactly as it passed the gate. Give it no overrides.")
    else:
        ingested = load_case(open_snapshot(store, request.snapshot), store)
    found = ingested.case.settings.current_year
    if request.year not in (None, found):
        file, row = ingested.case.setting_places.get("current_year", ("", None))
        raise InputError(
            f"this case is for {found}, and the year asked for is {request.year}. Put that year's "
            "data in place, or ask for the case's year.",
            table="settings",
            file=file,
            row=row,
            column="current_year",
        )
    return ingested


def _stored_tables(store: Store) -> StoredTables:
    # Finding out which modules the reader reaches would take as long as most readings.
    code = whole_source()
    return StoredTables(
        store, digests.of_value([code, keys.figures(DEFAULT_EDITION), keys.versions(*_READERS)])
    )


def _as_gated(request: Request, store: Store) -> Request:
    """With its snapshot's own name, and as strict as the gate that it passed."""
    if not request.snapshot:
        return request
    name = latest_snapshot(store, request.case) if request.snapshot == LATEST else request.snapshot
    return replace(
        request, snapshot=name, strict=request.strict or open_snapshot(store, name).strict
    )


def _manifest(
    request: Request,
    tracker: Tracker,
    store: Store,
    stored: StoredCase,
    verdict: Verdict,
    done: dict[str, StepRun],
    files: dict[str, bytes],
) -> Manifest:
    now = datetime.now(UTC).replace(microsecond=0)
    number = max(map(run_number, store.run_ids()), default=0) + 1
    ledger = verdict.ledger
    sources = {GATE: verdict.key} | {name: step.key for name, step in done.items()}
    return Manifest(
        id=f"{now:%Y%m%d-%H%M%S}-{number:04}",
        time=now,
        user=user_name(),
        tracked=tracker.prefect_run_id is not None,
        prefect_run_id=tracker.prefect_run_id,
        strict=request.strict,
        targets=request.steps,
        seed=ledger.case.settings.simulation.seed,
        versions=keys.versions(*_LIBRARIES)
        | {"python": platform.python_version(), "system": platform.system()},
        waivers=ledger.waivers(),
        gate_key=verdict.key,
        suite_keys=tuple(suite.key for suite in verdict.suites),
        compared_with=verdict.compared_with,
        case=stored,
        steps=done,
        findings=store.put(FINDINGS, ledger.table(), FINDINGS.name, sources),
        files={name: digests.of_bytes(content) for name, content in files.items()},
    )


def _beside_last_year(run: Run, last: Run, computation: Computation) -> Run:
    """The run with last year's figures and outcomes among its tables, so that it stands alone."""
    from tasks.prior_year.tables import prior_year_tables

    sources = {last.id: last.manifest_sha256}
    comparisons = {
        name: run.store.put(TABLES[name], frame, "prior_year", sources)
        for name, frame in prior_year_tables(last, run.case, computation.table).items()
    }
    fields = dict(run.manifest) | {"prior_year": last.id, "comparisons": comparisons}
    return replace(run, manifest=Manifest(**fields))


def _publish(run: Run, folder: Path) -> Run:
    from tasks.report.publish import publish

    report = publish(run, folder)
    documents = sorted(path for path in folder.iterdir() if path.is_file())
    files = {path.name: digests.of_file(path) for path in documents} | run.manifest.files
    fields = dict(run.manifest) | {"report": report.name, "files": files}
    return Run(run.store, Manifest(**fields))
