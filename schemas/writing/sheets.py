"""A case as the rows of sheets, before any file is written."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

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


class _SettingCell(NamedTuple):
    """A setting by its dotted name, and what its cell holds."""

    name: str
    shape: Shape
    value: Any


_VALUE_COLUMN = 1
# For a term that is a list of groups, the sheet of treaties offers columns for this many.
_BLANK_ENTRIES = 2
_RATIONALE = Heading(RATIONALE, "Your reason. It reaches the report and no calculation.", True)


def table_sheet(table: Table, rows: pd.DataFrame) -> Sheet:
    """An input table in long form, with a note on each heading."""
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
    values = settings.model_dump(exclude_unset=True)
    # Each rationale is taken out of these when it has found its cell.
    unplaced = dict(rationales)
    treaty_sheets = [
        _treaty_sheet(name, shape, values.get(name, ()), unplaced)
        for name, shape in entry_lists().items()
    ]
    cells = [
        cell
        for name, shape in settings_shape().fields.items()
        if name not in entry_lists()
        for cell in _setting_cells(name, shape, values.get(name))
    ]
    rows: list[list[Any]] = []
    choices = {}
    for name, shape, value in cells:
        is_group = bool(shape.fields)
        if not is_group or value is not None or name in unplaced:
            choices[len(rows), _VALUE_COLUMN] = _choices(shape)
            rows.append([name, value, unplaced.pop(name, None), _meaning(name, shape)])
    # What is left concerns single terms of treaties, whose rows have room for one rationale only.
    rows += [[_with_treaty_name(name, values), None, text, None] for name, text in unplaced.items()]
    setting, value, meaning = (
        Heading(column.name, column.doc, column.name != "value", is_required=not column.optional)
        for column in SETTINGS.columns
    )
    headings = [setting, value, _RATIONALE, meaning]
    return [Sheet(SETTINGS.name, SETTINGS.doc, headings, rows, choices), *treaty_sheets]


def _with_treaty_name(dotted: str, values: Mapping[str, Any]) -> str:
    """With a treaty's name for its index, so that the rationale follows it when rows are sorted.

    >>> _with_treaty_name("retrocession.0.cover", {"retrocession": [{"name": "cat XL"}]})
    'retrocession.cat XL.cover'
    """
    parts = dotted.split(".")
    if parts[0] in entry_lists() and len(parts) > 1:
        parts[1] = values[parts[0]][int(parts[1])]["name"]
    return ".".join(parts)


def _treaty_sheet(
    name: str, shape: Shape, treaties: Sequence[Mapping[str, Any]], unplaced: dict[str, str]
) -> Sheet:
    """A row for each treaty of a list, and a column for each term that any kind of treaty has."""
    treaty_cells = [_treaty_cells(shape, treaty) for treaty in treaties]
    # A blank treaty gives the columns of a sheet that has no row yet.
    columns = {
        cell.name: cell.shape
        for cells in (*treaty_cells, _treaty_cells(shape, {}))
        for cell in cells
        if not (_has_entries(cell.shape) or cell.shape.fields)
    }
    declared = list(shape.fields)
    terms = sorted(
        columns, key=lambda term: (term not in ("name", "kind"), declared.index(term.split(".")[0]))
    )
    headings = [
        Heading(
            term,
            _treaty_note(term, columns[term], shape),
            is_text=columns[term].kind in ("text", "list"),
            choices=_choices(columns[term]),
            is_required=all(
                term in kind.fields and kind.fields[term].is_required for kind in shape.parts
            ),
        )
        for term in terms
    ]
    rows = []
    for index, cells in enumerate(treaty_cells):
        values = {cell.name: cell.value for cell in cells}
        rows.append([*map(values.get, terms), unplaced.pop(f"{name}.{index}", None)])
    return Sheet(name, settings_shape().fields[name].doc, [*headings, _RATIONALE], rows)


def _treaty_cells(shape: Shape, treaty: Mapping[str, Any]) -> list[_SettingCell]:
    return [
        cell
        for term, term_shape in shape.fields.items()
        for cell in _setting_cells(term, term_shape, treaty.get(term), _BLANK_ENTRIES)
    ]


def _treaty_note(term: str, column: Shape, treaty: Shape) -> str:
    """The term's meaning for each kind of treaty that has it."""
    kinds_by_meaning: dict[str, list[str]] = {}
    for kind in treaty.parts:
        if own := kind.fields.get(term.split(".")[0]):
            doc = own.doc if "." not in term else f"{own.doc} {column.doc}"
            default = f" Blank is {default_of(own)}." if default_of(own) else ""
            kinds_by_meaning.setdefault(doc + default, []).append(kind.fields["kind"].choices[0])
    lines = [f"{', '.join(kinds)}: {meaning}" for meaning, kinds in kinds_by_meaning.items()]
    return "\n".join([*lines, f"Type: {setting_type(column)}.".replace("`", "")])


def _has_entries(shape: Shape) -> bool:
    """Whether its entries take a cell each. A list of plain values shares one."""
    return shape.kind == "mapping" or (shape.kind == "list" and bool(shape.item.fields))


def _setting_cells(
    name: str, shape: Shape, value: Any, blank_entries: int = 0
) -> Iterator[_SettingCell]:
    """A setting and all that is nested in it. An empty list gets `blank_entries` to fill in."""
    if shape.fields:
        # A group that is given but empty must not be read back as absent.
        yield _SettingCell(name, shape, "{}" if value == {} else None)
        for key, part in shape.fields.items():
            yield from _setting_cells(f"{name}.{key}", part, (value or {}).get(key))
    elif _has_entries(shape):
        yield _SettingCell(name, shape, None)
        value = (
            value if isinstance(value, dict) else dict(enumerate(value or [None] * blank_entries))
        )
        for key, entry in value.items():
            yield from _setting_cells(f"{name}.{key}", shape.item, entry)
    else:
        yield _SettingCell(name, shape, _list_cell(value) if isinstance(value, tuple) else value)


def _list_cell(values: tuple[Any, ...]) -> str:
    """Names between semicolons, or JSON where the reader would take them for something else."""
    are_plain = all(isinstance(each, str) and not set(each) & set(";[{#=") for each in values)
    return "; ".join(values) if values and are_plain else json.dumps(values, ensure_ascii=False)


def _choices(shape: Shape) -> tuple[str, ...]:
    return ("true", "false") if shape.kind == "boolean" else shape.choices


def _meaning(name: str, shape: Shape) -> str:
    """What stands beside a setting: its type and default, or how to add an entry to it."""
    if _has_entries(shape):
        first = next((f".{key}" for key, part in shape.item.fields.items() if part.is_required), "")
        first = first or next((f".{key}" for key in shape.item.fields), "")
        return f"{shape.doc} Add rows like {name}.{placeholder(shape)}{first}.".strip()
    default = f" Blank is {default_of(shape)}." if default_of(shape) else ""
    takes = "" if shape.fields else f" Type: {setting_type(shape)}.".replace("`", "")
    return f"{shape.doc}{takes}{default}".strip()
