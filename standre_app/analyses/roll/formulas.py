"""A workbook's formulas, put back where the edits have left what they refer to as it was.

openpyxl keeps a cell's formula or its stored value, and the reader needs both. So a workbook is
edited by its values, and each formula is written beside its value when it is saved. One that refers
to a moved or changed cell would compute something else, unseen: only its value stays.
"""

import datetime
import io
import re
import zipfile
from collections import Counter
from typing import Any
from xml.sax.saxutils import escape

# The result of these depends on cells that they do not name, or on their own place.
_UNTRACEABLE = re.compile(r"(?i)\b(INDIRECT|OFFSET|ROW|CELL|ANCHORARRAY|SINGLE)\(")
_OTHER_WORKBOOK = re.compile(r"'?\[\d+\]")
_WITHOUT_VALUE = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_DEEPEST_NAME = 5


class Formulas:
    """Those of the file `content`, whose values openpyxl has loaded as `book`."""

    def __init__(self, content: bytes, book: Any) -> None:
        import openpyxl

        self._book = book
        written = openpyxl.load_workbook(io.BytesIO(content), read_only=True)
        self._formulas = [
            (book[page.title].cell(cell.row, cell.column), cell.value)
            for page in written.worksheets
            if not page.reset_dimensions()  # The size that a sheet states may be too small.
            for row in page
            for cell in row
            if cell.data_type == "f"
        ]
        self._before = {
            page: {place: (cell, cell.value) for place, cell in page._cells.items()}
            for page in (book.worksheets if self._formulas else ())
        }
        self.lost: Counter[str] = Counter()
        """By sheet, the formulas of which the last `saved` kept only the value."""

    def saved(self) -> bytes:
        """The file of the workbook as it is now."""
        edits = {page: _Edits(page, cells) for page, cells in self._before.items()}
        edits = {page: each for page, each in edits.items() if page in self._book.worksheets}
        self.lost, values = Counter(), {}
        for cell, formula in (each for each in self._formulas if each[0].parent in edits):
            if cell in edits[cell.parent].intact and self._holds(formula, cell.parent, edits):
                values[cell] = cell.value, cell.data_type
                cell.value = formula
            else:
                self.lost[cell.parent.title] += 1
        file = io.BytesIO()
        self._book.save(file)
        for cell, (value, kind) in values.items():
            cell.value, cell.data_type = value, kind
        return _with_values(file, list(values)) if values else file.getvalue()

    def _holds(self, formula: Any, page: Any, edits: dict[Any, "_Edits"], depth: int = 0) -> bool:
        """Whether all that it refers to is where and what it was. An array formula is no text."""
        from openpyxl.formula.tokenizer import Tokenizer, TokenizerError
        from openpyxl.utils.cell import range_boundaries

        if not isinstance(formula, str) or _UNTRACEABLE.search(formula) or depth > _DEEPEST_NAME:
            return False
        try:
            ranges = [each.value for each in Tokenizer(formula).items if each.subtype == "RANGE"]
            for reference in (each for each in ranges if not _OTHER_WORKBOOK.match(each)):
                title, _, cells = reference.rpartition("!")
                other = self._book[title.strip("'").replace("''", "'")] if title else page
                if name := other.defined_names.get(cells) or self._book.defined_names.get(cells):
                    if not self._holds(f"={name.attr_text}", other, edits, depth + 1):
                        return False
                elif edits[other].touch(*range_boundaries(cells)):
                    return False
        except (TokenizerError, LookupError, ValueError):
            return False
        return True


class _Edits:
    """How a sheet differs from what it was. openpyxl moves a cell without making a new one."""

    def __init__(self, page: Any, before: dict[tuple[int, int], tuple[Any, Any]]) -> None:
        now = page._cells
        present = set(now.values())
        self.intact = {c for c, value in before.values() if c in present and c.value == value}
        moved = (place[0] for place, (cell, _) in before.items() if now.get(place) is not cell)
        self._first_moved = min(moved, default=None)
        self._changed = [
            place
            for place, cell in now.items()
            if cell.value != before.get(place, (None, None))[1]
            and (self._first_moved is None or place[0] < self._first_moved)
        ]

    def touch(self, left: int | None, top: int | None, right: int | None, end: int | None) -> bool:
        """Whether they reach into a range. Whole rows and columns have None for their ends."""
        if self._first_moved is not None and (end is None or end >= self._first_moved):
            return True
        return any(
            (top or row) <= row <= (end or row) and (left or column) <= column <= (right or column)
            for row, column in self._changed
        )


def _with_values(file: io.BytesIO, cells: list[Any]) -> bytes:
    """The file with a stored value for each of these cells, which it has as formulas."""
    parts: dict[str, dict[str, Any]] = {}
    for cell in cells:
        parts.setdefault(cell.parent.path.lstrip("/"), {})[cell.coordinate] = cell
    complete = io.BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(complete, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, _filled(content.decode(), parts[name]) if name in parts else content)
    return complete.getvalue()


def _filled(xml: str, cells: dict[str, Any]) -> str:
    from openpyxl.utils.datetime import to_excel

    def with_value(found: re.Match[str]) -> str:
        cell = cells[found[1]]
        value, kind = cell.value, {"b": "b", "e": "e"}.get(cell.data_type, "n")
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = to_excel(value, cell.parent.parent.epoch)
        elif isinstance(value, bool):
            value = int(value)
        elif kind == "n" and not isinstance(value, int | float):
            value, kind = value or "", "str"
        return f'<c r="{found[1]}"{found[2]} t="{kind}">{found[3]}<v>{escape(str(value))}</v>'

    return _WITHOUT_VALUE.sub(with_value, xml)
