"""A grid as a Word table."""

from itertools import pairwise
from typing import Any

from docx.document import Document
from docx.oxml.ns import qn
from docx.shared import Emu, Mm

from standre_app.pack.word.pictures import add_picture, strip_picture, xml_safe
from standre_app.pack.word.styles import REMARK_INDENT, TABLE_STYLE, TEXT_WIDTH, xml
from tasks.report.grid import Column, Grid

_STRIP, _LABELS = Mm(44), Mm(38)
# In the tables' font: the width of a letter, and a cell's two margins.
_LETTER, _MARGINS = Mm(1.62), Mm(3.2)
# A longer word may break, and a longer text wraps.
_LONGEST_WORD, _LONGEST_CODE, _LONGEST_LINE = 20, 28, 110
# A table of no more rows and letters is kept on one page.
_FEW_ROWS, _FEW_LETTERS = 12, 1200


def add_table(document: Document, grid: Grid) -> None:
    """Its head, if it has one, repeats on every page. A chart stands in its last column."""
    styles = _styles(grid)
    widths, first = _widths(grid, styles), -any(column.head for column in grid.columns)
    table = document.add_table(grid.length - first, len(widths), TABLE_STYLE)
    table.autofit = False
    table._tbl.tblPr.find(qn("w:tblLook")).attrib.update(
        {qn("w:firstRow"): str(-first), qn("w:val"): "0420" if first else "0400"}
    )
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Emu(width)
    letters = sum(len(cell) for column in grid.columns for cell in column.cells)
    is_small = grid.length <= _FEW_ROWS and letters <= _FEW_LETTERS
    for number, row in enumerate(table.rows, start=first):
        properties = row._tr.get_or_add_trPr()
        properties.append(xml("<w:cantSplit/>"))
        if number < 0:
            properties.append(xml("<w:tblHeader/>"))
        left = grid.length - 1 - number
        stays = (number < 1 or left == 1 or is_small) if left else bool(grid.note)
        for place, (cell, width) in enumerate(zip(row.cells, widths, strict=True)):
            cell.width = Emu(width)
            paragraph: Any = cell.paragraphs[0]
            # By the style's id: python-docx would look up its name anew for every cell.
            paragraph._p.style = styles[place]
            if stays:
                paragraph.paragraph_format.keep_with_next = True
            if place == len(grid.columns):
                _add_strip(paragraph, grid, number)
            else:
                _add_text(paragraph, grid, number, place)


def _styles(grid: Grid) -> list[str]:
    """The id of each column's paragraph style, that of the chart included."""
    numbers = [column.style == "number" for column in grid.columns] + [False] * bool(grid.strip)
    return [
        "TableNumber" if is_number else "TableRemark" if follows_one else "TableText"
        for follows_one, is_number in pairwise([False, *numbers])
    ]


def _add_text(paragraph: Any, grid: Grid, row: int, place: int) -> None:
    column = grid.columns[place]
    text, below = xml_safe(column.head if row < 0 else column.cells[row]), ""
    if column.style == "placed":
        text, _, below = text.partition("\n")
    run = paragraph.add_run(text)
    if below:
        paragraph.add_run(f"\n{below}")._r.style = "Faint"
    if (row, place) in grid.alerts:
        run._r.style = "Attention"
    elif row in grid.totals:
        run._r.style = "Strong"


def _add_strip(paragraph: Any, grid: Grid, row: int) -> None:
    assert grid.strip is not None
    if row < 0:
        paragraph.add_run(xml_safe(grid.strip.head) + "\n")
    picture = strip_picture(grid.strip.axis if row < 0 else grid.strip.cells[row])
    add_picture(paragraph, picture, _STRIP, grid.strip.head)


def _widths(grid: Grid, styles: list[str]) -> list[int]:
    """Each column gets its longest word. The rest goes to those whose lines would wrap."""
    if [column.head for column in grid.columns] == ["", ""] and not grid.strip:
        return [_LABELS, TEXT_WIDTH - _LABELS]  # Such lists of facts follow one another.
    chart = [_STRIP + _MARGINS + REMARK_INDENT] if grid.strip else []
    room = TEXT_WIDTH - sum(chart)
    least = [
        _MARGINS + REMARK_INDENT * (style == "TableRemark") + _LETTER * _longest_word(column)
        for column, style in zip(grid.columns, styles, strict=False)
    ]
    lines = [
        max(len(line) for cell in (column.head[:10], *column.cells) for line in cell.split("\n"))
        for column in grid.columns
    ]
    wanted = [
        max(_MARGINS + REMARK_INDENT + _LETTER * min(line, _LONGEST_LINE) - needed, 1)
        if column.style != "number"
        else 1
        for column, line, needed in zip(grid.columns, lines, least, strict=True)
    ]
    spare = room - sum(least)
    if spare < 0:
        return [room * needed // sum(least) for needed in least] + chart
    if spare > sum(wanted):
        extra = (spare - sum(wanted)) // len(least)
        return [needed + more + extra for needed, more in zip(least, wanted, strict=True)] + chart
    shares = (spare * more // sum(wanted) for more in wanted)
    return [needed + share for needed, share in zip(least, shares, strict=True)] + chart


def _longest_word(column: Column) -> int:
    head = max((len(word) + 1 for word in column.head.split()), default=1)  # It is bold.
    whole = column.style == "number"
    words = column.cells if whole else (word for cell in column.cells for word in cell.split())
    longest = _LONGEST_CODE if column.style == "code" else _LONGEST_WORD
    return min(max([head, *map(len, words)]), longest)
