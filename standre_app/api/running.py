"""`check`, `status` and `run`, and chosen results alone."""

import logging
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from flows.server import Server
from schemas.addresses import for_year
from standre.errors import InputError
from standre_app.api.places import DEFAULT_OUT, PathLike, what_if_store

if TYPE_CHECKING:
    import pandas as pd

    from flows.runner.findings import Ledger
    from flows.runner.tracker import Watcher
    from schemas.case import Case as CaseData
    from standre_app.api.cases import Case
    from standre_app.api.runs import Run
    from tasks.pipeline.cases import Ingested

log = logging.getLogger("standre")


def check(
    case: "Case | PathLike",
    out: PathLike | None = None,
    *,
    overrides: Sequence[str] = (),
    strict: bool = False,
    year: int | None = None,
) -> "pd.DataFrame":
    """List every finding that needs no simulation: those of the gate and of the quick steps.

    Args:
        case: A `Case`, or the path or URL of a folder or workbook.
        out: The output folder, which caches these for a run. By default none, or `standre-out`
            if the case compares itself with an earlier run.
        overrides: Settings as for `--set`, such as `simulation.seed=2`.
        strict: Raise an `InputError` if a strict check refuses the case.
        year: Refuse a case whose `current_year` is another. It fills `{year}` in the two paths.

    Returns:
        The table `findings`, the most severe first. A critical one stops any run.
    """
    ledger = findings_of(case, out, overrides, strict, year)
    if strict:
        ledger.stop_if_barred()
    return ledger.table()


def findings_of(
    case: "Case | PathLike",
    out: PathLike | None,
    overrides: Sequence[str],
    strict: bool,
    year: int | None = None,
) -> "Ledger":
    """The findings of `check`, which also know whether they bar the case."""
    from flows.runner import execute

    read = ingested(
        for_year(Path(case), year) if isinstance(case, str | os.PathLike) else case, overrides
    )
    if out is None and read.case.settings.gate.compare_with:
        out = DEFAULT_OUT
    store = what_if_store(None if out is None else for_year(Path(out), year))
    request = execute.Request(
        Path(read.source), store.folder, strict=strict, ingested=read, year=year
    )
    return execute.check(request, store=store)


def status(
    case: "Case | PathLike", out: PathLike = DEFAULT_OUT, *, overrides: Sequence[str] = ()
) -> "pd.DataFrame":
    """Say which steps a run would compute, and why. Nothing is computed or written.

    Args:
        case: A `Case`, or the path or URL of a folder or workbook.
        out: The output folder.
        overrides: Settings as for `--set`.

    Returns:
        A row for each `step`, with its `state` (fresh, stale or waiting) and the `reason`.
    """
    import pandas as pd

    from flows.runner.status import status as status_of
    from tasks.pipeline.graph import model_graph
    from tasks.pipeline.store import Store

    states = status_of(ingested(case, overrides).case, Store(Path(out)), model_graph())
    rows = ((name, each.state, each.reason) for name, each in states.items())
    return pd.DataFrame(rows, columns=["step", "state", "reason"])


def run(
    case: "Case | PathLike",
    out: PathLike = DEFAULT_OUT,
    *,
    overrides: Sequence[str] = (),
    tracked: bool = True,
    strict: bool = False,
    steps: Sequence[str] = (),
    force: Sequence[str] = (),
    workers: int | None = None,
    dask: str | None = None,
    year: int | None = None,
    snapshot: str = "",
    confidential: bool = False,
    progress: "Watcher | None" = None,
) -> "Run":
    """Pass the gate, compute the stale steps, and store a run with its report.

    Args:
        case: A `Case`, or the path or URL of a folder or workbook.
        out: The output folder, where artefacts and runs are kept.
        overrides: Settings as for `--set`. The manifest records them.
        tracked: Run as a Prefect flow, on your server or an embedded one. False is quicker.
        strict: Stop at a warning that has no waiver.
        steps: Only these steps and their stale ancestors, without a report.
        force: Compute these steps although they are fresh.
        workers: Cores for the sampling; by default all. They change no result.
        dask: The address of a Dask scheduler for the sampling, or `local`.
        year: Refuse a case whose `current_year` is another. It fills `{year}` in the two paths.
        snapshot: Run the case as it passed the flow `quality-gate`: `latest`, or a snapshot's name.
        confidential: Keep all figures and names out of Prefect.
        progress: Is told how far the run has come.

    Raises:
        InputError: With every finding that stops the run.
    """
    # The server comes first, so that it starts while this process imports and checks the case.
    with Server(wanted=tracked) as server:
        from flows.runner.execute import Request, execute
        from flows.runner.tracker import Tracker, Watcher
        from standre_app.api.runs import Run

        if isinstance(case, str | os.PathLike):
            request = Request(Path(case), Path(out), listed(overrides))
        else:
            request = Request(case.path, Path(out), ingested=ingested(case, overrides))
        request = replace(
            request,
            steps=listed(steps),
            force=listed(force),
            strict=strict,
            workers=cores(workers),
            dask=dask,
            year=year,
            snapshot=snapshot,
        )
        watcher = progress or Watcher()
        if tracked:
            from flows.launch import launch

            return Run(launch(request, server, watcher, confidential))
        return Run(execute(request, Tracker(watcher)))


def results(
    case: "CaseData",
    tables: Sequence[str],
    years: int | None,
    out: PathLike | None,
    workers: int | None,
) -> dict[str, "pd.DataFrame"]:
    """What `Case.results` gives."""
    from flows.runner.code import code_in
    from flows.runner.compute import evaluate
    from flows.runner.gate import examine
    from tasks.pipeline.graph import model_graph
    from tasks.pipeline.names import unknown
    from tasks.pipeline.step import Resources

    if not tables:
        raise InputError('Name at least one result table, as in results("risk", "sst_input").')
    known = model_graph().writers
    for name in tables:
        if name not in known:
            raise unknown("result table", name, known)
    # The comparison with an earlier run moves no figure, and that run need not be at hand.
    gate = case.settings.gate.model_copy(update={"compare_with": None})
    case = replace(case, settings=case.settings.model_copy(update={"gate": gate}))
    if years is not None:
        case = _with_years(case, years)
    store = what_if_store(out)
    with store.locked():
        ledger = examine(case, store, code_in(store)).ledger
        ledger.stop_if_barred()
        still_open = [entry.finding for entry in ledger.entries if not entry.waiver]
        if warnings := [finding for finding in still_open if finding.severity == "warning"]:
            message = "The gate has open warnings (%d), which check() lists. The first: %s"
            log.warning(message, len(warnings), warnings[0])
        steps = [known[name] for name in tables]
        computed = evaluate(case, store, steps, Resources(cores(workers)))
        return {name: computed[name] for name in tables}


def _with_years(case: "CaseData", years: int) -> "CaseData":
    from pydantic import ValidationError

    from schemas.settings.simulation import Simulation

    given = case.settings.simulation.model_dump() | {"years": years, "precision": None}
    try:
        simulation = Simulation.model_validate(given)
    except ValidationError as error:
        raise InputError(f"years is {years!r}. {error.errors()[0]['msg']}.") from None
    return replace(case, settings=case.settings.model_copy(update={"simulation": simulation}))


def ingested(case: "Case | PathLike", overrides: Sequence[str]) -> "Ingested":
    """The case as it is read, with its faults among its findings."""
    from tasks.pipeline.cases import ingest, reingest

    if isinstance(case, str | os.PathLike):
        return ingest(Path(case), listed(overrides))
    return reingest(case._ingested, listed(overrides), {}) if overrides else case._ingested


def listed(names: Sequence[str]) -> tuple[str, ...]:
    """One name alone is not taken for its letters."""
    return (names,) if isinstance(names, str) else tuple(names)


def cores(workers: int | None) -> int | None:
    if workers is not None and workers < 1:
        raise InputError(f"workers is {workers}. Give 1 or more, or None for all cores.")
    return workers
