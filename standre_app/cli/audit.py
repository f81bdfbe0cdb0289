"""`runs`, `verify`, `export` and `clean`."""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from standre_app.cli.exits import NOT_VERIFIED
from standre_app.cli.options import DEFAULT_OUT, AsJson, Out, RunId
from standre_app.cli.terminal import aligned, answer, say
from tasks.report.formats import counted

if TYPE_CHECKING:
    from tasks.pipeline.store import Store


def runs(out: Out = DEFAULT_OUT, as_json: AsJson = False) -> None:
    """List the finished runs, the oldest first."""
    from tasks.pipeline.store import Store

    store = Store(out)
    listed = [_described(store, run_id) for run_id in store.run_ids()]
    if as_json:
        print(json.dumps({"runs": listed}))
    elif not listed:
        say(f"{out} holds no finished run.")
    else:
        header = ("run", "user", "company", "year", "ES", "remarks")
        answer(aligned([header, *map(_row, listed)], right=[4]))


def _described(store: "Store", run_id: str) -> dict[str, Any]:
    from flows.headline import totals
    from tasks.pipeline.records import DamageError
    from tasks.pipeline.run import read_run

    try:
        run = read_run(store, run_id)
        es = totals(run).get("es")
    except DamageError as error:
        return {"run": run_id, "damage": str(error)}
    manifest = run.manifest
    return {
        "run": run_id,
        "company": manifest.case.settings["company"],
        "year": manifest.case.settings["current_year"],
        "es": es,
        "overrides": manifest.overrides,
        "report": str(run.report) if run.report else None,
    } | manifest.model_dump(mode="json", include={"time", "user", "tracked", "strict", "targets"})


def _row(run: dict[str, Any]) -> tuple[str, ...]:
    if "damage" in run:
        return run["run"], "", "", "", "", run["damage"]
    remarks = [
        *(["strict"] if run["strict"] else []),
        *([] if run["tracked"] else ["untracked"]),
        *(f"only {step}" for step in run["targets"]),
        *run["overrides"],
    ]
    es = "" if run["es"] is None else f"{run['es']:,.2f}"
    return run["run"], run["user"], run["company"], str(run["year"]), es, ", ".join(remarks)


def verify(
    bundle: Annotated[
        Path | None,
        typer.Argument(metavar="[BUNDLE]", help="A file from `export`, in place of --out."),
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also compute it again from its stored inputs.")
    ] = False,
) -> None:
    """Check every file of a run against its manifest."""
    from flows.runner.bundle import opened
    from flows.runner.verify import verify as verify_run
    from standre.errors import InputError
    from standre_app.cli.progress import progress
    from tasks.pipeline import digests
    from tasks.pipeline.run import MANIFEST, open_run

    source = bundle or out
    packed = not source.is_dir() and (bundle is not None or source.is_file())
    with opened(source) if packed else nullcontext(open_run(source, run_id)) as run:
        if packed and run_id not in (None, run.id):
            raise InputError(f"{source} holds the run {run.id} alone. Leave out --run.")
        with progress() as watcher:
            found = verify_run(run, recompute, watcher)
        fingerprint = digests.of_file(run.folder / MANIFEST)
    for line in (*found.faults, *found.notes):
        say(line)
    if found.faults:
        answer(f"Run {run.id} does not verify: {counted(len(found.faults), 'fault')}.")
        raise typer.Exit(NOT_VERIFIED)
    files = len(run.tables) + len(run.manifest.files)
    again = ", and its results were reproduced from its inputs" if recompute else ""
    answer(f"Run {run.id} verifies: {files} files match its manifest{again}.")
    answer(f"SHA-256 of the manifest: {fingerprint}")


def export(
    target: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="By default standre-ID.zip.")
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
) -> None:
    """Write a run as one bundle that verifies on another machine; print its path."""
    from flows.runner import bundle
    from tasks.pipeline import digests
    from tasks.pipeline.run import MANIFEST, open_run

    run = open_run(out, run_id)
    target = target or Path(f"standre-{run.id}.zip")
    bundle.export(run, target)
    answer(str(target))
    say(f"SHA-256 of the manifest: {digests.of_file(run.folder / MANIFEST)}")


def clean(
    out: Out = DEFAULT_OUT,
    keep: Annotated[
        int | None,
        typer.Option("--keep", min=1, metavar="N", help="Also delete all runs but the latest N."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
) -> None:
    """Remove the artefacts that no kept run uses."""
    from flows.runner.clean import clean as clean_store
    from tasks.pipeline.store import Store

    removed = clean_store(Store(out), keep, dry_run)
    answer(
        f"{'Would remove' if dry_run else 'Removed'} {counted(removed.files, 'file')} "
        f"({removed.size / 1e6:.1f} MB) and {counted(len(removed.runs), 'run')}."
    )
    for run_id in removed.runs:
        answer(f"  {run_id}")
