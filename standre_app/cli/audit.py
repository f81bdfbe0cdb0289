"""`runs`, `verify`, `sign`, `export` and `clean`."""

import json
import os
import sys
from getpass import getpass
from pathlib import Path
from typing import Annotated, Any

import typer

import standre
from standre_app.cli.exits import NOT_VERIFIED
from standre_app.cli.options import DEFAULT_OUT, AsJson, Out, RunId
from standre_app.cli.terminal import aligned, answer, say
from tasks.report.formats import counted

_PASSWORD = "STANDRE_KEY_PASSWORD"


def runs(out: Out = DEFAULT_OUT, as_json: AsJson = False) -> None:
    """List the finished runs, the oldest first."""
    from standre_app.api.runs import described_runs

    listed = described_runs(out)
    if as_json:
        print(json.dumps({"runs": listed}))
    elif not listed:
        say(f"{out} holds no finished run.")
    else:
        header = ("run", "user", "company", "year", "ES", "remarks")
        answer(aligned([header, *map(_row, listed)], right=[4]))


def _row(run: dict[str, Any]) -> tuple[str, ...]:
    if "damage" in run:
        return run["run"], "", "", "", "", run["damage"]
    remarks = [
        *(f"signed by {name}" for name in run["signed_by"]),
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
        typer.Argument(metavar="[BUNDLE]", help="A file or URL from `export`, in place of --out."),
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Also compute it again from its stored inputs.")
    ] = False,
    public_keys: Annotated[
        list[Path] | None,
        typer.Option("--public-key", metavar="FILE", help="This key must have signed. Repeatable."),
    ] = None,
) -> None:
    """Check every file of a run against its manifest, and its sign-offs."""
    from standre_app.cli.progress import progress
    from tasks.pipeline.sign_offs import fingerprint

    with progress() as watcher:
        found = standre.verify(
            bundle or out,
            run_id,
            recompute=recompute,
            public_keys=public_keys or (),
            progress=watcher,
        )
    for line in (*found.faults, *found.notes):
        say(line)
    if found.faults:
        answer(f"Run {found.run} does not verify: {counted(len(found.faults), 'fault')}.")
        raise typer.Exit(NOT_VERIFIED)
    again = ", and its results were reproduced from its inputs" if recompute else ""
    answer(f"Run {found.run} verifies: {found.files} files match its manifest{again}.")
    answer(f"SHA-256 of the manifest: {found.manifest_sha256}")
    for each in found.sign_offs:
        proof = "without a key"
        if each.key:
            known = (
                "which you gave" if each in found.trusted else "which only --public-key can prove"
            )
            proof = f"with the key {fingerprint(each.key)}, {known}"
        answer(f"Signed by {each}, {proof}.")


def sign(
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="Who signs.")],
    role: Annotated[str, typer.Option("--role", metavar="ROLE", help="As what.")] = "",
    key: Annotated[
        Path | None, typer.Option("--key", metavar="FILE", help="Your private Ed25519 key.")
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
) -> None:
    """Sign off a whole run that verifies, with no open warning or unconfirmed proposal."""
    from flows.runner.ed25519 import PasswordError
    from standre_app.api.runs import introduction

    password = os.environ.get(_PASSWORD)
    try:
        done = standre.sign(out, run_id, name=name, role=role, key=key, password=password)
    except PasswordError:
        if not sys.stdin.isatty():
            say(f"Without a terminal, give the key's password in {_PASSWORD}.")
            raise
        password = getpass(f"Password of {key}: ")
        done = standre.sign(out, run_id, name=name, role=role, key=key, password=password)
    answer(introduction(standre.open_run(out, done.run)))
    answer(f"Run {done.run} is signed by {done}.")
    answer(f"SHA-256 of the manifest: {done.manifest_sha256}")


def export(
    target: Annotated[
        Path | None, typer.Argument(metavar="[FILE|URL]", help="By default standre-ID.zip.")
    ] = None,
    out: Out = DEFAULT_OUT,
    run_id: RunId = None,
) -> None:
    """Write a run as one bundle that verifies on another machine; print its path."""
    from standre_app.api.runs import introduction

    run = standre.open_run(out, run_id)
    answer(str(run.export(target)))
    say(introduction(run))
    if run.manifest.targets:
        say(f"This is a run of single steps ({', '.join(run.manifest.targets)}), not a whole run.")
    say(f"SHA-256 of the manifest: {run.manifest_sha256}")


def clean(
    out: Out = DEFAULT_OUT,
    keep: Annotated[
        int | None,
        typer.Option(
            "--keep",
            min=1,
            metavar="N",
            help="Also delete runs, but the latest N, the latest N whole, and the signed.",
        ),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say what would go.")] = False,
) -> None:
    """Remove the artefacts that no kept run uses."""
    removed = standre.clean(out, keep=keep, dry_run=dry_run)
    answer(
        f"{'Would remove' if dry_run else 'Removed'} {counted(removed.files, 'file')} "
        f"({removed.size / 1e6:.1f} MB) and {counted(len(removed.runs), 'run')}."
    )
    for run_id in removed.runs:
        answer(f"  {run_id}")
