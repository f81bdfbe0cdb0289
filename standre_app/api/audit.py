"""`verify`, `sign`, `export` and `clean`."""

import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from schemas.addresses import shown_address, url_of
from standre.errors import InputError
from standre_app.api.places import DEFAULT_OUT, PathLike

if TYPE_CHECKING:
    from flows.runner.clean import Removed
    from flows.runner.tracker import Watcher
    from standre_app.api.runs import Run
    from tasks.pipeline.run import Run as StoredRun
    from tasks.pipeline.sign_offs import SignOff

log = logging.getLogger("standre")


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if the run verifies.

    Attributes:
        run: The run's id.
        faults: Why it does not verify.
        notes: What else differs from the run, such as the code. They fail nothing.
        files: How many files were checked.
        manifest_sha256: The digest that stands for the whole run.
        sign_offs: Those that hold for this manifest.
        trusted: Those of them that were signed with one of the given public keys.
    """

    run: str
    faults: list[str]
    notes: list[str]
    files: int
    manifest_sha256: str
    sign_offs: "list[SignOff]" = field(default_factory=list)
    trusted: "list[SignOff]" = field(default_factory=list)

    def __bool__(self) -> bool:
        return not self.faults


def verify(
    source: "Run | PathLike" = DEFAULT_OUT,
    run: str | int | None = None,
    *,
    recompute: bool = False,
    public_keys: Sequence[PathLike] = (),
    progress: "Watcher | None" = None,
) -> Verification:
    """Check every file of a run against its manifest, and its sign-offs.

    Args:
        source: A `Run`, an output folder, or the path or URL of a bundle.
        run: In a folder, a run's id or number; by default the latest whole run.
        recompute: Also compute it again from its stored inputs, and compare.
        public_keys: Files of Ed25519 public keys, each of which must have signed the run.
        progress: Is told how far the recomputation has come.
    """
    from flows.runner import ed25519
    from flows.runner.verify import verify as verify_stored

    paths = [public_keys] if isinstance(public_keys, str | os.PathLike) else public_keys
    keys = [ed25519.public_key(Path(path)) for path in paths]
    stored = stored_run(source, run)
    found = verify_stored(stored, recompute, progress, keys)
    if steps := stored.manifest.targets:
        found.notes.append(f"This is a run of single steps ({', '.join(steps)}), not a whole run.")
    return Verification(
        stored.id,
        found.faults,
        found.notes,
        files=len(stored.tables) + len(stored.manifest.files),
        manifest_sha256=stored.manifest_sha256,
        sign_offs=found.sign_offs,
        trusted=[each for each in found.sign_offs if each.key in keys],
    )


def sign(
    source: "Run | PathLike" = DEFAULT_OUT,
    run: str | int | None = None,
    *,
    name: str,
    role: str = "",
    key: PathLike | None = None,
    password: str | None = None,
) -> "SignOff":
    """Record that someone signs off a run. Several can. `clean` never removes a signed run.

    Args:
        source: A `Run`, or an output folder.
        run: In a folder, a run's id or number; by default the latest whole run.
        name: Who signs.
        role: As what, such as "Appointed actuary".
        key: The file of the signer's private Ed25519 key. Without one, the record proves nothing.
        password: Of that key, if it has one.

    Raises:
        InputError: For a run of single steps, and for one that has an open warning or an
            unconfirmed proposal, or that does not verify.
    """
    from flows.runner import bundle, ed25519, signing
    from tasks.pipeline.records import DamageError

    private_key = None if key is None else ed25519.private_key(Path(key), password)
    try:
        stored = stored_run(source, run)
    except DamageError as error:
        raise InputError(f"The run does not verify, and cannot be signed: {error}") from error
    if isinstance(stored, bundle.UnpackedRun):
        raise InputError("A bundle never changes. Sign the run in its folder, and export it again.")
    return signing.sign(stored, name, role, private_key)


def export(
    source: "Run | PathLike" = DEFAULT_OUT,
    target: PathLike | None = None,
    *,
    run: str | int | None = None,
) -> Path | str:
    """Write a run with its sign-offs as one bundle, and return its path or URL.

    Args:
        source: A `Run`, or an output folder.
        target: A file that does not exist yet; by default `standre-ID.zip`. A folder, or a URL
            that does not end in `.zip`, gets a file of that name.
        run: In a folder, a run's id or number; by default the latest whole run.
    """
    from flows.runner import bundle
    from standre_app.api.runs import open_run

    if isinstance(source, str | os.PathLike):
        source, run = open_run(source, run), None
    stored = stored_run(source, run)
    name = f"standre-{stored.id}.zip"
    path = Path(target or name)
    is_folder = path.suffix.lower() != ".zip" if url_of(path) else path.is_dir()
    if is_folder:
        path /= name
    bundle.export(stored, path)
    warn_of_a_signed_run(stored)
    return shown_address(path) if url_of(path) else path


def warn_of_a_signed_run(taken: "StoredRun") -> None:
    """A what-if or the schedule may have made a later run than the one that was signed."""
    from tasks.pipeline.records import DamageError
    from tasks.pipeline.run import read_run
    from tasks.pipeline.sign_offs import sign_off_files

    store, year = taken.store, taken.manifest.case.settings["current_year"]
    signed = [run_id for run_id in store.run_ids() if sign_off_files(store, run_id)]
    if taken.id in signed:
        return
    for run_id in reversed(signed):
        with suppress(DamageError):
            if read_run(store, run_id).manifest.case.settings["current_year"] == year:
                message = "Nobody has signed this run, %s. For the signed one, give --run %s."
                log.warning(message, taken.id, run_id)
                return


def clean(
    out: PathLike = DEFAULT_OUT, *, keep: int | None = None, dry_run: bool = False
) -> "Removed":
    """Remove the artefacts that no kept run uses.

    Args:
        out: The output folder.
        keep: Also delete all runs but so many of the latest, as many of the latest whole runs,
            and the signed ones.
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
    from standre_app.api.runs import preferably_whole

    if isinstance(source, str | os.PathLike):
        return preferably_whole(source, run)._stored
    if run is not None:
        raise InputError("Give either a Run, or a folder and the id of a run in it.")
    return source._stored
