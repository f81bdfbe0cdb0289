"""The output folder. A file appears whole or not at all, and is trusted only by its digest."""

import json
import logging
import os
import re
import shutil
import uuid
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import pandas as pd

from schemas.addresses import refuse_unfilled, refuse_url
from schemas.tables.spec import Table
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.moving import move
from tasks.pipeline.records import (
    FORMAT,
    INGEST,
    RUN_ID,
    Artefact,
    DamageError,
    Sealed,
    StepResult,
    refuse_newer,
)

MARKER = "store.json"
MARKER_TEXT = json.dumps({"format": FORMAT}).encode()

SealedT = TypeVar("SealedT", bound=Sealed)
log = logging.getLogger("standre")


class Store:
    """An output folder. Reading needs no lock; all writing happens within `locked`."""

    def __init__(self, folder: Path | str) -> None:
        refuse_url(folder, "Change --out. `standre export URL` publishes a finished run.")
        refuse_unfilled(Path(folder))
        self.folder = Path(folder).absolute()
        self.unfinished = self.folder / ".unfinished"
        self._digests: dict[int, str] = {}
        if any(path.is_file() for path in (self.folder, *self.folder.parents)):
            raise InputError(f"{folder} cannot be a folder: a file is in the way. Change --out.")
        if self.exists:
            try:
                found = json.loads((self.folder / MARKER).read_bytes())["format"]
                refuse_newer(found, f"The store {folder}")
            except (json.JSONDecodeError, UnicodeError, LookupError, TypeError) as error:
                raise DamageError(
                    f"{self.folder / MARKER} cannot be read. Delete it; a run writes it again."
                ) from error

    @property
    def exists(self) -> bool:
        return self.holds(MARKER)

    def holds(self, path: str) -> bool:
        return (self.folder / path).is_file()

    @contextmanager
    def locked(self, *, only_to_remove: bool = False) -> Iterator[None]:
        """Be the only writer. The operating system holds the lock, so it ends with the process.

        With `only_to_remove`, no folder is made for new files, since that fails on a full disk.
        """
        import filelock

        self.folder.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(self.folder.resolve() / ".lock", is_singleton=True)
        if lock.is_locked:
            yield
            return
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            log.warning("Another run is using %s. Waiting for it; Ctrl-C stops.", self.folder)
            lock.acquire()
        try:
            shutil.rmtree(self.unfinished, ignore_errors=True)
            if not only_to_remove:
                self.unfinished.mkdir(exist_ok=True)
                if not self.exists:
                    self.write(MARKER, MARKER_TEXT)
            yield
        finally:
            shutil.rmtree(self.unfinished, ignore_errors=True)
            lock.release()

    def write(self, path: str, data: bytes) -> None:
        temporary = self.unfinished / uuid.uuid4().hex
        with temporary.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        target = self.folder / path
        target.parent.mkdir(parents=True, exist_ok=True)
        move(temporary, target)

    def read(self, path: str) -> bytes:
        try:
            return (self.folder / path).read_bytes()
        except FileNotFoundError:
            raise DamageError(f"{path} is missing.") from None

    def keep(self, path: str, record: Sealed) -> None:
        """Keep a record for `recall`."""
        self.write(path, record.sealed())

    def recall(self, kind: type[SealedT], path: str) -> SealedT | None:
        """A record that only saves work, so that a lost or edited one is simply not there."""
        try:
            return kind.unsealed(self.read(path), path)
        except DamageError:
            return None

    def contents(self, tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
        """The digests of a case's tables, as keys have them.

        Each is kept for as long as its table lives, which so must not be edited in place.
        """
        for frame in tables.values():
            if id(frame) not in self._digests:
                self._note_content(frame, digests.of_input(frame))
        return {name: self._digests[id(frame)] for name, frame in tables.items()}

    def get_input(self, artefact: Artefact) -> pd.DataFrame:
        """An input table that this very code stored, whose digest `contents` so need not redo."""
        frame = self.get(artefact)
        self._note_content(frame, artefact.content)
        return frame

    def _note_content(self, frame: pd.DataFrame, digest: str) -> None:
        self._digests[id(frame)] = digest
        weakref.finalize(frame, self._digests.pop, id(frame), None)

    def put(
        self, table: Table, frame: pd.DataFrame, step: str, inputs: Mapping[str, str]
    ) -> Artefact:
        """Keep a table, if it fits its pandera schema. A sound copy is never written again."""
        from tasks.pipeline import parquet

        data = parquet.encode(frame, table.name, step, inputs)
        artefact = Artefact(
            step=step,
            table=table.name,
            rows=len(frame),
            content=content(frame, step),
            sha256=digests.of_bytes(data),
        )
        if self.damage(artefact):
            check_schema(table, frame)
            self.write(artefact.path, data)
        return artefact

    def get(self, artefact: Artefact) -> pd.DataFrame:
        from tasks.pipeline import parquet

        return parquet.decode(self._checked(artefact), artefact.path)

    def damage(self, *artefacts: Artefact) -> str:
        """What is wrong with the first of these files that is not as it was written, or ""."""
        try:
            for artefact in artefacts:
                self._checked(artefact)
        except DamageError as error:
            return str(error)
        return ""

    def _checked(self, artefact: Artefact) -> bytes:
        data = self.read(artefact.path)
        if digests.of_bytes(data) != artefact.sha256:
            raise DamageError(f"{artefact.path} was changed after it was written.")
        return data

    def result(self, step: str, key: str) -> StepResult | None:
        found = self.recall(StepResult, result_path(step, key))
        return found if found and found.key == key else None

    def results(self, step: str) -> Iterator[StepResult]:
        """All that a step has made, the newest first."""
        for path in self.result_paths(step):
            found = self.recall(StepResult, path)
            if found and path == result_path(step, found.key):
                yield found

    def result_paths(self, step: str) -> list[str]:
        """Where the records of a step are, the newest first."""
        paths = (self.folder / "steps" / step).glob("*.json")
        newest_first = sorted(paths, key=lambda path: -path.stat().st_mtime_ns)
        return [f"steps/{step}/{path.name}" for path in newest_first]

    def run_ids(self) -> list[str]:
        """The finished runs, the oldest first. Their numbers count up, whatever the clock does."""
        names = (path.name for path in self.folder.glob("runs/*") if re.match(RUN_ID, path.name))
        return sorted(names, key=lambda name: (run_number(name), name))


def check_schema(table: Table, frame: pd.DataFrame) -> None:
    from schemas.tables.validation import validate

    validate(table, table.own_columns(frame))


def content(frame: pd.DataFrame, step: str) -> str:
    return digests.of_input(frame) if step == INGEST else digests.of_result(frame)


def result_path(step: str, key: str) -> str:
    return f"steps/{step}/{key[:32]}.json"


def run_number(run_id: str) -> int:
    """The number that ends a run's id.

    >>> run_number("20260131-090000-0012")
    12
    """
    return int(run_id.rpartition("-")[2])
