"""`diff` and `sensitivity`."""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from standre_app.cli.options import DEFAULT_OUT, AsJson, Dask, Out, Overrides, RunId, Workers
from standre_app.cli.terminal import aligned, answer

if TYPE_CHECKING:
    from flows.runner.tracker import Watcher
    from standre_app.analyses.attribution import Attribution
    from standre_app.analyses.sensitivity import Sensitivity
    from tasks.pipeline.run import Run
    from tasks.pipeline.step import Resources

_RUN = "A run's id or number, another output folder for its latest run, or a bundle."
_FOLDER = "analyses"


def diff(
    run_a: Annotated[str, typer.Argument(metavar="RUN_A", help=_RUN)],
    run_b: Annotated[str, typer.Argument(metavar="RUN_B", help="The same, for the later run.")],
    out: Out = DEFAULT_OUT,
    as_json: AsJson = False,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """List the inputs that changed, and attribute the change in ES and MVM to them."""
    from standre_app.analyses.attribution import attribute
    from standre_app.analyses.pages import diff_page
    from tasks.pipeline.store import Store

    store = Store(out)
    with _named(run_a, out) as before, _named(run_b, out) as after:
        with _working(workers, dask) as (resources, watcher):
            found = attribute(before, after, store, resources, watcher)
        name = f"diff-{before.id}-{after.id}.html"
        page = diff_page(before, after, found).write(store.folder / _FOLDER / name)
    if as_json:
        _print_json({"run_a": before.id, "run_b": after.id, "page": str(page)} | asdict(found))
    else:
        answer(f"{_attribution_text(before.id, after.id, found)}\n\nPage: {page}")


def sensitivity(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case, in place of a finished run.")
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    overrides: Overrides = None,
    change: Annotated[
        float, typer.Option(min=0.001, max=0.9, help="The share by which each judgement moves.")
    ] = 0.1,
    years: Annotated[int, typer.Option(min=10_000, help="Simulated years a move.")] = 100_000,
    resamples: Annotated[int, typer.Option(min=0, help="Of the bootstrap; 0 for none.")] = 200,
    as_json: AsJson = False,
    workers: Workers = None,
    dask: Dask = None,
) -> None:
    """Move each judgement, remove each treaty, and bootstrap the fitted severities."""
    if (case and run_id) or (overrides and not case):
        raise typer.BadParameter("give either a CASE, with any --set, or a --run.")
    from flows.runner.code import Code
    from flows.runner.gate import examine
    from schemas.reading.case import read_case
    from standre_app.analyses import sensitivity as analysis
    from standre_app.analyses.pages import sensitivity_page
    from tasks.pipeline.run import open_run
    from tasks.pipeline.store import Store

    store = Store(out)
    run = None if case else open_run(out, run_id)
    inputs = run.case if run else read_case(case or Path(), overrides or ())
    with _working(workers, dask) as (resources, watcher), store.locked():
        if run is None:
            watcher.task("gate")
            examine(inputs, store, Code(store)).ledger.stop_if_barred()
        options = analysis.Options(change, years, resamples)
        found = analysis.sensitivity(inputs, store, options, resources, watcher)
    source = f"Run {run.id}" if run else "; ".join([f"Case {case}", *(overrides or ())])
    path = store.folder / _FOLDER / f"sensitivity-{run.id if run else 'case'}.html"
    page = sensitivity_page(inputs.settings, source, found).write(path)
    if as_json:
        _print_json({"run": run.id if run else None, "page": str(page)} | asdict(found))
    else:
        answer(f"{_sensitivity_text(found)}\n\nPage: {page}")


@contextmanager
def _named(name: str, out: Path) -> Iterator["Run"]:
    from flows.runner.bundle import opened
    from tasks.pipeline.run import open_run
    from tasks.pipeline.store import MARKER

    path = Path(name)
    if path.is_file():
        with opened(path) as run:
            yield run
    else:
        yield open_run(path) if (path / MARKER).is_file() else open_run(out, name)


@contextmanager
def _working(workers: int | None, dask: str | None) -> Iterator[tuple["Resources", "Watcher"]]:
    """One progress display, and one Dask cluster if any, for many simulations."""
    from contextlib import nullcontext

    from standre_app.cli.progress import progress
    from tasks.aggregation.cluster import scheduler
    from tasks.pipeline.step import Resources

    with progress() as watcher, scheduler(dask, workers) if dask else nullcontext() as address:
        yield Resources(workers, address), watcher


def _attribution_text(first: str, last: str, found: "Attribution") -> str:
    changed = aligned((change.group, change.input, change.detail) for change in found.changes)
    rows = [
        ("", "ES", "MVM"),
        (f"run {first}", f"{found.before.es:,.2f}", f"{found.before.mvm:,.2f}"),
        *((f"  {n}", f"{s.es:+z,.2f}", f"{s.mvm:+z,.2f}") for n, s in found.steps.items()),
        (f"run {last}", f"{found.after.es:,.2f}", f"{found.after.mvm:,.2f}"),
    ]
    return f"{changed or 'No input changed.'}\n\n{aligned(rows, right=[1, 2])}"


def _sensitivity_text(found: "Sensitivity") -> str:
    from standre_app.analyses.sensitivity import LEVEL

    share = f"{found.options.change * 100:g}%"
    rows = [("change in ES", "value", f"-{share}", f"+{share} or removed")]
    for effect in found.effects:
        moves = ["refused" if move.note else f"{move.es_change:+z,.2f}" for move in effect.moves]
        value = f"{effect.value:.4g}" if effect.value else ""
        rows.append((effect.name, value, moves[0] if effect.value else "", moves[-1]))
    lines = [f"Expected shortfall {found.es:,.2f}, standard error {found.es_se:,.2f}"]
    if found.interval:
        low, high = found.interval
        lines.append(
            f"{LEVEL:.0%} bootstrap interval from the severities: {low:,.1f} to {high:,.1f}"
        )
    return "\n".join([*lines, "", aligned(rows, right=[1, 2, 3])])


def _print_json(fields: dict[str, Any]) -> None:
    """JSON has no NaN, so a missing figure is null."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {name: plain(each) for name, each in value.items()}
        if isinstance(value, list | tuple):
            return [plain(each) for each in value]
        return None if isinstance(value, float) and math.isnan(value) else value

    print(json.dumps(plain(fields)))
