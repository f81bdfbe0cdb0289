"""One spelling for each of the user's own names, throughout the tables and settings.

Two names of one kind that differ only in case or spacing are one name. The place that defines the
name gives its spelling (see `schemas/references.py`); within a column, the most frequent one does.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from pydantic import ValidationError

from schemas.reading.report import Report
from schemas.reading.spelling import unspaced
from schemas.references import (
    IE1_SEGMENT,
    NE_SEGMENT,
    Reference,
)
from schemas.settings.case import Settings
from schemas.settings.shapes import Shape, settings_shape
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding

# A name, what it refers to and its dotted place in the settings, to the name that replaces it.
_Respell = Callable[[str, Reference, str], str]
# By the table or setting and the column that define a kind of name: each name by its bare form.
Spellings = dict[str, dict[str, str]]


def defined_in(settings: Settings) -> Spellings:
    """The names that the settings define. They come first, and then those of the tables."""
    spellings = _Spellings([])
    _each_name(settings.model_dump(exclude_unset=True), settings_shape(), "", spellings.define)
    return spellings.by_kind


def settings_respelt(
    settings: Settings, names: Spellings, findings: list[Finding]
) -> tuple[Settings, dict[str, str]]:
    """The settings with the `names` of the whole case, and a message for each changed one."""
    spellings = _Spellings(findings, by_kind=_copy(names))
    given = settings.model_dump(exclude_unset=True)
    values = _each_name(given, settings_shape(), "", spellings.respell_setting)
    try:
        return Settings.model_validate(values) if spellings.changed else settings, spellings.changed
    except ValidationError as error:
        reason = error.errors()[0]["msg"].removeprefix("Value error, ")
        Report("settings", "", findings).refuse(f"with one spelling for each name, {reason}.")
        return settings, {}


def tables_respelt(
    tables: dict[str, pd.DataFrame], defined: Spellings, findings: list[Finding]
) -> tuple[dict[str, pd.DataFrame], Spellings]:
    """The tables, and the spellings that are `defined` with those that the tables add."""
    spellings, respelt = _Spellings(findings, by_kind=_copy(defined)), dict(tables)
    for table, column, reference in (*_defining_columns(), *_referring_columns()):
        respelt[table] = spellings.respell_column(table, respelt[table], column, reference)
    return respelt, spellings.by_kind


def _copy(by_kind: Spellings) -> Spellings:
    return {kind: dict(spellings) for kind, spellings in by_kind.items()}


def _defining_columns() -> Iterator[tuple[str, str, Reference]]:
    """The columns of own names that refer to nothing: keys, and those that a setting refers to."""
    in_settings = set(_references_in(settings_shape()))
    for table in INPUT_TABLES.values():
        for column in table.columns:
            to_itself = Reference(table.name, column.name)
            is_free_text = column.kind == "text" and not (column.choices or column.refers_to)
            is_name = column.name in table.key or to_itself in in_settings
            if is_free_text and is_name and not column.is_generated:
                yield table.name, column.name, to_itself


def _referring_columns() -> Iterator[tuple[str, str, Reference]]:
    for table in INPUT_TABLES.values():
        for column in table.columns:
            yield from ((table.name, column.name, reference) for reference in column.refers_to)


def _references_in(shape: Shape) -> Iterator[Reference]:
    if shape.refers_to:
        yield shape.refers_to
    for part in shape.parts or shape.fields.values():
        yield from _references_in(part)


@dataclass
class _Spellings:
    """The spelling of each name so far, by its kind and its form without case and spacing."""

    findings: list[Finding]
    changed: dict[str, str] = field(default_factory=dict)
    by_kind: Spellings = field(default_factory=dict)

    def of(self, reference: Reference) -> dict[str, str]:
        # A treaty lists IE1 and NE segments side by side, so the two are spelt as one kind.
        kind = IE1_SEGMENT if reference.defined_in == NE_SEGMENT.defined_in else reference
        return self.by_kind.setdefault(f"{kind.defined_in} {kind.column}", {})

    def define(self, name: str, reference: Reference, dotted: str) -> str:
        if dotted == f"{reference.defined_in}.{name}":
            self.of(reference).setdefault(unspaced(name), name)
        return name

    def respell_setting(self, name: str, reference: Reference, dotted: str) -> str:
        if (usual := self.of(reference).setdefault(unspaced(name), name)) != name:
            self.changed[dotted] = _message(name, usual)
        return usual

    def respell_column(
        self, table: str, rows: pd.DataFrame, column: str, reference: Reference
    ) -> pd.DataFrame:
        if rows.empty:
            return rows
        names, spellings = rows[column], self.of(reference)
        if reference.component:
            names = names[rows["component"] == reference.component]
        counts = Counter(names.tolist()) if len(names) < 1000 else names.value_counts().to_dict()
        is_first_place, renamed = not spellings, {}
        for given in sorted(map(str, counts), key=lambda given: (-counts[given], given)):
            if (usual := spellings.setdefault(unspaced(given), given)) != given:
                renamed[given] = usual
        if not renamed:
            return rows
        affected = names[names.isin(list(renamed))]
        for at, given in affected.drop_duplicates().head(20).items():
            first: Any = rows.loc[at]  # type: ignore[call-overload]
            Report(table, first["file"], self.findings).note(
                "warning" if is_first_place else "info",
                "spelling",
                _message(given, renamed[given]),
                first["row"],
                column,
            )
        rows = rows.copy(deep=False)
        rows.loc[affected.index, column] = affected.map(renamed)
        return rows


def _message(given: str, usual: str) -> str:
    return f'"{given}" is read as "{usual}". Give it a name of its own if it is something else.'


def _each_name(value: Any, shape: Shape, dotted: str, respell: _Respell) -> Any:
    """`value`, a setting of this `shape`, with `respell` applied to each own name within it."""

    def below(key: object, child: Any, part: Shape) -> Any:
        return _each_name(child, part, f"{dotted}.{key}" if dotted else str(key), respell)

    if isinstance(value, str) and shape.refers_to:
        return respell(value, shape.refers_to, dotted)
    if isinstance(value, tuple) and shape.kind == "list":
        return tuple(below(at, child, shape.item) for at, child in enumerate(value))
    if isinstance(value, dict) and shape.kind == "mapping":
        return {
            below(key, key, shape.parts[0]): below(key, child, shape.item)
            for key, child in value.items()
        }
    if isinstance(value, dict):
        if shape.kind == "either":
            shape = next(p for p in shape.parts if value["kind"] in p.fields["kind"].choices)
        return {key: below(key, child, shape.fields[key]) for key, child in value.items()}
    return value
