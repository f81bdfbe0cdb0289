"""One run as a ZIP file, laid out as a store that holds nothing else."""

import io
import re
import shutil
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flows.runner.verify import verify
from schemas.addresses import reachable, reaching, shown_address, url_of
from standre.errors import InputError
from tasks.pipeline.moving import move
from tasks.pipeline.records import DamageError, Manifest
from tasks.pipeline.run import MANIFEST, Run
from tasks.pipeline.sign_offs import FILE_NAME, sign_off_files
from tasks.pipeline.store import MARKER, MARKER_TEXT, Store

# Parquet and workbooks are compressed already, so no honest bundle unpacks to more than this.
_LARGEST_RATIO = 50
# In memory, a table may take so many bytes, or if that is more, so many times its file's size.
_LARGEST_TABLE, _LARGEST_RATIO_OF_A_TABLE = 1_000_000_000, 100


class UnpackedRun(Run):
    """The run of a bundle, in a temporary folder. Nothing that is written there lasts."""


def export(run: Run, target: Path) -> None:
    """Write the bundle of a run that verifies, to a file or a URL. Nothing is ever replaced."""
    with reaching(target):
        place = reachable(target)
        if place.exists():
            raise InputError(f"{shown_address(target)} exists already. Name another file.")
    if faults := verify(run).faults:
        raise DamageError("\n".join(faults))
    if url_of(target):
        content = io.BytesIO()
        _pack(run, content)
        with reaching(target):
            place.write_bytes(content.getvalue())
            if place.read_bytes() != content.getvalue():
                raise DamageError(f"{shown_address(target)} does not hold what was sent to it.")
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.with_name(f"{target.name}.unfinished")
    try:
        _pack(run, unfinished)
        move(unfinished, target)
    finally:
        unfinished.unlink(missing_ok=True)


def _pack(run: Run, target: Path | io.BytesIO) -> None:
    with zipfile.ZipFile(target, "w", strict_timestamps=False) as bundle:
        bundle.writestr(MARKER, MARKER_TEXT)
        for name in (*_members(run.manifest), *sign_off_files(run.store, run.id)):
            bundle.write(run.store.folder / name, name)


@contextmanager
def opened(path: Path) -> Iterator[Run]:
    """The run in a bundle, which may come from anyone.

    No name in the archive becomes a path: only sign-offs and the files that the manifest accounts
    for are taken out, under names that are checked, and any other file fails the bundle.
    """
    shown = shown_address(path)
    with reaching(path):
        place = reachable(path)
        if not place.is_file():
            raise InputError(f"There is no file {shown}. Name a bundle from `standre export`.")
        size = place.stat().st_size
        source = io.BytesIO(place.read_bytes()) if url_of(path) else path
    with tempfile.TemporaryDirectory(prefix="standre-") as folder:
        try:
            with zipfile.ZipFile(source) as bundle:
                manifest = _unpack(bundle, size, Path(folder))
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
            raise DamageError(f"{shown} cannot be read as a bundle: {error}") from error
        try:
            store = Store(folder)
        except DamageError as error:
            raise DamageError(f"{MARKER} in {shown} cannot be read.") from error
        _check_tables(manifest, store)
        yield UnpackedRun(store, manifest)


def _members(manifest: Manifest) -> list[str]:
    files = [f"runs/{manifest.id}/{name}" for name in (MANIFEST, *manifest.files)]
    return files + [artefact.path for artefact in manifest.artefacts.values()]


def _unpack(bundle: zipfile.ZipFile, size: int, folder: Path) -> Manifest:
    entries = [entry for entry in bundle.infolist() if not entry.is_dir()]
    if sum(entry.file_size for entry in entries) > _LARGEST_RATIO * size:
        raise DamageError("The bundle would unpack to far more than a run holds.")
    names = Counter(entry.filename for entry in entries)
    manifests = [name for name in names if re.fullmatch(rf"runs/[^/]+/{MANIFEST}", name)]
    if len(manifests) != 1:
        raise DamageError(f"A bundle holds one manifest, and this holds {len(manifests)}.")
    manifest = Manifest.unsealed(bundle.read(manifests[0]), "The bundle's manifest")
    sign_off = re.compile(f"runs/{manifest.id}/{FILE_NAME.pattern}")
    expected = Counter({MARKER, *_members(manifest), *filter(sign_off.fullmatch, names)})
    if extra := names - expected:
        raise DamageError(f"The manifest does not account for {', '.join(sorted(extra))}.")
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with bundle.open(name) as packed, (folder / name).open("wb") as file:
            shutil.copyfileobj(packed, file)
    return manifest


def _check_tables(manifest: Manifest, store: Store) -> None:
    """Parquet keeps a repeated value once, so a small file may stand for a vast table."""
    import pyarrow as pa

    from schemas.reading.files.parquet_files import unpacks_beyond

    # A file that is missing or changed is never read, and `verify` names it.
    for artefact in (a for a in manifest.artefacts.values() if not store.damage(a)):
        content = store.read(artefact.path)
        limit = max(_LARGEST_TABLE, _LARGEST_RATIO_OF_A_TABLE * len(content))
        try:
            is_vast = unpacks_beyond(content, limit)
        except (pa.ArrowException, OSError, UnicodeError, InputError) as error:
            raise DamageError(f"{artefact.path} is no table of a run.") from error
        if is_vast:
            raise DamageError(f"{artefact.path} would unpack to far more than a run holds.")
