"""From settings by dotted name to their places in `case.yaml` or in a workbook's sheets."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from schemas.reading.layout.headings import RATIONALE
from schemas.reading.settings.dotted import OVERRIDE, find, key_and_value, override
from schemas.reading.settings.nodes import Node
from schemas.reading.spelling import fold, match
from schemas.settings.shapes import entry_lists, settings_shape
from standre_app.analyses.decisions.cells import CellChange, Layout
from standre_app.analyses.roll.sheet_settings import sheet_of
from standre_app.analyses.roll.yaml_settings import put_setting, remove_setting
from standre_app.api.changes import as_yaml

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class SettingEdit:
    """One setting's new value, as the reader understood it. None leaves it out.

    Attributes:
        name: Its dotted name.
        path: The keys and positions that lead to it, once the edits before it are made.
        old: What the files have there; without a value if they have nothing.
        entry: The treaty that it belongs to, as the files have it.
        takes_rationale: Whether a rationale can stand there without a value.
    """

    name: str
    path: Path
    value: Any
    old: Node
    entry: Node | None
    takes_rationale: bool


def setting_edits(
    root: Node, assignments: Sequence[str], understood: dict[str, Any]
) -> list[SettingEdit]:
    """Follow each `KEY=VALUE` through the written settings. `understood` are all, afterwards."""
    edits, nodes = [], []
    for assignment in assignments:
        (name, text), trial = key_and_value(root, assignment), root.copy()
        old = find(trial, settings_shape(), name, OVERRIDE, None).node
        path, is_term = _spelt_our_way(_path_to(old, trial) or ())
        entry = None
        if len(path) > 1 and path[0] in entry_lists():
            entries = find(trial, settings_shape(), str(path[0]), OVERRIDE, None).node
            entry = entries.children()[int(path[1])]
        edits.append(SettingEdit(name, path, None, old, entry, is_term))
        override(root, assignment, [])
        is_removed = text == "null"
        nodes.append(None if is_removed else find(root, settings_shape(), name, "", None).node)
    for at, node in enumerate(nodes):
        if node and (final := _path_to(node, root)):
            value: Any = understood
            for step in _spelt_our_way(final)[0]:
                value = value[step] if isinstance(step, int) else value[_own(step, value)]
            edits[at] = replace(edits[at], value=_as_far_as_given(value, node))
    return edits


def _path_to(target: Node, node: Node) -> Path | None:
    if node is target:
        return ()
    keys: Iterable[str | int] = range(len(node.children()))
    keys = node.value if isinstance(node.value, dict) else keys
    for key, child in zip(keys, node.children(), strict=True):
        if (rest := _path_to(target, child)) is not None:
            return (key, *rest)
    return None


def _spelt_our_way(path: Path) -> tuple[Path, bool]:
    """The path with our names of settings, and whether it ends in a setting without parts."""
    shape, steps, is_setting = settings_shape(), [], False
    for step in path:
        if shape.kind == "either" and not shape.fields:
            shape = next((part for part in shape.parts if not part.is_single), shape)
        name = match(str(step), shape.fields)
        steps.append(name or step)
        shape, is_setting = (shape.fields[name], True) if name else (shape.item, False)
    return tuple(steps), is_setting and not shape.fields


def _own(name: str, mapping: dict[str, Any]) -> str:
    return name if name in mapping else match(name, mapping) or name


def _as_far_as_given(value: Any, node: Node) -> Any:
    """Without the defaults that reading has filled in, and with 30 for 30.0."""
    if isinstance(value, dict) and isinstance(node.value, dict):
        given = {_own(key, value): part for key, part in node.value.items()}
        return {
            key: _as_far_as_given(value[key], part)
            for key, part in given.items()
            if part.value is not None
        }
    if isinstance(value, list):
        parts = node.children() or [node] * len(value)
        return [_as_far_as_given(*pair) for pair in zip(value, parts, strict=True)]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def edit_document(root: Any, edits: Sequence[SettingEdit], rationale: str) -> None:
    """Make the edits in a YAML document."""
    for edit in edits:
        if edit.value is not None:
            put_setting(root, edit.path, as_yaml(edit.value), rationale)
        elif edit.takes_rationale:
            put_setting(root, edit.path, None, rationale)
        elif edit.old.value is not None:
            remove_setting(root, edit.path, f"Removed {edit.name}: {rationale}")


def lines_to_change(file: str, edits: Sequence[SettingEdit], rationale: str) -> list[CellChange]:
    """The edits in words, for a `case.yaml` that must be changed by hand."""
    return [
        CellChange(
            file,
            edit.old.row,
            None,
            edit.old.value if isinstance(edit.old.value, str) else "",
            "" if edit.value is None else as_yaml({"value": edit.value, RATIONALE: rationale}),
            f"{'Remove' if edit.value is None else 'Set'} {edit.name}",
        )
        for edit in edits
    ]


def plan_cells(
    layout_of: Callable[[str], Layout], edits: Sequence[SettingEdit], rationale: str
) -> None:
    """Plan the edits in a workbook. `layout_of` gives the sheet `settings` or one of treaties."""
    settings = layout_of("settings")
    for edit in edits:
        if edit.entry and sheet_of(edit.entry.file) != sheet_of(settings.file):
            _plan_treaty(layout_of(str(edit.path[0])), edit, rationale)
        else:
            _plan_setting(settings, edit, rationale)


def _plan_setting(sheet: Layout, edit: SettingEdit, rationale: str) -> None:
    rows = {fold(sheet.text(row, "setting")): row for row in sheet.rows}
    row = rows.get(fold(edit.name)) or rows.get(fold(".".join(map(str, edit.path))))
    parts = {node.row for node in edit.old.walk() if node.value is not None and node.row}
    if (edit.old.children() and row not in parts | {None}) or len(parts) > 1:
        for part in sorted(parts - {row}):
            sheet.put(part, "value", None)
    elif parts and row not in parts:
        # Its value stands within the brackets of another setting's cell.
        (within,) = parts
        change = "removed" if edit.value is None else f"set to {as_yaml(edit.value)}"
        old, note = sheet.text(within, "value"), f"The same, with {edit.name} {change}"
        sheet.changes.append(CellChange(sheet.file, within, sheet.columns["value"], old, "…", note))
        edit = replace(edit, value=None)
    cells = {"value": _cell(edit.value)}
    if edit.value is not None or edit.takes_rationale:
        cells[RATIONALE] = rationale
    if row is None:
        sheet.add_row({"setting": edit.name, **cells})
    for name, value in cells.items() if row else ():
        sheet.put(row or 0, name, value, edit.name)


def _plan_treaty(sheet: Layout, edit: SettingEdit, rationale: str) -> None:
    assert edit.entry is not None
    row, term = edit.entry.row, ".".join(map(str, edit.path[2:]))
    if row is None:
        sheet.add_row({**{k: _cell(v) for k, v in edit.value.items()}, RATIONALE: rationale})
    elif not term and edit.value is None:
        sheet.remove_row(row)
    else:
        cells = {term: edit.value} if term else dict.fromkeys(_terms(edit.old)) | edit.value
        for name, value in cells.items():
            for part in [heading for heading in sheet.columns if heading.startswith(f"{name}.")]:
                sheet.put(row, part, None, edit.name)
            sheet.put(row, name, _cell(value), edit.name)
        # The row has one rationale for all its terms, so the new one is added to it.
        both = f"{sheet.text(row, RATIONALE)} {rationale}".strip()
        if not any((each.row, each.new) == (row, both) for each in sheet.changes):
            sheet.put(row, RATIONALE, both)


def _terms(treaty: Node) -> list[str]:
    return list(treaty.value) if isinstance(treaty.value, dict) else []


def _cell(value: Any) -> object:
    return as_yaml(value) if isinstance(value, list | dict) else value
