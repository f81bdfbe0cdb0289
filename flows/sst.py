"""The two Prefect flows: the quality gate, and the SST run."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, cast

from prefect import flow
from prefect.client.schemas.objects import State
from prefect.states import Completed
from pydantic import WithJsonSchema

from flows.handover import GATE_PASSED, announce, handed_over, start_run
from flows.offline import stay_offline
from flows.runner.execute import Request, admit, execute
from flows.runner.snapshots import open_snapshot, standing_run
from flows.season import Year, due_day, scheduled_day, year_of
from flows.tracking import PrefectTracker, failed
from schemas.addresses import full_address, refuse_unfilled
from schemas.reading.files.sources import has_arrived
from standre.errors import InputError
from tasks.pipeline.run import Run
from tasks.pipeline.store import Store
from tasks.steps import STEPS

__all__ = ["GATE_PASSED", "quality_gate", "sst_run"]

# Prefect's form offers these names. A wrong one is refused by the runner, which suggests the right.
StepName = Annotated[str, WithJsonSchema({"type": "string", "enum": [s.name for s in STEPS]})]


@flow(name="quality-gate", persist_result=False, log_prints=False)
def quality_gate(
    case: str,
    out: str = "standre-out",
    overrides: list[str] | None = None,
    strict: bool = False,
    year: Year = None,
    start: str = "",
    only_if_changed: bool = False,
    due: str = "",
    confidential: bool = False,
) -> str:
    """Check a case. If it passes, keep it as a snapshot for the SST run, and return its name.

    Args:
        case: A folder with case.yaml and tables, or one workbook; as a path or a URL.
        out: Where artefacts and runs are kept.
        overrides: Settings for this run, as in simulation.seed=2.
        strict: Stop at a warning that has no waiver, here and in every run of the snapshot.
        year: The case's current_year must be this, and it fills {year} in case and out.
            `scheduled` is the year for which this flow run was scheduled.
        start: The deployment that runs the snapshot, as sst-run/annual-sst. Without one, an event
            announces the snapshot.
        only_if_changed: Start nothing if the latest whole run has these inputs, and tell of an
            unchanged refusal only once a week.
        due: A day, as 04-01. Before it, a case that is not there yet is no fault.
        confidential: Keep all figures and names out of Prefect.
    """
    stay_offline()
    tracker = PrefectTracker(confidential)
    request = Request(Path(case), Path(out), tuple(overrides or ()), strict=strict)
    request = replace(request, year=year_of(year), only_if_changed=only_if_changed)
    state = tracker.conclude(lambda: _gate(request, tracker, case, start, due), request)
    return cast(str, state)


@flow(name="sst-run", persist_result=False, log_prints=False)
def sst_run(
    case: str,
    out: str = "standre-out",
    overrides: list[str] | None = None,
    steps: list[StepName] | None = None,
    force: list[StepName] | None = None,
    strict: bool = False,
    snapshot: str = "",
    workers: int | None = None,
    dask: str | None = None,
    year: Year = None,
    only_if_changed: bool = False,
    confidential: bool = False,
) -> str:
    """Pass the gate, compute the stale steps and write the report. Returns the run's id.

    Args:
        case: A folder with case.yaml and tables, or one workbook; as a path or a URL.
        out: Where artefacts and runs are kept.
        overrides: Settings for this run, as in simulation.seed=2.
        steps: Only these steps and their stale ancestors.
        force: Compute these steps although they are fresh.
        strict: Stop at a warning that has no waiver.
        snapshot: Run on the case as it passed the quality gate, and not on its files: `latest`, or
            a snapshot's name.
        workers: Cores for the sampling; by default all.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        year: The case's current_year must be this, and it fills {year} in case and out.
            `scheduled` is the year for which this flow run was scheduled.
        only_if_changed: Make no run if the latest whole run has these inputs, and tell of an
            unchanged refusal only once a week.
        confidential: Keep all figures and names out of Prefect.
    """
    stay_offline()
    tracker = PrefectTracker(confidential)
    request = tracker.caller.request or Request(
        Path(case),
        Path(out),
        overrides=tuple(overrides or ()),
        steps=tuple(steps or ()),
        force=tuple(force or ()),
        strict=strict,
        snapshot=snapshot,
        workers=workers,
        dask=dask,
        year=year_of(year),
        only_if_changed=only_if_changed,
    )
    state = tracker.conclude(lambda: _run(request, tracker), request)
    return cast(str, state)


def _gate(request: Request, tracker: PrefectTracker, case: str, start: str, due: str) -> State[Any]:
    store = Store(request.out)
    refuse_unfilled(request.case)
    day = scheduled_day()
    last_day = due_day(due, request.year or day.year) if due else None
    if last_day and not has_arrived(request.case):
        absent = f"There is no case at {tracker.disclosure.place(full_address(request.case))}"
        if day < last_day:
            return Completed(name="NoData", message=f"{absent}. It is due on {last_day}.", data="")
        message = f"{absent}. It was due on {last_day}."
        return failed(message, InputError(message), name="Missing")

    snapshot = admit(request, tracker)
    if request.only_if_changed and (
        run := standing_run(store, open_snapshot(store, snapshot), request.strict)
    ):
        return _unchanged(run, snapshot)
    tracker.show()
    places = {"case": case, "out": str(store.folder), "snapshot": snapshot}
    if not start:
        announce(places)
        return Completed(message=f"Passed as {snapshot}.", data=snapshot)
    started = start_run(start, places | handed_over(request, tracker.disclosure.confidential))
    return Completed(message=f"Passed as {snapshot}. Started {started}.", data=snapshot)


def _run(request: Request, tracker: PrefectTracker) -> State[Any]:
    run = tracker.caller.run = execute(request, tracker)
    if run.manifest.prefect_run_id != tracker.prefect_run_id:
        return _unchanged(run, run.id)
    tracker.show(run, bool(request.steps))
    return Completed(message=tracker.disclosure.success(run), data=run.id)


def _unchanged(run: Run, value: str) -> State[Any]:
    return Completed(name="Unchanged", message=f"Run {run.id} has these inputs.", data=value)
