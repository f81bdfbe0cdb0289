"""Writing a decision's files: all of them or none, and only over the bytes that were read."""

import os
import stat
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import unified_diff
from pathlib import Path

from standre.errors import InputError
from standre_app.analyses.roll.sheets import encoding_of
from tasks.pipeline.moving import move


@dataclass(frozen=True)
class FileChange:
    """A file's bytes as they were read, or None for a new file, and as they will be."""

    path: Path
    before: bytes | None = field(repr=False)
    after: bytes = field(repr=False)
    code_page: str = "cp1252"

    @property
    def diff(self) -> str:
        old, new = (
            content.decode(encoding_of(content, self.code_page)).lstrip("\ufeff").splitlines()
            for content in (self.before or b"", self.after)
        )
        return "\n".join(unified_diff(old, new, self.path.name, self.path.name, n=2, lineterm=""))


def write_all(changes: Sequence[FileChange]) -> None:
    """Each file is written beside its place and then moved there, so none is ever half there."""
    drafts: list[Path] = []
    moved: list[FileChange] = []
    try:
        for change in changes:
            _refuse_if_changed(change)
            drafts.append(_beside(change.path))
            _write(drafts[-1], change.after, like=change.path)
        for change, draft in zip(changes, drafts, strict=True):
            _refuse_if_changed(change)
            move(draft, change.path.resolve())
            moved.append(change)
    except BaseException as error:
        for each in moved:
            _undo(each)
        if not isinstance(error, OSError):
            raise
        reason = f"it cannot be written ({error.strerror}). If it is open in Excel, close it."
        raise InputError(f"{reason} Nothing was changed.", file=change.path.name) from None
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def _refuse_if_changed(change: FileChange) -> None:
    path = change.path
    if (path.read_bytes() if path.exists() else None) != change.before:
        raise InputError(
            "it has changed since it was read, so nothing was overwritten. Look at the change "
            "again, on the file as it is now.",
            file=path.name,
        )
    # Moving a file over it would get round the protection.
    if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
        raise InputError("it is read-only, so nothing was changed.", file=path.name)


def _beside(path: Path) -> Path:
    """A name that the reader passes over."""
    return path.resolve().with_name(f".standre-{uuid.uuid4().hex}")


def _write(path: Path, content: bytes, like: Path) -> None:
    with path.open("xb") as file:
        if like.exists():
            path.chmod(stat.S_IMODE(like.stat().st_mode))
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _undo(change: FileChange) -> None:
    if change.before is None:
        change.path.unlink()
    else:
        _write(draft := _beside(change.path), change.before, like=change.path)
        move(draft, change.path.resolve())
