"""Which file or sheet holds which part of a case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath

from schemas.addresses import reachable, reaching, refuse_unfilled, shown_address
from schemas.reading import limits
from schemas.reading.files.cells import (
    printable,
)
from schemas.reading.files.encodings import decode
from schemas.reading.files.grid import Grid
from schemas.reading.files.parquet_files import parquet_grid
from schemas.reading.files.text_files import csv_grid
from schemas.reading.files.workbooks import Workbook
from schemas.reading.memo import Memo
from schemas.reading.report import Report, listed
from schemas.reading.spelling import fold, match, nearest
from schemas.settings.shapes import entry_lists
from schemas.tables.catalogue import INPUT_TABLES
from standre.errors import Finding, InputError

# Release 0.1 read none of these, so one beside the same table in another format is an old copy.
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods")
WORKBOOKS = (".xlsx", ".xlsm", *_OTHER_WORKBOOKS)
TABLE_FILES = (".csv", ".tsv", ".txt", ".parquet", *WORKBOOKS)
_SETTINGS_FILES = ("case.yaml", "case.yml")
# The file and the sheet in which EIOPA publishes the spot rates without a volatility adjustment.
_EIOPA_FILE, _EIOPA_SHEET = re.compile(r"(?i)EIOPA.RFR.*Term.Structures"), "RFR_spot_no_VA"
_SILENT = re.compile(
    r"[.]|~\$|(readme|licen[cs]e|notice)|(thumbs\.db|desktop\.ini)$|.*~$", re.IGNORECASE
)


class Contents(dict[Path, bytes]):
    """The bytes of a case's files, each read once.

    A file that is saved meanwhile changes neither the case nor the digests in its manifest.
    """

    def read(self, path: Path, limit: int = limits.FILE_BYTES) -> bytes:
        if path not in self:
            self[path] = limits.read_bytes(path, limit)
        return self[path]


@dataclass(frozen=True)
class Source:
    """A file, or one sheet of a workbook. `name` is what findings call it."""

    path: Path
    name: str
    contents: Contents = field(repr=False)
    book: Workbook | None = None
    sheet: str = ""
    code_page: str = ""

    def grid(
        self, table: str, headings: Collection[str], findings: list[Finding]
    ) -> tuple[Grid, str]:
        """Its cells, and its name with the sheet that they are from.

        A workbook's sheet is chosen by the name of the `table`, and a text file's separator by the
        table's folded `headings`.
        """
        if self.book:
            return self.book.grid(self.sheet), self.name
        content, suffix = self.contents.read(self.path), self.path.suffix.lower()
        if suffix == ".parquet":
            return parquet_grid(content), self.name
        if not self._is_workbook():
            text = decode(content, self.code_page, Report(table, self.name, findings))
            return csv_grid(text, lambda cell: fold(cell) in headings), self.name
        book = Workbook(content)
        used = [sheet for sheet in book.sheets if not book.is_empty(sheet)]
        sheet = match(table, used) or (used[0] if len(used) == 1 else None)
        if table == "yield_curves":
            sheet = sheet or match(_EIOPA_SHEET, used)
        if used and not sheet:
            raise InputError(f"it has {len(used)} sheets. Name the one to read {table}.")
        if others := [printable(each) for each in used if each != sheet]:
            message = f"only the sheet {printable(str(sheet))} of this file is read"
            message += f", and not {listed(others)}." if others[1:] else "."
            Report(table, _sheet_name(self.name, others[0]), findings).note(
                "info", "ignored_file", message
            )
        return (book.grid(sheet), _sheet_name(self.name, sheet)) if sheet else (Grid([]), self.name)

    def by_sheet(self, table: str) -> list["Source"]:
        """Each sheet of a workbook that has several and none named for `table`; or else itself."""
        if self.book or not self._is_workbook():
            return [self]
        book = Workbook(self.contents.read(self.path))
        used = [each for each in book.sheets if not (_SILENT.match(each) or book.is_empty(each))]
        if match(table, used) or not used or len(book.sheets) == 1:
            return [self]
        return [replace(self, name=_sheet_name(self.name, s), book=book, sheet=s) for s in used]

    def _is_workbook(self) -> bool:
        suffix = self.path.suffix.lower()
        if suffix == ".xls":  # Many systems call their exports of plain text so.
            return self.contents.read(self.path).lstrip().startswith((b"PK", b"\xd0\xcf", b"<"))
        return suffix in WORKBOOKS


@dataclass
class Sources:
    """The parts of a case. `sheets` hold its settings, unless `settings` is a YAML file."""

    settings: Path
    is_workbook: bool = False
    contents: Contents = field(default_factory=Contents, repr=False)
    sheets: dict[str, Source] = field(default_factory=dict)
    tables: dict[str, Source] = field(default_factory=dict)
    others: list[Source] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    code_page: str = ""
    memo: Memo = field(default_factory=Memo, repr=False, compare=False)

    def in_code_page(self, code_page: str) -> "Sources":
        """The same, with this code page for the text files that are not in Unicode."""
        tables = {name: replace(each, code_page=code_page) for name, each in self.tables.items()}
        return replace(self, tables=tables, code_page=code_page)

    def beside(self, file: str) -> Source:
        """A file that the settings name, which lies in the case's folder or below it."""
        given = PureWindowsPath(file)
        if given.anchor or ".." in given.parts or not given.parts:
            raise InputError(
                "it lies outside the case. Copy it into the case's folder, or beside its "
                "workbook, and give its name alone."
            )
        path = self.settings.parent.joinpath(*given.parts)
        return Source(path, given.as_posix(), self.contents, code_page=self.code_page)

    def with_tables(self, parquet_files: Mapping[str, bytes | None]) -> "Sources":
        """The same with these tables from memory, or for None without them."""
        tables = {name: each for name, each in self.tables.items() if name not in parquet_files}
        for name, content in parquet_files.items():
            if content is not None:
                path = self.settings.with_name(f"{name} from Python.parquet")
                tables[name] = Source(path, f"{name} from Python", Contents({path: content}))
        return replace(self, tables=tables)


def sources_of(path: Path) -> Sources:
    """The parts of the case in a folder or workbook. `case.yaml` stands for its folder."""
    refuse_unfilled(path)
    name, path = shown(shown_address(path)), reachable(path)
    try:
        if path.name.lower() in _SETTINGS_FILES and path.is_file():
            return _folder(path.absolute().parent)
        if path.is_dir():
            return _folder(path.absolute())
        if not path.exists():
            raise InputError("there is no such folder or file. `standre init` starts a case.")
        if path.suffix.lower() not in WORKBOOKS:
            raise InputError("a case is a folder with case.yaml, or one workbook.")
        return _workbook(path.absolute())
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror or error}).", file=name) from None
    except InputError as error:
        raise error.at(table="settings", file=error.findings[0].file or name) from None


def has_arrived(path: Path) -> bool:
    """Whether anything of a case is there. A folder that is made ready for it does not count."""
    with reaching(path):
        place = reachable(path)
        if place.is_dir():
            return any(not _SILENT.match(entry.name) for entry in place.iterdir())
        return place.exists()


def shown(path: Path | str) -> str:
    """A file's name as it can be printed and stored."""
    return printable(str(path))


def _sheet_name(file: str, sheet: str) -> str:
    return f"{file}, sheet {printable(sheet)}"


def _folder(folder: Path) -> Sources:
    entries = sorted(entry for entry in folder.iterdir() if not _SILENT.match(entry.name))
    settings = [entry for entry in entries if entry.name.lower() in _SETTINGS_FILES]
    books = [
        e for e in entries if e.suffix.lower() in WORKBOOKS and not match(e.stem, INPUT_TABLES)
    ]
    books = [book for book in books if book.suffix.lower() not in _OTHER_WORKBOOKS] or books
    if len(settings) > 1:
        raise InputError(f"it has both {settings[0].name} and {settings[1].name}. Keep one.")
    if not settings and len(books) != 1:
        like = nearest("case.yaml", [shown(entry.name) for entry in entries], 0.75)
        remedy = f"Rename {like} if it is that." if like else "`standre init` starts a case."
        if books:
            remedy = f"If the case is a workbook, name it, as in {shown(books[0])}."
        raise InputError(f"this folder has no case.yaml. {remedy}")
    sources = Sources(settings[0]) if settings else _workbook(books[0])
    for entry in sorted(entries, key=_is_second_choice):
        source = Source(entry, shown(entry.name), sources.contents)
        name = "yield_curves" if _EIOPA_FILE.match(entry.name) else match(entry.stem, INPUT_TABLES)
        rival = sources.tables.get(name or "")
        if rival and _is_second_choice(entry) > _is_second_choice(rival.path):
            name = None
        if entry == sources.settings:
            continue
        if settings and name and entry.suffix.lower() in TABLE_FILES and not entry.is_dir():
            _add(sources.tables, name, source, sources.findings, name)
        else:
            sources.others.append(source)
    return sources


def _is_second_choice(file: Path) -> bool:
    return file.suffix.lower() in _OTHER_WORKBOOKS or bool(_EIOPA_FILE.match(file.name))


def _workbook(path: Path) -> Sources:
    sources = Sources(path, is_workbook=True)
    book = Workbook(sources.contents.read(path))
    for sheet in book.sheets:
        source = Source(path, _sheet_name(shown(path.name), sheet), sources.contents, book, sheet)
        if match(sheet, [_EIOPA_SHEET]) and not match("yield_curves", book.sheets):
            _add(sources.tables, "yield_curves", source, sources.findings, "yield_curves")
        elif name := match(sheet, INPUT_TABLES):
            _add(sources.tables, name, source, sources.findings, name)
        elif name := match(sheet, ["settings", *entry_lists()]):
            _add(sources.sheets, name, source, sources.findings, "settings")
        elif not _SILENT.match(sheet) and not book.is_empty(sheet):
            sources.others.append(source)
    if "settings" not in sources.sheets:
        raise InputError(
            "it has no sheet `settings`, so it is not a whole case. `standre init --xlsx` writes "
            "a workbook to start from.",
            file=shown(path.name),
        )
    return sources


def _add(
    parts: dict[str, Source], name: str, source: Source, findings: list[Finding], table: str
) -> None:
    if name in parts:
        message = f"{name} is in {parts[name].name} too. Keep one of the two."
        Report(table, source.name, findings).refuse(message)
    else:
        parts[name] = source
