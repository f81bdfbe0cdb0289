"""`verify`, `export` and `clean`."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from standre.errors import InputError
from standre_app.api.places import DEFAULT_OUT, PathLike

if TYPE_CHECKING:
    from flows.runner.clean import Removed
    from flows.runner.tracker import Watcher
    from standre_app.api.runs import Run
    from tasks.pipeline.run import Run as StoredRun


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the run verifies.

    Attributes:
        run: The run's id.
        faults: Why it does not verify.
        notes: What else differs from the run, such as the code. They fail nothing.
        files: How many files were checked.
        manifest_sha256: The digest that stands for the whole run.
    """

    run: str
    faults: list[str]
    notes: list[str]
    files: int
    manifest_sha256: str

    def __bool__(self) -> bool:
        return not self.faults


def verify(
    source: "Run | PathLike" = DEFAULT_OUT,
    run: str | int | None = None,
    *,
    recompute: bool = False,
    progress: "Watcher | None" = None,
) -> Verification:
    """Check every file of a run against its manifest.

    Args:
        source: A `Run`, an output folder, or a bundle.
        run: In a folder, a run's id or number; by default the latest.
        recompute: Also compute it again from its stored inputs, and compare.
        progress: Is told how far the recomputation has come.
    """
    from flows.runner.verify import verify as verify_stored

    stored = stored_run(source, run)
    found = verify_stored(stored, recompute, progress)
    files = len(stored.tables) + len(stored.manifest.files)
    return Verification(stored.id, found.faults, found.notes, files, manifest_sha256(stored))


def export(
    source: "Run | PathLike" = DEFAULT_OUT,
    target: PathLike | None = None,
    *,
    run: str | int | None = None,
) -> Path:
    """Write a run as one bundle that verifies on another machine, and return its path.

    Args:
        source: A `Run`, or an output folder.
        target: A file that does not exist yet; by default `standre-ID.zip`.
        run: In a folder, a run's id or number; by default the latest.
    """
    from flows.runner import bundle

    stored = stored_run(source, run)
    path = Path(target or f"standre-{stored.id}.zip")
    bundle.export(stored, path)
    return path


def clean(
    out: PathLike = DEFAULT_OUT, *, keep: int | None = None, dry_run: bool = False
) -> "Removed":
    """Remove the artefacts that no kept run uses.

    Args:
        out: The output folder.
        keep: Also delete all runs but so many of the latest.
        dry_run: Only say what would go.

    Returns:
        The ids of the `runs` that went, and the number of `files` with their `size` in bytes.
    """
    from flows.runner.clean import clean as clean_store
    from tasks.pipeline.store import Store

    if keep is not None and keep < 1:
        raise InputError(f"keep is {keep}. Keep 1 run or more.")
    return clean_store(Store(Path(out)), keep, dry_run)


def stored_run(source: "Run | PathLike", run: str | int | None = None) -> "StoredRun":
    """The run that a function's arguments name."""
    from standre_app.api.runs import latest_run

    if isinstance(source, str | os.PathLike):
        return latest_run(source, run)._stored
    if run is not None:
        raise InputError("Give either a Run, or a folder and the id of a run in it.")
    return source._stored


def manifest_sha256(stored: "StoredRun") -> str:
    from tasks.pipeline import digests
    from tasks.pipeline.run import MANIFEST

    return digests.of_file(stored.folder / MANIFEST)
