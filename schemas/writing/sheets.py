"""A case as the rows of sheets, before any file is written."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from schemas.reading.layout.headings import RATIONALE
from schemas.reading.settings.sheets import SETTINGS
from schemas.settings.case import Settings
from schemas.settings.shapes import Shape, entry_lists, settings_shape
from schemas.tables.spec import Table
from schemas.writing.descriptions import column_type, default_of, placeholder, setting_type


@dataclass(frozen=True)
class Heading:
    """A sheet's column. One that `is_text` keeps Excel from making 001 a number."""

    name: str
    note: str
    is_text: bool = False
    choices: tuple[str, ...] = ()
    is_required: bool = False


@dataclass(frozen=True)
class Sheet:
    """`cell_choices` are the drop-down lists of single cells, by row and column from 0."""

    name: str
    doc: str
    headings: list[Heading]
    rows: list[list[Any]]
    cell_choices: Mapping[tuple[int, int], tuple[str, ...]] = field(default_factory=dict)


_RATIONALE = Heading(RATIONALE, "Your reason. It reaches the report and no calculation.", True)


def table_sheet(table: Table, rows: pd.DataFrame) -> Sheet:
    headings = [
        Heading(
            column.name,
            f"{column.doc}\n{'Optional' if column.optional else 'Required'}: "
            f"{'a choice from the list' if column.choices else column_type(column)}.",
            column.kind == "text",
            column.choices,
            not column.optional,
        )
        for column in table.columns
    ]
    cells = rows[[*(column.name for column in table.columns), RATIONALE]].astype(object)
    values = cells.where(cells.notna(), None).to_numpy().tolist()
    return Sheet(table.name, table.doc, [*headings, _RATIONALE], values)


def settings_sheets(settings: Settings, rationales: Mapping[str, str]) -> list[Sheet]:
    """The sheet of all settings, given or not, and then a sheet for each list of treaties."""
    values, unplaced = settings.model_dump(exclude_unset=True), dict(rationales)
    lists = [
        _entries_sheet(name, shape, values.get(name, ()), unplaced)
        for name, shape in entry_lists().items()
    ]
    leaves = [
        leaf
        for name, shape in settings_shape().fields.items()
        if name not in entry_lists()
        for leaf in _leaves(name, shape, values.get(name))
    ]
    rows: list[list[Any]] = []
    choices = {}
    for name, shape, value in leaves:
        if not shape.fields or value is not None or name in unplaced:
            choices[len(rows), 1] = _choices(shape)
            rows.append([name, value, unplaced.pop(name, None), _meaning(name, shape)])
    rows += [[_by_name(name, values), None, text, None] for name, text in unplaced.items()]
    setting, value, meaning = (
        Heading(c.name, c.doc, c.name != "value", is_required=not c.optional)
        for c in SETTINGS.columns
    )
    headings = [setting, value, _RATIONALE, meaning]
    return [Sheet(SETTINGS.name, SETTINGS.doc, headings, rows, choices), *lists]


def _by_name(dotted: str, values: Mapping[str, Any]) -> str:
    """With a treaty's name for its index, so that the rationale follows it when rows are sorted."""
    name, index, *rest = (*dotted.split(".", 2), "")
    if name not in entry_lists() or not index:
        return dotted
    return ".".join((name, values[name][int(index)]["name"], *rest[:-1]))


def _entries_sheet(name: str, shape: Shape, entries: Any, unplaced: dict[str, str]) -> Sheet:
    cells = [
        [
            leaf
            for key, part in shape.fields.items()
            for leaf in _leaves(key, part, entry.get(key), 2)
        ]
        for entry in [*entries, dict[str, Any]()]
    ]
    order = list(shape.fields)
    columns = {key: part for row in cells for key, part, _ in row if not _has_entries(part)}
    keys = sorted(
        (key for key, part in columns.items() if not part.fields),
        key=lambda key: (key not in ("name", "kind"), order.index(key.split(".")[0])),
    )
    headings = [
        Heading(
            key,
            _treaty_note(key, columns[key], shape),
            columns[key].kind in ("text", "list"),
            _choices(columns[key]),
            all(key in part.fields and part.fields[key].is_required for part in shape.parts),
        )
        for key in keys
    ]
    rows = [
        [*map({key: value for key, _, value in row}.get, keys), unplaced.pop(f"{name}.{at}", None)]
        for at, row in enumerate(cells[:-1])
    ]
    return Sheet(name, settings_shape().fields[name].doc, [*headings, _RATIONALE], rows)


def _treaty_note(key: str, column: Shape, entry: Shape) -> str:
    """Its meaning for each kind of treaty that has it."""
    kinds: dict[str, list[str]] = {}
    for part in entry.parts:
        if own := part.fields.get(key.split(".")[0]):
            doc = own.doc if "." not in key else f"{own.doc} {column.doc}"
            default = f" Blank is {default_of(own)}." if default_of(own) else ""
            kinds.setdefault(doc + default, []).append(part.fields["kind"].choices[0])
    lines = [f"{', '.join(names)}: {doc}" for doc, names in kinds.items()]
    return "\n".join([*lines, f"Type: {setting_type(column)}.".replace("`", "")])


def _has_entries(shape: Shape) -> bool:
    return shape.kind == "mapping" or (shape.kind == "list" and bool(shape.item.fields))


def _leaves(
    name: str, shape: Shape, value: Any, least: int = 0
) -> Iterator[tuple[str, Shape, Any]]:
    """Each dotted name with its cell. A list of sections shows at `least` so many entries."""
    if shape.fields:
        yield name, shape, "{}" if value == {} else None
        for key, part in shape.fields.items():
            yield from _leaves(f"{name}.{key}", part, (value or {}).get(key))
    elif _has_entries(shape):
        yield name, shape, None
        entries = value if isinstance(value, dict) else dict(enumerate(value or [None] * least))
        for own, entry in entries.items():
            yield from _leaves(f"{name}.{own}", shape.item, entry)
    else:
        yield name, shape, _list_cell(value) if isinstance(value, tuple) else value


def _list_cell(values: tuple[Any, ...]) -> str:
    are_plain = all(isinstance(each, str) and not set(each) & set(";[{#=") for each in values)
    return "; ".join(values) if values and are_plain else json.dumps(values, ensure_ascii=False)


def _choices(shape: Shape) -> tuple[str, ...]:
    return ("true", "false") if shape.kind == "boolean" else shape.choices


def _meaning(name: str, shape: Shape) -> str:
    if _has_entries(shape):
        first = next((f".{key}" for key, part in shape.item.fields.items() if part.is_required), "")
        first = first or next((f".{key}" for key in shape.item.fields), "")
        return f"{shape.doc} Add rows like {name}.{placeholder(shape)}{first}.".strip()
    default = f" Blank is {default_of(shape)}." if default_of(shape) else ""
    takes = "" if shape.fields else f" Type: {setting_type(shape)}.".replace("`", "")
    return f"{shape.doc}{takes}{default}".strip()
