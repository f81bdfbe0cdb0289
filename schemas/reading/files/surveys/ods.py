"""The survey of an .ods workbook (OpenDocument), in which one element may stand for many cells."""

import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from schemas.reading import limits
from schemas.reading.files.surveys.survey import (
    NO_STORED_VALUE,
    PLAIN,
    Style,
    Survey,
    WholeBook,
    part_named,
    style_of,
)

_TABLE, _OFFICE, _STYLE, _NUMBER, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "datastyle", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER_STYLES = [f"{_NUMBER}{kind}-style" for kind in ("number", "currency", "percentage")]
_SCALING = {"1000": ",", "1000000": ",,"}


class Ods(WholeBook):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        super().__init__()
        self._formats: dict[str | None, str] = {}
        self._styles: dict[str | None, Style] = {}
        self._hiding: set[str | None] = set()
        if styles := part_named(archive, "styles.xml"):
            root = ElementTree.fromstring(archive.read(styles))
            for group in root.iterfind(f"{_OFFICE}styles"):
                self._add_styles(group)
        survey, row = Survey(), 0
        column_styles: list[str | None] = []
        for _, element in ElementTree.iterparse(archive.open("content.xml")):
            if element.tag == f"{_OFFICE}automatic-styles":
                self._add_styles(element)
            elif element.tag == f"{_TABLE}table-column":
                columns = _run(element, "columns", len(column_styles))
                survey.hidden_columns += [columns] * _is_hidden(element)
                style = element.get(f"{_TABLE}default-cell-style-name")
                column_styles += [style] * len(
                    range(columns.start, min(columns.stop, limits.COLUMNS))
                )
            elif element.tag == f"{_TABLE}table-row":
                rows = _run(element, "rows", row)
                survey.hidden_rows += [rows] * _is_hidden(element)
                self._add_row(element, rows, column_styles, survey)
                row = rows.stop
                element.clear()
            elif element.tag == f"{_TABLE}table":
                survey.is_hidden = element.get(f"{_TABLE}style-name") in self._hiding
                self._add(element.attrib[f"{_TABLE}name"], survey)
                survey, row, column_styles = Survey(), 0, []
                element.clear()

    def _add_styles(self, group: Element) -> None:
        for each in (each for each in group if each.tag in _NUMBER_STYLES):
            self._formats[each.get(f"{_STYLE}name")] = "".join(map(_as_format_code, each))
        for each in group.iterfind(f"{_STYLE}style"):
            name = each.get(f"{_STYLE}name")
            parent = self._styles.get(each.get(f"{_STYLE}parent-style-name"), PLAIN)
            properties = {key: value for part in each for key, value in part.items()}
            line = properties.get(f"{_STYLE}text-line-through-style")
            self._styles[name] = style_of(
                line != "none" if line else parent.is_struck,
                self._formats.get(each.get(f"{_STYLE}data-style-name"), parent.number_format),
            )
            if properties.get(f"{_TABLE}display") == "false":
                self._hiding.add(name)

    def _add_row(
        self, row: Element, rows: range, column_styles: list[str | None], survey: Survey
    ) -> None:
        columns = range(0)
        for cell in row:
            columns = _run(cell, "columns", columns.stop)
            has_value = f"{_OFFICE}value-type" in cell.attrib
            paragraphs = cell.findall(f"{_TEXT}p")
            if not (has_value or paragraphs or f"{_TABLE}formula" in cell.attrib):
                continue
            survey.add_cell(rows[-1], columns[-1])
            text = "".join(piece for each in paragraphs for piece in each.itertext())
            if cell.get(f"{_OFFICE}value-type", "string") == "string":
                spaces = sum(int(each.get(f"{_TEXT}c", 1)) for each in cell.iter(f"{_TEXT}s"))
                length = len((text + cell.get(f"{_OFFICE}string-value", "")).encode()) + spaces
                survey.add_text(length * len(rows) * len(columns))
            down, across = (_count(cell, f"{way}-spanned") for way in ("rows", "columns"))
            survey.add_merge(range(rows[0], rows[0] + down), range(columns[0], columns[0] + across))
            for column in columns:
                default = column_styles[column] if column < len(column_styles) else None
                default = row.get(f"{_TABLE}default-cell-style-name", default)
                if (style := self._style(cell, default)) != PLAIN:
                    survey.styled[column, style] += rows
                if cell.get(f"{_CALC}value-type") == "error":
                    for each in rows:
                        survey.add_error(each, column, text)
                elif not (has_value or paragraphs):
                    for each in rows:
                        survey.add_fault(each, column, NO_STORED_VALUE)

    def _style(self, cell: Element, default: str | None) -> Style:
        style = self._styles.get(cell.get(f"{_TABLE}style-name", default), PLAIN)
        spans = (each.get(f"{_TEXT}style-name") for each in cell.iter(f"{_TEXT}span"))
        if any(self._styles.get(name, PLAIN).is_struck for name in spans):
            return style._replace(is_struck=True)
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            return style._replace(number_format=style.number_format or "0%")
        return style


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _run(element: Element, way: str, start: int) -> range:
    """The rows or columns that an element stands for."""
    return range(start, start + _count(element, f"{way}-repeated"))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _as_format_code(part: Element) -> str:
    """A part of a number style, as Excel would write it."""
    if part.tag == f"{_NUMBER}number":
        return "0" + _SCALING.get(part.get(f"{_NUMBER}display-factor", ""), "")
    text = part.text or ""
    return text if text.strip() in ("", "%") else f'"{text}"'
