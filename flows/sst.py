"""The two Prefect flows: the quality gate, and the SST run."""

from pathlib import Path

from prefect import flow
from prefect.events import emit_event

from flows.offline import stay_offline
from flows.runner.execute import Request, admit, execute
from flows.tracking import PrefectTracker, show_figures

GATE_PASSED = "standre.gate.passed"


@flow(name="quality-gate", persist_result=False)
def quality_gate(
    case: str, out: str = "standre-out", overrides: list[str] | None = None, strict: bool = False
) -> str:
    """Check a case. If it passes, keep it as a snapshot, and announce that for the SST run.

    Args:
        case: A folder with case.yaml and tables, or one workbook.
        out: Where artefacts and runs are kept.
        overrides: Settings for this run, as in simulation.seed=2.
        strict: Stop at a warning that has no waiver.
    """
    stay_offline()
    request = Request(Path(case), Path(out), tuple(overrides or ()), strict=strict)
    snapshot = admit(request, PrefectTracker())
    emit_event(
        GATE_PASSED,
        resource={"prefect.resource.id": f"standre.{snapshot}"},
        payload={"case": case, "out": str(request.out.absolute()), "snapshot": snapshot},
    )
    return snapshot


@flow(name="sst-run", persist_result=False)
def sst_run(
    case: str,
    out: str = "standre-out",
    overrides: list[str] | None = None,
    steps: list[str] | None = None,
    force: list[str] | None = None,
    strict: bool = False,
    snapshot: str = "",
    workers: int | None = None,
    dask: str | None = None,
) -> str:
    """Pass the gate, compute the stale steps and write the report. Returns the run's id.

    Args:
        case: A folder with case.yaml and tables, or one workbook.
        out: Where artefacts and runs are kept.
        overrides: Settings for this run, as in simulation.seed=2.
        steps: Only these steps and their stale ancestors.
        force: Compute these steps although they are fresh.
        strict: Stop at a warning that has no waiver.
        snapshot: Run on the case as it passed the quality gate, and not on its files.
        workers: Cores for the sampling; by default all.
        dask: The address of a Dask scheduler for the sampling, or `local`.
    """
    stay_offline()
    request = Request(
        Path(case),
        Path(out),
        overrides=tuple(overrides or ()),
        steps=tuple(steps or ()),
        force=tuple(force or ()),
        strict=strict,
        snapshot=snapshot,
        workers=workers,
        dask=dask,
    )
    run = execute(request, PrefectTracker())
    show_figures(run)
    return run.id
