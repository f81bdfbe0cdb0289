"""Removing from the store what no kept run uses."""

import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from flows.runner.snapshots import snapshot_names, snapshot_path
from flows.runner.suites import SUITES
from standre.errors import InputError
from tasks.pipeline.moving import move
from tasks.pipeline.records import INGEST, DamageError, Manifest, Reading, StoredCase
from tasks.pipeline.run import read_run, whole_runs
from tasks.pipeline.sign_offs import sign_off_files
from tasks.pipeline.store import Store, result_path

# Only what the store itself writes is ever removed.
_OURS = re.compile(
    r"artefacts/\w+/[0-9a-f]{16}/\w+\.parquet|(steps/\w+/|cases/case-)[0-9a-f]{32}\.json"
)


@dataclass(frozen=True)
class Removed:
    runs: list[str]
    files: int
    size: int


def clean(store: Store, keep: int | None = None, dry_run: bool = False) -> Removed:
    """Keep all runs, or the latest `keep`, as many whole ones, and every signed one.

    A run that a kept run's gate compared with stays too, and so does its prior year's.
    """
    if not store.exists:
        raise InputError(f"{store.folder} is not an output folder of standre.")
    with store.locked(only_to_remove=True):
        ids = store.run_ids()
        kept = _kept(store, ids, keep)
        used = _snapshots_in_use(store, kept)
        for manifest in kept.values():
            used.add(result_path("gate", manifest.gate_key))
            used.update(result_path(SUITES, key) for key in manifest.suite_keys)
            used.update(result_path(name, step.key) for name, step in manifest.steps.items())
            used.update(artefact.path for artefact in manifest.artefacts.values())
        used |= _readings_in_use(store, used)
        dropped = [run_id for run_id in ids if run_id not in kept]
        unused = [
            path
            for part in ("steps", "cases", "artefacts")
            for path in (store.folder / part).rglob("*")
            if _OURS.fullmatch(name := _name(store, path)) and name not in used
        ]
        of_runs = (path for run_id in dropped for path in store.folder.glob(f"runs/{run_id}/**/*"))
        files = unused + [path for path in of_runs if path.is_file()]
        removed = Removed(dropped, len(files), sum(path.stat().st_size for path in files))
        if not dry_run:
            # Runs go first, each in one move, so that an interruption leaves none half removed.
            for run_id in dropped:
                move(store.folder / "runs" / run_id, store.unfinished)
                shutil.rmtree(store.unfinished)
            for path in unused:
                path.unlink()
                with suppress(OSError):
                    path.parent.rmdir()
        return removed


def _name(store: Store, path: Path) -> str:
    return path.relative_to(store.folder).as_posix()


def _kept(store: Store, ids: list[str], keep: int | None) -> dict[str, Manifest]:
    try:
        if keep is not None:
            signed = [run_id for run_id in ids if sign_off_files(store, run_id)]
            ids = [*ids[-keep:], *(run.id for run in islice(whole_runs(store), keep)), *signed]
        kept = {run_id: read_run(store, run_id).manifest for run_id in ids}
        earlier = {i for each in kept.values() for i in (each.compared_with, each.prior_year)}
        return kept | {i: read_run(store, i).manifest for i in store.run_ids() if i in earlier}
    except DamageError as error:
        raise DamageError(f"{error} Nothing was removed, since that run may use it.") from error


def _readings_in_use(store: Store, used: set[str]) -> set[str]:
    readings = {path: store.recall(Reading, path) for path in store.result_paths(INGEST)}
    return {
        path
        for path, reading in readings.items()
        if reading and used.issuperset(artefact.path for artefact in reading.tables.values())
    }


def _snapshots_in_use(store: Store, kept: dict[str, Manifest]) -> set[str]:
    """Those of kept runs, and the newest, whose SST run may still be waiting for a worker."""
    paths = [snapshot_path(name) for name in snapshot_names(store)]
    cases = [manifest.case for manifest in kept.values()]
    used = set()
    for path in paths:
        case = store.recall(StoredCase, path)
        if case and (path == paths[0] or case in cases):
            used |= {path, *(artefact.path for artefact in case.tables.values())}
    return used
