"""A case's tables as they were read once, so that files that have not changed are not parsed."""

from contextlib import suppress
from dataclasses import asdict

from schemas.reading.all_tables import AllTables, Guidance, files_of_tables, read_all_tables
from schemas.reading.files.sources import Sources
from schemas.settings.view import flatten
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, DamageError, Reading, storable
from tasks.pipeline.store import Store, result_path


class StoredTables:
    """Takes a case's tables from the store, if it has them of the very same files and guidance.

    Args:
        store: Only read from. `store_case` keeps the `reading`, once the case has passed the gate.
        reader: The digest of the reader's code and libraries.
    """

    def __init__(self, store: Store, reader: str) -> None:
        self._store = store
        self._reader = reader
        self.reading: Reading | None = None

    def __call__(self, sources: Sources, guidance: Guidance) -> AllTables:
        try:
            key = self._key(sources, guidance)
        except (InputError, OSError):
            # A file cannot be had, which the reader says in its own way.
            return read_all_tables(sources, guidance)
        reading = self._store.recall(Reading, result_path(INGEST, key))
        if reading and reading.key == key:
            with suppress(DamageError):
                tables = {name: self._store.get_input(a) for name, a in reading.tables.items()}
                self.reading = reading
                return AllTables(tables, reading.names, reading.findings)
        read = read_all_tables(sources, guidance)
        self.reading = Reading(key=key, names=read.names, findings=storable(read.findings))
        return read

    def _key(self, sources: Sources, guidance: Guidance) -> str:
        read = guidance.read
        files = files_of_tables(sources, read.settings)
        return digests.of_value(
            [
                self._reader,
                sources.is_workbook,
                {name: digests.of_bytes(content) for name, content in files.items()},
                {name: (s.path.name, s.name, s.sheet) for name, s in sources.tables.items()},
                asdict(guidance.conventions),
                list(flatten(read.settings).items()),
                [read.unit, read.compounding, read.places],
                guidance.names,
            ]
        )
