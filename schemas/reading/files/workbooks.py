"""Excel workbooks.

Calamine reads the values. It gives an error cell, or a formula that was never calculated, as a
blank, and it lays a sheet out as one rectangle however sparse; so each sheet's XML is seen first.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import zip_longest
from typing import Any
from xml.etree import ElementTree

from schemas.reading import limits
from schemas.reading.files.cells import (
    Cell,
    Cells,
    Kind,
    printable,
)
from schemas.reading.files.grid import Grid
from standre.errors import InputError

# The address of each cell that is more than an empty, formatted one.
_ADDRESSES = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_MAY_HAVE_FAULTS = re.compile(rb"""[<:]f[ >/]|t=["']e["']""")


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # The zip and XML readers raise a dozen types, and a panic in calamine is no Exception.
    except BaseException:
        raise InputError(
            "this is not an .xlsx workbook, or it is damaged or has a password. Open it in Excel "
            "and save it as .xlsx without a password."
        ) from None


class Workbook:
    """A workbook in memory, so that no handle keeps Excel from saving it."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        with _refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(content))
            unpacked = sum(part.file_size for part in self._archive.infolist())
            limits.check(unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
            book = self._xml("xl/workbook.xml")
            links = self._xml("xl/_rels/workbook.xml.rels")
            targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
            self._parts = {
                sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
                for sheet in book.iterfind(".//{*}sheet")
                for attribute, link in sheet.attrib.items()
                if attribute.endswith("}id")
            }
        # Libraries that cannot calculate store 0 for each formula, and ask Excel to do it.
        self._never_calculated = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind(".//{*}calcPr")
        )

    @property
    def sheets(self) -> list[str]:
        return list(self._parts)

    def grid(self, sheet: str) -> Grid:
        """The cells of one sheet. Text that is merged down several rows stands in each."""
        with _refusing_damage():
            xml = self._archive.read(self._parts[sheet])
            _check_extent(xml)
            values = self._values.get_sheet_by_name(sheet)
            rows = [list(map(_cell, row)) for row in values.to_python(skip_empty_area=False)]
            for (top, left), (bottom, right) in values.merged_cell_ranges or ():
                first = rows[top][left] if top < len(rows) and left < len(rows[top]) else Cell()
                if left == right and first.kind == Kind.TEXT:
                    for row in rows[top : bottom + 1] if first else ():
                        row[left] = first
            for down, across, fault in self._faults(xml):
                rows += [[] for _ in range(down + 1 - len(rows))]
                rows[down] += [Cell()] * (across + 1 - len(rows[down]))
                rows[down][across] = Cell(fault, Kind.FAULT)
            return Grid([Cells.of(column) for column in zip_longest(*rows, fillvalue=Cell())])

    def is_empty(self, sheet: str) -> bool:
        with _refusing_damage():
            return not re.search(rb"[<:](v|is|f)[ >]", self._archive.read(self._parts[sheet]))

    @cached_property
    def _values(self) -> Any:
        from python_calamine import CalamineWorkbook

        # Reading each part to its end checks its checksum and its stated size.
        if self._archive.testzip():
            raise zipfile.BadZipFile
        return CalamineWorkbook.from_filelike(io.BytesIO(self._content))

    def _xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(part))

    def _faults(self, xml: bytes) -> Iterator[tuple[int, int, str]]:
        if not _MAY_HAVE_FAULTS.search(xml):
            return
        down = -1
        for _, row in ElementTree.iterparse(io.BytesIO(xml)):
            if row.tag.rpartition("}")[2] != "row":
                continue
            down, across = int(row.get("r", down + 2)) - 1, -1
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")
                across = _column_number(letters) - 1 if letters else across + 1
                if fault := self._fault(cell):
                    limits.check_extent(down + 1, across + 1, limits.SHEET_CELLS)
                    yield down, across, f"cell {cell.get('r', 'here')} {fault}"
            row.clear()

    def _fault(self, cell: ElementTree.Element) -> str:
        value = cell.findtext("{*}v")
        if cell.get("t") == "e":
            return f"shows the error {printable(value or '')[:20]}. Mend its formula."
        is_missing = value is None or (not value and cell.get("t") != "str")
        if cell.find("{*}f") is not None and (
            is_missing or (self._never_calculated and value in ("", "0"))
        ):
            return (
                "holds a formula without a stored value. Open the workbook in Excel, "
                "calculate it and save it."
            )
        return ""


def _check_extent(xml: bytes) -> None:
    columns, last_row = set(), 0
    for address in _ADDRESSES.finditer(xml):
        columns.add(address[1])
        last_row = max(last_row, int(address[2]))
    last_column = max((_column_number(letters.decode()) for letters in columns), default=0)
    limits.check_extent(last_row, last_column, limits.SHEET_CELLS)


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return Cell(value if value.isprintable() else printable(value))
    if isinstance(value, bool):
        return Cell(str(value).upper())
    if isinstance(value, float | int):
        return Cell(repr(value).removesuffix(".0"), Kind.NUMBER)
    if isinstance(value, datetime.date):
        return Cell(value.isoformat()[:10], Kind.DATE)
    fault = f"the cell holds the time {value}. Format it as a number and type it again."
    return Cell(fault, Kind.FAULT)
