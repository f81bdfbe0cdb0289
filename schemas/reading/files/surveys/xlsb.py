"""The survey of an .xlsb workbook. Its parts are runs of records (Microsoft's [MS-XLSB])."""

import zipfile
from collections.abc import Iterator
from functools import cached_property
from struct import unpack_from

from schemas.reading.files.surveys.survey import (
    BUILT_IN_FORMATS,
    ERRORS,
    PLAIN,
    Style,
    Survey,
    linked_parts,
    part_named,
    style_of,
)

_ROW, _SHARED_STRING, _FONT, _FORMAT, _STYLE, _COLUMNS = 0, 19, 43, 44, 47, 60
_SHEET, _MERGE, _START_OF_CELL_STYLES = 156, 176, 617
_CELLS_WITH_VALUES = range(2, 12)
_ERROR_CELLS, _TEXT_CELLS, _SHARED_STRING_CELL = (3, 11), (6, 8), 7
# Cells without a column of their own, and rich text within a cell: calamine would skip them.
_UNSUPPORTED_CELLS = (*range(13, 19), 62)
_HIDDEN_ROW, _STRUCK_FONT = 0x10, 0x08


class Xlsb:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, parts = archive, linked_parts(archive, "workbook.bin")
        self._parts: dict[str, str] = {}
        self._hidden = set()
        for kind, record in self._records("xl/workbook.bin"):
            if kind == _SHEET:
                link, end = _text(record, 8)
                name = _text(record, end)[0]
                self._parts[name] = parts[link]
                if record[0]:
                    self._hidden.add(name)

    @property
    def sheets(self) -> list[str]:
        return list(self._parts)

    def is_empty(self, sheet: str) -> bool:
        kinds = (kind for kind, _ in self._records(self._parts[sheet]))
        return not any(kind in _CELLS_WITH_VALUES or kind in _UNSUPPORTED_CELLS for kind in kinds)

    def survey(self, sheet: str) -> Survey:
        survey, row = Survey(sheet in self._hidden), 0
        for kind, record in self._records(self._parts[sheet]):
            if kind in _CELLS_WITH_VALUES:
                self._add_cell(kind, record, row, survey)
            elif kind in _UNSUPPORTED_CELLS:
                raise ValueError("a cell of a form that cannot be read")
            elif kind == _ROW:
                (row,) = unpack_from("<I", record)
                if record[11] & _HIDDEN_ROW:
                    survey.hidden_rows.append(range(row, row + 1))
            elif kind == _COLUMNS and record[16] & 1:
                first, last = unpack_from("<II", record)
                survey.hidden_columns.append(range(first, last + 1))
            elif kind == _MERGE:
                top, bottom, left, right = unpack_from("<IIII", record)
                survey.add_merge(range(top, bottom + 1), range(left, right + 1))
        return survey

    def _add_cell(self, kind: int, record: bytes, row: int, survey: Survey) -> None:
        column, style = unpack_from("<II", record)
        survey.add_cell(row, column, self._styles.get(style & 0xFFFFFF, PLAIN))
        if kind == _SHARED_STRING_CELL:
            survey.add_text(self._string_lengths[unpack_from("<I", record, 8)[0]])
        elif kind in _TEXT_CELLS:
            survey.add_text(len(_text(record, 8)[0].encode()))
        elif kind in _ERROR_CELLS:
            survey.add_error(row, column, ERRORS.get(record[8], "#N/A"))

    @cached_property
    def _string_lengths(self) -> list[int]:
        records = self._records("xl/sharedStrings.bin")
        return [len(_text(each, 1)[0].encode()) for kind, each in records if kind == _SHARED_STRING]

    @cached_property
    def _styles(self) -> dict[int, Style]:
        formats, are_struck, are_of_cells = dict(BUILT_IN_FORMATS), [], False
        styles: dict[int, Style] = {}
        for kind, record in self._records("xl/styles.bin"):
            are_of_cells |= kind == _START_OF_CELL_STYLES
            if kind == _FORMAT:
                formats[unpack_from("<H", record)[0]] = _text(record, 2)[0]
            elif kind == _FONT:
                are_struck.append(bool(record[2] & _STRUCK_FONT))
            elif kind == _STYLE and are_of_cells:
                number_format, font = unpack_from("<HH", record, 2)
                is_struck = font < len(are_struck) and are_struck[font]
                styles[len(styles)] = style_of(is_struck, formats.get(number_format, ""))
        return styles

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        """The kind and content of each record. A part that the workbook lacks has none."""
        name = part_named(self._archive, part)
        content, at = self._archive.read(name) if name else b"", 0
        while at < len(content):
            kind, at = _number(content, at)
            length, at = _number(content, at)
            if at + length > len(content):
                raise ValueError("a record is cut short")
            yield kind, content[at : at + length]
            at += length


def _number(content: bytes, at: int) -> tuple[int, int]:
    """A number with seven bits in each byte, the eighth saying that more follow; and its end."""
    number = 0
    for offset in range(4):
        number |= (content[at + offset] & 0x7F) << (7 * offset)
        if content[at + offset] < 0x80:
            break
    return number, at + offset + 1


def _text(record: bytes, at: int) -> tuple[str, int]:
    """A text that starts with its number of characters; and its end."""
    end = at + 4 + 2 * unpack_from("<I", record, at)[0]
    return record[at + 4 : end].decode("utf-16-le", errors="replace"), end
