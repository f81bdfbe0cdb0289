"""A store that writes no file, for what-ifs whose tables are wanted and not kept."""

import threading
import weakref
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from pydantic import PrivateAttr

from schemas.tables.spec import Table
from tasks.pipeline.records import Artefact, Sealed
from tasks.pipeline.store import SealedT, Store, check_schema, content

# A what-if adds some ten records, whose tables take about a megabyte together.
_MOST_RECORDS = 600


class _Held(Artefact):
    """An artefact that holds its table, which so lasts just as long as anyone refers to it."""

    _frame: pd.DataFrame = PrivateAttr()


class MemoryStore(Store):
    """The records that were used last, with their tables. Threads may share it.

    Its `folder` is only looked in for earlier runs.
    """

    def __init__(self, folder: Path | str) -> None:
        super().__init__(folder)
        self._records: OrderedDict[str, Sealed] = OrderedDict()
        self._held: weakref.WeakValueDictionary[tuple[str, str], _Held] = (
            weakref.WeakValueDictionary()
        )
        self._lock = threading.Lock()
        self._below: Store | None = None

    @classmethod
    def over(cls, store: Store) -> "MemoryStore":
        """One for the gate alone, which also recalls what `store` has, and adds nothing to it."""
        above = cls(store.folder)
        above._below = store
        return above

    @contextmanager
    def locked(self, *, only_to_remove: bool = False) -> Iterator[None]:
        """Nobody need wait: two who compute one step at once keep the same result."""
        yield

    def keep(self, path: str, record: Sealed) -> None:
        with self._lock:
            self._records[path] = record
            if len(self._records) > _MOST_RECORDS:
                self._records.popitem(last=False)

    def recall(self, kind: type[SealedT], path: str) -> SealedT | None:
        with self._lock:
            if isinstance(record := self._records.get(path), kind):
                self._records.move_to_end(path)
                return record
        if found := self._below.recall(kind, path) if self._below else None:
            self.keep(path, found)
        return found

    def result_paths(self, step: str) -> list[str]:
        with self._lock:
            own = [path for path in reversed(self._records) if path.startswith(f"steps/{step}/")]
        return own or (self._below.result_paths(step) if self._below else [])

    def put(
        self, table: Table, frame: pd.DataFrame, step: str, inputs: Mapping[str, str]
    ) -> Artefact:
        digest = content(frame, step)
        if (held := self._held.get((table.name, digest))) is None:
            check_schema(table, frame)
            held = _Held(
                step=step, table=table.name, rows=len(frame), content=digest, sha256=digest
            )
            held._frame = frame
            self._held[table.name, digest] = held
        return held

    def get(self, artefact: Artefact) -> pd.DataFrame:
        """A copy, which pandas makes in earnest only when it is edited."""
        assert isinstance(artefact, _Held)
        return artefact._frame.copy(deep=False)

    def damage(self, *artefacts: Artefact) -> str:
        return ""
