"""What a decision changes in each file. A new text counts only if it reads back as it is meant."""

import csv
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import unified_diff
from functools import cache, cached_property
from pathlib import Path

import pandas as pd

from schemas.reading.case import read_in_own_units, written_settings
from schemas.reading.conventions import Conventions
from schemas.reading.files.sources import Contents, Source, Sources
from schemas.reading.layout.headings import RATIONALE, headings_of
from schemas.reading.settings.conventions import conventions_of
from schemas.reading.settings.sheets import SETTINGS
from schemas.reading.settings.treaty_sheets import form_of
from schemas.settings.shapes import entry_lists
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.spec import Table
from standre.errors import InputError
from standre_app.analyses.decisions import setting_edits, table_edits
from standre_app.analyses.decisions.cells import CellChange, Layout
from standre_app.analyses.decisions.files import FileChange
from standre_app.analyses.roll.sheets import TextSheet, edited_text
from standre_app.analyses.roll.yaml_settings import edited_yaml

_TEXT_FILES = (".csv", ".tsv", ".txt")
_BY_HAND = "Change it by hand, as listed."


@dataclass
class Plan:
    """The `files` that can be written, and the `cells` that the user must change.

    `sources` are the case's files as they were read.
    """

    sources: Sources
    rationale: str
    files: list[FileChange] = field(default_factory=list)
    cells: list[CellChange] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def _conventions(self) -> Conventions:
        return conventions_of(written_settings(self.sources, []), None, [])

    @property
    def _code_page(self) -> str:
        return self._conventions.code_page or "cp1252"

    @cached_property
    def _separator(self) -> str:
        """That of the case's other tables, so that Excel opens a new one as it does them."""
        texts = {n: s for n, s in self.sources.tables.items() if s.path.suffix.lower() == ".csv"}
        if not texts:
            return ","
        name = min(texts, key=lambda each: len(texts[each].contents.read(texts[each].path)))
        source = replace(texts[name], code_page=self._conventions.code_page)
        known = headings_of(INPUT_TABLES[name], self._conventions.headings)
        return ";" if source.grid(name, known, [])[0].separator == ";" else ","

    def add_settings(self, assignments: Sequence[str]) -> None:
        """Plan each `KEY=VALUE`."""
        alone, path = replace(self.sources, tables={}), self.sources.settings
        wanted = read_in_own_units(alone, assignments)[0]
        edits = setting_edits.setting_edits(written_settings(alone, []), assignments, wanted)
        if self.sources.is_workbook:
            layout_of = cache(self._sheet_of_settings)
            setting_edits.plan_cells(layout_of, edits, self.rationale)
            self.cells += (c for n in ("settings", *entry_lists()) for c in layout_of(n).changes)
            return

        def edit(text: str) -> str:
            edited = edited_yaml(
                text, lambda root: setting_edits.edit_document(root, edits, self.rationale)
            )
            if _moves_an_anchor(text, edited):
                raise ValueError("The settings that share the value would be rewritten.")
            return edited

        def reads_back(content: bytes) -> bool:
            edited = replace(alone, contents=Contents({path: content}))
            return read_in_own_units(edited, ())[0] == wanted

        before = self.sources.contents.read(path)
        if not self._try(
            path, before, lambda: edited_text(before, self._code_page, edit), reads_back
        ):
            self.cells += setting_edits.lines_to_change(path.name, edits, self.rationale)

    def add_table(self, name: str, saved: pd.DataFrame, frame: pd.DataFrame) -> None:
        """Plan the change from the `saved` table to `frame`, both in the case's own units."""
        table, source = INPUT_TABLES[name], self.sources.tables.get(name)
        old, new = table_edits.by_key(table, saved), table_edits.by_key(table, frame)
        new = table_edits.with_rationale(table, old, new, self.rationale)
        settings = self.sources.settings
        if source:
            source = replace(source, code_page=self._conventions.code_page)
            layout = Layout.of(source, table, self._conventions)
        elif self.sources.is_workbook:
            layout = Layout(f"{settings.name}, sheet {name}")
        else:
            layout = Layout(f"{name}.csv")
        table_edits.plan_rows(layout, table, old, new)
        path = source.path if source else settings.with_name(layout.file)
        if self.sources.is_workbook or path.suffix.lower() not in _TEXT_FILES:
            self.cells += layout.changes
            return
        before = source.contents.read(path) if source else None

        def content() -> bytes:
            if before is None or layout.grid.is_empty:
                is_windows = b"\r" in self.sources.contents.read(settings)
                return table_edits.new_csv(layout, self._separator, "\r\n" if is_windows else "\n")
            return table_edits.edited_csv(TextSheet(path, before, self._code_page), layout)

        def reads_back(content: bytes) -> bool:
            edited = Source(path, path.name, Contents({path: content}))
            sources = replace(self.sources, tables=self.sources.tables | {name: edited})
            found = table_edits.by_key(table, read_in_own_units(sources, ())[1][name])
            return _contents(table, found) == _contents(table, new)

        if layout.changes and not self._try(path, before, content, reads_back):
            self.cells += layout.changes

    def _try(
        self,
        path: Path,
        before: bytes | None,
        content: Callable[[], bytes],
        reads_back: Callable[[bytes], bool],
    ) -> bool:
        """Add the file's new content, or else say why it cannot be written."""
        try:
            if reads_back(after := content()):
                self.files += [FileChange(path, before, after, self._code_page)] * (after != before)
                return True
        except UnicodeEncodeError as error:
            letter = error.object[error.start]
            message = f"its encoding has no “{letter}”. Use another, or save the file as UTF-8."
            raise InputError(message, file=path.name) from None
        except (ValueError, LookupError, TypeError, AttributeError, csv.Error):
            pass  # The file has a form that reading allows and editing does not know.
        self.notes.append(
            f"{path.name} would not read as it is meant after the edit, for instance because an "
            f"anchor shares the value. {_BY_HAND}"
        )
        return False

    def _sheet_of_settings(self, name: str) -> Layout:
        if name not in self.sources.sheets:
            return Layout(f"{self.sources.settings.name}, sheet {name}")
        if name == SETTINGS.name:
            return Layout.of(self.sources.sheets[name], SETTINGS, Conventions())
        form = form_of(name, entry_lists()[name])
        return Layout.of(self.sources.sheets[name], form, self._conventions)


def _moves_an_anchor(before: str, after: str) -> bool:
    r"""Whether an anchor has left its line, so that its value is written out at an alias.

    >>> own = "a: &x 1\nb: *x"
    >>> _moves_an_anchor(own, "a: 2\nb: &x 1"), _moves_an_anchor(own, "a: &x 1\nb: 2")
    (True, False)
    """
    diff = unified_diff(before.splitlines(), after.splitlines())
    gone = (line for line in diff if line.startswith("-"))
    anchors = re.findall(r"&([^\s,\[\]{}]+)", "\n".join(gone))
    return any(after.count(f"*{name}") < before.count(f"*{name}") for name in anchors)


def _contents(table: Table, rows: table_edits.Rows) -> Mapping[object, object]:
    names = [*(column.name for column in table.columns), RATIONALE]
    return {
        key: [f"{v:.12g}" if isinstance(v := row[name], float) else v for name in names]
        for key, row in rows.items()
    }
