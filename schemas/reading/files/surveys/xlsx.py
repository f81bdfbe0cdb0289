"""The survey of an .xlsx or .xlsm workbook (Office Open XML).

A sheet of plain values, which may be large, is only searched. It is parsed if that finds something.
"""

import io
import re
import zipfile
from functools import cached_property
from xml.etree import ElementTree

from schemas.reading import limits
from schemas.reading.files.surveys.survey import (
    BUILT_IN_FORMATS,
    NO_STORED_VALUE,
    PLAIN,
    Style,
    Survey,
    linked_parts,
    part_named,
    style_of,
)

# The address of each cell that is more than an empty, formatted one.
_ADDRESSES = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_NO_ADDRESS = rb"[<:]c(?:>|\s(?![^>]*?\br=))"
_NOTABLE = rb"""[<:](?:f[ >/]|strike|mergeCell )|t=["']e["']|hidden=["'][1t]|ht=["']0["']"""
_SHARED_STRINGS = re.compile(rb"""t=["']s["'][^>]*>\s*<(?:\w+:)?v[^>]*>\s*(\d+)""")
_YES = ("1", "true")


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        parts, sheets = linked_parts(archive, "workbook.xml"), book.findall(".//{*}sheet")
        self._parts = {
            sheet.attrib["name"]: parts[link]
            for sheet in sheets
            for attribute, link in sheet.attrib.items()
            if attribute.endswith("}id")
        }
        self._hidden = {s.get("name") for s in sheets if s.get("state", "visible") != "visible"}
        # Libraries that cannot calculate store 0 for each formula, and ask Excel to do it.
        self._never_calculated = any(
            each.get("fullCalcOnLoad") in _YES for each in book.iterfind(".//{*}calcPr")
        )

    @property
    def sheets(self) -> list[str]:
        return list(self._parts)

    def is_empty(self, sheet: str) -> bool:
        with self._archive.open(self._parts[sheet]) as part:
            piece = b""
            while more := part.read(limits.MEGABYTE):
                if re.search(rb"[<:](v|is|f)[ >]", piece := piece[-4:] + more):
                    return False
        return True

    def survey(self, sheet: str) -> Survey:
        xml, survey = self._archive.read(self._parts[sheet]), Survey(sheet in self._hidden)
        lengths, struck_strings = self._shared_strings
        for shared in _SHARED_STRINGS.finditer(xml):
            survey.add_text(lengths[int(shared[1])])
        if b"inlineStr" in xml or b'"str"' in xml:
            for text in re.finditer(rb"[<:][tv](?: [^>]*)?>[^<]{32,}", xml):
                survey.add_text(text.end() - text.start())
        styles = "|".join(str(index) for index, style in self._styles.items() if style != PLAIN)
        patterns = [_NOTABLE, _NO_ADDRESS, *[f"""s=["']({styles})["']""".encode()] * bool(styles)]
        if struck_strings or any(re.search(pattern, xml) for pattern in patterns):
            self._parse(xml, survey)
        else:
            _measure(xml, survey)
        return survey

    @cached_property
    def _shared_strings(self) -> tuple[list[int], set[int]]:
        """The length of each, and which of them are struck through in part."""
        lengths: list[int] = []
        struck = set()
        if name := part_named(self._archive, "xl/sharedStrings.xml"):
            for _, item in ElementTree.iterparse(self._archive.open(name)):
                if _tag(item) == "si":
                    if len(item) and _tag(item[0]) == "r" and _is_struck(item):
                        struck.add(len(lengths))
                    lengths.append(len("".join(item.itertext()).encode()))
                    item.clear()
        return lengths, struck

    @cached_property
    def _styles(self) -> dict[int, Style]:
        if not (name := part_named(self._archive, "xl/styles.xml")):
            return {}
        root = ElementTree.fromstring(self._archive.read(name))
        formats = BUILT_IN_FORMATS | {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in root.iterfind("{*}numFmts/{*}numFmt")
        }
        struck = {at for at, font in enumerate(root.iterfind("{*}fonts/*")) if _is_struck(font)}
        return {
            index: style_of(
                int(each.get("fontId", 0)) in struck, formats.get(int(each.get("numFmtId", 0)), "")
            )
            for index, each in enumerate(root.iterfind("{*}cellXfs/{*}xf"))
        }

    def _parse(self, xml: bytes, survey: Survey) -> None:
        row = -1
        for _, element in ElementTree.iterparse(io.BytesIO(xml)):
            tag = _tag(element)
            if tag == "row":
                row, column = int(element.get("r", row + 2)) - 1, -1
                if element.get("hidden") in _YES or element.get("ht") == "0":
                    survey.hidden_rows.append(range(row, row + 1))
                for cell in element:
                    address = cell.get("r")
                    row, column = _place(address) if address else (row, column + 1)
                    if len(cell):
                        self._add_cell(cell, row, column, survey)
                element.clear()
            elif tag == "col" and element.get("hidden") in _YES:
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                survey.hidden_columns.append(range(first - 1, last))
            elif tag == "mergeCell" and ":" in element.attrib["ref"]:
                (top, left), (bottom, right) = map(_place, element.attrib["ref"].split(":"))
                survey.add_merge(range(top, bottom + 1), range(left, right + 1))

    def _add_cell(self, cell: ElementTree.Element, row: int, column: int, survey: Survey) -> None:
        parts = {_tag(part): part for part in cell}
        value, kind = (parts["v"].text or "") if "v" in parts else None, cell.get("t")
        style = self._styles.get(int(cell.get("s", 0)), PLAIN)
        if (kind == "s" and value and int(value) in self._shared_strings[1]) or (
            "is" in parts and _is_struck(parts["is"])
        ):
            style = style._replace(is_struck=True)
        survey.add_cell(row, column, style)
        is_missing = value is None or (not value and kind != "str")
        if kind == "e":
            survey.add_error(row, column, value or "")
        elif "f" in parts and (is_missing or (self._never_calculated and value in ("", "0"))):
            survey.add_fault(row, column, NO_STORED_VALUE)


def _measure(xml: bytes, survey: Survey) -> None:
    columns, last_row = set(), 0
    for address in _ADDRESSES.finditer(xml):
        columns.add(address[1])
        last_row = max(last_row, int(address[2]))
    for letters in columns:
        survey.add_cell(*_place(f"{letters.decode()}{last_row}"))


def _tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_struck(element: ElementTree.Element) -> bool:
    return any(each.get("val", "1") in _YES for each in element.iterfind(".//{*}strike"))


def _place(address: str) -> tuple[int, int]:
    """
    >>> _place("AB3")
    (2, 27)
    """
    letters, column = address.rstrip("0123456789"), 0
    for letter in letters[:8].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1
