"""Removing from the store what no kept run uses."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from standre.errors import InputError
from tasks.pipeline.moving import move
from tasks.pipeline.records import DamageError, Manifest, StoredCase
from tasks.pipeline.run import read_run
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
    """Keep the latest `keep` runs (by default all), and those that their gates compared with."""
    if not store.exists:
        raise InputError(f"{store.folder} is not an output folder of standre.")
    with store.locked():
        ids = store.run_ids()
        kept = _with_comparisons(store, ids if keep is None else ids[-keep:])
        used = _snapshots_in_use(store, kept)
        for manifest in kept.values():
            used.add(result_path("gate", manifest.gate_key))
            used.update(result_path(name, step.key) for name, step in manifest.steps.items())
            used.update(artefact.path for artefact in manifest.artefacts.values())
        dropped = [run_id for run_id in ids if run_id not in kept]
        unused = [
            path
            for part in ("steps", "cases", "artefacts")
            for path in (store.folder / part).rglob("*")
            if _OURS.fullmatch(name := _name(store, path)) and name not in used
        ]
        reports = [path for run_id in dropped for path in store.folder.glob(f"runs/{run_id}/*")]
        files = unused + reports
        removed = Removed(dropped, len(files), sum(path.stat().st_size for path in files))
        if not dry_run:
            # Runs go first, each in one move, so that an interruption leaves none half removed.
            for run_id in dropped:
                move(store.folder / "runs" / run_id, store.unfinished / run_id)
            for path in unused:
                path.unlink()
                with suppress(OSError):
                    path.parent.rmdir()
        return removed


def _name(store: Store, path: Path) -> str:
    return path.relative_to(store.folder).as_posix()


def _with_comparisons(store: Store, ids: list[str]) -> dict[str, Manifest]:
    try:
        kept = {run_id: read_run(store, run_id).manifest for run_id in ids}
        earlier = {manifest.compared_with for manifest in kept.values()}
        return kept | {i: read_run(store, i).manifest for i in store.run_ids() if i in earlier}
    except DamageError as error:
        raise DamageError(f"{error} Nothing was removed, since that run may use it.") from error


def _snapshots_in_use(store: Store, kept: dict[str, Manifest]) -> set[str]:
    """Those of kept runs, and the newest, whose SST run may still be waiting for a worker."""
    paths = sorted(store.folder.glob("cases/*.json"), key=lambda path: path.stat().st_mtime_ns)
    cases = [manifest.case for manifest in kept.values()]
    used = set()
    for path in paths:
        case = store.recall(StoredCase, _name(store, path))
        if case and (path == paths[-1] or case in cases):
            used |= {_name(store, path), *(artefact.path for artefact in case.tables.values())}
    return used
