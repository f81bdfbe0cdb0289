"""What the survey of one sheet finds, whatever its format."""

import re
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from io import BytesIO
from posixpath import join, normpath
from typing import NamedTuple, Protocol
from xml.etree import ElementTree

from schemas.reading import limits
from schemas.reading.files.cells import printable
from schemas.reading.files.grid import column_letters

NO_STORED_VALUE = (
    "holds a formula without a stored value. Open the workbook in Excel, calculate it and save it."
)
# The number formats that Excel's files use without declaring them, as far as they state a unit.
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
# The codes of errors in Excel's binary formats.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Style(NamedTuple):
    """What matters of a cell's style. `number_format` is blank unless it may state a unit."""

    is_struck: bool = False
    number_format: str = ""


PLAIN = Style()


@lru_cache(maxsize=1024)
def style_of(is_struck: bool, number_format: str) -> Style:
    """
    >>> [style_of(False, code).number_format for code in ("#,##0.0", "#,##0,", "[$USD] 0")]
    ['', '#,##0,', '[$USD] 0']
    """
    code = printable(number_format[:200])
    may_state_unit = re.search(r'[%€£¥]|\$(?!-)|["\\] ?[^\W\d]|[0#],+(?![0#?,])', code)
    return Style(is_struck, code if may_state_unit else "")


@dataclass
class Survey:
    """Rows and columns count from 0. `styled` has the rows of each column's notable styles."""

    is_hidden: bool = False
    height: int = 0
    width: int = 0
    text_bytes: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    styled: dict[tuple[int, Style], list[int]] = field(default_factory=lambda: defaultdict(list))
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged_down: list[tuple[int, range]] = field(default_factory=list)

    def add_cell(self, row: int, column: int, style: Style = PLAIN) -> None:
        """Note a cell that has a value, or refuse the sheet if that makes it too large."""
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            limits.check_extent(self.height, self.width, limits.SHEET_CELLS)
        if style != PLAIN:
            self.styled[column, style].append(row)

    def add_text(self, length: int) -> None:
        self.text_bytes += length
        check_text(self.text_bytes)

    def add_fault(self, row: int, column: int, cause: str) -> None:
        self.faults[row, column] = f"cell {column_letters(column)}{row + 1} {cause}"

    def add_error(self, row: int, column: int, error: str) -> None:
        self.add_fault(row, column, f"shows the error {printable(error)[:20]}. Mend its formula.")

    def add_merge(self, rows: range, columns: range) -> None:
        if len(columns) == 1 and len(rows) > 1:
            self.merged_down.append((columns[0], rows))


class Surveyor(Protocol):
    """A workbook of one format."""

    @property
    def sheets(self) -> list[str]: ...

    def is_empty(self, sheet: str) -> bool: ...

    def survey(self, sheet: str) -> Survey: ...


class WholeBook:
    """For a format of which calamine loads all sheets at once, so that the limits hold for all."""

    def __init__(self) -> None:
        self._surveys: dict[str, Survey] = {}

    @property
    def sheets(self) -> list[str]:
        return list(self._surveys)

    def is_empty(self, sheet: str) -> bool:
        return not self._surveys[sheet].height

    def survey(self, sheet: str) -> Survey:
        return self._surveys[sheet]

    def _add(self, sheet: str, survey: Survey) -> None:
        self._surveys[sheet] = survey
        check_text(sum(each.text_bytes for each in self._surveys.values()))
        cells = sum(each.height * each.width for each in self._surveys.values())
        limits.check(cells, limits.SHEET_CELLS, "cells in all its sheets")


def check_text(length: int) -> None:
    limits.check(length, limits.WORKBOOK_TEXT_BYTES, "bytes of text, with repeats written out")


def open_archive(content: bytes) -> zipfile.ZipFile:
    """A workbook's zip archive, unless it would unpack to too much."""
    archive = zipfile.ZipFile(BytesIO(content))
    limits.check_unpacked(sum(part.file_size for part in archive.infolist()))
    return archive


def linked_parts(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """The name in the archive of each part that Excel's `workbook` part links to, by its id."""
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    return {link.attrib["Id"]: normpath(join("/xl", link.attrib["Target"]))[1:] for link in links}


def part_named(archive: zipfile.ZipFile, name: str) -> str | None:
    """The part of this name in any case, if the workbook has it."""
    return next((each for each in archive.namelist() if each.lower() == name.lower()), None)
