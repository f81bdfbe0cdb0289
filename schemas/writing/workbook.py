"""A whole case as one workbook that an actuary can edit."""

import io
import shutil
from pathlib import Path
from typing import Any

from schemas.reading.case import read_as_written
from schemas.reading.files.sources import sources_of
from schemas.tables.catalogue import INPUT_TABLES
from schemas.writing.sheets import Sheet, settings_sheets, table_sheet
from standre.errors import InputError

_CHOICES = "README choices"
_LAST_ROW = 1_048_575
_LONGEST_TEXT = 32_767
_GUIDE = (
    "This workbook is a whole case for standre. Amounts are in millions of the SST currency, "
    "unless the setting amounts_in says otherwise.",
    "Dark headings are required and light ones optional; point at one for its note. An optional "
    "sheet may stay empty.",
    "Formulas are welcome: their stored values are read. Sheets whose names start with README are "
    "not read.",
)


def write_workbook(case_folder: Path, target: Path) -> None:
    """Write the case in `case_folder` to the workbook `target`, its nat cat files beside it."""
    sources = sources_of(case_folder)
    findings = list(sources.findings)
    read, tables = read_as_written(sources, (), findings)
    if refusals := [finding for finding in findings if finding.severity == "critical"]:
        raise InputError(refusals)
    sheets = settings_sheets(read.settings, read.rationales)
    sheets += (table_sheet(table, tables[name]) for name, table in INPUT_TABLES.items())
    content = _content(sheets)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for entry in read.settings.nat_cat.files.values():
            source = sources.beside(entry.file)
            copy = target.parent / source.name
            if copy.resolve() != source.path.resolve():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source.path, copy)
        target.write_bytes(content)
    except OSError as error:
        is_locked = isinstance(error, PermissionError)
        remedy = " Close it if it is open in Excel." if is_locked else ""
        raise InputError(
            f"the workbook cannot be written ({error.strerror}).{remedy}",
            file=str(error.filename or target),
        ) from None


def _content(sheets: list[Sheet]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        _write_guide(book, sheets)
        pages = [book.add_worksheet(sheet.name) for sheet in sheets]
        writer = _Writer(book)
        for page, sheet in zip(pages, sheets, strict=True):
            writer.write(page, sheet)
    return buffer.getvalue()


def _write_guide(book: Any, sheets: list[Sheet]) -> None:
    page = book.add_worksheet("README")
    link = book.get_default_url_format()
    page.set_column(0, 0, 24)
    for row, line in enumerate(_GUIDE):
        page.write_string(row, 0, line)
    for row, sheet in enumerate(sheets, len(_GUIDE) + 1):
        page.write_url(row, 0, f"internal:'{sheet.name}'!A1", link, sheet.name)
        page.write_string(row, 1, sheet.doc)


class _Writer:
    def __init__(self, book: Any) -> None:
        heading = {"bold": True, "bottom": 1}
        self._required = book.add_format(heading | {"bg_color": "#1F3864", "font_color": "white"})
        self._optional = book.add_format(heading | {"bg_color": "#D9E1F2"})
        self._text = book.add_format({"num_format": "@"})
        self._left = book.add_format({"align": "left"})
        # A list that is typed into the validation may have 255 characters and no comma.
        self._lists = book.add_worksheet(_CHOICES)
        self._lists.hide()
        self._ranges: dict[tuple[str, ...], str] = {}

    def write(self, page: Any, sheet: Sheet) -> None:
        if len(sheet.rows) > _LAST_ROW:
            message = "it has more rows than a sheet can hold. Keep this case as a folder."
            raise InputError(message, table=sheet.name)
        page.freeze_panes(1, 0)
        for column, heading in enumerate(sheet.headings):
            values = [row[column] for row in sheet.rows]
            widest = max(len(str(value or "")) for value in (heading.name, *values[:500]))
            style = self._text if heading.is_text else self._left if sheet.cell_choices else None
            page.set_column(column, column, min(max(widest + 3, 10), 60), style)
            page.write_string(
                0, column, heading.name, self._required if heading.is_required else self._optional
            )
            height = 30 + 16 * sum(1 + len(line) // 52 for line in heading.note.split("\n"))
            page.write_comment(0, column, heading.note, {"width": 340, "height": height})
            self._drop_down(page, (1, column, _LAST_ROW, column), heading.choices)
            for row, value in enumerate(values, 1):
                _write_cell(page, row, column, value)
        for (row, column), choices in sheet.cell_choices.items():
            self._drop_down(page, (row + 1, column, row + 1, column), choices)

    def _drop_down(self, page: Any, cells: tuple[int, ...], choices: tuple[str, ...]) -> None:
        if not choices:
            return
        if choices not in self._ranges:
            top = sum(map(len, self._ranges))
            for row, choice in enumerate(choices, top):
                self._lists.write_string(row, 0, choice)
            self._ranges[choices] = f"='{_CHOICES}'!$A${top + 1}:$A${top + len(choices)}"
        rule = {"validate": "list", "source": self._ranges[choices], "error_type": "warning"}
        page.data_validation(*cells, rule)


def _write_cell(page: Any, row: int, column: int, value: Any) -> None:
    """Text is written as text, so that it is never a formula or a link."""
    if value is None or value == "":
        return
    if isinstance(value, bool):
        value = str(value).lower()
    # A spreadsheet keeps 15 digits of a number, so a longer one is exact only as text.
    if not isinstance(value, str) and float(f"{value:.15g}") == value:
        page.write_number(row, column, value)
    elif len(text := str(value)) > _LONGEST_TEXT:
        message = f"a text is longer than the {_LONGEST_TEXT:,} characters of a cell. Shorten it."
        raise InputError(message, table=page.name)
    else:
        page.write_string(row, column, text)
