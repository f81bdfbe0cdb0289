"""Triangles without a column for their segment: each on its own sheet, or under its own title.

Each is located as a table of its own, so that they may differ in width, labels and basis.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

import numpy as np

from schemas.reading import limits
from schemas.reading.files.cells import Cell, Cells, quoted
from schemas.reading.files.grid import Grid
from schemas.reading.layout.block import Block, Remark
from schemas.reading.layout.header import header_of
from schemas.reading.layout.headings import has_words, headings_of, match_of
from schemas.reading.layout.locate import locate
from schemas.reading.layout.periods import periods_in
from schemas.reading.layout.total_words import is_total_word
from schemas.reading.layout.units import as_unit
from schemas.reading.report import Report, listed, refusals_into
from schemas.tables.spec import Table
from standre.errors import InputError

# What a title may say beside a segment's name, without making it another book.
_ABOUT_A_TRIANGLE = re.compile(
    r"(?i)\w*(dreieck|triang|zahlung|aufwand|[ck]umul|in[ck]r[eé]ment|abwicklung)\w*|paid|incurred"
    r"|reported|claims?|loss(es)?|schäden|paiements|pagamenti|segment\w*|sparte|branche|net\w*"
    r"|in|en|per|as|at|of|stand|\d{4}|31|12"
)
_REMEDY = "Or write each name of aer_segments above its triangle, or on its sheet."
_MOST_TRIANGLES = 500


def locate_triangles(
    grid: Grid,
    table: Table,
    report: Report,
    own_headings: Mapping[str, str],
    segments: Collection[str],
) -> list[Block]:
    """The grid as one table, or if that lacks the column `segment`, each of its triangles."""
    try:
        return [locate(grid, table, report, own_headings)]
    except InputError as error:
        (fault, *_) = error.findings
        if fault.column != "segment" or "missing" not in fault.message:
            raise
        parts = _parts(grid, table, own_headings)
        sheet = report.file.partition(", sheet ")[2]
        titles = [_titles(part, header) for part, header in parts]
        lines = [sheet, *(title.text for own in titles for title in own)]
        if not any(_segment_in(line, segments) or is_total_word(line) for line in lines):
            raise InputError([replace(fault, message=f"{fault.message} {_REMEDY}")]) from None

    # What stands above the first name, such as the unit, holds for all.
    shared = list(takewhile(lambda title: not _segment_in(title.text, segments), titles[0]))
    shared = shared if len(shared) < len(titles[0]) else []
    by_sheet = [Remark(sheet, "title", None)] if sheet else []
    blocks = []
    for (part, header), own in zip(parts, titles, strict=True):
        row, names = part.first_row + header, [*by_sheet, *own]
        with refusals_into(report):
            if segment := _segment(names, segments, len(parts) == 1, report, row):
                block = locate(part, _without_segment(table), report, own_headings)
                cells = Cells.of([Cell(segment)]).take(np.zeros(len(block.rows), np.int64))
                blocks.append(
                    replace(
                        block,
                        cells=block.cells | {"segment": cells},
                        headings=block.headings | {"segment": "segment"},
                        remarks=list(dict.fromkeys([*by_sheet, *shared, *block.remarks])),
                    )
                )
    return blocks


def _without_segment(table: Table) -> Table:
    columns = tuple(column for column in table.columns if column.name != "segment")
    return replace(table, columns=columns, key=tuple(n for n in table.key if n != "segment"))


def _parts(grid: Grid, table: Table, own_headings: Mapping[str, str]) -> list[tuple[Grid, int]]:
    """The rows of each triangle, from below the figures before it, and the index of its header."""
    known = headings_of(table, own_headings)
    first, cells = header_of(grid, table, known)
    side = next((at for at, c in enumerate(cells) if match_of(c.text, table, known)), 0)
    distinct, which = grid.columns[side].distinct()
    matches = (match_of(cell.text, table, known) for cell in distinct)
    names = [found.name if found else "" for found in matches]
    is_corner = np.array([name == names[which[first]] for name in names])[which]
    is_corner &= np.sum([column.filled for column in grid.columns], axis=0) > 1
    headers = [first] + [at for at in np.flatnonzero(is_corner).tolist() if at > first]
    limits.check(len(headers), _MOST_TRIANGLES, "triangles")
    has_figures = np.any([column.matching(r"^-?[\d.,'’]+$") for column in grid.columns], axis=0)
    is_data = has_figures & np.array([bool(periods_in(cell.text)) for cell in distinct])[which]
    starts = [0]
    for above, header in pairwise(headers):
        end = above + 1 + int(np.flatnonzero(is_data[above:header]).max(initial=0))
        # A total or a note right below the figures still belongs to them.
        gap = (at for at in range(end, header) if not any(grid.row(at)))
        starts.append(next(gap, end))
    spans = zip(headers, pairwise([*starts, grid.height]), strict=True)
    return [(grid.rows(start, end), header - start) for header, (start, end) in spans]


def _titles(grid: Grid, header: int) -> list[Remark]:
    lines = (" ".join(cell.text for cell in row if cell) for row in grid.head(header))
    return [Remark(line, "title", row) for row, line in enumerate(lines, grid.first_row) if line]


def _segment(
    titles: Sequence[Remark], segments: Collection[str], is_alone: bool, report: Report, row: int
) -> str:
    """The one that the last of its titles names. A triangle of totals has none."""
    naming = [title.text for title in titles if _segment_in(title.text, segments)]
    nearest = next(
        (t.text for t in reversed(titles) if t.text in naming or is_total_word(t.text)), ""
    )
    if not nearest:
        message = (
            "no title of this triangle names a segment of aer_segments. Write its name above it."
        )
        raise InputError(message, row=row, column="segment")
    if nearest not in naming:
        report.note("info", "totals_row", "this triangle is a total, and is not read.", row)
        return ""
    segment = _segment_in(nearest, segments)
    if is_alone and any(_segment_in(each, segments) != segment for each in naming):
        message = f"{listed(map(quoted, naming))} name different segments. Make them agree."
        raise InputError(message, row=row, column="segment")
    others = [
        word
        for word in re.findall(r"[^\W_]+", nearest)
        if not (has_words(segment, word) or _ABOUT_A_TRIANGLE.fullmatch(word) or as_unit(word))
    ]
    if others:
        message = (
            f"by {quoted(nearest)}, this is taken as the triangle of {segment}, although that "
            f"also says {listed(others)}. If it is, give the name a line of its own."
        )
        report.note("warning", "triangle_name", message, row)
    return segment


def _segment_in(title: str, segments: Collection[str]) -> str:
    """The longest name in it, unless it has one more that is no part of that."""
    found = sorted((name for name in segments if has_words(title, name)), key=len)
    return found[-1] if found and all(has_words(found[-1], name) for name in found) else ""
