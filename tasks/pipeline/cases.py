"""A case on its way into the store, and back."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
from pydantic import ValidationError

from schemas.addresses import full_address, reaching
from schemas.case import PLACE_COLUMNS, Case
from schemas.currencies import CONVERTED_FROM
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.columns import integer, text
from schemas.tables.spec import Table
from standre.errors import Finding, InputError
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, Artefact, Reading, StoredCase, storable
from tasks.pipeline.store import Store, result_path

if TYPE_CHECKING:
    from schemas.reading.files.sources import Sources
    from tasks.pipeline.readings import StoredTables

_PLACES = tuple((integer if name == "row" else text)("", name=name) for name in PLACE_COLUMNS)
# Of each table: as in its file and as changed, each in millions and in the case's own unit.
_READINGS_KEPT = 4


@dataclass(frozen=True)
class Ingested:
    """A case with where it came from.

    Attributes:
        source: The path or URL of its folder or workbook.
        files: The digest of the bytes that were read, by the file's name.
        overrides: How it differs from those files, for the manifest.
        sources: Those bytes, from which a changed case is read. A stored case has none.
        assignments: Those of the `overrides` that are settings, as `KEY=VALUE`.
        reading: For the store, so that it can give the tables of these files another time.
    """

    case: Case
    source: str
    files: dict[str, str]
    overrides: tuple[str, ...]
    sources: "Sources | None" = field(default=None, repr=False)
    assignments: tuple[str, ...] = ()
    reading: Reading | None = field(default=None, repr=False)


def ingest(
    path: Path,
    overrides: Sequence[str] = (),
    *,
    to_change: bool = False,
    stored: "StoredTables | None" = None,
) -> Ingested:
    """Read the case at `path`, with `KEY=VALUE` overrides of its settings.

    A case `to_change` keeps each stage of its reading, so that `reingest` reads only what changed.
    Tables that are `stored` are not read at all.
    """
    from schemas.reading.files.sources import sources_of
    from schemas.reading.memo import Memo

    with reaching(path):
        sources = replace(sources_of(path), memo=Memo(_READINGS_KEPT if to_change else 0))
        return _read(sources, full_address(path), tuple(overrides), tuple(overrides), stored)


def reingest(
    earlier: Ingested, overrides: Sequence[str], tables: Mapping[str, bytes | None]
) -> Ingested:
    """Read the same bytes with more overrides, and with Parquet files in place of some tables."""
    assert earlier.sources is not None
    notes = (f"table {n} {'removed' if file is None else 'replaced'}" for n, file in tables.items())
    recorded = (*earlier.overrides, *overrides, *notes)
    sources = earlier.sources.with_tables(tables)
    return _read(sources, earlier.source, recorded, (*earlier.assignments, *overrides))


def _read(
    sources: "Sources",
    source: str,
    recorded: tuple[str, ...],
    assignments: tuple[str, ...],
    stored: "StoredTables | None" = None,
) -> Ingested:
    from schemas.reading.all_tables import read_all_tables
    from schemas.reading.case import files_read, read_sources

    case = read_sources(sources, assignments, stored or read_all_tables)
    files = {
        "/".join(path.parts[len(sources.settings.parent.parts) :]): sources.memo.call(
            path.name, _digest, (content,), []
        )
        for path, content in files_read(sources, case.settings).items()
    }
    return Ingested(
        case, source, files, recorded, sources, assignments, stored.reading if stored else None
    )


def _digest(content: bytes, findings: list[Finding]) -> str:
    return digests.of_bytes(content)


def in_order(settings: Settings) -> Settings:
    """The settings with mappings and treaties by name: keys ignore their order, so steps must."""
    plain = json.loads(json.dumps(settings.model_dump(mode="json"), sort_keys=True))
    treaties = {side: sorted(plain[side], key=itemgetter("name")) for side in TREATY_LISTS}
    return Settings.model_validate(plain | treaties)


def store_case(ingested: Ingested, store: Store) -> StoredCase:
    case = ingested.case
    return StoredCase(
        source=ingested.source,
        files=ingested.files,
        overrides=ingested.overrides,
        settings=case.settings.model_dump(mode="json"),
        setting_places=dict(case.setting_places),
        rationales=dict(case.rationales),
        findings=storable(case.findings),
        tables=_store_tables(ingested, store),
    )


def _store_tables(ingested: Ingested, store: Store) -> dict[str, Artefact]:
    reading, tables = ingested.reading, ingested.case.tables
    if reading and reading.tables and not store.damage(*reading.tables.values()):
        return reading.tables
    kept = {name: store.put(each, tables[name], INGEST, {}) for name, each in INPUT_TABLES.items()}
    if reading:
        store.keep(result_path(INGEST, reading.key), reading.model_copy(update={"tables": kept}))
    return kept


def load_case(stored: StoredCase, store: Store) -> Ingested:
    """The stored case in today's form: tables and columns that came later are empty."""
    try:
        settings = Settings.model_validate(stored.settings)
    except ValidationError as error:
        names = ", ".join(".".join(map(str, fault["loc"])) for fault in error.errors())
        raise InputError(
            f"This release does not accept the stored settings {names}. "
            "Use the release that the run's manifest names."
        ) from error
    tables = {
        name: _in_form(table, store.get(stored.tables[name]) if name in stored.tables else None)
        for name, table in INPUT_TABLES.items()
    }
    case = Case(settings, tables, stored.setting_places, stored.rationales, stored.findings)
    return Ingested(case, stored.source, stored.files, stored.overrides)


def _in_form(table: Table, frame: pd.DataFrame | None) -> pd.DataFrame:
    converted = frame is not None and CONVERTED_FROM in frame
    beside = (*_PLACES, text("", name=CONVERTED_FROM)) if converted else _PLACES
    placed = replace(table, columns=(*table.columns, *beside))
    names = [column.name for column in placed.columns]
    if frame is None:
        return placed.frame()
    return frame if list(frame.columns) == names else placed.frame(frame.filter(items=names))
