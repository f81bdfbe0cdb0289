"""Next year's case. It is built beside its place, read back, and only then moved there."""

import csv
import shutil
import tempfile
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from schemas.case import Case
from schemas.gate.stale import CARRIED_OVER
from schemas.reading.case import files_read, read_as_written, read_sources
from schemas.reading.files.encodings import decode
from schemas.reading.files.sources import Sources, sources_of
from schemas.renewal import yearly_inputs
from schemas.settings.case import Settings
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.inputs.renewal import CarriedOverRow
from schemas.writing.workbook import write_workbook
from standre.errors import Finding, InputError
from standre_app.analyses.roll.new_rows import UnknownLayoutError, open_rows
from standre_app.analyses.roll.parquet_sheet import ParquetSheet
from standre_app.analyses.roll.sheet_settings import move_settings, sheet_of
from standre_app.analyses.roll.sheets import Book, Sheet, TextSheet, Value
from standre_app.analyses.roll.yaml_settings import apply, moved_yaml
from standre_app.analyses.roll.years import Move, move_of
from tasks.pipeline.store import MARKER, Store
from tasks.prior_year.runs import run_for_year

_EDITABLE_BOOKS, _TEXT_FILES = (".xlsx", ".xlsm"), (".csv", ".tsv", ".txt")
_HISTORIES = [table for table in INPUT_TABLES.values() if table.renewal.kind == "extended"]


class _SettingsNotMovedError(Exception):
    """The edited settings do not read back as those of next year."""


@dataclass(frozen=True)
class Rolled:
    """What `roll` wrote.

    Attributes:
        path: The new case.
        year: Its current year.
        compare_with: The run that its gate compares with, if one was found.
        opened: The number of empty rows that each history got.
        carried_over: The inputs that are a warning until they are changed or confirmed.
        notes: What else the user should know.
    """

    path: Path
    year: int
    compare_with: str | None
    opened: dict[str, int]
    carried_over: tuple[str, ...]
    notes: tuple[str, ...]


def _read_sound(path: Path) -> tuple[Sources, Case]:
    """The case to roll. One that cannot be read whole is refused, since rows would be missed."""
    sources = sources_of(path)
    case = read_sources(sources)
    if faults := [finding for finding in case.findings if finding.severity == "critical"]:
        raise InputError(faults)
    return sources, case


def roll(source: Path, new: Path, store: Store | None = None) -> Rolled:
    """Write the case at `source`, one year on, to `new`: a new or empty folder, or a workbook.

    Its gate compares with the run in `store` that stands for this year, if there is one.
    """
    is_file = new.suffix.lower() in _EDITABLE_BOOKS
    if new.exists() and (is_file or not new.is_dir() or any(new.iterdir())):
        raise InputError(f"{new} exists, and nothing is overwritten. Give a new name.")
    sources, case = _read_sound(source)
    run = run_for_year(store, case.settings, case.settings.current_year) if store else None
    compare_with = run.id if run else None
    move = move_of(case.settings, compare_with)
    try:
        new.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".standre-", dir=new.parent) as scratch:
            draft = _Draft(sources, case, move, Path(scratch) / "case", new)
            draft.build()
            draft.publish()
    except OSError as error:
        raise InputError(f"it cannot be written ({error.strerror}).", file=str(new)) from None
    return Rolled(new, move.year, compare_with, draft.opened, draft.carried, tuple(draft.notes))


@dataclass
class _Draft:
    """The new case while it is in the scratch `folder`."""

    original: Sources
    case: Case
    move: Move
    folder: Path
    target: Path
    opened: dict[str, int] = field(default_factory=dict)
    carried: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    _books: dict[Path, Book] = field(default_factory=dict)

    @property
    def _is_file(self) -> bool:
        return self.target.suffix.lower() in _EDITABLE_BOOKS

    def build(self) -> None:
        own = self.original.settings.suffix.lower()
        is_convertible = self.original.is_workbook or self._is_file
        wanted = [self.target.suffix.lower()] if self._is_file else _EDITABLE_BOOKS
        convert = is_convertible and own not in wanted
        # A workbook whose own layout defeats the edits is written anew.
        for anew in (False, True) if is_convertible and not convert else (convert,):
            with suppress(_SettingsNotMovedError):
                return self._build(anew)
        raise InputError(
            "its years and treaties cannot be moved as they are written. Write out what "
            "they share through anchors (& and *), and roll again.",
            file=self.original.settings.name,
        )

    def _build(self, convert: bool) -> None:
        untouched: set[str] = set()
        while misread := self._attempt(convert, untouched):
            untouched |= misread
        for name in sorted(untouched):
            self.notes.append(f"{name} is copied as it is: add the new year in its own layout.")
        for path, book in self._books.items():
            if lost := book.formulas.lost:
                self.notes.append(
                    f"In {path.name}, formulas that may depend on moved or changed cells are "
                    "replaced by their values: "
                    f"{', '.join(f'{count:,} in {sheet}' for sheet, count in lost.items())}."
                )
            if book.drawings:
                self.notes.append(f"{path.name} may have lost charts and pictures.")
        if convert:
            self.notes.append(
                "The workbook is written anew, with all values and rationales, but without "
                "formulas, formats and sheets of your own."
            )
        if converted := [f.table for f in self.case.findings if f.rule == "converted_currency"]:
            self.notes.append(
                f"The amounts of {', '.join(converted)} are converted by their column `currency`. "
                "Under rule set 2 that draws no more warning, so check now that it is meant."
            )

    def _attempt(self, convert: bool, untouched: Collection[str]) -> set[str]:
        """Edit a fresh copy. Returns the histories that must be left as they are."""
        self._books, self.opened = {}, {}
        path = self._copy(convert)
        sources = sources_of(path)
        read, before = read_as_written(sources, (), [])
        self._move_settings(sources, read.settings, read.places)
        failed = self._open_histories(sources, before, untouched)
        self._drop_old_confirmations(sources, before["waivers"])
        for book in self._books.values():
            book.save()
        try:
            edited = sources_of(path)
            moved = read_as_written(replace(edited, tables={}), (), [])[0]
            # In the new year, a triangle can be placed only once its new diagonal is filled in.
            after = read_as_written(edited, [f"current_year={self.move.year - 1}"], [])[1]
        except InputError:
            raise _SettingsNotMovedError from None
        expected = read.settings.model_dump(mode="json")
        apply(expected, self.move)
        if moved.settings != Settings.model_validate(expected):
            raise _SettingsNotMovedError
        failed |= {name for name in self.opened if not _keeps(name, before[name], after[name])}
        if not failed:
            self._list_carried_over(path)
        return failed

    def _copy(self, convert: bool) -> Path:
        """A folder is copied whole, and a workbook with the files that it names."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        settings = self.original.settings
        name = self.target.name if self._is_file else settings.name
        if convert:
            book = self.folder / Path(name).with_suffix(
                ".xlsx" if not self._is_file else self.target.suffix
            )
            write_workbook(settings, book)
            return book
        files = [*files_read(self.original, self.case.settings)]
        if not self.original.is_workbook:
            files = self._files_in(settings.parent)
        for file in files:
            copy = self.folder / (name if file == settings else file.relative_to(settings.parent))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        return self.folder / name

    def _files_in(self, folder: Path) -> list[Path]:
        """Without hidden files, Excel's locks and output folders."""
        files = []
        for entry in sorted(folder.iterdir()):
            if entry.name.startswith((".", "~$")) or (entry / MARKER).is_file():
                continue
            is_folder = entry.is_dir() and not entry.is_symlink()
            files += self._files_in(entry) if is_folder else [entry] * entry.is_file()
        return files

    def _book(self, path: Path) -> Book:
        if path not in self._books:
            self._books[path] = Book(path)
        return self._books[path]

    def _sheet(self, sources: Sources, name: str, rows: pd.DataFrame) -> Sheet:
        path = sources.tables[name].path
        try:
            if path.suffix.lower() in _EDITABLE_BOOKS:
                return self._book(path).sheet(sheet_of(rows["file"].iloc[0]))
            if path.suffix.lower() in _TEXT_FILES:
                return TextSheet(path)
            if path.suffix.lower() == ".parquet":
                return ParquetSheet(path)
        except (KeyError, csv.Error):
            pass
        raise UnknownLayoutError

    def _move_settings(
        self, sources: Sources, settings: Settings, places: dict[str, tuple[str, int | None]]
    ) -> None:
        path = sources.settings
        try:
            if sources.is_workbook:
                move_settings(self._book(path), settings, places, self.move)
            else:
                text = decode(path.read_bytes(), self.case.settings.code_page or "")
                path.write_text(moved_yaml(text, self.move), "utf-8")
        except InputError as error:
            raise error.at(file=path.name) from None
        except (LookupError, ValueError, StopIteration):
            raise _SettingsNotMovedError from None

    def _open_histories(
        self, sources: Sources, tables: dict[str, pd.DataFrame], untouched: Collection[str]
    ) -> set[str]:
        failed = set()
        for table in (t for t in _HISTORIES if len(tables[t.name]) and t.name not in untouched):
            self.opened[table.name] = 0
            # Triangles may have a sheet each.
            for _, rows in tables[table.name].groupby("file"):
                try:
                    sheet = self._sheet(sources, table.name, rows)
                    self.opened[table.name] += open_rows(sheet, table, rows, self.move.year - 1)
                except UnknownLayoutError:
                    failed.add(table.name)
                    break
                if isinstance(sheet, TextSheet | ParquetSheet):
                    sheet.save()
        return failed

    def _drop_old_confirmations(self, sources: Sources, waivers: pd.DataFrame) -> None:
        """A waiver of last year's list must not tick off this year's."""
        old = waivers[waivers["rule"] == CARRIED_OVER]
        if old.empty:
            return
        try:
            sheet = self._sheet(sources, "waivers", old)
        except UnknownLayoutError:
            message = f"roll cannot edit this file. Remove the waivers of {CARRIED_OVER} first."
            raise InputError([Finding(message, file=old["file"].iloc[0])]) from None
        for row in sorted(old["row"].tolist(), reverse=True):
            sheet.delete(row)
        if isinstance(sheet, TextSheet | ParquetSheet):
            sheet.save()

    def _list_carried_over(self, path: Path) -> None:
        """The fingerprints are those of the new case, just as the gate will read it."""
        sources, name, year = sources_of(path), CarriedOverRow.TABLE.name, self.move.year - 1
        inputs = yearly_inputs(read_sources(sources), year)
        self.carried = tuple(inputs)
        rows: list[list[Value]] = [["input", "year", "rationale", "fingerprints"]]
        rows += [[n, year, None, " ".join(each.parts.values())] for n, each in inputs.items()]
        old = sources.tables.get(name)
        if sources.is_workbook:
            self._book(path).replace(old.sheet if old else "", name, rows)
            self._book(path).save()
            return
        if old:
            old.path.unlink()
        with (self.folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)

    def publish(self) -> None:
        """Move it to its place. The files that a workbook names go beside it."""
        if not self._is_file:
            if self.target.is_dir():
                for entry in self.folder.iterdir():
                    entry.rename(self.target / entry.name)
            else:
                self.folder.rename(self.target)
            return
        files = [file for file in self.folder.rglob("*") if file.is_file()]
        places = {file: self.target.parent / file.relative_to(self.folder) for file in files}
        for file, place in places.items():
            if place.exists() and place.read_bytes() != file.read_bytes():
                raise InputError(f"{place} exists, and nothing is overwritten. Use a new folder.")
        for file, place in places.items():
            if not place.exists():
                place.parent.mkdir(parents=True, exist_ok=True)
                file.rename(place)


def _keeps(name: str, before: pd.DataFrame, after: pd.DataFrame) -> bool:
    """Whether every row still reads as it did."""
    columns = [column.name for column in INPUT_TABLES[name].columns] + ["rationale"]
    both = before[columns].merge(after[columns].drop_duplicates(), how="left", indicator=True)
    return bool((both["_merge"] == "both").all())
