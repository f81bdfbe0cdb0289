"""Workbooks of Excel and LibreOffice. Calamine reads the values, after the sheet's survey."""

import datetime
import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from schemas.reading.files.cells import Cells, Indices, Kind, Mask, printable, trimmed
from schemas.reading.files.grid import Appearance, Grid
from schemas.reading.files.surveys.ods import Ods
from schemas.reading.files.surveys.survey import Survey, Surveyor, check_text, open_archive
from schemas.reading.files.surveys.xls import Xls
from schemas.reading.files.surveys.xlsb import Xlsb
from schemas.reading.files.surveys.xlsx import Xlsx
from standre.errors import InputError

_START_OF_XLS = b"\xd0\xcf\x11\xe0"


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    # The zip and XML readers raise a dozen types, and a panic in calamine is no Exception.
    except BaseException:
        raise InputError(
            "this is not a workbook, or it is damaged or has a password. Open it in Excel and "
            "save it as .xlsx without a password."
        ) from None


class Workbook:
    """A workbook in memory, so that no handle keeps Excel from saving it.

    Its format is told by its content, whatever the file is called.
    """

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._archive: zipfile.ZipFile | None = None
        self._text_bytes: dict[str, int] = {}
        self._surveyor: Surveyor
        with _refusing_damage():
            if content.startswith(_START_OF_XLS):
                self._surveyor = Xls(content)
                return
            self._archive = open_archive(content)
            if "content.xml" in (parts := self._archive.namelist()):
                self._surveyor = Ods(self._archive)
            elif "xl/workbook.bin" in parts:
                self._surveyor = Xlsb(self._archive)
            else:
                self._surveyor = Xlsx(self._archive)

    @property
    def sheets(self) -> list[str]:
        return self._surveyor.sheets

    def is_empty(self, sheet: str) -> bool:
        with _refusing_damage():
            return self._surveyor.is_empty(sheet)

    def grid(self, sheet: str) -> Grid:
        """The cells of one sheet. A cell that is merged down several rows stands in each."""
        with _refusing_damage():
            survey = self._surveyor.survey(sheet)
            self._text_bytes[sheet] = survey.text_bytes
            check_text(sum(self._text_bytes.values()))
            rows = self._values.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
            for (row, column), cause in survey.faults.items():
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = ValueError(cause)
            columns = [
                _cells([row[at] if at < len(row) else "" for row in rows])
                for at in range(max(map(len, rows), default=0))
            ]
            return _as_surveyed(columns, survey)

    @cached_property
    def _values(self) -> Any:
        from python_calamine import CalamineWorkbook

        # Reading each part to its end checks its checksum and its stated size.
        if self._archive and self._archive.testzip():
            raise zipfile.BadZipFile
        return CalamineWorkbook.from_filelike(io.BytesIO(self._content))


def _cells(values: Sequence[object]) -> Cells:
    texts, kinds = zip(*map(_text_and_kind, values), strict=True)
    return Cells(trimmed(pa.array(texts, pa.string())), np.array(kinds, np.uint8))


def _text_and_kind(value: object) -> tuple[str, Kind]:
    if isinstance(value, str):
        return value if value.isprintable() else printable(value), Kind.TEXT
    if isinstance(value, bool):
        return str(value).upper(), Kind.TEXT
    if isinstance(value, float | int):
        return repr(value).removesuffix(".0"), Kind.NUMBER
    if isinstance(value, datetime.date):
        return value.isoformat()[:10], Kind.DATE
    if isinstance(value, ValueError):
        return str(value), Kind.FAULT
    return f"the cell holds the time {value}. Format it as a number and type it again.", Kind.FAULT


def _as_surveyed(columns: list[Cells], survey: Survey) -> Grid:
    """The columns with their number formats and merged cells, and with how the sheet looks."""
    height = len(columns[0]) if columns else 0
    struck: dict[int, Mask] = {}
    formats: dict[int, Any] = {}
    for (at, style), listed in survey.styled.items():
        rows = [row for row in listed if row < height]
        if style.is_struck and at < len(columns):
            struck.setdefault(at, np.zeros(height, bool))[rows] = True
        if style.number_format and at < len(columns):
            formats.setdefault(at, np.full(height, "", object))[rows] = style.number_format
    columns = [replace(cells, formats=formats.get(at)) for at, cells in enumerate(columns)]

    sources: dict[int, Indices] = {}
    for at, merged in survey.merged_down:
        if at < len(columns) and merged.start < height and columns[at].at(merged.start):
            sources.setdefault(at, np.arange(height))[merged.start : merged.stop] = merged.start
    merged_numbers = {}
    for at, source in sources.items():
        cells, own = columns[at], np.arange(height)
        # LibreOffice may keep the values under a merged number, and those are the rows' own.
        source = np.where(cells.filled & ~cells.are(Kind.TEXT)[source], own, source)
        columns[at] = cells.take(source)
        merged_numbers[at] = (source != own) & columns[at].are(Kind.NUMBER)
    appearance = Appearance(
        survey.is_hidden,
        _mask(survey.hidden_rows, height),
        _mask(survey.hidden_columns, len(columns)),
        struck,
        merged_numbers,
    )
    return Grid(columns, appearance=appearance)


def _mask(runs: list[range], length: int) -> Mask:
    mask = np.zeros(length, bool)
    for run in runs:
        mask[run.start : run.stop] = True
    return mask
