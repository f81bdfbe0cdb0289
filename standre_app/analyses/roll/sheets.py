"""A CSV file or a worksheet, edited where it stands so that all else in it stays as it is.

Rows count from 1, as findings do, and columns from 0.
"""

import codecs
import copy
import csv
import io
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Protocol

from standre_app.analyses.roll.formulas import Formulas

Value = str | int | None
# A new row: the row whose cells it copies, and the columns that get other values.
NewRow = tuple[int, Mapping[int, Value]]

_SEPARATORS = ",;\t|"
# Latin-1 stands for every code page: it gives each byte back as it was.
_ANY = "latin-1"
_ENCODINGS = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class Sheet(Protocol):
    def cells(self, row: int) -> list[str]:
        """A row's cells as text."""

    def put(self, row: int, column: int, value: Value) -> None: ...

    def insert(self, after: int, rows: Sequence[NewRow]) -> None:
        """Add rows, each modelled on one that is not below `after`."""

    def delete(self, row: int) -> None: ...


class TextSheet:
    """A CSV file. A row that is not edited keeps its bytes."""

    def __init__(self, path: Path, content: bytes | None = None, code_page: str = _ANY) -> None:
        content = path.read_bytes() if content is None else content
        self._path, self._encoding = path, encoding_of(content, code_page)
        text = content.decode(self._encoding)
        self._newline = _newline_of(text)
        declared = re.match(r'\ufeff?"?sep=(.)"?[,;\t]*(\r\n|\r|\n)', text, re.IGNORECASE)
        self._lead = declared[0] if declared else "\ufeff" * text.startswith("\ufeff")
        text = text[len(self._lead) :]
        lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)
        self._separator = declared[1] if declared else _separator_of(lines)
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        self._rows: list[tuple[list[str], str | None]] = []
        start = 0
        for cells in reader:
            self._rows.append((cells, "".join(lines[start : reader.line_num]).rstrip("\r\n")))
            start = reader.line_num

    def cells(self, row: int) -> list[str]:
        return [cell.strip() for cell in self._rows[row - 1][0]] if row <= len(self._rows) else []

    def put(self, row: int, column: int, value: Value) -> None:
        self._rows[row - 1] = self._edited(row, {column: value})

    def insert(self, after: int, rows: Sequence[NewRow]) -> None:
        self._rows[after:after] = [self._edited(model, values) for model, values in rows]

    def delete(self, row: int) -> None:
        del self._rows[row - 1]

    def save(self) -> None:
        self._path.write_bytes(self.content())

    def content(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self._separator, lineterminator=self._newline)
        for cells, original in self._rows:
            if original is None:
                writer.writerow(cells)
            else:
                text.write(original + self._newline)
        return (self._lead + text.getvalue()).encode(self._encoding)

    def _edited(self, row: int, values: Mapping[int, Value]) -> tuple[list[str], None]:
        cells = list(self._rows[row - 1][0])
        cells += [""] * (max(values, default=0) + 1 - len(cells))
        for column, value in values.items():
            cells[column] = "" if value is None else str(value)
        return cells, None


def edited_text(content: bytes, code_page: str, edit: Callable[[str], str]) -> bytes:
    r"""A file after `edit`, with its encoding, its byte order mark and its line ends.

    >>> edited_text(b"Z\xfcrich\r\n", "cp1252", lambda text: text + "Gen\xe8ve\n")
    b'Z\xfcrich\r\nGen\xe8ve\r\n'
    """
    encoding = encoding_of(content, code_page)
    text = content.decode(encoding)
    mark, newline = "\ufeff" * text.startswith("\ufeff"), _newline_of(text)
    edited = edit(text.removeprefix(mark).replace(newline, "\n"))
    return (mark + edited.replace("\n", newline)).encode(encoding)


def _newline_of(text: str) -> str:
    return next((end for end in ("\r\n", "\r") if end in text), "\n")


def encoding_of(content: bytes, code_page: str) -> str:
    """The encoding that gives these bytes back, with any byte order mark."""
    encoding = _ENCODINGS.get(content[:2], "utf-8")
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return code_page
    return encoding


def _separator_of(lines: list[str]) -> str:
    """The one that most lines have equally often. Decimal commas lose a tie."""

    def regularity(separator: str) -> tuple[int, bool]:
        counts = [count for line in lines[:200] if (count := line.count(separator))]
        return max(map(counts.count, set(counts)), default=0), separator != ","

    return max(_SEPARATORS, key=regularity)


class Book:
    """A workbook, edited by the stored values of its formulas."""

    def __init__(self, path: Path) -> None:
        import openpyxl

        self._path, content = path, path.read_bytes()
        has_macros = path.suffix.lower() == ".xlsm"
        self._book = openpyxl.load_workbook(
            io.BytesIO(content), data_only=True, keep_vba=has_macros
        )
        self.formulas = Formulas(content, self._book)
        parts = zipfile.ZipFile(io.BytesIO(content)).namelist()
        self.drawings = any(re.match(r"xl/(charts|media)/", part) for part in parts)

    def sheet(self, name: str) -> "WorkSheet":
        return WorkSheet(self._book[name])

    def replace(self, old: str, name: str, rows: Sequence[Sequence[Value]]) -> None:
        """Write a new sheet `name`, in place of the sheet `old` if there is one."""
        if old in self._book.sheetnames:
            del self._book[old]
        page = self._book.create_sheet(name)
        for row in rows:
            page.append(list(row))
        for letter in "ACD":
            page.column_dimensions[letter].width = 32

    def save(self) -> None:
        # openpyxl forgets the size of a comment, and its own is too small for most.
        cells = (cell for page in self._book.worksheets for cell in page._cells.values())
        for comment in (cell.comment for cell in cells if cell.comment):
            lines = sum(1 + len(line) // 52 for line in comment.text.split("\n"))
            comment.width, comment.height = 340, 30 + 16 * lines
        self._path.write_bytes(self.formulas.saved())


class WorkSheet:
    def __init__(self, page: Any) -> None:
        self._page, self._width = page, page.max_column

    @property
    def height(self) -> int:
        return int(self._page.max_row)

    def cells(self, row: int) -> list[str]:
        values = (self._page.cell(row, column + 1).value for column in range(self._width))
        return ["" if value is None else str(value).strip() for value in values]

    def put(self, row: int, column: int, value: Value) -> None:
        cell = self._page.cell(row, column + 1)
        cell.value = value
        if isinstance(value, str):
            cell.data_type = "s"  # Text that starts with = stays text.
        self._width = max(self._width, column + 1)

    def copy(self, source: int, target: int, columns: Sequence[int]) -> None:
        """Give cells of the row `target` the values and formats of those of the row `source`."""
        for column in columns:
            old, new = (self._page.cell(row, column + 1) for row in (source, target))
            new.value, new._style = old.value, copy.copy(old._style)
            new.data_type = old.data_type

    def insert(self, after: int, rows: Sequence[NewRow]) -> None:
        self._page.insert_rows(after + 1, len(rows))
        for merged in self._page.merged_cells.ranges:
            if merged.min_row > after:
                merged.shift(row_shift=len(rows))
        for row, (model, values) in enumerate(rows, start=after + 1):
            self.copy(model, row, range(self._width))
            for column, value in values.items():
                self.put(row, column, value)

    def delete(self, row: int) -> None:
        self._page.delete_rows(row)
