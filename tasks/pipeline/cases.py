"""A case on its way into the store, and back."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path

import pandas as pd
from pydantic import ValidationError

from schemas.case import PLACE_COLUMNS, Case
from schemas.settings.case import Settings
from schemas.settings.treaties import TREATY_LISTS
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.columns import integer, text
from schemas.tables.spec import Table
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.records import INGEST, StoredCase, storable
from tasks.pipeline.store import Store

_PLACES = tuple((integer if name == "row" else text)("", name=name) for name in PLACE_COLUMNS)


@dataclass(frozen=True)
class Ingested:
    """A case with where it came from: its path, its files' digests and the settings overridden."""

    case: Case
    source: str
    files: dict[str, str]
    overrides: tuple[str, ...]


def ingest(path: Path, overrides: Sequence[str] = ()) -> Ingested:
    from schemas.reading.case import case_files, read_case

    case = read_case(path, overrides)
    files = case_files(path)
    names = [Path(os.path.relpath(file, files[0].parent)).as_posix() for file in files]
    digested = {name: digests.of_file(file) for name, file in zip(names, files, strict=True)}
    return Ingested(case, str(path.resolve()), digested, tuple(overrides))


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
        tables={
            name: store.put(table, case.tables[name], INGEST, {})
            for name, table in INPUT_TABLES.items()
        },
    )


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
    placed = replace(table, columns=(*table.columns, *_PLACES))
    names = [column.name for column in placed.columns]
    if frame is None:
        return placed.frame()
    return frame if list(frame.columns) == names else placed.frame(frame.filter(items=names))
