"""A case as it passed the gate, kept for the runs that follow."""

import re
from contextlib import suppress
from pathlib import Path

from schemas.addresses import full_address
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.records import DamageError, StoredCase
from tasks.pipeline.run import Run, latest_whole_run
from tasks.pipeline.store import Store

LATEST = "latest"
_NAME = re.compile(r"case-[0-9a-f]{32}")


class Snapshot(StoredCase):
    """After a `strict` gate, every run of it is strict."""

    strict: bool = False


def keep_snapshot(store: Store, case: StoredCase, strict: bool) -> str:
    """Returns its name. The store must be locked."""
    data = Snapshot(**dict(case), strict=strict).sealed()
    name = f"case-{digests.of_bytes(data)[:32]}"
    store.write(snapshot_path(name), data)
    return name


def snapshot_path(name: str) -> str:
    return f"cases/{name}.json"


def snapshot_names(store: Store) -> list[str]:
    """The one that last passed the gate comes first."""
    paths = (path for path in store.folder.glob("cases/*.json") if _NAME.fullmatch(path.stem))
    return [path.stem for path in sorted(paths, key=lambda path: -path.stat().st_mtime_ns)]


def open_snapshot(store: Store, name: str) -> Snapshot:
    path = snapshot_path(name)
    if not _NAME.fullmatch(name) or not store.holds(path):
        raise InputError(f"{store.folder} has no snapshot {name!r}. Run the gate again.")
    return Snapshot.unsealed(store.read(path), path)


def latest_snapshot(store: Store, case: Path) -> str:
    """The name under which this case last passed the gate."""
    source = full_address(case)
    for name in snapshot_names(store):
        if open_snapshot(store, name).source == source:
            return name
    raise InputError(
        f"{store.folder} has no snapshot of {source}. The flow quality-gate makes them."
    )


def standing_run(store: Store, case: StoredCase, strict: bool) -> Run | None:
    """The latest whole run, if it has these very inputs and was no less strict."""
    with suppress(DamageError):
        run = latest_whole_run(store)
        if run and run.manifest.strict >= strict and _inputs(run.manifest.case) == _inputs(case):
            return run
    return None


def _inputs(case: StoredCase) -> object:
    """Not the files' bytes, which saving alone changes; but rationales, which the report shows."""
    tables = {name: artefact.sha256 for name, artefact in case.tables.items() if artefact.rows}
    return tables, case.settings, case.rationales, case.overrides, case.findings
